"""A whole problem finds the properties, the correlation and the heat rate in one cell. Each is stated as a System."""
