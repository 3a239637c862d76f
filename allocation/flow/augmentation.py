"""Augmentation along shortest paths, the same for float and for exact potentials.

Every edge always carries a rounding of its quotient. A round moves the potentials by the
shortest distances from the lines with an excess, which puts a path of quotients on their
signposts, and then moves seats along such paths. It ends when the totals hold.
"""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from allocation.flow.network import Flags, Ints, Network, clip
from allocation.flow.routing import route

_SCALING_FACTOR = 4
_FINEST_SLACK = 1e-14
_ROUNDS_AHEAD = 40


class Potentials(ABC):
    """Node potentials in one arithmetic: sums of float logarithms, or products of rationals."""

    no_distance: Any
    extend: np.ufunc

    def __init__(self, network: Network, values: NDArray[Any]) -> None:
        self.network = network
        self.values = values

    @abstractmethod
    def window(self, slack: float = 0) -> tuple[Ints, Ints]:
        """The fewest and most seats of each edge, if quotients may be off by the share `slack`."""

    @abstractmethod
    def gaps(self, seats: Ints, rising: Ints, falling: Ints) -> NDArray[Any]:
        """How far each rising edge is from one seat more, then each falling one from one less."""

    @abstractmethod
    def shift(self, distances: NDArray[Any], forward: bool) -> None:
        """Raise the potentials by the distances, or lower them."""

    def give_up(self) -> bool:
        """Asked before each round; floats may go in circles, rationals never do."""
        return False

    def distances(
        self, sources: Flags, starts: Ints, ends: Ints, gaps: NDArray[Any]
    ) -> NDArray[Any]:
        """Shortest distances along these arcs, by Bellman and Ford; infinite without a path."""
        distances = np.full(len(sources), np.inf, gaps.dtype)
        distances[sources] = self.no_distance
        changed = sources
        while len(arcs := changed[starts].nonzero()[0]):
            before = distances.copy()
            np.minimum.at(distances, ends[arcs], self.extend(before[starts[arcs]], gaps[arcs]))
            changed = distances < before
            if len(gaps) > 16 * len(sources):
                useful = (gaps < distances[ends]).nonzero()[0]
                starts, ends, gaps = starts[useful], ends[useful], gaps[useful]
        return distances


def balance(potentials: Potentials, seats: Ints) -> Ints:
    """Seats that meet the totals and round their quotients. The network must be feasible."""
    seats, left = _augment(potentials, seats, 0, patient=False)
    if left:
        # Too far off to go seat by seat: let many seats move at once, then tighten the slack.
        slack = min(left / float(potentials.network.totals.sum()), 0.25)
        while left and not potentials.give_up():
            slack = min(slack * _SCALING_FACTOR, 16)
            seats, left = _augment(potentials, seats, slack, patient=slack == 16, rounds_ahead=3)
        while slack > _FINEST_SLACK and not _is_near(potentials, seats):
            slack /= _SCALING_FACTOR
            seats, left = _augment(potentials, seats, slack)
        seats, left = _augment(potentials, seats, 0)
    return seats


def _is_near(potentials: Potentials, seats: Ints) -> bool:
    network = potentials.network
    excess = network.excess(clip(seats, *potentials.window()))
    return int(np.abs(excess).sum()) <= 2 * network.size


def _augment(
    potentials: Potentials,
    seats: Ints,
    slack: float,
    patient: bool = True,
    rounds_ahead: int = _ROUNDS_AHEAD,
) -> tuple[Ints, int]:
    """Returns the seats and the excess left, which is 0 if `patient`."""
    network = potentials.network
    low, high = potentials.window(slack)
    seats = clip(seats, low, high)
    excess = network.excess(seats)
    forward, before = True, None
    while True:
        if excess.any():
            route(network, seats, excess, low, high)
        left = int(np.maximum(excess, 0).sum())
        slow = before is not None and left > max(rounds_ahead * (before - left), network.size)
        if not left or (slow and not patient) or potentials.give_up():
            return seats, left
        potentials.shift(_distances(potentials, seats, excess, forward), forward)
        low, high = potentials.window(slack)
        low, high = np.minimum(low, seats), np.maximum(high, seats)
        # Searching from the other end in turn finds other bottlenecks, which saves rounds.
        forward, before = not forward, left


def _distances(potentials: Potentials, seats: Ints, excess: Ints, forward: bool) -> NDArray[Any]:
    """Distances from the excesses, as far as the farthest deficit; or the other way round."""
    rising, falling = potentials.network.movable(seats)
    starts, ends = potentials.network.arcs(rising, falling)
    gaps = np.maximum(potentials.gaps(seats, rising, falling), potentials.no_distance)
    if not forward:
        starts, ends, excess = ends, starts, -excess
    distances = potentials.distances(excess > 0, starts, ends, gaps)
    reached = distances[excess < 0]
    return clip(distances, potentials.no_distance, reached[reached < np.inf].max())
