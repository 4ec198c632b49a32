"""Two values agree if only rounding, or another program's way of saving, tells them apart."""

import pytest

from xlconvect.cells.values import Error
from xlconvect.engine.value_comparison import values_agree


@pytest.mark.parametrize(
    ("saved", "now", "expected"),
    [
        (1.0, 1 + 0.95e-9, True),
        (1.0, 1 + 1.05e-9, False),
        (0.0, 1e-20, False),
        (1.0, True, True),
        ("1", 1.0, False),
        (1.0, "1", False),
        ("h = 0,333333333333333", "h = 0.3333333333333333", True),
        ("h = 0.333333333331", "h = 0.333333333332", True),
        ("h = 0.33333333331", "h = 0.33333333332", False),
        ("a", "A", False),
        (None, "", True),
        (None, 0.0, False),
        (1.0, "", False),
        (Error("#VALUE!"), Error("#SPILL!"), True),
        (Error("#VALUE!"), Error("#N/A"), False),
    ],
)
def test_whether_two_values_agree(saved, now, expected):
    assert values_agree(saved, now) == expected


def test_noise_is_an_absolute_allowance():
    assert [values_agree(0.0, 0.5, noise) for noise in (0.4, 0.6)] == [False, True]
