"""These helpers state and run small equations that have no physical meaning."""

from xlconvect.equations.compiling import compiled
from xlconvect.equations.equation import Equation
from xlconvect.equations.quantity import Domain, Quantity
from xlconvect.equations.tree import Symbol

x, y, z = Symbol("x"), Symbol("y"), Symbol("z")


def value_of(tree, **numbers):
    return compiled(tree, list(numbers))(*numbers.values())


def equation(tree, inputs=("x",), domain=Domain.ANY):
    return Equation(Quantity("f", "A result", domain=domain), inputs, tree)
