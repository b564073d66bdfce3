"""The options that several commands share."""

import pytest
import typer
from hypothesis import given
from hypothesis import strategies as st

from pymoo_bioinspired.cli.options import MAX_COUNT, parse_count


@pytest.mark.parametrize(
    "written",
    ["10000", "1e4", "1E+04", "0.1e5", "10000.0", "10,000", "10_000", "10 000", "10'000", " +10000"],
)
def test_a_count_reads_as_people_write_it(written):
    assert parse_count(written) == 10_000


@given(st.integers(1, MAX_COUNT))
def test_no_digit_of_a_count_is_lost(count):
    assert [parse_count(text) for text in (f"{count:,}", f"{count:_}", f"{count:.15e}")] == [count] * 3


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("10.000", "ambiguous"),
        *(
            (text, "not a whole number")
            for text in ("1,5", "10,00", "2.5", "1e-1", "inf", "nan", "", "1e9999")
        ),
        *((text, "not in the range") for text in ("0", "-3", "1e16", "1e999")),
    ],
)
def test_anything_else_is_refused(written, cause):
    with pytest.raises(typer.BadParameter, match=cause):
        parse_count(written)
