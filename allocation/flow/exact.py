"""Rational potentials. Every seat is decided here, by comparing integers."""

from fractions import Fraction
from math import exp, floor, log
from operator import attrgetter

import numpy as np

from allocation.flow.augmentation import Potentials
from allocation.flow.network import Exact, Ints, Network, clip

_numerators = np.frompyfunc(attrgetter("numerator"), 1, 1)
_denominators = np.frompyfunc(attrgetter("denominator"), 1, 1)
_fractions = np.frompyfunc(Fraction, 2, 1)


class ExactPotentials(Potentials):
    """Potentials, quotients and gaps are all raised to the method's power."""

    no_distance = Fraction(1)
    extend = np.multiply

    def __init__(self, network: Network, values: Exact) -> None:
        super().__init__(network, values)
        self._weights = _numerators(network.weights), _denominators(network.weights)
        if (power := network.method.power) > 1:
            self._weights = self._weights[0] ** power, self._weights[1] ** power
        self.set(values)

    def set(self, values: Exact) -> None:
        self.values = values
        tails, heads = self.network.tails, self.network.heads
        above, below = _numerators(values), _denominators(values)
        self._numerators = self._weights[0] * above[heads] * below[tails]
        self._denominators = self._weights[1] * below[heads] * above[tails]
        self._window = self._roundings(self._numerators, self._denominators)

    def _roundings(self, numerators: Exact, denominators: Exact) -> tuple[Ints, Ints]:
        network = self.network
        low, high = network.method.roundings(numerators, denominators)
        if network.has_flat_edges:
            flat = network.flat
            low[flat] = (numerators[flat] > denominators[flat]) * network.high[flat]
            high[flat] = (numerators[flat] >= denominators[flat]) * network.high[flat]
        if high.max(initial=0) >> 62:
            low, high = np.minimum(low, 1 << 62), np.minimum(high, 1 << 62)
        return network.clip(low.astype(np.int64)), network.clip(high.astype(np.int64))

    def window(self, slack: float = 0) -> tuple[Ints, Ints]:
        if not slack:
            return self._window
        wide, narrow = ((1 + Fraction(slack)) ** self.network.method.power).as_integer_ratio()
        low, _high = self._roundings(self._numerators * narrow, self._denominators * wide)
        _low, high = self._roundings(self._numerators * wide, self._denominators * narrow)
        return low, high

    def signpost_ratios(self, edges: Ints, seats: Ints) -> tuple[Exact, Exact]:
        """Signpost d(seats) over the quotient, for each edge, as numerators and denominators."""
        above, below = self.network.method.signpost_ratio(seats.astype(object))
        if self.network.has_flat_edges:
            flat = self.network.flat[edges]
            above, below = (np.where(flat, 1, np.asarray(part, object)) for part in (above, below))
        return above * self._denominators[edges], below * self._numerators[edges]

    def gap_ratios(self, seats: Ints, rising: Ints, falling: Ints) -> tuple[Exact, Exact]:
        """The gaps as unreduced numerators and denominators."""
        up = self.signpost_ratios(rising, seats[rising])
        down = self.signpost_ratios(falling, seats[falling] - 1)
        return np.concatenate((up[0], down[1])), np.concatenate((up[1], down[0]))

    def gaps(self, seats: Ints, rising: Ints, falling: Ints) -> Exact:
        return np.asarray(_fractions(*self.gap_ratios(seats, rising, falling)))

    def shift(self, distances: Exact, forward: bool) -> None:
        self.set(self.values * distances if forward else self.values / distances)

    def nearest(self, seats: Ints) -> Ints:
        """The valid roundings closest to these seats."""
        return clip(seats, *self._window)

    def snap(self, edges: Ints, signposts: Ints) -> None:
        """Put a spanning forest of these edges exactly on these signposts.

        Floats cannot place a quotient on a signpost, but a tie needs it there.
        """
        network, values = self.network, self.values.copy()
        neighbours: list[list[tuple[int, int]]] = [[] for _node in values]
        tails, heads = network.tails[edges].tolist(), network.heads[edges].tolist()
        for k, (tail, head) in enumerate(zip(tails, heads, strict=True)):
            neighbours[tail].append((head, k))
            neighbours[head].append((tail, k))
        placed = [False] * len(values)
        for root in range(len(values)):
            queue = [] if placed[root] else [root]
            placed[root] = True
            for node in queue:
                for other, k in neighbours[node]:
                    if not placed[other]:
                        placed[other] = True
                        queue.append(other)
                        step = self._step(int(edges[k]), int(signposts[k]))
                        values[other] = values[node] * (step if other == heads[k] else 1 / step)
        self.set(values)

    def _step(self, edge: int, seats: int) -> Fraction:
        signpost = 1 if self.network.flat[edge] else self.network.method.signpost(seats)
        return signpost * Fraction(self._weights[1][edge], self._weights[0][edge])


def from_logarithm(value: float) -> Fraction:
    """A rational close to e^value, also beyond the range of floats."""
    twos = floor(value / log(2))
    return Fraction(exp(value - twos * log(2))) * Fraction(2) ** twos


def to_logarithm(value: Fraction) -> float:
    twos = value.numerator.bit_length() - value.denominator.bit_length()
    return log(value / Fraction(2) ** twos) + twos * log(2)
