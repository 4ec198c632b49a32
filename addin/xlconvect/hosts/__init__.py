"""The spreadsheet programs that call our functions, and setting them up."""
