"""The catalogue of functions, and the rules that turn cell values into numbers and results into cell values."""
