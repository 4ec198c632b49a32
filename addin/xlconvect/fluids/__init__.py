"""Fluids by name, and their properties. The only package that imports CoolProp."""
