"""First potentials, by scaling. They make the work nearly independent of the number of seats."""

from bisect import bisect_left

import numpy as np

from allocation.flow.network import Floats, Ints, Network, clip

LOG_LIMIT = 36.0  # e^36 exceeds every number of seats and is below 2^53
_PLAIN_SWEEPS = 8
_MOST_SWEEPS = 60
_LONGEST_STEP = 10


def rounded(network: Network, quotients: Floats) -> Ints:
    seats = quotients.astype(np.int64)
    seats += quotients > network.method.approximate_signpost(seats)
    if network.has_flat_edges:
        seats = np.where(network.flat, (quotients > 1) * network.high, seats)
    return network.clip(seats)


def estimate(network: Network) -> Floats:
    """Scale rows and columns in turn: first to the fair shares, then by their roundings."""
    values = np.zeros(network.size)
    sides = _Side(network, values, of_rows=True), _Side(network, values, of_rows=False)
    # On average, rounding adds this much to a large quotient.
    offset = 10.5 - float(network.method.approximate_signpost(10))

    def quotients(limit: float = LOG_LIMIT) -> Floats:
        logs = network.log_weights + (values[network.heads] - values[network.tails])
        return np.asarray(np.exp(clip(logs, -300, limit)))

    for side in sides:
        side.fit(quotients(300), floor=1e-150)
    for sweep in range(_MOST_SWEEPS):
        if sweep >= _PLAIN_SWEEPS and not network.has_flat_edges:
            values += _newton_step(network, quotients(), offset)
        if max([side.fit(network.clip(quotients() + offset)) for side in sides]) < 1:
            break
    for _sweep in range(2 * (len(network.tails).bit_length() - 7)):
        for side in sides:
            side.fit(rounded(network, quotients()).astype(np.float64), adapt=True)
    return values


def _newton_step(network: Network, quotients: Floats, offset: float) -> Floats:
    """Moves weakly linked parts of a table against each other, which scaling does only slowly."""
    rows, shares = network.rows, network.clip(quotients + offset)
    sums = np.bincount(network.tails, shares, network.size)
    misses = sums + np.bincount(network.heads, shares, network.size) - network.totals
    slopes = np.zeros((rows, network.size - rows))
    slopes[network.tails, network.heads - rows] = quotients * (shares == quotients + offset)
    # A line's own miss damps its step, and keeps the system regular.
    damping = 1e-3 * np.abs(misses) + 1e-12 * network.totals + 1e-6
    per_column = slopes.sum(axis=0) + damping[rows:]
    weighted = slopes / per_column
    system = np.diag(slopes.sum(axis=1) + damping[:rows]) - weighted @ slopes.T
    row_steps = np.linalg.solve(system, misses[:rows] - weighted @ misses[rows:])
    steps = np.concatenate((row_steps, (row_steps @ slopes - misses[rows:]) / per_column))
    changes = (steps[network.heads] - steps[network.tails])[quotients > 0.1]
    scale = max(np.abs(changes).max(initial=0) / 2, np.abs(steps).max() / _LONGEST_STEP, 1)
    return np.asarray(steps / scale)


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
        return np.asarray(np.bincount(self.ends, amounts, self.network.size)[self.lines], float)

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
    above = min(max(bisect_left(levels, 0.0, key=shortfall), 1), len(levels) - 1)
    start, end = levels[above - 1], levels[above]
    # Between two neighbouring levels the sum is linear in 1 / divisor.
    factor = np.interp(0, (shortfall(start), shortfall(end)), (1, np.exp(max(start - end, -600))))
    return float(start - np.log(factor))
