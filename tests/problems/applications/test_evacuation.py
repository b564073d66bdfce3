import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_bioinspired.problems import Evacuation
from pymoo_bioinspired.problems.applications.evacuation.automaton import Simulation
from pymoo_bioinspired.problems.applications.evacuation.crowd import fuzzy_speeds
from tests.problems.support import random_points, value

MODELS = ("walking", "paper", "automaton")


def test_doors_run_anticlockwise_from_the_origin():
    doors = Evacuation(n_doors=6).doors([0, 5, 23, 36, 54, 64])
    assert doors.tolist() == [[0, 0], [5, 0], [20, 3], [16, 12], [0, 10], [0, 0]]


@pytest.mark.parametrize(("model", "time"), [("walking", 5 / 1.25), ("paper", 5 / 2 * 1.25)])
def test_one_person_five_metres_from_the_nearer_door(model, time):
    problem = Evacuation(model=model, n_doors=2, positions=[(4, 4)], speeds=[1.25])
    assert value(problem, [26, 7]) == pytest.approx(time)


def test_walking_agrees_with_a_plain_loop():
    problem = Evacuation(n_doors=3)
    people = list(zip(problem.positions, problem.speeds, strict=True))
    for x in random_points(problem, 5):
        times = [min(math.dist(place, door) for door in problem.doors(x)) / speed for place, speed in people]
        assert problem.exit_times(x) == pytest.approx(times)
        assert value(problem, x) == pytest.approx(sum(times) / 100)


@pytest.mark.parametrize("speed", [0.3, 1.3, 5.0])
@pytest.mark.parametrize(
    ("door", "metres"),
    [(4.2, 4.2), (24.2, 15.8), (47.8, 7.8), (59.8, 4.2), (5.4, 3 * 0.4 * 2**0.5 + 7 * 0.4 + 0.2)],
)
def test_one_person_in_the_automaton(door, metres, speed):
    problem = Evacuation(model="automaton", positions=[(4.2, 4.2)], speeds=speed, door_width=0.4)
    assert value(problem, [door]) == pytest.approx(metres / speed)


def test_a_queue_in_a_corridor():
    # At 1 m/s the first is out after 0.2 s. Each next one waits 0.4 s for the cell ahead and steps for 0.4 s.
    positions = [(0.2, 0.2), (0.6, 0.2), (1.0, 0.2)]
    problem = Evacuation(
        model="automaton", width=4, height=0.4, door_width=0.4, positions=positions, speeds=1
    )
    assert problem.exit_times([8.6]) == pytest.approx([0.2, 1.0, 1.8])


def test_nobody_overtakes_in_a_corridor():
    options = {
        "width": 8,
        "height": 0.4,
        "door_width": 0.4,
        "positions": [(4.2, 0.2), (7, 0.2)],
        "speeds": [0.5, 2],
    }
    slow, fast = Evacuation(model="automaton", **options).exit_times([16.6])
    assert slow == pytest.approx(8.4)
    assert fast == pytest.approx(8.4 + 0.4 + 0.2 + 0.1)


@pytest.mark.parametrize("model", MODELS)
def test_the_best_door_for_a_tight_cluster_faces_it(model):
    cluster = [(17.8 + dx, 7.0 + dy) for dx in (-0.4, 0, 0.4) for dy in (-0.4, 0, 0.4)]
    problem = Evacuation(model=model, positions=cluster, speeds=1.0)
    places = np.arange(0, 64, 0.2)[:, None]
    best = places[problem.evaluate(places).argmin()]
    assert problem.doors(best)[0] == pytest.approx((20, 7), abs=0.41 if model == "automaton" else 1e-9)
    if model != "automaton":
        assert problem.pareto_set().item() == pytest.approx(27, abs=1e-6)


@given(st.integers(1, 35), st.integers(0, 99), st.lists(st.floats(0, 10), min_size=1, max_size=3))
def test_nobody_is_lost_doubled_or_walks_through_a_wall(n_people, seed, doors):
    room = {"width": 2.7, "height": 2.0, "n_doors": len(doors)}  # 7 × 5 cells, so 35 people fill it
    automaton = Evacuation(model="automaton", n_people=n_people, seed=seed, **room)._automaton
    exits = automaton.exits(np.array([doors]))
    simulation = Simulation(automaton, exits)
    while simulation.inside:
        before = simulation.cell.copy()
        simulation.tick()
        inside = np.isnan(simulation.left_at[0])
        assert len(set(simulation.cell[inside])) == inside.sum() == simulation.inside
        assert set(simulation.cell - before) <= {0, *automaton.neighbours}
        assert not automaton.is_wall[simulation.cell].any()
    assert set(simulation.cell) <= set(exits[0])
    for cell in set(simulation.cell):
        assert np.all(np.diff(np.sort(simulation.left_at[0, simulation.cell == cell])) > 0.2)


