"""Progress on standard error: a bar on a terminal, an occasional line in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from .output import note, results_only

_SECONDS_BETWEEN_LINES = 30.0


@contextmanager
def progress_bar(
    unit: str = "runs", *, only_on_terminal: bool = False
) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of (done, total), as `Study.run` takes. Print results only after the block.

    The time left is reckoned from the work since the first call, so that resumed runs do not flatter it.
    """
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    status = _Status(unit)
    if not sys.stderr.isatty():
        with results_only():
            yield (lambda done, total: None) if only_on_terminal else status.log
        return
    bar = Progress(BarColumn(), TextColumn("{task.description}", markup=False), console=Console(stderr=True))
    task = bar.add_task("", total=None)
    with results_only(), bar:
        yield lambda done, total: bar.update(
            task, completed=done, total=total, description=status.text(done, total)
        )


class _Status:
    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._start = self._logged = 0.0
        self._first = self._done = self._total = -1

    def text(self, done: int, total: int) -> str:
        now = time.monotonic()
        if total != self._total or done < self._done:  # the first call, or another study on the same bar
            self._start, self._first = now, done
        self._done, self._total = done, total
        text = f"{done}%" if self._unit == "%" else f"{done:,}/{total:,} {self._unit}"
        spent = now - self._start
        if done == self._first:
            return f"{text} already stored" if done and self._unit != "%" else text
        if done == total:
            return f"{text} in {_clock(spent)}"
        return f"{text}, {_clock(spent * (total - done) / (done - self._first))} left"

    def log(self, done: int, total: int) -> None:
        text = self.text(done, total)
        if done in (self._first, total) or time.monotonic() - self._logged >= _SECONDS_BETWEEN_LINES:
            self._logged = time.monotonic()
            note(text)


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
