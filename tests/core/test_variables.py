"""`LogReal` and `Stepped` as pymoo's variables."""

import numpy as np
import pytest

from pymoo_bioinspired.variables import LogReal, Stepped


@pytest.mark.parametrize(
    ("variable", "levels"),
    [
        (Stepped(bounds=(0.1, 0.7), step=0.1), [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
        (Stepped(bounds=(-0.3, 0.35), step=0.3), [-0.3, 0.0, 0.3]),
        (Stepped(bounds=(0, 1), step=1 / 3), [0.0, 1 / 3, 2 / 3, 1.0]),
        (Stepped(bounds=(10, 24), step=5), [10, 15, 20]),
        (Stepped(bounds=(2.0, 2.0), step=5), [2.0]),
        (Stepped(values=["S", "M", (1, 2)]), ["S", "M", (1, 2)]),
    ],
)
def test_the_levels_of_stepped(variable, levels):
    found = variable.at(range(variable.n_levels))
    assert found == levels
    assert list(map(type, found)) == list(map(type, levels))
    assert set(variable.sample(200, random_state=np.random.default_rng(0))) == set(levels)


@pytest.mark.parametrize("options", [{}, {"step": 1, "values": [1]}, {"bounds": (0, 1), "values": [1]}])
def test_stepped_takes_one_of_its_two_forms(options):
    with pytest.raises(TypeError, match="either bounds and step, or values"):
        Stepped(**options)


def test_log_real_samples_each_power_of_ten_alike():
    drawn = LogReal(bounds=(1e-4, 1)).sample(8000, random_state=np.random.default_rng(0))
    assert np.histogram(drawn, [1e-4, 1e-3, 1e-2, 0.1, 1])[0] == pytest.approx([2000] * 4, rel=0.08)
