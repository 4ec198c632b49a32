"""This package writes a call as a program of short native formulas, which a working sheet or a LAMBDA can hold."""
