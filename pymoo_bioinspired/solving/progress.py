"""Progress on standard error: a bar on a terminal, an occasional line in a log."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import NamedTuple

SECONDS_BETWEEN_LINES = 30.0


class Progress(NamedTuple):
    """The state of a run, as a function given as `progress=` receives it. As text it is one line.

    Attributes:
        done: The evaluations so far, with those of earlier calls.
        total: The budget, or None if only the time is limited.
        best: The best point's f, or None if there is none or there are several objectives.
        feasible: Whether a feasible point has been found.
        front: The number of points on the front, with several objectives.
        failed: How many calls have failed.
        share: How much of the budget or the time is spent, from 0 to 1.
        seconds_left: An estimate from this call's pace, or None before its first evaluation.
    """

    done: int
    total: int | None
    best: float | None
    feasible: bool
    front: int | None
    failed: int
    share: float
    seconds_left: float | None

    def __str__(self) -> str:
        parts = [f"{self.done:,}{f'/{self.total:,}' if self.total else ''} evaluations"]
        if self.best is not None:
            parts.append(f"best f {self.best:.6g}" + " (infeasible)" * (not self.feasible))
        elif self.front is not None:
            parts.append(f"{self.front:,} on the front" if self.feasible else "none feasible")
        parts.append(f"{self.failed:,} failed")
        if self.seconds_left is not None:
            parts.append(f"{timedelta(seconds=math.ceil(min(self.seconds_left, 1e9)))} left")
        return ", ".join(parts)


@contextmanager
def display() -> Iterator[Callable[[Progress], None]]:
    """Gives the function that shows the state."""
    if not sys.stderr.isatty():
        yield _Log()
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(bar_width=14), progress.TextColumn("{task.description}", markup=False)
    with progress.Progress(*columns, console=Console(stderr=True), refresh_per_second=4) as bar:
        task = bar.add_task("", total=1.0)
        yield lambda state: bar.update(task, completed=state.share, description=str(state))


class _Log:
    """A line at the start, after 1, 2, 4, ... seconds, and then twice a minute while anything changes."""

    def __init__(self) -> None:
        self._last, self._pause, self._done = -math.inf, 0.5, -1

    def __call__(self, state: Progress) -> None:
        is_due = time.monotonic() - self._last >= self._pause or state.share == 1
        if is_due and state.done != self._done:
            self._last, self._done = time.monotonic(), state.done
            self._pause = min(2 * self._pause, SECONDS_BETWEEN_LINES)
            print(state, file=sys.stderr, flush=True)
