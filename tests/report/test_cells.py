"""The numbers of a table share one format."""

import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_bioinspired.report.cells import shared_format, telling_digits


@given(st.lists(st.floats(-1e300, 1e300), min_size=1, max_size=5), st.integers(3, 8))
def test_values_have_one_shape_and_keep_three_digits(values, digits):
    texts = [text.replace("−", "-") for text in map(shared_format(values, digits), values)]
    shapes = {re.sub(r"\d", "0", re.sub(r"^-?\d+|(?<=e).*", "", text)) for text in texts}
    assert len(shapes) == 1
    assert list(map(float, texts)) == pytest.approx(values, rel=5.01e-3, abs=1e-320)


@pytest.mark.parametrize(
    ("mean", "spread", "expected"),
    [
        (1188.2, 970.4, ["1188", "970"]),
        (-24.5, 1e-12, ["−24.50000", "0.00000"]),
        (2e-9, math.nan, ["2.00e-09", "–"]),
    ],
)
def test_a_spread_follows_its_mean(mean, spread, expected):
    assert list(map(shared_format([mean], 3, [spread]), (mean, spread))) == expected


def test_close_values_get_the_digits_that_part_them():
    assert telling_digits([2994.4711, 2994.4735], 4) == 8
