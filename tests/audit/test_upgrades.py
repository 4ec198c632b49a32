"""A stale value on a call that has changed since a release points to the page on upgrading."""

import pytest

from tests.support import ROOT, with_saved
from xlconvect.audit import upgrades


@pytest.mark.parametrize(
    ("formula", "saved", "points"),
    [
        ('SPHERE_LOSS("air",0,2,20,0.1,120,,,"Q")', 5300.0, True),
        ('2*NU_PLATE(1683,3.7,"turbulent")', 43.6, True),
        ("NU_PLATE(1e6,0.7)", 1200.0, False),
        ("CD_SPHERE(0.5)", 47.0, False),
    ],
)
def test_a_stale_finding(cli, tmp_path, formula, saved, points):
    findings = cli("audit", with_saved(tmp_path / "b.xlsx", {"A1": (formula, saved)}), "--json").json[0]["findings"]
    (stale,) = (finding for finding in findings if finding["kind"] == "stale")
    assert ("docs/upgrading.md" in stale["message"]) == points


def test_the_page_names_every_function_that_a_finding_points_to_it_for():
    page = (ROOT / "docs/upgrading.md").read_text("utf-8")
    for name in upgrades.NEW_VALUES | upgrades.NEW_REFUSALS:
        family = name[name.rindex("_") :]
        assert f"`{name}`" in page or (family in ("_FLOW", "_TEMP", "_LOSS") and f"`{family}`" in page), name
