"""The p-values, against enumeration, SciPy and their own level."""

import math
from itertools import combinations, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pymoo_bioinspired.study.analysis import least_sizes
from pymoo_bioinspired.study.analysis import permutations as exact
from pymoo_bioinspired.study.analysis.statistics import Sample, compare, friedman

runs = st.lists(st.integers(0, 4), min_size=1, max_size=6)


def p_of(first, second, test="ranksum"):
    return compare(*(Sample(np.array(values, float), np.empty(0)) for values in (first, second)), test).p


@given(runs, runs)
def test_the_rank_sum_test_is_the_count_of_all_partings(first, second):
    ranks = stats.rankdata(first + second) - (len(first + second) + 1) / 2
    sums = np.abs([sum(part) for part in combinations(ranks, len(first))])
    assert p_of(first, second) == pytest.approx(np.mean(sums >= sums[0]))
    assert p_of(first, second) >= least_sizes.least_rank_sum_p(len(first), len(second)) - 1e-12


@pytest.mark.parametrize(
    ("sizes", "method"), [((30, 30), "exact"), ((4, 90), "exact"), ((99, 99), "asymptotic")]
)
def test_without_ties_it_is_scipys(sizes, method):
    rng = np.random.default_rng(1)
    first, second = rng.normal(size=sizes[0]), rng.normal(0.7, size=sizes[1])
    assert p_of(first, second) == pytest.approx(stats.mannwhitneyu(first, second, method=method).pvalue)


@pytest.mark.parametrize(("size", "ones"), [(51, (20, 31)), (1000, (0, 4))])
def test_with_two_values_it_is_fishers_exact_test(size, ones):
    expected = stats.fisher_exact([[count, size - count] for count in ones]).pvalue
    assert p_of(*(np.arange(size) < count for count in ones)) == pytest.approx(expected)


def test_51_runs_a_side_with_a_tie_are_counted_exactly():
    assert p_of([0, *range(50)], range(60, 111)) == pytest.approx(2 / math.comb(102, 51), rel=1e-9, abs=0)


@given(
    st.integers(2, 4).flatmap(
        lambda size: st.lists(st.tuples(*[st.integers(0, 2)] * size), min_size=1, max_size=3)
    )
)
def test_friedmans_test_is_the_count_of_all_orders(table):
    ranks = stats.rankdata(table, axis=1)
    squares = np.square(np.sum(list(product(*map(permutations, ranks))), axis=1)).sum(axis=1)
    assert friedman(ranks)[1] == pytest.approx(np.mean(squares >= squares[0]))


def test_the_shuffles_agree_with_the_count_and_ignore_the_order(monkeypatch):
    ranks = stats.rankdata(np.random.default_rng(3).integers(4, size=(6, 4)) + np.arange(4) / 2, axis=1)
    statistic, counted = friedman(ranks)
    assert statistic == pytest.approx(stats.friedmanchisquare(*ranks.T).statistic)
    monkeypatch.setattr(exact, "_MAX_FRIEDMAN_ROWS", 0)
    shuffled = friedman(ranks)[1]
    assert 0 < abs(shuffled - counted) < 4 * math.sqrt(counted / exact.SHUFFLES)
    assert friedman(ranks[::-1, ::-1])[1] == shuffled


def test_a_clear_order_on_many_problems_gets_the_chi_squared_value():
    ranks = np.tile(np.arange(1.0, 9), (30, 1))
    assert friedman(ranks) == pytest.approx(tuple(stats.friedmanchisquare(*ranks.T)), rel=1e-9, abs=0)


@pytest.mark.parametrize("test", ["ranksum", "welch"])
@pytest.mark.parametrize("size", [2, 3, 8])
def test_false_positives_stay_under_the_level_where_runs_end_in_one_of_two_basins(size, test):
    chances = stats.binom.pmf(range(size + 1), size, 0.5)
    rate = sum(
        chances[first] * chances[second]
        for first, second in product(range(size + 1), repeat=2)
        if p_of(np.arange(size) < first, np.arange(size) < second, test) < 0.05
    )
    assert rate <= 0.05


@pytest.mark.parametrize("algorithms", [2, 3, 8])
@pytest.mark.parametrize("alpha", [0.05, 0.01])
def test_the_least_sizes_are_those_at_which_a_clean_sweep_first_counts(algorithms, alpha):
    pairs = math.comb(algorithms, 2)
    problems, runs = (
        least_sizes.problems_needed(algorithms, alpha),
        least_sizes.runs_needed("ranksum", pairs, alpha),
    )
    assert pairs * exact.sign_test_p(problems, 0) < alpha <= pairs * exact.sign_test_p(problems - 1, 0)
    enough, too_few = (pairs * p_of(range(size), range(size, 2 * size)) for size in (runs, runs - 1))
    assert enough < alpha <= too_few
