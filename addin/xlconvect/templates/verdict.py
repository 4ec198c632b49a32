"""Build the formula that sums up a sheet: it reports a bad input, or else the first of the worst checks."""

from xlconvect.literals import quoted

from .check_names import ADVICE, CHECKS, INPUT_CHECKS, INPUT_STATUSES, REFUSALS, SKIPPED, STATUSES, VALUES, WARNING
from .contents import ANSWER
from .input_checks import is_readable
from .template import BAD_INPUT, Template

_ERROR = quoted("ERROR: a step or its check shows an error value.")


def verdict(template: Template) -> str:
    errors = [f"SUMPRODUCT(--ISERROR({cells}))" for cells in (VALUES, STATUSES, INPUT_STATUSES)]
    errors += [_any(STATUSES, SKIPPED), *(f"ISERROR({ANSWER}{name})" for name in template.answer)]
    in_order = [
        (f"NOT(AND({','.join(map(is_readable, template.all_inputs))}))", quoted(BAD_INPUT)),
        *((_any(INPUT_STATUSES, status), _of_input(status)) for status in REFUSALS),
        *((_any(STATUSES, status), _of_refused_step(status)) for status in REFUSALS),
        (f"{'+'.join(errors)}>0", _ERROR),
        (_any(STATUSES, WARNING), _of_step(CHECKS, WARNING)),
        (_any(INPUT_STATUSES, "NOTE"), _of_input("NOTE")),
        (_any(STATUSES, "NOTE"), _of_step(CHECKS, "NOTE")),
    ]
    formula = quoted("OK: every check passes.")
    for condition, text in reversed(in_order):
        formula = f"IF({condition},{text},{formula})"
    return formula


def _any(statuses: str, status: str) -> str:
    return f'(COUNTIF({statuses},"{status}")>0)'


def _of_input(status: str) -> str:
    return f'INDEX({INPUT_CHECKS},MATCH("{status}",{INPUT_STATUSES},0))'


def _of_step(texts: str, status: str) -> str:
    return f'INDEX({texts},MATCH("{status}",{STATUSES},0))'


def _of_refused_step(status: str) -> str:
    """An unusual input is the likeliest cause of a refusal, so its note takes the place of the step's advice."""
    way_out = f'IF({_any(INPUT_STATUSES, "NOTE")}," "&{_of_input("NOTE")},{_of_step(ADVICE, status)})'
    return f"{_of_step(CHECKS, status)}&{way_out}"
