"""This package makes copies of a workbook in which our calls have become ordinary formulas."""
