"""Fair shares by Newton steps on the log divisors, for tables that stall alternate scaling.

The shares minimise relative entropy, and the log divisors minimise its convex dual. The columns
are fitted exactly after every step, so only the rows' divisors are unknown. Every iterate is a
scaling of the weights, and such a table differs from the fair shares, in any cell, by no more
than its totals miss theirs in sum. Small misses therefore mean right cells.
"""

from dataclasses import dataclass

import numpy as np

from allocation.scaling.arrays import Floats

_TINY = 1e-300
_TOLERANCE = 2e-13  # Of a row's own total, or failing that of the grand total.
_STAGE_TOLERANCE = 1e-3
_MILD_SPREAD = 8.0  # Log weights no further apart than this need no warming up.
_SHARPENING = 2.0
_MAX_STEPS = 400
_MAX_STAGE_STEPS = 40
_MAX_POLISHING_STEPS = 30
_MAX_RADIUS = 256.0
_MAX_TRIALS = 60


class Side:
    """The totals of all rows, or of all columns. `total` is what they add up to."""

    def __init__(self, low: Floats, high: Floats, total: float) -> None:
        self.low, self.high, self.total = low, high, total
        self.ranged = low < high
        self._log_low = np.log(np.maximum(low, _TINY))
        self._log_high = np.log(np.maximum(high, _TINY))

    def fit(self, log_sums: Floats) -> tuple[Floats, Floats]:
        """Find the common factor t with sum(clamp(t × sum, min, max)) = total.

        Returns the lines' totals and their own log factors: 0 for a line inside its range.
        """
        scaled = log_sums + self._log_factor(log_sums) if self.ranged.any() else log_sums
        clamped = np.clip(scaled, self._log_low, self._log_high)
        factors = clamped - scaled
        at_bound = np.where((factors > 0) & (self.low > 0), self.low, self.high)
        is_inside = self.ranged & ((factors == 0) | ((factors > 0) & (self.low == 0)))
        return np.where(is_inside, np.exp(clamped), at_bound), np.where(is_inside, 0.0, factors)

    def _log_factor(self, log_sums: Floats) -> float:
        rises, stops = self._log_low - log_sums, self._log_high - log_sums
        corners = np.unique(np.concatenate([rises[self.ranged], stops[self.ranged]]))
        below, above = 0, len(corners) - 1
        while above - below > 1:
            middle = (below + above) // 2
            totals = np.exp(np.clip(log_sums + corners[middle], self._log_low, self._log_high))
            below, above = (middle, above) if totals.sum() < self.total else (below, middle)
        start, end = float(corners[below]), float(corners[above])
        inside = self.ranged & (rises <= start) & (stops >= end)
        left = self.total - np.where(stops <= start, self.high, self.low)[~inside].sum()
        if left <= 0 or not inside.any():
            return start
        exact = np.log(left) - np.logaddexp.reduce(log_sums[inside])
        return float(np.clip(exact, start, end))


@dataclass(frozen=True)
class _Iterate:
    """A scaling whose columns fit. Factors are folded in as they are found, to keep digits."""

    log_parts: Floats  # Each cell's part of its column.
    parts: Floats
    log_column_sums: Floats  # Before the columns' own factors.
    column_totals: Floats
    column_factors: Floats
    row_factors: Floats
    row_sums: Floats


def newton(weights: Floats, rows: Side, columns: Side) -> Floats:
    """Scale a table in which every positive cell can stay positive."""
    if len(rows.low) > len(columns.low):
        return newton(weights.T, columns, rows).T
    with np.errstate(divide="ignore", under="ignore"):
        logs = np.log(weights, order="C")
        # Steep weights are flattened first and sharpened by stages, each a good start for the next.
        spread = max(float(np.ptp(logs[weights > 0])), _MILD_SPREAD)
        stages = int(np.ceil(np.log(spread / _MILD_SPREAD) / np.log(_SHARPENING)))
        height, width = weights.shape
        now = _fit_columns(logs / _SHARPENING**stages, np.zeros(height), np.zeros(width), columns)
        for _ in range(stages):
            now = _converge(now, rows, columns, _STAGE_TOLERANCE, _MAX_STAGE_STEPS, polish=0)
            now = _fit_columns(
                now.log_parts * _SHARPENING,
                now.row_factors * _SHARPENING,
                now.log_column_sums * _SHARPENING,
                columns,
            )
        now = _converge(now, rows, columns, _TOLERANCE, _MAX_STEPS, _MAX_POLISHING_STEPS)
        return now.parts * now.column_totals


