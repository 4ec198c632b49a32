"""The physics, one module a subject. Nothing here knows about spreadsheets."""
