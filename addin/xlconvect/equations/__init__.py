"""This package holds equations as trees, their limits and all that is derived from them. It knows no heat transfer."""
