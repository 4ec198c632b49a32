"""Build the formulas that check a step in the sheet's own terms.

A function's reason gives the facts, and then a way out for someone who types formulas. A sheet keeps the facts, and
gives a way out that names its own inputs.
"""

from collections.abc import Sequence

from xlconvect.equations.outcome import WHAT_TO_DO
from xlconvect.literals import quoted

from .check_names import EXEMPT, REFUSALS, SKIPPED, check_names
from .steps import calls_in, names_in, usable_formula
from .template import Input, Step, Template

_LONGEST_FACTS = 1000  # characters
_SKIPPED = quoted(f"{SKIPPED}: an input or an earlier step is at fault, or the check cannot be calculated.")


class StepChecks:
    """This is told of the steps in their order, and so knows which inputs and steps lead to each."""

    def __init__(self, template: Template) -> None:
        self.template = template
        self._leading = {given.name: {given.name} for given in template.all_inputs}
        # A step is skipped if one of these leads to it and is refused. They may be refused without showing an error.
        self._gates = [*self._leading, *(step.name for step in template.steps if step.check)]
        self._may_be_exempt = {step.name for step in template.steps if step.unless}

    def add(self, step: str, formula: str) -> None:
        self._leading[step] = {step}.union(*(self._leading.get(name, ()) for name in names_in(formula)))

    def check(self, step: str, formula: str, own_check: str) -> str:
        """Return the formula of a step's check. A step with no check of its own is checked only if it fails."""
        check = own_check or _reason_for_error(step, formula)
        if "CONV_CHECK" in check:
            check = self._in_own_terms(without_advice(check), formula)
        check = f"IFERROR({check},{_SKIPPED})"
        gates = [gate for gate in self._gates if gate != step and gate in self._leading[step]]
        if gates:
            check = f"IF(AND({','.join(map(self._is_open, gates))}),{check},{_SKIPPED})"
        return check if own_check else f'IF(ISERROR({step}),{check},"")'

    def _is_open(self, gate: str) -> str:
        status = check_names(gate).status
        usable = usable_formula(status)
        return f'OR({status}="{EXEMPT}",{usable})' if gate in self._may_be_exempt else usable

    def _in_own_terms(self, facts: str, formula: str) -> str:
        """Where the facts give an argument's value, as in "k = 45", call it by the name of the sheet's input."""
        inputs = {given.name for given in self.template.inputs}
        for call in calls_in(formula)[:1]:
            for argument, given in call.args.items():
                if given in inputs and given != argument:
                    facts = f'SUBSTITUTE({facts}," {argument} = "," {given} = ")'
        return facts

    def advice(self, step: Step) -> str:
        """Return the formula of the way out of a refusal, which names the inputs that lead to the step."""
        names = check_names(step.name)
        if step.check and WHAT_TO_DO in step.check:  # it gives its own
            return '""'
        if step.optional and step.way_out:
            is_not_given = f'AND({names.status}="NOTE",ISTEXT({step.name}))'
            return f'IF({is_not_given},{quoted(WHAT_TO_DO + step.way_out)},"")'
        inputs = [given for given in self.template.inputs if given.name in self._leading[step.name]]
        way_out = step.advice or f"{self._way_out(inputs)} {step.way_out}".strip()
        is_refused = ",".join(f'{names.status}="{status}"' for status in REFUSALS)
        return f'IF(OR({is_refused}),{quoted(WHAT_TO_DO + way_out)},"")'

    def _way_out(self, inputs: Sequence[Input]) -> str:
        names = [given.name for given in inputs if given.name != "method"]
        if not names:
            return "Check the shaded cells."
        sentence = f"Check the input {names[0]}" if len(names) == 1 else f"Check the inputs {', '.join(names)}"
        if any(given.unit for given in inputs):
            units = "picked in the list beside" if self.template.is_design else "shown beside"
            sentence += f", and the unit {units} {'it' if len(names) == 1 else 'each'}"
        has_methods = len(names) < len(inputs)
        return f"{sentence}. Or pick another method from its list." if has_methods else f"{sentence}."


def _reason_for_error(step: str, formula: str) -> str:
    """Return the formula that says why a step shows an error. It is itself an error if the step inherits one."""
    if calls := calls_in(formula):
        return calls[0].check_call
    inherits = ",".join(f"ISERROR({name})" for name in dict.fromkeys(names_in(formula))) or "FALSE"
    return f'IF(OR({inherits}),NA(),"INVALID: {step} has no finite value for these inputs.")'


def without_advice(check: str) -> str:
    """Cut a reason where its way out starts. Padding it there, instead of using FIND, makes the call only once."""
    return f'TRIM(LEFT(SUBSTITUTE({check},{quoted(WHAT_TO_DO)},REPT(" ",{_LONGEST_FACTS})),{_LONGEST_FACTS}))'
