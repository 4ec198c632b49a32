"""Each module here is a family of checks. A check takes a calculation and yields findings."""
