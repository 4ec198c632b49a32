"""Build the tables behind the charts, in which every correlation is guarded by its own check."""

from dataclasses import replace

from .steps import StepFormula, names_in, renamed, status_formula, usable_formula
from .template import Chart, Column, Input, Series, Step, Sweep, Table

NOT_AVAILABLE = '"n/a"'


def label(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text


def _status_column(name: str, call: StepFormula) -> Column:
    return Column(name, "Status", formula=status_formula(call.check), is_status=True)


def with_range_guards(table: Table) -> Table:
    """Put a status column before each column that is `optional`, and let the column show n/a out of range."""
    columns, optional_columns = [], {column.name for column in table.columns if column.optional}
    for column in table.columns:
        if column.optional:
            status = f"{column.name}_status"
            columns.append(_status_column(status, StepFormula(column.formula)))
            column = replace(column, formula=f"IF({usable_formula(status)},{column.formula},{NOT_AVAILABLE})")
        columns.append(column)
    charts = []
    for chart in table.charts:
        series = []
        for line in chart.series:
            if line.y in optional_columns and not chart.bars:
                columns += _in_range_columns(table, line, chart.point or ["NA()", "NA()"])
                line = Series(line.text, f"{line.y}_at", f"{line.y}_drawn")
            series.append(line)
        if chart.point:
            point = Series("this case", f"{chart.series[0].y}_x", f"{chart.series[0].y}_y", marker=True)
            columns.append(Column(point.x, f"This case: {chart.x}", formula=chart.point[0]))
            columns.append(Column(point.y, f"This case: {chart.y}", formula=chart.point[1]))
            series.append(point)
        charts.append(replace(chart, series=series))
    return replace(table, columns=columns, charts=charts)


def _nearest_in_range(x: str, in_range: str, otherwise: str) -> str:
    """Return the formula of the last x in range up to this one, or else of the first. The range may have gaps."""
    up_to_here = f"SUMPRODUCT(ISNUMBER({in_range})*({in_range}<={x}))"
    return f"IF(COUNT({in_range})>0,SMALL({in_range},MAX(1,{up_to_here})),{otherwise})"


def _in_range_columns(table: Table, line: Series, own_case: list[str]) -> list[Column]:
    """Return columns that draw a point out of range on the nearest one in range, as a chart draws n/a as 0.

    If none is in range, all are drawn on `own_case`, the formulas of an x and a y.
    """
    x, y = (next(column for column in table.columns if column.name == name) for name in (line.x, line.y))
    in_range = f"{table.name}_{y.name}_good"
    nearest = f"IF(COUNT({in_range})>0,INDEX({table.name}_{y.name},MATCH({y.name}_at,{in_range},0)),{own_case[1]})"
    return [
        Column(
            f"{y.name}_good",
            f"{x.text} in range",
            x.unit,
            f"IF({usable_formula(f'{y.name}_status')},{x.name},{NOT_AVAILABLE})",
        ),
        Column(f"{y.name}_at", f"{x.text} drawn", x.unit, _nearest_in_range(x.name, in_range, own_case[0])),
        Column(f"{y.name}_drawn", f"{y.text} drawn", y.unit, nearest),
    ]


def sweep_table(sweep: Sweep, over: Input, steps: list[Step]) -> Table:
    """Repeat the steps from an input to the results shown, once for each factor on that input.

    A chart cannot skip a point without an error cell, so a point out of range is drawn on the nearest one in range.
    """
    needed = set(sweep.show)
    for step in reversed(steps):
        if step.name in needed:
            needed.update(names_in(step.formula))
    name, column_of_name = f"by_{over.name}", {over.name: "trial"}
    columns = [
        Column("factor", "Factor", values=sweep.factors),
        Column("trial", over.name, over.unit, f"factor*{over.name}"),
    ]
    guards: list[str] = []

    def guard(formula: str) -> str:
        if not guards:
            return formula
        test = f"AND({','.join(guards)})" if len(guards) > 1 else guards[0]
        return f"IF({test},{formula},{NOT_AVAILABLE})"

    for step in steps:
        if step.name in needed and column_of_name.keys() & names_in(step.formula):
            formula = renamed(step.formula, column_of_name)
            call = StepFormula(formula)
            column_of_name[step.name] = f"{step.name}_i"
            if call.may_be_refused:
                columns.append(_status_column(f"{step.name}_status", call))
                guards.append(usable_formula(columns[-1].name))
            columns.append(Column(column_of_name[step.name], step.name, step.unit or call.unit, guard(formula)))
    series = [Series(text, "trial", column_of_name[result]) for result, text in sweep.show.items()]
    if guards:
        units, in_range = {column.name: column.unit for column in columns}, f"{name}_good"
        columns.append(Column("good", f"{over.name} in range", over.unit, guard("trial")))
        columns.append(
            Column("drawn", f"{over.name} drawn", over.unit, _nearest_in_range("trial", in_range, over.name))
        )
        for each, result in zip(series, sweep.show, strict=True):
            nearest = f"IF(COUNT({in_range})>0,INDEX({name}_{each.y},MATCH(drawn,{in_range},0)),{result})"
            columns.append(Column(f"{result}_drawn", f"{result} drawn", units[each.y], nearest))
            each.x, each.y = "drawn", f"{result}_drawn"
    return Table(name, sweep.title, columns, [Chart(sweep.title, label(over.text, over.unit), sweep.y, series)])
