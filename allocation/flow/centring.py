"""Moving proposed potentials to the middle of their room, and from there to short decimals.

All of this is in floats and part of the proposal: the exact step checks what comes of it.
"""

from fractions import Fraction
from math import exp, log
from operator import add, sub

import numpy as np

from allocation.flow.network import Floats, Ints, Network, clip, crossings
from allocation.flow.proposal import FloatPotentials, Proposal
from allocation.values.divisors import shortest_decimal

_WIDEST_ROOM = 1.0
_NARROWEST_ROOM = 1e-10
_MOST_BOUNDS_RELEASED = 2000


class Room:
    """How far each line's log potential may be shifted before a seat changes.

    Row k may be shifted by at most `direct[i, k]` more than row i, whatever the columns do.
    """

    def __init__(self, network: Network, proposal: Proposal) -> None:
        self.network, self.start = network, proposal.log_potentials
        rows, seats = network.rows, proposal.seats
        moves = network.rounding_limits(seats)
        gaps = FloatPotentials(network, self.start).gaps(seats, *moves)
        edges, below = crossings(seats, *moves)
        falls = (np.arange(len(edges)) >= len(moves[0])).astype(np.int64)
        places = falls, network.tails[edges], network.heads[edges] - rows
        held = (below < network.low[edges]) | (below >= network.high[edges])

        table = np.full((2, rows, network.size - rows), np.inf)
        table[places] = np.where(held, np.inf, np.maximum(gaps, 0))
        self.up, self.down = table
        self.direct = _through_columns(self.up, self.down)
        self.closure = self.direct.copy()
        for via in range(rows):
            np.minimum(
                self.closure, self.closure[:, via, None] + self.closure[via], out=self.closure
            )
        if held.any():
            self._release(falls[held], places[1][held], places[2][held], gaps[held])
        self.shifts = self._middle()

    def _release(self, falls: Ints, rows: Ints, columns: Ints, gaps: Floats) -> None:
        """Keep lists at a bound on their plain rounding wherever the room allows it.

        Otherwise a report would credit a guarantee with seats that the votes earn anyway.
        """
        for k in np.argsort(-gaps, kind="stable")[:_MOST_BOUNDS_RELEASED]:
            row, column = rows[k], columns[k]
            own, other = (self.down, self.up) if falls[k] else (self.up, self.down)
            direct, closure = (m if falls[k] else m.T for m in (self.direct, self.closure))
            steps = other[:, column] + gaps[k]
            to_row = (closure + steps).min(axis=1)
            if to_row[row] > 1e4 * _NARROWEST_ROOM:
                own[row, column] = gaps[k]
                np.minimum(direct[:, row], steps, out=direct[:, row])
                np.minimum(closure, to_row[:, None] + closure[row], out=closure)

    def _middle(self) -> Floats:
        """Row shifts strictly inside the room wherever it has an inside, with divisors near 1."""
        start, closure = self.start[: self.network.rows], self.closure
        below_one = (closure - start[:, None]).min(axis=0)
        above_one = (-start - closure).max(axis=1)
        shifts = (below_one + above_one) / 2
        # Each row of the closure is a corner of the room, and so is each column.
        corners = np.minimum(closure + shifts[:, None] - shifts, _WIDEST_ROOM)
        shifts += (corners.sum(axis=0) - corners.sum(axis=1)) / (2 * len(start))
        parties = slice(len(start) - (self.network.sink is not None))
        logs = sorted((start + shifts)[parties].tolist())
        middle: Floats = shifts - logs[len(logs) // 2]
        return middle

    def _column_room(self, row_shifts: Floats) -> tuple[Floats, Floats]:
        """The lowest and highest log potential of each column."""
        start = self.start[self.network.rows :]
        low = (row_shifts[:, None] - self.down).max(axis=0)
        high = (row_shifts[:, None] + self.up).min(axis=0)
        if (wide := high - low > _WIDEST_ROOM).any():
            half = _WIDEST_ROOM / 2
            # Room that is open to one side is entered from the other, however far scaling drifted.
            has_low, has_high = np.isfinite(low), np.isfinite(high)
            cases = [has_low & has_high, has_low, has_high]
            aim = np.select(cases, [np.median(row_shifts), low, high], -start)
            near = clip(aim, low + half, high - half)
            low, high = np.where(wide, near - half, low), np.where(wide, near + half, high)
        return start + low, start + high

    def centre(self) -> Floats:
        low, high = self._column_room(self.shifts)
        return np.concatenate((self.start[: self.network.rows] + self.shifts, (low + high) / 2))

    def short_divisors(self) -> list[Fraction] | None:
        """A short decimal divisor for each line, or None where floats cannot see room for one."""
        shifts, divisors = self.shifts.tolist(), []
        direct = self.direct.copy()
        np.fill_diagonal(direct, np.inf)
        lines = zip(self.start.tolist(), direct.tolist(), direct.T.tolist(), strict=False)
        for row, (start, leaving, arriving) in enumerate(lines):
            low = start + max(map(sub, shifts, leaving))
            high = start + min(map(add, shifts, arriving))
            if high - low > _WIDEST_ROOM:
                near = min(max(0, low + _WIDEST_ROOM / 2), high - _WIDEST_ROOM / 2)
                low, high = near - _WIDEST_ROOM / 2, near + _WIDEST_ROOM / 2
            if (divisor := _decimal_between(low, high)) is None:
                return None
            divisors.append(divisor)
            shifts[row] = log(divisor.numerator / divisor.denominator) - start
        lows, highs = self._column_room(np.array(shifts))
        for low, high in zip(lows.tolist(), highs.tolist(), strict=True):
            if (divisor := _decimal_between(-high, -low)) is None:
                return None
            divisors.append(divisor)
        return divisors


def _through_columns(up: Floats, down: Floats) -> Floats:
    rows = len(up)
    block = max(1, 2**16 // down.size)
    parts = [(up[i : i + block, None] + down).min(axis=2) for i in range(0, rows, block)]
    direct: Floats = np.concatenate(parts)
    np.fill_diagonal(direct, 0)
    return direct


def _decimal_between(log_low: float, log_high: float) -> Fraction | None:
    if not (log_high - log_low > _NARROWEST_ROOM and abs(log_low) < 600):
        return None
    return shortest_decimal(exp(log_low).as_integer_ratio(), exp(log_high).as_integer_ratio())
