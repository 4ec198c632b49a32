"""Render audits as one self-contained HTML page."""

from datetime import UTC, datetime
from importlib import resources

import jinja2

from xlconvect.cells.values import figure
from xlconvect.equations.typesetting import mathml
from xlconvect.terminal import escape_controls

from .inputs import MAX_INPUTS
from .range_plots import WIDTH, range_plot
from .report_rows import arrange_page
from .results import Audit
from .steps import MAX_STEPS


def _as_text(value: object) -> object:
    """Escape the control characters in a value that goes into the page, unless it is our own markup."""
    return value if hasattr(value, "__html__") else escape_controls(value)


def report(audits: list[Audit]) -> str:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, finalize=_as_text, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"figure": figure, "mathml": mathml, "range_plot": range_plot, "arrange_page": arrange_page}
    environment.loader = jinja2.PackageLoader("xlconvect.audit", ".")
    environment.tests["table"] = lambda value: isinstance(value, list)
    source = resources.files(__package__).joinpath("report.html").read_text("utf-8")
    today = datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC")
    return environment.from_string(source).render(
        audits=audits, today=today, max_inputs=MAX_INPUTS, max_steps=MAX_STEPS, width=WIDTH
    )
