"""Which move runs when.

A run opens with a local search from the best point, and an axis search. After that, `lanes` take turns. A
turn may call for a follow-up, which comes first and which no lane pays for.
"""

import math

import numpy as np

from .lanes import Lane, Lanes, Shares, shares_for
from .moves.axis import Axis
from .moves.covariance import Covariance
from .moves.descent import Descent
from .moves.exchange import Exchange
from .moves.gaussian import default_size
from .moves.levels import Levels
from .moves.move import Move
from .moves.sample import Sample, Scatter
from .moves.trend import Trend
from .points import Point, Points
from .search import Search
from .sqp.prices import Prices

# A covariance search, a trend search or a long descent is paused after this many evaluations a variable.
TURN = 20
# A descent without constraints is long after this many evaluations a variable, or D / 10 times as many.
LONG_OPENING, LONG = 120, 30

# The first spread of each kind of covariance search, in box widths.
NEAR_SIGMA, POLISH_SIGMA, WIDE_SIGMA = 0.15, 0.003, 0.1
# In a long run, the other covariance searches have this many times CMA-ES's default population.
LATER_SIZE = 1.5
# The first wide search has this many times CMA-ES's default population. Each later one is larger by a factor.
FIRST_WIDE_SIZE, GROWTH, LARGEST_WIDE_SIZE = 4, 1.7, 512
# The spread of the first trend search and of later ones, and a descent's first step from one, in spreads.
FIRST_TREND_SIGMA, LATER_TREND_SIGMA, STEP_FROM_TREND = 0.16, 0.1, 3
# The factor on its lane's share after a trend search that did not end in the lead, and the least share.
FADING, FAINTEST = 0.5, 0.01
# A descent's first step from an exchange, in box widths.
STEP_FROM_EXCHANGE = 0.1
AXIS_WINDOWS = (1, 0.25, 0.06)
# Axis searches gain slowly for ever in a valley, so only this many may follow one another.
MOST_AXIS_REPEATS = 3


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
        self._lanes = Lanes(search, self._shares())
        self._lane: Lane | None = None  # None during a follow-up
        self._polishes: list[np.ndarray | None] = []  # the shapes to try where a descent got stuck
        self._prices: Prices | None = None  # of the last descent that ended at the best point
        self._n_axis_runs, self._n_axis_repeats, self._axis_patience = 0, 0, 2
        self._follow_ups = [] if search.descends_first else ["axis"]
        self._open_turn(Scatter(search) if afresh else self._local(search.best))

    def _shares(self) -> Shares:
        return shares_for(self.search)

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
        search.n_proposed += n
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
        places = search.rng.random(n)
        return search.best.changed(search.rng.integers(search.n_var, size=n), places)

    # Turns

    def _open_turn(self, move: Move, goes_on: bool = False) -> None:
        """With `goes_on`, the move is a further part of the present turn."""
        if not goes_on:
            self._spent, self._before = 0, self.search.best
        self.move, self._allowance = move, self._spent + self._turn_of(move) * self.search.n_var

    def _turn_of(self, move: Move) -> float:
        if isinstance(move, Covariance | Trend) or move is self._lanes["long"].move:
            return TURN
        if isinstance(move, Descent) and not self.search.constrained:
            is_opening = self._lane is None and self._follow_ups == ["axis"]
            n_var = self.search.n_var
            padding = (self.search.whole(n_var) + self.search.multiple) / (n_var + 1)  # of a step's batches
            return (LONG_OPENING if is_opening else LONG) * max(1, n_var / 10) * padding
        return math.inf

    def _next_turn(self) -> None:
        search, last, lane = self.search, self.move, self._lane
        if isinstance(last, Trend) and lane and last.done and not search.beats(last.best, self._before):
            lane.share = max(FADING * lane.share, FAINTEST)
        if sequel := self._sequel(last):
            return self._open_turn(sequel, goes_on=True)
        gained = search.beats(search.best, self._before)
        if self._is_milestone():
            self.since_gain, self._milestone = 0, search.best
        if lane is not None:
            returned = lane.name == "exchange" or (
                last.done
                and isinstance(last, Descent | Levels | Covariance)
                and search.is_back_at(last.best, self._before)
            )
            self._lanes.charge(lane, self._spent, gained, returned)
        self._keep_long_descent(last)
        self._plan_follow_ups(last, gained)
        if self._follow_ups:
            self._lane = None
            return self._open_turn(
                self._axis() if self._follow_ups.pop(0) == "axis" else self._local(search.best)
            )
        idle: tuple[str, ...] = ("long",) if self._polishes else ("long", "polish")
        if self._prices is None:
            idle += ("exchange",)
        lane = self._lane = self._lanes.furthest_behind(idle)
        if lane.move is None or lane.move.done:
            lane.move = self._new_run(lane.name, lane.n_runs)
            lane.n_runs += 1
        return self._open_turn(lane.move)

    def _sequel(self, last: Move) -> Move | None:
        """The local search from the point that a move has found for one."""
        if isinstance(last, Sample):
            return self._local(last.best, self.search.best)
        if isinstance(last, Trend) and last.lead is not None:
            start, last.lead = last.lead, None
            return self._local(start, self.search.best, STEP_FROM_TREND * last.spread)
        if isinstance(last, Exchange) and last.lead is not None:
            return self._local(last.lead, self.search.best, STEP_FROM_EXCHANGE)
        return None

    def _keep_long_descent(self, last: Move) -> None:
        """A paused descent goes on in its own lane, for as long as nothing beats it."""
        search, lane = self.search, self._lanes["long"]
        if lane.move is not None and search.beats(search.best, lane.move.best):
            lane.move = None
        if isinstance(last, Descent) and not last.done and not search.beats(search.best, last.best):
            lane.move = last

    def _is_milestone(self) -> bool:
        search, last = self.search, self._milestone
        if not last.feasible:
            return search.beats(search.best, last)
        return search.best.f < last.f - 1e-6 * abs(last.f) - 1e-12 * search.f_scale

    def _plan_follow_ups(self, last: Move, gained: bool) -> None:
        search = self.search
        leads = last.done and not search.beats(search.best, last.best)
        if (
            gained
            and self._lane
            and self._lane.name == "exchange"
            and not (isinstance(last, Descent) and leads)
        ):
            self._follow_ups.append("local")  # the gain was a point of its grids
        elif isinstance(last, Descent):
            if leads and last.best.feasible:
                self._prices = last.prices
            search.settled |= last.converged and leads
            is_news = gained or last is self._lanes["long"].move
            if search.settled:
                self._polishes = []
            elif leads and is_news:
                contours = last.contours()
                self._polishes = [None] if contours is None else [contours, None]
                if self._lanes["polish"].n_runs % 2:  # a kink misleads a descent, so each shape gets its turn
                    self._polishes.reverse()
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
        small = int(default_size(n_var) * (LATER_SIZE if search.is_long_run else 1))
        if lane == "near":
            sigma = NEAR_SIGMA * (10 ** -search.rng.uniform(0, 2) if n_earlier else 1)
            return Covariance(search, search.best.x, sigma, small, trust=0.3)
        if lane == "polish":
            shape = self._polishes.pop(0)
            return Covariance(search, search.best.x, POLISH_SIGMA, small, shape=shape)
        if lane == "wide":
            size = min(
                int(default_size(n_var) * FIRST_WIDE_SIZE * GROWTH ** min(n_earlier, 20)), LARGEST_WIDE_SIZE
            )
            return Covariance(search, 0.2 + 0.6 * search.rng.random(n_var), WIDE_SIGMA, size)
        if lane == "trend":
            return self._trend(n_earlier)
        if lane == "exchange" and self._prices is not None:
            return Exchange(search, self._prices)
        if lane == "restart":
            return Sample(search, 1 if search.constrained else min(n_var, 100))
        return self._axis()

    def _trend(self, n_earlier: int) -> Move:
        """From the middle of the box, and then by turns from the best point and from anywhere."""
        search, rng = self.search, self.search.rng
        if not n_earlier:
            return Trend(search, np.full(search.n_var, 0.5), FIRST_TREND_SIGMA)
        if n_earlier % 2:
            return Trend(search, search.best.x, LATER_TREND_SIGMA * 10 ** -rng.random())
        return Trend(search, 0.2 + 0.6 * rng.random(search.n_var), LATER_TREND_SIGMA)

    def _local(self, start: Point, rival: Point | None = None, first_step: float | None = None) -> Move:
        if len(self.search.discrete):
            return Levels(self.search, start, rival)
        return Descent(self.search, start, rival, first_step=first_step)

    def _axis(self) -> Move:
        window = AXIS_WINDOWS[self._n_axis_runs % len(AXIS_WINDOWS)]
        self._n_axis_runs += 1
        return Axis(self.search, window, self._axis_patience)