def test_people_on_one_spot_get_the_nearest_cells():
    automaton = Evacuation(model="automaton", positions=[(1, 1)] * 5 + [(20, 12)], ages=40)._automaton
    cells = set(zip(automaton.column[automaton.starts], automaton.row[automaton.starts], strict=True))
    assert cells == {(3, 3), (2, 3), (4, 3), (3, 2), (3, 4), (50, 30)}


def test_a_crowd_is_slower_than_its_members_alone_and_than_free_walking():
    crowd = Evacuation(model="automaton", n_people=40)
    places = random_points(crowd, 8)
    assert np.all(crowd.evaluate(places) > Evacuation(n_people=40).evaluate(places))
    people = zip(crowd.positions, crowd.speeds, strict=True)
    alone = [value(Evacuation(model="automaton", positions=[p], speeds=s), [41]) for p, s in people]
    assert value(crowd, [41]) > 1.5 * np.mean(alone)


def test_wider_and_more_doors_shorten_the_queue():
    narrow, wide = (value(Evacuation(model="automaton", door_width=width), [41]) for width in (0.4, 1.6))
    assert narrow > 2 * wide
    assert value(Evacuation(model="automaton", door_width=0.4, n_doors=2), [41, 43]) < 0.8 * narrow


def test_a_layouts_value_does_not_depend_on_its_batch_or_on_earlier_calls():
    problem = Evacuation(model="automaton", n_doors=2, n_people=30)
    fresh = pickle.dumps(problem)
    places = random_points(problem, 160)  # more than the automaton simulates at once
    batch = problem.evaluate(places)[:, 0]
    assert pickle.dumps(problem) == fresh
    assert batch[::20].tolist() == [value(pickle.loads(fresh), x[::-1]) for x in places[::20]]
    assert np.array_equal(problem.evaluate(places[::-1])[::-1, 0], batch)
    assert problem.exit_times(places[0]).mean() == batch[0]


def test_fuzzy_speeds():
    ages = np.array([20.0, 30, 40, 47.5, 70])
    assert fuzzy_speeds(ages, male=0, pace=0) == pytest.approx([0.93, 0.82, 0.71, 0.6725, 0.56])
    assert fuzzy_speeds(ages, male=1, pace=1) == pytest.approx([1.85, 1.735, 1.62, 1.565, 1.40])
    assert fuzzy_speeds(ages, male=1, impaired=1) == pytest.approx([0.805] * 5)
    assert Evacuation(positions=[(1, 1)], ages=[20]).speeds == pytest.approx([(1.24 + 1.48) / 2])


def test_the_generated_crowd_is_fixed_by_its_seed_and_stays_in_the_room():
    assert value(Evacuation(), [10]) == pytest.approx(8.28441282557, rel=1e-9)
    assert value(Evacuation(model="automaton"), [10]) == pytest.approx(25.5502022719, rel=1e-9)
    assert value(Evacuation(seed=1), [10]) != value(Evacuation(), [10])
    many = Evacuation(n_people=20_000, width=5, height=7)
    assert np.all((many.positions >= 0) & (many.positions <= many.room))
    assert 0.37 <= many.speeds.min() < many.speeds.max() <= 1.85


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "cellular"}, "model must be one of"),
        ({"n_doors": 0}, "n_doors must be at least 1"),
        ({"width": 0}, "width must be at least 0.4"),
        ({"n_people": 10**7}, "at most 100,000"),
        ({"door_width": 1}, "door_width needs model='automaton'"),
        ({"model": "automaton", "door_width": 0}, "door_width must be above 0"),
        ({"model": "automaton", "width": 200}, "at most 100 metres"),
        ({"model": "automaton", "n_people": 2001, "width": 100}, "at most 2,000 people"),
        ({"model": "automaton", "width": 2, "height": 2}, "100 people do not fit in the room's 25 cells"),
        ({"speeds": [1]}, "go with positions"),
        ({"positions": [(1, 1)]}, "either speeds or ages"),
        ({"positions": [(1, 1)], "speeds": 1, "ages": 30}, "either speeds or ages"),
        ({"positions": [(1, 1)], "crowd": "a.csv"}, "either crowd or positions"),
        ({"positions": [(1, 1)], "ages": 30, "seed": 1}, "describe a generated crowd"),
        ({"positions": [1, 1], "speeds": 1}, r"one \(x, y\) for each"),
        ({"positions": [(1, 1)], "speeds": [1, 1]}, "speeds must hold 1 number, not 2"),
        ({"positions": [(1, 1), (1, 13)], "speeds": 1}, r"positions\[1\].*\(1, 13\) is outside the room"),
        ({"positions": [(1, 1)], "speeds": [0]}, r"speeds\[0\]: speed must be from 0.1 to 10 m/s"),
        ({"positions": [(1, 1)], "ages": [1980]}, r"ages\[0\]: age must be from 0 to 120"),
        ({"positions": [(1, np.nan)], "ages": 3}, "positions must be finite"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        Evacuation(**options)
