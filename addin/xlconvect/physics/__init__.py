"""This package states the correlations and whole problems, with one module for each subject."""
