"""How the evaluations are shared out, against hand calculations."""

from collections import Counter
from types import SimpleNamespace

import pytest

from pymoo_bioinspired.hybrid.lanes import Lanes


def turns(lanes, n, idle=(), gains=(), returns=()):
    counts = Counter()
    for _ in range(n):
        lane = lanes.furthest_behind(idle)
        lanes.charge(lane, 10, lane.name in gains, lane.name in returns)
        counts[lane.name] += 1
    return counts


@pytest.fixture
def lanes():
    return Lanes(SimpleNamespace(n_var=2, descends_first=False), {"a": (0.1, 0), "b": (0.3, 0)})


@pytest.mark.parametrize(
    ("outcome", "share"),
    [({}, 1 / 4), ({"gains": "a"}, 5 / 8), ({"returns": "b"}, 5 / 8)],
    ids=["plain", "leader", "returning"],
)
def test_turns_follow_the_shares(lanes, outcome, share):
    assert turns(lanes, 800, **outcome)["a"] == pytest.approx(800 * share, abs=4)


def test_an_idle_lane_saves_up_no_turns(lanes):
    assert turns(lanes, 100, idle=("a",)) == {"b": 100}
    assert turns(lanes, 40)["a"] == pytest.approx(10, abs=1)
