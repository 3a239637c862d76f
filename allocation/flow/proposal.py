"""A quick guess in floats. It may be wrong: the exact step checks it and repairs it."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from allocation.flow.augmentation import Potentials, balance
from allocation.flow.network import Floats, Ints, Network, clip, crossings

_LOG_LIMIT = 36.0  # e^36 exceeds every number of seats and is below 2^53
_MOST_SWEEPS = 30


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
        quotients = np.exp(np.minimum(np.add.outer((-slack, slack), self.logs), _LOG_LIMIT))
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


def rounded(network: Network, quotients: Floats) -> Ints:
    seats = quotients.astype(np.int64)
    seats += quotients > network.method.approximate_signpost(seats)
    if network.has_flat_edges:
        seats = np.where(network.flat, (quotients > 1) * network.high, seats)
    return network.clip(seats)


def propose(network: Network) -> Proposal:
    start = np.zeros(network.size) if network.flat.all() else _scale(network)
    potentials = FloatPotentials(network, start)
    seats = balance(potentials, network.low)
    return Proposal(seats, potentials.values)


def _scale(network: Network) -> Floats:
    """Scale rows and columns in turn: first to the fair shares, then by their roundings."""
    values = np.zeros(network.size)
    sides = _Side(network, values, of_rows=True), _Side(network, values, of_rows=False)

    def quotients(limit: float = _LOG_LIMIT) -> Floats:
        logs = network.log_weights + (values[network.heads] - values[network.tails])
        scaled: Floats = np.exp(clip(logs, -300, limit))
        return scaled

    for side in sides:
        side.fit(quotients(300), floor=1e-150)
    offset = 10.5 - float(network.method.approximate_signpost(10))
    for _sweep in range(_MOST_SWEEPS):
        if max([side.fit(network.clip(quotients() + offset)) for side in sides]) < 1:
            break
    for _sweep in range(2 * (len(network.tails).bit_length() - 7)):
        for side in sides:
            side.fit(rounded(network, quotients()).astype(np.float64), adapt=True)
    return values


class _Side:
    """The rows or the columns, and the border line that their ranges lead to."""

    def __init__(self, network: Network, values: Floats, of_rows: bool) -> None:
        self.network, self.values = network, values
        if of_rows:
            self.lines = slice(network.rows - (network.sink is not None))
            self.ends, self.border, self.sign = network.tails, network.source, 1
        else:
            self.lines = slice(network.rows, network.source)
            self.ends, self.border, self.sign = network.heads, network.sink, -1
        self.most = network.totals[self.lines].astype(np.float64)
        self.steps: Floats | float = 0.0
        self.damping: Floats | float = 0.5
        if self.border is not None:
            self.least = self.most - self._sums(network.high * network.flat)
            self.total = self.most.sum() - network.totals[self.border]

    def _sums(self, amounts: Floats | Ints) -> Floats:
        return np.bincount(self.ends, amounts, self.network.size)[self.lines]  # type: ignore[return-value]

    def fit(self, shares: Floats, adapt: bool = False, floor: float = 0.25) -> float:
        """Move this side's potentials toward its totals. Returns the largest miss."""
        if self.network.has_flat_edges:
            shares = shares * ~self.network.flat
        sums = self._sums(shares) + floor
        # Logarithms of the divisors if every line got just one seat.
        sizes = np.log(sums)
        if self.border is None:
            targets = self.most + floor
            steps = sizes - np.log(targets)
            if adapt:
                # Rounded totals move in jumps; a line that overshot takes smaller steps.
                overshot = steps * self.steps < 0
                self.damping = np.minimum(self.damping * np.where(overshot, 0.5, 1.2), 1)
                self.steps = steps = steps * self.damping
            self.values[self.lines] += self.sign * steps
        else:
            sizes += self.sign * self.values[self.lines]
            low, high = np.log(self.least + 0.25), np.log(self.most + 0.25)
            level = _common_divisor(sizes, low, high, self.total + 0.25 * len(sizes))
            targets = np.exp(clip(sizes - level, low, high))
            self.values[self.lines] = self.sign * clip(np.float64(level), sizes - high, sizes - low)
            self.values[self.border] = self.sign * level
        return float(np.abs(sums - targets).max())


def _common_divisor(sizes: Floats, low: Floats, high: Floats, total: float) -> float:
    """The level at which sizes - level, held in their ranges, sum to `total`; all logarithms."""

    def shortfall(level: float) -> float:
        return total - float(np.exp(clip(sizes - level, low, high)).sum())

    levels = np.sort(np.concatenate((sizes - high, sizes - low)))
    above = min(max(bisect_left(levels, 0, key=shortfall), 1), len(levels) - 1)
    start, end = levels[above - 1], levels[above]
    # Between two neighbouring levels the sum is linear in 1 / divisor.
    factor = np.interp(0, (shortfall(start), shortfall(end)), (1, np.exp(max(start - end, -600))))
    return float(start - np.log(factor))
