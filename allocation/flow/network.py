"""A table of bounded cells with fixed line totals, seen as a flow network."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from allocation.values.methods import Method

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Exact = NDArray[Any]
"""An array of Python integers or Fractions."""


@dataclass(frozen=True, eq=False)
class Network:
    """Rows, then columns, are the nodes; each cell is an edge from its row to its column.

    Every node has a potential, and an edge's quotient is weight × head potential / tail potential.
    The edge carries that quotient, rounded by the method and held between `low` and `high`.
    On a `flat` edge every signpost is 1, so it carries `low` below 1 and `high` above.

    Totals given as ranges are made fixed by a border: an extra column (`source`) takes up what
    each row leaves of its maximum on a flat edge, and an extra row (`sink`) does so for columns.
    """

    rows: int
    totals: Ints
    tails: Ints
    heads: Ints
    low: Ints
    high: Ints
    weights: Exact
    flat: Flags
    method: Method
    source: int | None = None
    sink: int | None = None

    @property
    def size(self) -> int:
        return len(self.totals)

    @cached_property
    def _supply(self) -> Ints:
        return np.concatenate((self.totals[: self.rows], -self.totals[self.rows :]))

    @cached_property
    def log_weights(self) -> Floats:
        return np.log(self.weights.astype(np.float64))

    @cached_property
    def has_flat_edges(self) -> bool:
        return bool(self.flat.any())

    def excess(self, seats: Ints) -> Ints:
        """Seats that a row has yet to place, or that a column has too many."""
        # bincount adds in doubles, which is exact here: the limits keep every sum below 2^53.
        amounts = seats.astype(np.float64)
        arriving = np.bincount(self.heads, amounts, self.size)
        leaving = np.bincount(self.tails, amounts, self.size)
        return self._supply + (arriving - leaving).astype(np.int64)

    def clip(self, seats: NDArray[Any]) -> NDArray[Any]:
        return clip(seats, self.low, self.high)

    def movable(self, seats: Ints) -> tuple[Ints, Ints]:
        """The edges whose bounds let them rise, and those that can fall."""
        return (seats < self.high).nonzero()[0], (seats > self.low).nonzero()[0]

    def arcs(self, rising: Ints, falling: Ints) -> tuple[Ints, Ints]:
        """Where these moves start and end: a rise goes from row to column, a fall goes back."""
        starts = np.concatenate((self.tails[rising], self.heads[falling]))
        return starts, np.concatenate((self.heads[rising], self.tails[falling]))

    def rounding_limits(self, seats: Ints) -> tuple[Ints, Ints]:
        """Like `movable`, but also the edges that only a bound keeps from rising or falling."""
        least = np.where(self.flat, self.low, int(self.method.seats_every_list))
        return ((seats < self.high) | ~self.flat).nonzero()[0], (seats > least).nonzero()[0]


def crossings(seats: Ints, rising: Ints, falling: Ints) -> tuple[Ints, Ints]:
    """The edge of each move, and the number of the signpost that it crosses."""
    return np.concatenate((rising, falling)), np.concatenate((seats[rising], seats[falling] - 1))


def clip(values: Any, low: Any, high: Any) -> NDArray[Any]:
    """np.clip without its overhead, which shows on small tables."""
    clipped: NDArray[Any] = np.minimum(np.maximum(values, low), high)
    return clipped
