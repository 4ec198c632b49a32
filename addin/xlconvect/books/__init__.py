"""Workbooks in and out: recalculate, build a calc sheet, audit, make portable."""
