"""The modules here declare their functions with these classes, which look arguments up in our glossary."""

from collections.abc import Callable

from xlconvect.equations.function import EquationFunction, ProcedureFunction
from xlconvect.equations.quantity import Quantity
from xlconvect.equations.tree import Expr

from .quantities import QUANTITIES

# A method takes its properties at one of these temperatures.
FILM, FREE_STREAM, BULK = "film temperature", "free-stream temperature", "mean of inlet and outlet temperatures"


class Relation(EquationFunction):
    glossary = QUANTITIES


class Procedure(ProcedureFunction):
    glossary = QUANTITIES


def definition(signature: str, result: str | Quantity, *own: Quantity) -> Callable[[Callable[..., Expr]], Relation]:
    """Declare a function that is true by definition. The body's docstring describes it."""

    def declare(body: Callable[..., Expr]) -> Relation:
        relation = Relation(signature, result, body.__doc__ or "", *own)
        relation.only_method()(body)
        return relation

    return declare
