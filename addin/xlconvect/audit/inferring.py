"""Run the inferences on a workbook, and return their findings with how much of the workbook was understood."""

from dataclasses import replace

from xlconvect.engine.calculation import Calculation
from xlconvect.understanding.convection import convections
from xlconvect.understanding.labels import Labels
from xlconvect.understanding.model import Model
from xlconvect.xlsx.addresses import Cell

from .coverage import Coverage
from .findings import Finding, FindingKind
from .inferences import concluding


def infer(calculation: Calculation, labels: Labels, generated: set[Cell]) -> tuple[list[Finding], Coverage]:
    formulas = calculation.book.formulas
    coverage = Coverage(
        recalculated=len(formulas) - len(calculation.kept),
        not_calculated=len(calculation.kept),
        with_calls=sum(bool(calculation.outline(site).calls) for site in calculation.sites),
        of_template=len(generated & formulas.keys()),
    )
    try:
        model = Model(calculation, labels, generated)
        chains = convections(model)
        findings = list(concluding.findings(model, chains))
    except (OverflowError, ZeroDivisionError):
        message = "Its units and physics were not examined, since some of its numbers are too extreme to follow."
        return [Finding(FindingKind.NOT_CHECKED, None, message)], coverage
    understood = [held for held in model.formulas if held.inner and model.senses(held.inner).dimension is not None]
    return findings, replace(
        coverage,
        understood=len(understood),
        passed_over=model.unexamined,
        typed_correlations=len(model.recognised),
        own_correlations=sum(chain.entry is None and chain.typed is not None for chain in chains),
        chains=len(chains),
    )
