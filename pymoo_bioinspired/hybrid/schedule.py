"""Which move runs when.

A run opens with a local search from the best point, and an axis search. After that, lanes take turns. Each
lane is a series of runs of one move, and has a clock that advances by the evaluations that it spends, divided
by its share. The lane whose clock is furthest behind goes next. So no budget need be known, and a run is good
whenever it stops.
"""

import math
from dataclasses import dataclass

import numpy as np

from .moves.axis import Axis
from .moves.covariance import Covariance
from .moves.descent import Descent
from .moves.gaussian import default_size
from .moves.levels import Levels
from .moves.move import Move
from .moves.sample import Hop, Sample, Scatter
from .points import Point, Points
from .search import Search

# Each lane's share, and the time on its clock at the start, in evaluations a variable.
LANES = {
    "near": (0.08, -400),  # covariance searches from the best point
    "polish": (0.2, 0),  # narrow ones, from a best point at which a descent got stuck
    "wide": (0.6, 250),  # covariance searches from anywhere, with a growing population
    "restart": (0.16, 0),  # local searches from random points
    "hop": (0.03, 0),  # local searches from points beside the best
    "axis": (0.07, 200),
}
WITH_LEVELS = {"hop": (0.3, 0)}
# Constraints on real variables are the descent's strength.
WITH_CONSTRAINTS = {"near": (0.15, 0), "restart": (3.0, 0), "hop": (0.3, 0)}
# Their restarts keep that share for this many evaluations a variable, and then have the second.
EAGER_RESTARTS, LATER_RESTARTS = 240, 0.6
# The lane that last made a clear gain has this many times its share.
LEADER_BONUS = 5
# A lane whose local searches came back to the best point n times has its share divided by 1 + n.
MOST_RETURNS = 4
# A covariance search is paused after this many evaluations a variable.
TURN = 20

# The first spread of each kind of covariance search, in box widths.
NEAR_SIGMA, POLISH_SIGMA, WIDE_SIGMA = 0.15, 0.003, 0.1
# The first wide search has this many times CMA-ES's default population. Each later one is larger by a factor.
FIRST_WIDE_SIZE, GROWTH, LARGEST_WIDE_SIZE = 4, 1.7, 512
AXIS_WINDOWS = (1, 0.25, 0.06)
# Axis searches gain slowly for ever in a valley, so only this many may follow one another.
MOST_AXIS_REPEATS = 3


@dataclass
class Lane:
    name: str
    share: float
    clock: float
    move: Move | None = None
    n_runs: int = 0
    spent: int = 0
    n_returns: int = 0


