"""This package adds a list to a calc sheet: many cases, one a row, which the sheet's steps then sum up."""
