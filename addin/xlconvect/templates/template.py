"""Load a template from its TOML file. docs/development.md describes the format."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

from xlconvect import usual_spans
from xlconvect.cells.catalogue import CATALOGUE
from xlconvect.equations.outcome import ConvectError
from xlconvect.equations.quantity import Domain
from xlconvect.equations.usual import Usual
from xlconvect.files import Failure
from xlconvect.physics.plate import FRICTION_CROSSOVER
from xlconvect.physics.quantities import QUANTITIES
from xlconvect.words import folded, match

from .listing import Listing, parse_listing

NAME_PROPERTY, VERSION_PROPERTY = "xlconvect template", "xlconvect template version"
BAD_INPUT = "INVALID: an input is blank, is not a plain number in the unit shown, or is not from its list."
_DEFAULT_SWEEP: dict[str, Any] = {
    "low": 0.2,
    "high": 2,
    "points": 19,
}  # factors in steps of 0.1, so that 1 is among them
_CONSTANTS = {"FRICTION_CROSSOVER": f"{FRICTION_CROSSOVER:g}"}  # a step's formula may name these in braces
FLUIDS = [
    "air",
    "water",
    "steam",
    "engine oil",
    "MEG-30%",
    "MPG-30%",
    "INCOMP::T66",
    "sodium",
    "nitrogen",
    "CO2",
    "helium",
]


@dataclass
class Input:
    name: str
    value: float | str  # in `unit`, whichever one is picked
    text: str = ""
    unit: str = ""
    domain: Domain = Domain.POSITIVE
    choices: list[str] = field(default_factory=list)
    open_list: bool = False  # other words than the choices may be typed
    note: str = ""  # shown beside the input on a design sheet
    usual: Usual | None = None  # on a design sheet; the file names a row of usual_spans.py
    picked: str = ""  # the unit that its list starts on, if that is not `unit`
    optional: bool = False  # it may be left blank, and is then empty text
    heading: str = ""  # starts a group of inputs
    unused_if: str = ""  # under this condition it plays no part, so it may be blank and is not checked
    unit_in: str = ""  # the input that holds its unit, where several share one; it then stays as it was typed


class Exemption(NamedTuple):
    """Under this condition a step is not asked for or does not apply, so it shows a word and passes."""

    condition: str
    word: str
    why: str


@dataclass
class Step:
    name: str
    formula: str
    text: str = ""
    unit: str | None = None  # by default that of the function that it calls
    heading: str = ""  # starts a group of steps
    equation: str = ""  # by default derived from the formula
    details: str = ""  # a line under an equation that is given
    source: str = ""
    check: str | None = None  # by default a CONV_CHECK of its call
    optional: bool = False  # out of range, it shows n/a and does not fail the sheet
    weighed_by: str = ""  # the step whose check says how much this one's limits matter; this one extrapolates
    zero_if: str = ""  # a condition under which it is 0, and its call is not made
    quantity: str = ""  # names an answer's list of units, where its own unit does not settle that
    picked: str = ""  # the unit that an answer's list starts on, if that is not its own
    unless: list[Exemption] = field(default_factory=list)  # the first that holds counts
    way_out: str = ""  # added to the advice on a refusal; for an optional step, it is all the advice
    advice: str = ""  # the whole advice on a refusal, where too many inputs lead to the step to list them
    published: float | None = None
    why: str = ""  # the reason why our value differs from the published one


@dataclass
class Lookup:
    """A look-up gives properties at one temperature, either as the source tabulates them or from CoolProp."""

    step: Step
    read_at: float
    values: dict[str, tuple[str, float]]

    @property
    def read_at_name(self) -> str:
        return f"{self.step.name}_read"

    @property
    def inputs(self) -> list[Input]:
        found = [Input(self.read_at_name, self.read_at, f"{self.step.text} of the table", "°C", Domain.TEMPERATURE)]
        for name, (kind, value) in self.values.items():
            found.append(Input(name, value, f"    {QUANTITIES[kind].meaning}", QUANTITIES[kind].unit))
        return found


@dataclass
class Column:
    name: str
    text: str
    unit: str = ""
    formula: str = ""  # the name of another column stands for its cell in the same row
    values: list[Any] = field(default_factory=list)
    optional: bool = False
    is_status: bool = False  # it holds statuses, which are coloured


@dataclass
class Series:
    text: str
    x: str
    y: str
    marker: bool = False  # a point, not a line


@dataclass
class Chart:
    title: str
    x: str
    y: str
    series: list[Series]
    log: str = ""  # "x", "y" or "xy"
    bars: bool = False
    point: list[str] = field(default_factory=list)  # the formulas of x and y, to mark the sheet's own case


@dataclass
class Table:
    name: str
    title: str
    columns: list[Column]
    charts: list[Chart] = field(default_factory=list)


@dataclass
class Sweep:
    """Repeat the steps with one input scaled, and chart some results."""

    title: str
    over: str
    show: dict[str, str]
    y: str
    factors: list[float]


@dataclass
class Template:
    name: str
    version: int
    title: str
    problem: str
    assumptions: list[str]
    answer: list[str]
    inputs: list[Input]
    steps: list[Step]
    source: str = ""  # of the worked example; a design sheet has none
    remarks: list[str] = field(default_factory=list)
    fluid: str = ""
    lookups: list[Lookup] = field(default_factory=list)
    sweeps: list[Sweep] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    listing: Listing | None = None

    @property
    def is_design(self) -> bool:
        return not self.source

    @property
    def all_inputs(self) -> list[Input]:
        """Return the inputs, the tabulated properties, and the switch between those and CoolProp's."""
        if not self.lookups:
            return self.inputs
        switch = Input("properties", "tabulated", "Properties from", choices=["tabulated", "CoolProp"])
        return [*self.inputs, switch, *(given for lookup in self.lookups for given in lookup.inputs)]


