from math import pi, sin

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_bioinspired.problems import FMSound
from tests.problems.support import value

settings = st.lists(st.floats(-6.4, 6.35), min_size=6, max_size=6)


def wave_by_loop(a1, w1, a2, w2, a3, w3):
    theta = 2 * pi / 100
    return [
        a1 * sin(w1 * t * theta + a2 * sin(w2 * t * theta + a3 * sin(w3 * t * theta))) for t in range(101)
    ]


@given(settings, settings)
def test_waves_and_objective_agree_with_plain_loops(x, target):
    problem = FMSound(target=target)
    wave, wanted = wave_by_loop(*x), wave_by_loop(*target)
    assert problem.wave(x) == pytest.approx(wave, abs=1e-11)
    assert problem.target_wave() == pytest.approx(wanted, abs=1e-11)
    assert value(problem, x) == pytest.approx(sum((a - b) ** 2 for a, b in zip(wave, wanted, strict=True)))
    assert problem.pareto_set()[0].tolist() == target


def test_the_fdo_papers_solution():
    assert value(FMSound(), [0.974, -0.241, -4.316, -0.0193, -0.5701, 4.937]) == pytest.approx(
        3.2204, abs=5e-5
    )


@pytest.mark.parametrize(("target", "message"), [([1, 2], "6 numbers"), ([7] * 6, "must lie in the box")])
def test_a_bad_target_is_refused(target, message):
    with pytest.raises(ValueError, match=message):
        FMSound(target=target)
