"""The library holds our functions as named LAMBDAs, which need no add-in."""
