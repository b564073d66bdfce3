"""Ranks, pruning and the returned set, against plain loops. Small whole numbers give many ties and copies."""

import itertools

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pymoo_bioinspired.core.batch import Batch
from pymoo_bioinspired.pareto import pruning
from pymoo_bioinspired.pareto.survival import first_front, ranks, survivors


def dominates(a, b):
    return all(a <= b) and any(a < b)


def undominated(F, rows):
    return [i for i in rows if not any(dominates(F[j], F[i]) for j in rows)]


def batch_of(F, violations=None):
    F = np.array(F, dtype=float)
    batch = Batch(np.arange(len(F), dtype=float)[:, None])
    G = None if violations is None else np.array(violations, dtype=float)[:, None]
    batch.set_values(F, G, np.empty((len(F), 0)))
    return batch


@st.composite
def batches(draw):
    n, n_obj = draw(st.integers(1, 24)), draw(st.integers(2, 5))
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    F = rng.integers(0, draw(st.integers(1, 6)), (n, n_obj)).astype(float)
    odd = rng.random(F.shape) < draw(st.sampled_from([0, 0.05]))
    F[odd] = rng.choice([np.nan, np.inf, -np.inf, 1e300, -1e300], odd.sum())
    return batch_of(F, rng.choice([0, 0, 0, 1, 2], n) if draw(st.booleans()) else None)


def groups_by_hand(batch):
    """The rows of each rank, the best first."""
    F, cv = batch.columns["F"], batch.columns.get("cv", np.zeros(len(batch)))
    failed = [not all(f < np.inf) for f in F]
    feasible = [i for i in range(len(F)) if cv[i] == 0 and not failed[i]]
    left, fronts = feasible, []
    while left:
        fronts.append(undominated(F, left))
        left = [i for i in left if i not in fronts[-1]]
    copies = {j for i, j in itertools.combinations(feasible, 2) if all(F[i] == F[j])}
    groups = [[i for i in front if (i in copies) == copied] for copied in (False, True) for front in fronts]
    others = sorted(set(range(len(F))) - set(feasible), key=lambda i: (failed[i], cv[i], i))
    return [group for group in groups if group] + [[i] for i in others]


@given(batches())
def test_ranks(batch):
    rank = ranks(batch)
    assert [np.flatnonzero(rank == r).tolist() for r in np.unique(rank)] == groups_by_hand(batch)


@given(batches(), st.integers(1, 12))
def test_no_point_stays_in_place_of_a_better_one(batch, size):
    rows, n_leaders = survivors(batch, size)
    groups = groups_by_hand(batch)
    rank = {row: number for number, group in enumerate(groups) for row in group}
    assert len(set(rows)) == len(rows)
    assert [rank[row] for row in rows] == sorted(rank.values())[:size]
    assert n_leaders == min(size, len(groups[0]))


@given(batches())
def test_the_first_front(batch):
    F, feasible = batch.columns["F"], np.flatnonzero(batch.key == 0)
    expected = sorted(undominated(F, feasible), key=lambda i: tuple(F[i])) or groups_by_hand(batch)[0]
    assert first_front(batch).tolist() == expected


def front_of(seed, n, n_obj, levels=None):
    """Points of which none dominates or equals another; with `levels`, on a grid."""
    F = np.abs(np.random.default_rng(seed).normal(size=(n, n_obj)))
    F /= np.linalg.norm(F, ord=1 + seed % 2, axis=1, keepdims=True)
    return moocore.filter_dominated(F if levels is None else np.round(F * levels) / levels)


def volume_lost(F, rows, row):
    reference, rest = np.full(F.shape[1], pruning.REFERENCE), [i for i in rows if i != row]
    return moocore.hypervolume(F[rows], ref=reference) - moocore.hypervolume(F[rest], ref=reference)


def gap_left(F, rows, row):
    return np.min(np.sum(np.maximum(F[[i for i in rows if i != row]] - F[row], 0) ** 2, axis=1))


RULES = [
    (pruning.by_area, 2, volume_lost),
    (pruning.by_volume, 3, volume_lost),
    (pruning.by_gap, 5, gap_left),
]


@pytest.mark.parametrize(("rule", "n_obj", "loss"), RULES)
@given(seed=st.integers(0, 10_000), n=st.integers(2, 30), share=st.floats(0, 1))
def test_pruning_drops_the_least_loss_one_at_a_time(rule, n_obj, loss, seed, n, share):
    F = front_of(seed, n, n_obj)
    rows, n_keep = list(range(n)), max(1, int(share * n))
    while len(rows) > n_keep:
        rows.remove(min(rows, key=lambda row: loss(F, rows, row)))
    assert np.flatnonzero(rule(F, n_keep)).tolist() == rows


@pytest.mark.parametrize(("rule", "n_obj", "loss"), RULES)
@given(seed=st.integers(0, 10_000), n_dropped=st.integers(1, 4))
def test_pruning_with_ties_is_one_of_the_right_answers(rule, n_obj, loss, seed, n_dropped):
    F = front_of(seed, 16, n_obj, levels=8)
    n_keep = max(1, len(F) - n_dropped)
    answers = {tuple(range(len(F)))}
    for _ in range(len(F) - n_keep):
        losses = {rows: {row: loss(F, list(rows), row) for row in rows} for rows in answers}
        answers = {
            tuple(i for i in rows if i != row)
            for rows, lost in losses.items()
            for row in rows
            if lost[row] == min(lost.values())
        }
    assert tuple(np.flatnonzero(rule(F, n_keep))) in answers


@pytest.mark.parametrize(
    ("rule", "n_obj", "block"), [("by_volume", 3, "ROUND_SIZE"), ("by_gap", 5, "BLOCK_SIZE")]
)
def test_the_size_of_a_block_changes_nothing(rule, n_obj, block, monkeypatch):
    F = front_of(1, 200, n_obj)
    whole = getattr(pruning, rule)(F, 90)
    monkeypatch.setattr(pruning, block, 1)
    assert getattr(pruning, rule)(F, 90).tolist() == whole.tolist()


def test_one_huge_value_does_not_blur_the_rest():
    F = np.array([[0, 1e300], [1, 9], [1.1, 8.9], [5, 5], [9, 0]])
    assert pruning.pruned(F, 4).tolist() == [True, True, False, True, True]
