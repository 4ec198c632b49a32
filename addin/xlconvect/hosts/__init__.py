"""This package connects our functions to the spreadsheet programs that call them, and installs the add-ins."""
