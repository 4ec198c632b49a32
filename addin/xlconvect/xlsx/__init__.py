"""Read and patch the .xlsx file format: its zip, cells, names and formulas. This package knows no physics."""
