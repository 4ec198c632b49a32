"""This package is the add-in for Excel on Windows, which works through xlwings."""
