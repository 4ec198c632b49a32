"""Each module here writes one section of a calc sheet."""
