"""Build the formula that sums up a sheet: it reports a bad input, or else the first of the worst checks."""

from xlconvect.literals import quoted

from .contents import ANSWER
from .template import BAD_INPUT, Input, Template

# These name ranges that run down the steps. A status has a cell of its own, apart from its reason, because Excel
# cannot match a text of more than 255 characters.
VALUES, STATUSES, CHECKS = "xlc_values", "xlc_statuses", "xlc_checks"


def verdict(template: Template) -> str:
    fine = _first_with_status("WARNING", _first_with_status("NOTE", '"OK: every check passes."'))
    errors = [f"SUMPRODUCT(--ISERROR({cells}))" for cells in (VALUES, STATUSES)]
    errors += [f"ISERROR({ANSWER}{name})" for name in template.answer]
    unless_errors = f'IF({"+".join(errors)}>0,"ERROR: a step or its check shows an error value.",{fine})'
    worst = _first_with_status("INVALID", _first_with_status("OUTSIDE", unless_errors))
    valid_inputs = map(_valid_input_formula, template.all_inputs)
    return f"IF(AND({','.join(valid_inputs)}),{worst},{quoted(BAD_INPUT)})"


def _first_with_status(status: str, otherwise: str) -> str:
    return f'IF(COUNTIF({STATUSES},"{status}")>0,INDEX({CHECKS},MATCH("{status}",{STATUSES},0)),{otherwise})'


def _valid_input_formula(given: Input) -> str:
    if not given.choices:
        return f"ISNUMBER({given.name})"
    if given.open_list:
        return f"ISTEXT({given.name})"
    return f"OR({','.join(f'{given.name}={quoted(word)}' for word in given.choices)})"
