"""This package finds fluids by name and gives their properties. It is the only one that imports CoolProp."""
