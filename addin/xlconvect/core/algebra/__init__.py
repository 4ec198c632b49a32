"""Equations as trees, and their translation into code, text and native formulas."""
