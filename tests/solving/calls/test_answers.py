"""What counts as an answer."""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_bioinspired.solving.calls.answers import NoAnswer, json_text, read_output, read_value


@pytest.mark.parametrize(
    "output",
    [
        "150",
        "step 1\r\nstep 2\r\n  150.0 \r\n\r\n",
        "10%\r50%\r150",
        "1.5D+02",
        "0.15d3",
        "0.15+003",
        "\x1b[32m+1.5E+002\x1b[0m",
        "[150.]",
        '{"f": 1}\n{\n  "mesh": {\n  },\n  "f": 150\n}\n',
        'noise\n{"f": 150, "mesh": "fine"}\n',
    ],
)
def test_the_last_line_is_read_however_it_is_written(output):
    assert read_output(output, 1, 0, 0).f == (150,)


@pytest.mark.parametrize(
    "line", ["1.5 -2.0 3.25", "1.5, -2, 3.25", "1.5,-2.0,3.25", "1.5;−2;3.25", "1.5\t-2\t3.25"]
)
def test_numbers_are_f_then_g_then_h(line):
    answer = read_output(line, 1, 1, 1)
    assert (answer.f, answer.g, answer.h) == ((1.5,), (-2,), (3.25,))


@pytest.mark.parametrize(
    ("output", "n_constraints", "cause"),
    [
        ("1,5", 0, "ambiguous"),
        ("1,5", 1, "ambiguous"),
        ("1,5E+02", 1, "ambiguous"),
        ("1,5 2,5", 3, "ambiguous"),
        ("1,234.5", 1, "ambiguous"),
        ("1.234,5", 1, "ambiguous"),
        ("1 2", 0, "2 numbers, not 1"),
        ("1", 1, "1 number, not 2"),
        ("1.5\ndone", 0, "not numbers"),
        ("1_000", 0, "not numbers"),
        ("********", 0, "not numbers"),
        ("NaN", 0, "NaN"),
        (" \n", 0, "printed nothing"),
        ("{'f': 1}", 0, "not valid JSON"),
        ('{"cost": 1}', 0, "no key 'f'"),
        ('{"f": "1"}', 0, "not a number"),
    ],
)
def test_what_is_no_answer_says_why(output, n_constraints, cause):
    with pytest.raises(NoAnswer, match=cause):
        read_output(output, 1, n_constraints, 0)


@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=4))
def test_no_digit_is_lost_in_print_or_in_the_journal(values):
    answer = read_output(" ".join(map(repr, values)), len(values), 0, 0)
    assert json.loads(json_text(answer.f), parse_constant=pytest.fail) == values


def test_a_functions_answer_may_hold_arrays():
    answer = read_value({"F": np.array([[2]]), "G": np.float32(0.5), "field": np.arange(2), "gap": math.nan})
    assert (answer.f, answer.g, answer.extras) == ((2,), (0.5,), {"field": [0, 1], "gap": None})
