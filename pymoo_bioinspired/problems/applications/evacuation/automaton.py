"""A deterministic floor-field cellular automaton for a crowd that leaves a rectangular room.

People step to the free neighbour (of eight) that is nearest to an exit cell, if it is nearer than their own.
A step takes its length over the walker's speed, and holds both cells until it ends. Choices are made on a
common tick, but each walker keeps an exact clock, so the tick does not slow anyone who walks freely.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...arrays import Array
from .crowd import Crowd

CELL = 0.4
MAX_PEOPLE = 2_000
MAX_SIDE = 100.0

_TICK = 0.2
_EDGE = 1e-9  # 1.2 m is the border of a cell, although 1.2 / 0.4 falls just short of 3
_MOVES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)])
_STEP_LENGTHS = CELL * np.hypot(*_MOVES.T)
_CELLS_AT_ONCE = 250_000
_MAX_REMEMBERED = 50_000

Cells = NDArray[np.intp]


class Automaton:
    """The room as a grid inside a ring of wall cells, with everybody's starting cell."""

    def __init__(self, room: tuple[float, float], crowd: Crowd, door_width: float) -> None:
        nx, ny = (math.ceil(side / CELL - _EDGE) for side in room)
        if max(room) > MAX_SIDE:
            raise ValueError(f"The automaton takes a width and a height of at most {MAX_SIDE:g} metres")
        if len(crowd.speeds) > MAX_PEOPLE:
            raise ValueError(f"The automaton takes at most {MAX_PEOPLE:,} people, not {len(crowd.speeds):,}")
        if len(crowd.speeds) > nx * ny:
            raise ValueError(f"{len(crowd.speeds):,} people do not fit in the room's {nx * ny:,} cells")
        self.speeds = crowd.speeds
        self.column, self.row = np.indices((nx + 2, ny + 2)).reshape(2, -1)
        self.neighbours = _MOVES @ (ny + 2, 1)
        floor = np.arange(len(self.row)).reshape(nx + 2, ny + 2)[1:-1, 1:-1]
        self.is_wall = ~np.isin(np.arange(len(self.row)), floor)
        self.starts = floor.ravel()[_seats(crowd.positions, nx, ny)]
        # The cell behind each piece of wall, anticlockwise from the origin.
        self._rim = np.concatenate((floor[:, 0], floor[-1], floor[::-1, -1], floor[0, ::-1]))
        self._corners = (np.cumsum((0, *room, *room)), np.cumsum((0, nx, ny, nx, ny)))
        self._door_cells = max(1, math.floor(door_width / CELL + 0.5 + _EDGE))
        self._remembered: dict[bytes, float] = {}

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_remembered": {}}

    def exits(self, x: Array) -> Cells:
        """The exit cells of each layout, sorted."""
        along = np.interp(x % self._corners[0][-1], *self._corners)
        first = np.floor(along - (self._door_cells - 1) / 2 + _EDGE).astype(np.intp)
        pieces = (first[:, :, None] + np.arange(self._door_cells)) % len(self._rim)
        return np.sort(self._rim[pieces].reshape(len(x), x.shape[1] * self._door_cells), axis=1)

    def exit_times(self, x: Array) -> Array:
        """When each person leaves, for each layout."""
        return Simulation(self, self.exits(x)).run()

    def mean_times(self, x: Array) -> Array:
        """Each layout's mean time. Doors snap to cells, so a search often meets a layout again."""
        all_exits = self.exits(x)
        exits = {cells.tobytes(): cells for cells in all_exits}
        known = self._remembered if len(self._remembered) < _MAX_REMEMBERED else {}
        new = [key for key in exits if key not in known]
        at_once = max(1, _CELLS_AT_ONCE // len(self.row))
        for start in range(0, len(new), at_once):
            keys = new[start : start + at_once]
            times = Simulation(self, np.array([exits[key] for key in keys])).run()
            known.update(zip(keys, times.mean(axis=1).tolist(), strict=True))
        self._remembered = known
        return np.array([known[cells.tobytes()] for cells in all_exits])

    def floor_field(self, exits: Cells) -> Array:
        """Each cell's squared distance to the nearest exit cell, for each layout; infinite in the walls."""
        field = np.full((len(exits), len(self.row)), np.inf)
        for cell in exits.T[:, :, None]:
            squares = np.square(self.column - self.column[cell]) + np.square(self.row - self.row[cell])
            np.minimum(field, squares, out=field)
        field[:, self.is_wall] = np.inf
        return field


def _seats(positions: Array, nx: int, ny: int) -> Cells:
    """Each person's own cell or, if somebody earlier in the list has it, the nearest that nobody has."""
    column, row = np.minimum((positions / CELL + _EDGE).astype(np.intp), (nx - 1, ny - 1)).T
    seats = column * ny + row
    taken, owners = np.unique(seats, return_index=True)
    centre_x, centre_y = (np.indices((nx, ny)).reshape(2, -1) + 0.5) * CELL
    centre_x[taken] = np.inf
    for person in np.setdiff1d(np.arange(len(seats)), owners):
        x, y = positions[person]
        seats[person] = np.argmin(np.square(centre_x - x) + np.square(centre_y - y))
        centre_x[seats[person]] = np.inf
    return seats


class Simulation:
    """One copy of the room for each layout, all advanced together. A walker is one person in one copy."""

    def __init__(self, automaton: Automaton, exits: Cells) -> None:
        field = automaton.floor_field(exits)
        self.neighbours = automaton.neighbours
        self.field = field.ravel()
        self.cell = (automaton.starts + field.shape[1] * np.arange(len(exits))[:, None]).ravel()
        self.speed = np.tile(automaton.speeds, len(exits))
        self.ready_at = np.zeros(len(self.cell))  # infinite once the walker has left
        self.left_at = np.full((len(exits), len(automaton.speeds)), np.nan)
        self.free_at = np.zeros(len(self.field))  # infinite while somebody has the cell
        self.free_at[self.cell] = np.inf
        self.inside = len(self.cell)
        self.ticks = 0

    def run(self) -> Array:
        """Everybody's time of leaving. The walker nearest to an exit always gets on, so this ends."""
        while self.inside:
            self.tick()
        return self.left_at

    def tick(self) -> None:
        now = self.ticks * _TICK
        self.ticks += 1
        walkers = np.flatnonzero(self.ready_at <= now)
        at_exit = self.field[self.cell[walkers]] == 0.0
        if at_exit.any():
            self._leave(walkers[at_exit])
            walkers = walkers[~at_exit]
        if len(walkers):
            self._step(walkers, now)

    def _leave(self, walkers: Cells) -> None:
        """The wall is half a step away, and the cell is clear after the whole step."""
        step_time = CELL / self.speed[walkers]
        self.left_at.flat[walkers] = self.ready_at[walkers] + 0.5 * step_time
        self.free_at[self.cell[walkers]] = self.ready_at[walkers] + step_time
        self.ready_at[walkers] = np.inf
        self.inside -= len(walkers)

    def _step(self, walkers: Cells, now: float) -> None:
        here = self.cell[walkers]
        around = here[:, None] + self.neighbours
        levels = np.where(self.free_at[around] <= now, self.field[around], np.inf)
        moves = levels.argmin(axis=1)
        able = np.flatnonzero(levels[np.arange(len(moves)), moves] < self.field[here])
        targets = here + self.neighbours[moves]

        # Of those who want one cell, the one who has waited longest gets it.
        able = able[np.lexsort((self.ready_at[walkers[able]], targets[able]))]
        wins = np.ones(len(able), dtype=bool)
        wins[1:] = targets[able[1:]] != targets[able[:-1]]
        winners = able[wins]

        movers, targets = walkers[winners], targets[winners]
        start = np.maximum(self.ready_at[movers], self.free_at[targets])
        arrival = start + _STEP_LENGTHS[moves[winners]] / self.speed[movers]
        self.ready_at[movers] = self.free_at[here[winners]] = arrival
        self.free_at[targets] = np.inf
        self.cell[movers] = targets
