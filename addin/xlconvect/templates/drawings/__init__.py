"""This package makes each sheet's drawing out of native shapes."""