class Schedule:
    """Proposes the next batch and takes it back.

    Args:
        search: The shared state.
        afresh: Whether the run was under way when its problem changed. That may happen after every batch, so
            the first one is then useful by itself.

    Attributes:
        move: The move whose turn it is.
        since_gain: The proposals since the best point last got better by a millionth.
    """

    def __init__(self, search: Search, afresh: bool = False) -> None:
        self.search, self.since_gain, self._milestone = search, 0, search.best
        self._descends_first = search.constrained and len(search.real) > 0
        self._lanes = {
            name: Lane(name, share, at * search.n_var) for name, (share, at) in self._shares().items()
        }
        self._lane: Lane | None = None  # None during a follow-up, which no lane pays for
        self._leader: Lane | None = None
        self._is_stuck = False
        self._n_axis_runs, self._n_axis_repeats, self._axis_patience = 0, 0, 2
        self._follow_ups = [] if self._descends_first else ["axis"]
        self._open_turn(Scatter(search) if afresh else self._local(search.best))

    def _shares(self) -> dict[str, tuple[float, int]]:
        search = self.search
        shares = LANES | (
            WITH_CONSTRAINTS if self._descends_first else WITH_LEVELS if len(search.discrete) else {}
        )
        return {
            name: s
            for name, s in shares.items()
            if len(search.ordered) or name not in ("near", "polish", "wide")
        }

    def propose(self) -> np.ndarray:
        while self.move.done or self._spent >= self._allowance:
            self._next_turn()
        X = self.move.propose()
        self._n_own = len(X)
        if spare := -len(X) % self.search.multiple:
            X = np.concatenate((X, self._fillers(spare)))
        return self.search.snapped(X)

    def receive(self, points: Points) -> None:
        search, n = self.search, len(points)
        self._spent += n
        self.since_gain += n
        self.move.receive(points if n == self._n_own else points.take(slice(self._n_own)))
        search.offer(self.move.best)
        if n > self._n_own:
            search.offer(points.best())

    def welcome(self, points: Points) -> None:
        """Take in a user's points. A new best one is followed by a local search."""
        best = points.best()
        self.search.snapped(best.x[None])
        if self.search.beats(best, self.search.best) and "local" not in self._follow_ups:
            self._follow_ups.append("local")
        self.search.offer(best)

    def _fillers(self, n: int) -> np.ndarray:
        """Work for idle workers: the best point with one variable drawn anew."""
        search = self.search
        X = search.best.x[None].repeat(n, 0)
        X[np.arange(n), search.rng.integers(search.n_var, size=n)] = search.rng.random(n)
        return X

    # Turns

    def _open_turn(self, move: Move, spent: int = 0) -> None:
        self.move, self._spent, self._before = move, spent, self.search.best
        self._allowance = TURN * self.search.n_var if isinstance(move, Covariance) else math.inf

    def _next_turn(self) -> None:
        search, last = self.search, self.move
        if isinstance(last, Sample):
            return self._open_turn(self._local(last.best, search.best), self._spent)
        gained = search.beats(search.best, self._before)
        if self._is_milestone():
            self.since_gain, self._milestone = 0, search.best
        if self._lane is not None:
            self._charge(self._lane, gained)
        self._plan_follow_ups(last, gained)
        if self._follow_ups:
            self._lane = None
            return self._open_turn(
                self._axis() if self._follow_ups.pop(0) == "axis" else self._local(search.best)
            )
        lane = self._lane = self._lane_furthest_behind()
        if lane.move is None or lane.move.done:
            lane.move = self._new_run(lane.name, lane.n_runs)
            lane.n_runs += 1
        return self._open_turn(lane.move)

    def _lane_furthest_behind(self) -> Lane:
        lane, *others = sorted(self._lanes.values(), key=lambda lane: lane.clock)
        if lane.name == "polish" and (lane.move is None or lane.move.done) and not self._is_stuck:
            lane.clock = others[0].clock  # time without work is not saved up
            return others[0]
        return lane

    def _is_milestone(self) -> bool:
        search, last = self.search, self._milestone
        if not last.feasible:
            return search.beats(search.best, last)
        return search.best.f < last.f - 1e-6 * abs(last.f) - 1e-12 * search.f_scale

    def _charge(self, lane: Lane, gained: bool) -> None:
        self._leader = lane if gained else self._leader
        lane.spent += self._spent
        if gained:
            lane.n_returns = 0
        elif isinstance(self.move, Descent | Levels) and self.search.is_back_at(self.move.best, self._before):
            lane.n_returns += 1
        share = lane.share * (LEADER_BONUS if lane is self._leader else 1)
        if not self._descends_first or lane.spent > EAGER_RESTARTS * self.search.n_var:
            share *= min(1, LATER_RESTARTS / lane.share) / (1 + min(lane.n_returns, MOST_RETURNS))
        lane.clock += max(1, self._spent) / share

    def _plan_follow_ups(self, last: Move, gained: bool) -> None:
        search = self.search
        if isinstance(last, Descent):
            search.settled |= last.converged and not search.beats(search.best, last.best)
            self._is_stuck = not search.settled and (self._is_stuck or gained)
        elif isinstance(last, Levels):
            search.settled |= last.best is search.best
        elif isinstance(last, Axis):
            self._axis_patience = max(2, 2 * last.n_gains, self._axis_patience - 1)
            finer_window_is_due = self._n_axis_runs % len(AXIS_WINDOWS) and self._axis_patience > search.n_var
            seems_separable = 3 * last.n_gains >= search.n_var or (last.n_gains and finer_window_is_due)
            repeats = seems_separable and self._n_axis_repeats < MOST_AXIS_REPEATS
            self._n_axis_repeats = self._n_axis_repeats + 1 if repeats else 0
            if repeats:
                self._follow_ups.insert(0, "axis")
            elif last.n_gains or (self._lane is None and self._n_axis_runs > 1 and not search.settled):
                self._follow_ups.insert(0, "local")
        elif (last.done and gained and isinstance(last, Covariance)) or last.asks_for_descent():
            self._follow_ups.append("local")

    # New runs of the moves

    def _new_run(self, lane: str, n_earlier: int) -> Move:
        search, n_var = self.search, self.search.n_var
        if lane == "near":
            sigma = NEAR_SIGMA * (10 ** -search.rng.uniform(0, 2) if n_earlier else 1)
            return Covariance(search, search.best.x, sigma, default_size(n_var), trust=0.3)
        if lane == "polish":
            self._is_stuck = False
            return Covariance(search, search.best.x, POLISH_SIGMA, default_size(n_var))
        if lane == "wide":
            size = min(
                int(default_size(n_var) * FIRST_WIDE_SIZE * GROWTH ** min(n_earlier, 20)), LARGEST_WIDE_SIZE
            )
            return Covariance(search, 0.2 + 0.6 * search.rng.random(n_var), WIDE_SIGMA, size)
        if lane == "restart":
            return Sample(search, 1 if search.constrained else min(n_var, 100))
        return Hop(search) if lane == "hop" else self._axis()

    def _local(self, start: Point, rival: Point | None = None) -> Move:
        return (Levels if len(self.search.discrete) else Descent)(self.search, start, rival)

    def _axis(self) -> Move:
        window = AXIS_WINDOWS[self._n_axis_runs % len(AXIS_WINDOWS)]
        self._n_axis_runs += 1
        return Axis(self.search, window, self._axis_patience)
