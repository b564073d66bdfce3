"""Choosing, ordering, renaming and pickling results."""

import pickle

import pytest

from tests.study.support import scripted

SCRIPTS = {"A": [[1, 2], [5, 6]], "B": [[3, 4], [1, 2]], "C": [[2, 3], [3, 4]]}


@pytest.fixture(scope="module")
def results():
    return scripted(SCRIPTS)


def test_a_choice_has_the_tables_of_a_study_of_it_alone(results):
    chosen, alone = results.select(["C", "A"]), scripted({name: SCRIPTS[name] for name in "CA"})
    assert chosen.ranks().equals(alone.ranks())
    assert chosen.pairwise("C").equals(alone.pairwise("C"))
    assert chosen.runs.drop(columns="seconds").equals(alone.runs.drop(columns="seconds"))


def test_swapped_names_keep_their_own_runs(results):
    swapped = results.rename({"A": "B", "B": "A"}, {"p2": "last"}).select(["A"], ["last"]).rename({"A": "Z"})
    assert swapped.runs[["algorithm", "problem", "f"]].to_numpy().tolist() == [
        ["Z", "last", 1],
        ["Z", "last", 2],
    ]
    assert swapped.best_point("Z", "last").tolist() == [1, 0]
    assert swapped.traces("Z", "last")["f"].tolist() == [1, 2]
    assert results.algorithms == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("names", "cause"),
    [({"A": "B"}, "Two algorithms"), ({"D": "E"}, "no algorithm 'D'"), ({"A": " "}, "new label")],
)
def test_a_bad_renaming_is_refused(results, names, cause):
    with pytest.raises(ValueError, match=cause):
        results.rename(names)


def test_results_in_memory_survive_pickling_under_their_new_names(results):
    twin = pickle.loads(pickle.dumps(results.rename({"B": "Z"})))
    assert twin.runs["f"].tolist() == results.runs["f"].tolist()
    assert twin.best_points("Z", "p1").to_dict("index") == {1: {"x1": 3, "x2": 0}, 2: {"x1": 4, "x2": 0}}
