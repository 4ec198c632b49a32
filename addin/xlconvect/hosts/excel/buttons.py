"""The add-in's VBA reaches every action through the one function here."""

from collections.abc import Callable

from xlconvect.files import Failure

from . import actions
from .loading import import_xlwings

_ACTIONS: dict[str, Callable[..., str]] = {
    "place_for_copy": actions.place_for_copy,
    "why": actions.why,
    "new_sheet": actions.new_sheet,
    "audit": actions.audit,
    "portable": actions.portable,
    "own_functions": actions.own_functions,
}


def _press(action: str, *args: str) -> str:
    """Run an action. The answer starts with "+", or with "-" if it says why the job could not be done."""
    try:
        return "+" + _ACTIONS[action](*args)
    except (Failure, OSError) as error:
        return f"-{error}"
    except Exception as error:
        return f"-unexpected {type(error).__name__}: {error}. This is a fault in xlconvect, not in your workbook"


press = import_xlwings().func(_press)
