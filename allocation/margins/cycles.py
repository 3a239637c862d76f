"""The lower apportionment changes when seats can move in a circle through the changed list."""

from fractions import Fraction
from math import ceil

import numpy as np

from allocation.flow.exact import from_logarithm, to_logarithm
from allocation.flow.network import Floats
from allocation.flow.proposal import FloatPotentials
from allocation.steps.lower import Lower
from allocation.values.parts import Cell


class Cycles:
    """Shortest circles, in floats. Their lengths come with a bound on the error."""

    def __init__(self, lower: Lower) -> None:
        self.problem, seats = lower.problem, lower.solution.seats
        network = self.problem.network
        logs = np.array([to_logarithm(value) for value in lower.solution.potentials.values])
        self.log_potentials = logs / network.method.power
        self._potentials = FloatPotentials(network, self.log_potentials)
        rising, falling = network.movable(seats)
        self._starts, self._ends = network.arcs(rising, falling)
        self._gaps = np.maximum(self._potentials.gaps(seats, rising, falling), 0)
        self._arcs = np.full((2, len(seats)), -1)
        self._arcs[0, rising] = np.arange(len(rising))
        self._arcs[1, falling] = len(rising) + np.arange(len(falling))
        # `noise` bounds the error of one gap, and a circle has at most one gap per node.
        self._error = 4 * network.size * self._potentials.noise
        self._from_node: dict[int, Floats] = {}

    def first_change(self, cell: Cell, sign: int) -> tuple[int, int] | None:
        """Bounds on the change of votes at which this list first reaches or passes a tie."""
        if not self.problem.limits[1][cell]:
            return None
        arcs = self._arcs[:, self.problem.edge(cell)].tolist()
        arc, back = arcs if sign > 0 else arcs[::-1]
        if arc < 0:
            return None
        origin, goal = int(self._ends[arc]), int(self._starts[arc])
        if origin not in self._from_node:
            self._from_node[origin] = self._distances(origin, self._gaps)
        way_back = self._from_node[origin][goal]
        if back >= 0 and way_back >= self._gaps[back]:
            # Straight back through the same list would move no seat.
            gaps = self._gaps.copy()
            gaps[back] = np.inf
            way_back = self._distances(origin, gaps)[goal]
        if way_back == np.inf:
            return None
        length, votes = float(self._gaps[arc] + way_back), self.problem.weights[cell[0]][cell[1]]

        def change(log_factor: float) -> int:
            factor: Fraction = from_logarithm(sign * log_factor)
            return max(ceil(sign * (factor - 1) * votes), 1)

        error = self._error * max(length, 1)
        return change(length - error), change(length + error)

    def _distances(self, origin: int, gaps: Floats) -> Floats:
        sources = np.arange(self.problem.network.size) == origin
        return self._potentials.distances(sources, self._starts, self._ends, gaps)
