"""The tables, against examples worked by hand."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pymoo_bioinspired.study.analysis import statistics
from tests.study.support import FAILS, scripted

pytestmark = pytest.mark.filterwarnings("ignore:.*runs failed")

LOW, MIDDLE, HIGH = [1, 2, 3, 4, 5], [2.5, 4.5, 6, 7, 8], [11, 12, 13, 14, 15]


def one_run_each(table):
    return scripted({label: [[value] for value in row] for label, row in table.items()})


def test_summary():
    results = scripted({"A": [[2, 4, 4, 4, 5, 5, 7, 9]]}, optimum=1)
    columns = ["runs", "mean", "std", "median", "best", "worst"]
    assert results.summary()[columns].iloc[0].tolist() == pytest.approx([8, 5, math.sqrt(32 / 7), 4.5, 2, 9])
    assert results.summary(error=True)[["mean", "best"]].iloc[0].tolist() == [4, 1]


def test_rank_sum_with_holms_correction():
    results = scripted({"A": [LOW], "B": [MIDDLE], "C": [HIGH]})
    table = results.pairwise("A")
    # Of the 252 ways to rank five among ten, 12 have U ≤ 4, and one has U = 0.
    assert list(table["p"]) == pytest.approx([24 / 252, 2 / 252])
    assert list(table["p_holm"]) == pytest.approx([24 / 252, 4 / 252])
    assert list(table["effect"]) == [21 / 25, 1]
    assert list(table["sign"]) == ["=", "+"]
    assert list(results.pairwise("A", alpha=0.1)["sign"]) == ["+", "+"]
    assert results.counts("C")[["algorithm", *"+=-"]].to_numpy().tolist() == [["A", 0, 0, 1], ["B", 0, 0, 1]]


def test_rank_sum_with_ties():
    row = scripted({"A": [[1, 1, 2, 2]], "B": [[2, 2, 3, 3]]}).pairwise("A").iloc[0]
    # Of the 70 ways to part the runs, six give A both 1s and two of the four 2s, and six give them to B.
    assert (row["p"], row["effect"]) == pytest.approx((12 / 70, 14 / 16))


@pytest.mark.parametrize("test", ["ranksum", "welch"])
def test_three_tied_runs_a_side_show_no_difference(test):
    row = scripted({"A": [[0, 0, 0]], "B": [[1, 1, 1]]}).pairwise("A", test=test).iloc[0]
    assert (row["test"], row["p"], row["sign"]) == ("ranksum", pytest.approx(2 / 20), "=")


def test_welch():
    row = scripted({"A": [LOW], "B": [[2, 6, 10, 14, 18]]}).pairwise("A", test="welch").iloc[0]
    # The variances of the means are 0.5 and 8.
    assert row["p"] == pytest.approx(2 * stats.t.sf(7 / math.sqrt(8.5), 8.5**2 / (0.5**2 / 4 + 8**2 / 4)))


def test_holm():
    assert statistics.holm(np.array([0.01, 0.04, 0.03, 0.005])) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_friedman_and_mean_ranks():
    results = one_run_each({"A": [1, 1, 1, 2], "B": [2, 2, 3, 1], "C": [3, 3, 2, 3]})
    assert results.ranks()[["algorithm", "mean_rank"]].to_numpy().tolist() == [
        ["A", 1.25],
        ["B", 2],
        ["C", 2.75],
    ]
    # The rank sums are 5, 8 and 11: 12 / 48 × 210 − 48 = 4.5. Friedman's table has 0.125 for it.
    assert results.friedman() == pytest.approx({"statistic": 4.5, "p": 0.125, "algorithms": 3, "problems": 4})


def test_the_sign_test_of_each_pair_with_holms_correction():
    results = one_run_each({"A": [10] * 9, "B": [9, 10, *[11] * 7], "C": [30] * 9})
    assert results.head_to_head().iloc[0].tolist() == ["A", "B", 7, 1, 1]
    table = results.posthoc()
    # Of the 256 outcomes of eight untied problems, nine give B at most one. C loses all nine problems.
    assert list(table["p"]) == pytest.approx([18 / 256, 2 / 512, 2 / 512])
    assert list(table["p_holm"]) == pytest.approx([18 / 256, 6 / 512, 6 / 512])
    assert (table["effect"][0], *table["sign"]) == (7.5 / 9, "=", "+", "+")


def test_no_verdict_depends_on_a_problems_units():
    values = np.random.default_rng(1).normal(size=(3, 8, 3)) + np.arange(3)[:, None, None]
    units = np.array([1e9, 1e-9, 1, 1, 60, 1, 1e3, 1])[:, None]
    before, after = (
        scripted(dict(zip("ABC", table.tolist(), strict=True))) for table in (values, units * (values + 273))
    )
    assert after.friedman() == before.friedman()
    assert after.posthoc().equals(before.posthoc())
    assert after.pairwise("A").equals(before.pairwise("A"))


def test_standings_put_fewer_lost_runs_before_a_lower_mean():
    scripts = {"A": [[5, 5], [(0, 2)] * 2], "B": [[1, FAILS], [(0, 1)] * 2], "C": [[4, 6], [FAILS] * 2]}
    table = scripted(scripts).standings()
    assert list(table["rank"]) == [1.5, 3, 1.5, 2, 1, 3]
    assert list(table["is_best"]) == [True, False, True, False, False, False]


def test_two_algorithms_get_the_sign_test():
    results = one_run_each({"A": [1, 1, 1, 1, 5], "B": [2, 2, 2, 2, 5]})
    assert list(results.ranks()["mean_rank"]) == [1.1, 1.9]
    assert results.friedman()["p"] == pytest.approx(2 / 2**4)


def test_one_problem_and_one_algorithm():
    results = scripted({"A": [LOW], "B": [HIGH], "C": [MIDDLE]})
    assert list(results.ranks()["algorithm"]) == ["A", "C", "B"]
    assert set(results.posthoc()["sign"]) == {"="}
    alone = results.select(["B"])
    assert (len(alone.pairwise("B")), len(alone.posthoc()), alone.friedman()["p"]) == (0, 0, 1)


@pytest.mark.parametrize("test", ["ranksum", "welch"])
@pytest.mark.parametrize("sample", [[0.1] * 5, LOW])
def test_identical_samples_tie(sample, test):
    results = scripted(dict.fromkeys("ABC", (sample, sample)))
    assert (
        results.pairwise("A", test=test)[["p", "effect", "sign"]].to_numpy().tolist() == [[1, 0.5, "="]] * 4
    )
    assert results.friedman()["p"] == 1
    assert list(results.posthoc()["p_holm"]) == [1, 1, 1]
    assert list(results.ranks()["mean_rank"]) == [2, 2, 2]


def test_small_errors_can_count_as_zero():
    results = scripted({"A": [[5 + n * 1e-12 for n in LOW]], "B": [[5 + n * 1e-10 for n in LOW]]}, optimum=5)
    assert [results.pairwise("A", zero_below=limit)["sign"][0] for limit in (0, 1e-8)] == ["+", "="]
    assert list(results.summary(error=True, zero_below=1e-8)["worst"]) == [0, 0]


def test_a_value_far_under_the_optimum_does_not_count_as_zero():
    summary = scripted({"A": [[-100, -1e-9]]}).summary(error=True, zero_below=1e-8)
    assert summary[["best", "worst"]].iloc[0].tolist() == [-100, 0]


def test_failed_and_infeasible_runs_lose_and_show_in_every_table():
    results = scripted(
        {"sound": [HIGH], "lucky": [[0, (-5, 1), (-5, 2), FAILS, FAILS]], "broken": [[FAILS] * 5]}
    )
    summary = results.summary().set_index("algorithm")
    assert summary.loc["lucky", ["runs", "mean", "infeasible", "failed"]].tolist() == [5, 0, 2, 2]
    assert math.isnan(summary.at["broken", "mean"])
    assert list(results.ranks()["algorithm"]) == ["sound", "lucky", "broken"]
    tests = results.pairwise("sound", test="welch")
    assert tests[["test", "effect"]].to_numpy().tolist() == [["ranksum", 0.8], ["ranksum", 1]]
    for table in (tests, results.counts("sound"), results.ranks()):
        assert (table["infeasible"].sum(), table["failed"].sum()) == (2, 7)
    assert list(results.posthoc()["failed"]) == [2, 5, 7]


def test_ranks_by_the_median_forgive_an_outlier():
    results = scripted({"A": [[1, 1, 100]], "B": [[2, 2, 2]]})
    assert [results.ranks(by=by)["algorithm"][0] for by in ("mean", "median")] == ["B", "A"]


samples = st.lists(st.integers(-9, 9), min_size=2, max_size=12).map(lambda values: np.array(values, float))


@given(samples, samples, st.sampled_from([2.0**-1000, 2.0**1000]), st.sampled_from(["ranksum", "welch"]))
def test_a_test_is_symmetric_and_ignores_the_scale(first, second, scale, test):
    def verdict(*pair):
        return statistics.compare(*(statistics.Sample(values, np.empty(0)) for values in pair), test)

    forward, backward = verdict(first, second), verdict(second * scale, first * scale)
    assert (forward.p, forward.effect) == pytest.approx((backward.p, 1 - backward.effect))
    assert forward.effect == pytest.approx(np.mean([(a < b) + (a == b) / 2 for a in first for b in second]))


def test_an_unknown_label_or_choice_is_refused():
    results = scripted({"IFDO": [LOW]})
    with pytest.raises(ValueError, match="Did you mean 'IFDO'"):
        results.pairwise("ifdo")
    with pytest.raises(ValueError, match="test must be one of"):
        results.pairwise("IFDO", test="t")
