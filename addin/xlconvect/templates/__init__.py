"""This package builds calc sheets from the TOML files in definitions/."""
