"""Asking the objective whether it is still the same: a few stored points are evaluated again."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

# A run gives these of its evaluations as probes, and its best point. They are chosen before their values are
# known, so noise does not bias them.
PROBED_EVALUATIONS = (1, 4, 16, 64)
MAX_PROBES = len(PROBED_EVALUATIONS) + 1
# After a mismatch, the rounds that tell noise from a change, and the rounds that measure the noise.
ROUNDS_FOR_NOISE, MAX_ROUNDS = 3, 8
# How many standard deviations of the noise a stored value may lie from the new mean. A best point was picked
# for its luck, and may lie further below.
_SPREADS, _SPREADS_BELOW_BEST = 5.0, 15.0
# Rounding differs between machines and sizes of batch: a share of the value, and of the largest like it.
_SHARE, _SHARE_IN_FLOAT32, _SHARE_OF_LARGEST = 1e-9, 1e-5, 1e-13


@dataclass(frozen=True)
class Probes:
    """Points of one problem with the values that they had, a row each.

    Attributes:
        values: F, G and H side by side. Where `usual_size` is given, only f and the violation are known.
        is_best: Which points were the best of a run.
        usual_size: The size of f at an ordinary point, which best points do not show.
    """

    x: np.ndarray
    values: np.ndarray
    is_best: np.ndarray
    usual_size: float | None = None


def mismatch(probes: Probes, evaluate: Callable[[int], np.ndarray]) -> tuple[int, int, float] | None:
    """The row, the column and the new value of a stored value that no longer holds, or None.

    `evaluate(round)` gives all the values afresh. It is called once if they agree.
    """
    rounds = [evaluate(0)]
    if (agreed := _agree(probes, probes.values, rounds[0])).all():
        return None
    noisy = np.zeros(agreed.shape[1], dtype=bool)
    # Where some stored values still hold, the others may be rare outliers, which take longer to show.
    is_partial = (agreed.any(axis=0) & ~agreed.all(axis=0)).any()
    while len(rounds) < (MAX_ROUNDS if is_partial or noisy.any() else ROUNDS_FOR_NOISE):
        rounds.append(evaluate(len(rounds)))
        noisy |= ~_agree(probes, rounds[0], rounds[-1]).all(axis=0)
        agreed |= _agree(probes, probes.values, rounds[-1])
    for column in np.flatnonzero(~agreed.all(axis=0)):
        samples, off = np.array(rounds)[:, :, column].T, ~agreed[:, column]
        if noisy[column]:
            off &= list(map(_is_beyond_noise, probes.values[:, column], samples, probes.is_best))
            # One wild draw proves nothing, and a best point is often one.
            witnesses = off if probes.is_best.all() else off[~probes.is_best]
            off &= witnesses.mean() > 0.5
        for row in np.flatnonzero(off):
            return int(row), int(column), float(np.median(samples[row]))
    return None


def _agree(probes: Probes, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    finite = np.where(np.isfinite(probes.values), np.abs(probes.values), 0.0)
    largest = np.maximum(np.median(finite, axis=0), probes.usual_size or 0.0)
    with np.errstate(all="ignore"):
        is_coarse = _is_float32(first) & _is_float32(second)
        share = np.where(is_coarse, _SHARE_IN_FLOAT32, _SHARE)
        room = share * np.minimum(np.abs(first), np.abs(second)) + _SHARE_OF_LARGEST * largest
        return (np.abs(first - second) <= room) | (first == second) | (np.isnan(first) & np.isnan(second))


def _is_float32(values: np.ndarray) -> np.ndarray:
    return (values.astype(np.float32) == values) & (values % 1 != 0)


def _is_beyond_noise(stored: float, samples: np.ndarray, is_best: bool) -> bool:
    samples = samples[np.isfinite(samples)]
    if len(samples) < 2 or not np.isfinite(stored):  # it fails now and then
        return False
    with np.errstate(all="ignore"):
        distance, spread = stored - samples.mean(), samples.std(ddof=1)
        return not -(_SPREADS_BELOW_BEST if is_best else _SPREADS) * spread <= distance <= _SPREADS * spread
