"""Recalculate a workbook. This is the only package that imports a calculation engine."""
