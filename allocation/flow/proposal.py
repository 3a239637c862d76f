"""A quick guess in floats. It may be wrong: the exact step checks it and repairs it."""

from dataclasses import dataclass

import numpy as np

from allocation.flow.augmentation import Potentials, balance
from allocation.flow.estimate import LOG_LIMIT, estimate, rounded
from allocation.flow.network import Floats, Ints, Network, crossings


@dataclass(frozen=True)
class Proposal:
    seats: Ints
    log_potentials: Floats


class FloatPotentials(Potentials):
    no_distance = 0.0
    extend = np.add

    def __init__(self, network: Network, values: Floats) -> None:
        super().__init__(network, values)
        self._rounds_left = 1000 + 20 * network.size
        self._largest_weight = float(np.abs(network.log_weights).max(initial=1))
        self._update()

    def _update(self) -> None:
        network = self.network
        self.logs = network.log_weights + (self.values[network.heads] - self.values[network.tails])
        self.noise = 4e-15 * max(self._largest_weight, float(np.abs(self.values).max()))

    def window(self, slack: float = 0) -> tuple[Ints, Ints]:
        slack += self.noise
        quotients = np.exp(np.minimum(np.add.outer((-slack, slack), self.logs), LOG_LIMIT))
        low, high = rounded(self.network, quotients)
        return low, high

    def near_signposts(self, seats: Ints) -> tuple[Ints, Ints]:
        """The edges that floats cannot tell from a signpost, and the seats below that signpost."""
        moves = self.network.movable(seats)
        edges, below = crossings(seats, *moves)
        near = np.abs(self.gaps(seats, *moves)) < 64 * self.noise
        return edges[near], below[near]

    def gaps(self, seats: Ints, rising: Ints, falling: Ints) -> Floats:
        edges, below = crossings(seats, rising, falling)
        signposts = self.network.method.approximate_signpost(below)
        if self.network.has_flat_edges:
            signposts[self.network.flat[edges]] = 1
        gaps: Floats = np.log(signposts) - self.logs[edges]
        gaps[len(rising) :] *= -1
        return gaps

    def shift(self, distances: Floats, forward: bool) -> None:
        self.values = self.values + distances if forward else self.values - distances
        self._rounds_left -= 1
        self._update()

    def give_up(self) -> bool:
        return self._rounds_left <= 0


def propose(network: Network, start: Floats | None = None) -> Proposal:
    """`start` holds the log potentials of a similar network, if there is one."""
    if start is None:
        start = np.zeros(network.size) if network.flat.all() else estimate(network)
    potentials = FloatPotentials(network, start)
    seats = balance(potentials, network.low)
    return Proposal(seats, potentials.values)
