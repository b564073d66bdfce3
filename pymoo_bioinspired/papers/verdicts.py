"""The one rule by which a published figure and ours are compared."""

from collections.abc import Mapping

from .published import Printed

FACTOR = 4
FLOOR = 1e-8
# A verdict on fewer runs than this is marked, and counted apart.
ENOUGH_RUNS = 5
COMPARED = REPRODUCED, BETTER, WORSE = ("reproduced", "better", "worse")
NOT_COMPARABLE, NOT_RUN = "not comparable", "not run"
VERDICTS = (*COMPARED, NOT_COMPARABLE, NOT_RUN)

MEANINGS = (
    f"*Reproduced*: our error is within a factor of {FACTOR} of the published one, either way, after "
    "allowing for the rounding of the printed digits.",
    "*Better* or *worse*: our error is smaller, or larger, by more than that factor.",
    "*Not comparable*: the published figure is no evidence either way, for a reason given under its table.",
    "*Not run*: we did not run that algorithm there.",
)
ILLEGIBLE = "The figure is damaged or out of its place in our copy of the paper, and is left out."
IMPOSSIBLE = "A figure of the published row lies below the least value that the function has in its box."
DISORDERED = "The published row contradicts itself: its best value is above its mean or its median."
LOPSIDED = (
    "The published row contradicts itself: its median error is more than twice its mean error, which no "
    "sample of errors allows."
)


def judge(ours: float, published: Printed, optimum: float) -> str:
    """The verdict on a comparable cell."""
    error = max(ours - optimum, FLOOR)
    if error > FACTOR * max(published.high - optimum, FLOOR):
        return WORSE
    return BETTER if error * FACTOR < max(published.low - optimum, FLOOR) else REPRODUCED


def flaw(row: Mapping[str, str], statistic: str, optimum: float) -> str:
    """Why a published row is no evidence, as far as its own figures show; empty if it is sound."""
    if statistic not in row:
        return ILLEGIBLE
    best, mean, median = (Printed(row[name]) if name in row else None for name in ("best", "mean", "median"))
    if any(figure and figure.high < optimum - FLOOR for figure in (best, mean, median)):
        return IMPOSSIBLE
    if best and any(centre and best.low > centre.high for centre in (mean, median)):
        return DISORDERED
    if mean and median and median.low - optimum > 2 * (mean.high - optimum) + FLOOR:
        return LOPSIDED  # Markov's inequality
    return ""


def judge_test(ours: str, published: str) -> str:
    """The verdict on a significance test, where "+" means that the paper's own algorithm wins."""
    if ours == published:
        return REPRODUCED
    return BETTER if "-=+".index(ours) > "-=+".index(published) else WORSE
