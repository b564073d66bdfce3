import json

import pytest
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.problems.single import Sphere

from pymoo_bioinspired.problems import (
    Antenna,
    Constraint,
    Description,
    Evacuation,
    FMSound,
    Quantity,
    describe,
    get_problem,
)

BEAM = Description(
    (Quantity("mass", 12.3456789, "kg"),),
    (Quantity("n", 3, meaning="ribs"), Quantity("holes", (0.5, 1.25), "m")),
    (
        Constraint("g1", -5e-5, "stress"),
        Constraint("g2", 0.25),
        Constraint("g3", -0.1),
        Constraint("g4", 1e-9),
    ),
)


def test_a_description_prints_its_parts_in_a_table():
    assert str(BEAM).splitlines() == [
        "mass      12.34568 kg",
        "n (ribs)  3",
        "holes     0.5, 1.25 m",
        "feasible  no",
        "broken    g2 by 0.25, g4 by 1e-09",
        "binding   g1 (stress), g4",
    ]


def test_a_description_is_plain_data_too():
    data = json.loads(json.dumps(BEAM.to_dict()))
    assert data["design"][1] == {"name": "holes", "value": [0.5, 1.25], "unit": "m", "meaning": ""}
    assert [constraint["binds"] for constraint in data["constraints"]] == [True, False, False, True]
    assert (data["feasible"], data["violation"]) == (False, 0.25 + 1e-9)


def test_a_large_array_fits_a_terminal():
    antenna = Antenna(n_elements=64, aperture=31.5)
    text = str(antenna.describe([1.0] * 31))
    assert max(map(len, text.splitlines())) <= 80
    assert " ".join(text.split()).endswith("gap 13 by 0.25 and 18 more binding none")


def test_the_evacuation_is_described_by_doors_and_times():
    room = Evacuation(n_doors=2, width=8, height=5, positions=[(3, 4), (6, 1)], speeds=[2, 0.5])
    assert room.describe([0, 9]).rows() == [
        ("mean time to leave", "3.25 s"),
        ("longest time to leave", "4 s"),
        ("door 1 (x, y)", "0, 0 m"),
        ("door 2 (x, y)", "8, 1 m"),
    ]


def test_the_sound_is_described_by_its_settings():
    settings = (0.974, -0.241, -4.316, -0.0193, -0.5701, 4.937)
    description = FMSound().describe(settings)
    assert description.objectives[0].value == pytest.approx(3.2204, abs=5e-5)
    assert tuple(quantity.value for quantity in description.design) == settings


def test_only_an_application_is_described():
    class Mine(Sphere):
        def describe(self):
            return "something else"

    assert describe(Mine(), [0] * 10) is None
    column = get_problem("eng-tubular-column")
    assert describe(ConstraintsAsPenalty(column), (5, 0.2)) == column.describe((5, 0.2))