def _fit_columns(logs: Floats, row_factors: Floats, log_sums: Floats, columns: Side) -> _Iterate:
    largest = logs.max(axis=0)
    logs = logs - largest
    # Cells far below their column's largest are dropped: subnormal floats are very slow.
    parts = np.exp(logs, out=np.zeros_like(logs), where=logs > -300)
    sums = parts.sum(axis=0)
    parts /= sums
    logs -= np.log(sums)
    unclamped = log_sums + largest + np.log(sums)
    totals, factors = columns.fit(unclamped)
    if (inside := columns.ranged & (factors == 0)).any():
        # Only differences between columns matter; keeping the free ones small keeps their digits.
        anchor = np.argmax(np.where(inside, totals, 0))
        unclamped += np.log(totals[anchor]) - unclamped[anchor]
    row_sums = np.maximum(parts @ totals, _TINY)
    return _Iterate(logs, parts, unclamped, totals, factors, row_factors, row_sums)


def _moved(now: _Iterate, step: Floats, columns: Side) -> _Iterate:
    logs = now.log_parts + step[:, None]
    return _fit_columns(logs, now.row_factors + step, now.log_column_sums, columns)


def _converge(
    now: _Iterate, rows: Side, columns: Side, tolerance: float, steps: int, polish: int
) -> _Iterate:
    """Once the grand total is served, `polish` more steps go to rows too small to count in it."""
    radius, length = 2.0, 1.0
    best, best_miss = now, np.inf
    for done in range(steps):
        targets, factors = rows.fit(np.log(now.row_sums) - now.row_factors)
        misses = np.abs(targets - now.row_sums)
        if (misses <= tolerance * np.maximum(targets, 1e-100)).all():
            return now
        miss = max(misses.sum() / rows.total, tolerance)
        if miss <= best_miss:
            best, best_miss = now, miss
        if best_miss <= tolerance and (polish := polish - 1) < 0:
            break
        # A round of alternate scaling always helps, and settles which rows are at a bound. But
        # after a step that ended where a column came free, it might bind that column again.
        if length in (0, 1) or done % 5 == 0:
            now = _moved(now, factors - now.row_factors, columns)
        now, length = _descend(now, rows, columns, radius)
        radius = min(max(2 * radius * length, radius / 4, 0.25), _MAX_RADIUS)
    return best


def _descend(now: _Iterate, rows: Side, columns: Side, radius: float) -> tuple[_Iterate, float]:
    """Take a Newton step, or as much of it as lets the dual fall. Returns the part taken too."""
    targets, step = _newton_step(now, rows, columns, radius)
    slope = float((now.row_sums - targets) @ step)
    noise = 1e-15 * float(now.row_sums @ np.abs(step))
    reached, too_short, too_long, length = now, 0.0, 1.0, 1.0
    for _ in range(_MAX_TRIALS):
        trial = _moved(now, step * length, columns)
        slope_at_end = (trial.row_sums - targets) @ step
        # The curvature hardly changes over a short step, so overshooting a little is safe there.
        if slope_at_end > noise + (-slope / 2 if np.ptp(step) * length < 1 else 0):
            too_long = length
        else:
            reached, too_short = trial, length
            # A step that stops before a column comes free would teach the next one nothing.
            if length == 1 or slope_at_end >= 0.9 * slope - noise:
                break
        length = (too_short + too_long) / 2 if too_short else too_long / 2
    return reached, too_short


def _newton_step(now: _Iterate, rows: Side, columns: Side, radius: float) -> tuple[Floats, Floats]:
    """The totals that the rows aim for, and the change of their log factors."""
    factors, sums = now.row_factors, now.row_sums
    targets = np.where(factors > 0, rows.low, rows.high)
    targets = np.where(factors == 0, np.clip(sums, rows.low, rows.high), targets)
    gaps = targets - sums
    system = _curvature(now, columns)
    # This damping keeps every row's step within the radius, and fades as the gaps close.
    system[np.diag_indices_from(system)] += np.abs(gaps) / radius + 1e-14 * sums
    scale = system.diagonal().copy()
    system /= scale[:, None]
    # A ranged row's factor may fall back to 1 but not pass it: there its total comes free.
    side = np.where(rows.ranged, np.sign(np.where(factors == 0, gaps, factors)), 0)
    held = rows.ranged & (side == 0)
    while True:
        step = np.where(held, -factors, 0.0)
        pull = gaps / scale - system @ step
        step[~held] = np.linalg.solve(system[np.ix_(~held, ~held)], pull[~held])
        passing = side * (factors + step) < 0
        if not passing.any():
            return targets, step
        held |= passing


def _curvature(now: _Iterate, columns: Side) -> Floats:
    """The dual's Hessian: the Laplacian of the rows, linked through the columns they share."""
    inside = columns.ranged & (now.column_factors == 0)
    rooted = now.parts * np.sqrt(np.where(inside, 0, now.column_totals))
    links: Floats = rooted @ rooted.T
    if inside.any():
        # Columns inside their ranges share one factor, and so act as a single column.
        pooled = now.parts @ np.where(inside, now.column_totals, 0)
        links += np.outer(pooled, pooled / max(pooled.sum(), _TINY))
    np.fill_diagonal(links, 0)
    np.fill_diagonal(links, -links.sum(axis=1))
    return -links
