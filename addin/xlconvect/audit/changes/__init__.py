"""Find what has changed since an earlier version of a workbook, and what that does to its results."""
