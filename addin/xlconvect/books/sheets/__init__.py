"""Calc sheets: small declarative templates, and the one builder that lays them out."""
