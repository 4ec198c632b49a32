"""Count what an audit examined, and what it could not."""

from dataclasses import dataclass


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


@dataclass(frozen=True)
class Coverage:
    """These are counts of formulas, except for `chains`. All but `not_calculated` are among the `recalculated`."""

    recalculated: int = 0
    not_calculated: int = 0
    with_calls: int = 0  # they call one of our functions
    of_template: int = 0
    understood: int = 0  # their units were followed, and they have a part in heat or flow
    passed_over: int = 0  # they were skipped because the workbook is large
    typed_correlations: int = 0
    own_correlations: int = 0
    chains: int = 0  # calculations that lead from a speed through Re and Nu

    @property
    def has_physics(self) -> bool:
        return bool(self.with_calls or self.of_template or self.typed_correlations or self.chains)

    @property
    def examined(self) -> str:
        parts = {
            f"{counted(self.recalculated, 'formula')} recalculated": True,
            f"{self.of_template:,} compared with the template's": self.of_template,
            f"{self.with_calls:,} with calls checked against their ranges": self.with_calls,
            f"units followed through {self.understood:,}": self.understood,
            f"{counted(self.typed_correlations, 'typed correlation')} recognised": self.typed_correlations,
            f"{counted(self.chains, 'calculation')} of convection traced": self.chains,
        }
        return "; ".join(text for text, applies in parts.items() if applies) + "."

    @property
    def not_examined(self) -> str:
        others = self.recalculated - self.of_template - self.understood - self.passed_over
        parts = {
            f"{counted(self.not_calculated, 'formula')} that could not be recalculated": self.not_calculated,
            f"the meaning of {counted(others, 'formula')} without units or with no part in heat or flow": others > 0,
            f"the meaning of {self.passed_over:,} further cells of a large book": self.passed_over,
            f"{counted(self.own_correlations, 'correlation')} not in the catalogue": self.own_correlations,
            "whether the inputs are true and the methods suit the job": True,
        }
        return "; ".join(text for text, applies in parts.items() if applies) + "."