def example_name(name: str) -> str:
    """Return the name of the cell that keeps an input's value in the worked example."""
    return f"xlc_example_{name}"


def _argument_words(reference: str) -> list[str]:
    """Return the words that an argument takes, given a reference such as "NU_PLATE.method"."""
    function, _, argument = reference.partition(".")
    return list(CATALOGUE[function].params[argument].words)


def _parse_input(name: str, given: Any) -> Input:
    fields = dict(given) if isinstance(given, dict) else {"value": given}
    if name in ("fluid", "fluid_i"):
        fields = {"text": "Fluid", "note": "pick one, or type any other"} | fields
        return Input(name, choices=FLUIDS, open_list=True, **fields)
    if isinstance(fields.get("choices"), str):
        fields["choices"] = _argument_words(fields["choices"])
    if "usual" in fields:
        fields["usual"] = getattr(usual_spans, fields["usual"])
    quantity = QUANTITIES.get(fields.pop("like", name))
    defaults: dict[str, Any] = (
        {"text": quantity.meaning, "unit": quantity.unit, "domain": quantity.domain} if quantity else {}
    )
    if name == "p":
        defaults |= {"text": "Pressure", "note": "absolute, unless in barg or psig"}
    if name == "V":
        defaults["domain"] = Domain.POSITIVE  # a still fluid has no forced convection
    return Input(name, **defaults | fields)


def _parse_step(name: str, fields: dict[str, Any]) -> Step:
    unless = [Exemption(*exemption) for exemption in fields.pop("unless", [])]
    return Step(name, fields.pop("formula").format_map(_CONSTANTS), unless=unless, **fields)


def _spaced(low: float, high: float, points: int, log: bool = False) -> list[float]:
    """Return evenly spaced values, rounded so that they read well in a table."""
    shares = [i / (points - 1) for i in range(points)]
    if log:
        return [float(f"{low * (high / low) ** share:.3g}") for share in shares]
    return [float(f"{low + (high - low) * share:.10g}") for share in shares]


def _parse_column(name: str, fields: dict[str, Any]) -> Column:
    if "span" in fields:
        fields["values"] = _spaced(**fields.pop("span"))
    if isinstance(fields.get("values"), str):
        fields["values"] = _argument_words(fields["values"])
    return Column(name, **fields)


def _parse_table(name: str, fields: dict[str, Any]) -> Table:
    charts = [Chart(**chart | {"series": [Series(*s) for s in chart["series"]]}) for chart in fields.get("charts", [])]
    return Table(name, fields["title"], [_parse_column(*column) for column in fields["columns"].items()], charts)


def names() -> list[str]:
    files = resources.files(__package__).joinpath("definitions").iterdir()
    return sorted(file.name.removesuffix(".toml") for file in files if file.name.endswith(".toml"))


@cache
def load(typed: str) -> Template:
    try:
        name = match("template", typed, {folded(name): name for name in names()})
    except ConvectError as error:
        raise Failure(str(error)) from None
    data = tomllib.loads(resources.files(__package__).joinpath("definitions", f"{name}.toml").read_text("utf-8"))
    data["inputs"] = [_parse_input(*item) for item in data["inputs"].items()]
    data["steps"] = [_parse_step(*item) for item in data["steps"].items()]
    data["lookups"] = [
        Lookup(Step(key, fields.pop("formula"), fields.pop("text"), "°C"), fields.pop("read_at"), fields)
        for key, fields in data.get("lookups", {}).items()
    ]
    data["sweeps"] = [
        Sweep(factors=_spaced(**fields.pop("span", _DEFAULT_SWEEP)), **fields) for fields in data.get("sweeps", [])
    ]
    data["tables"] = [_parse_table(*item) for item in data.get("tables", {}).items()]
    if "listing" in data:
        data["listing"] = parse_listing(data["listing"])
    return Template(name, **data)
