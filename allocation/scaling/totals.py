"""A table's totals as whole multiples of one small unit, so that flows over them are exact."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from allocation.scaling.arrays import Mask
from allocation.scaling.transport import components

Ratio = tuple[int, int]  # Numerator and denominator; much quicker to make than a Fraction.
Range = tuple[Ratio, Ratio | None]


@dataclass(frozen=True)
class Bounds:
    """The least and the most that each row, or each column, may add up to."""

    low: list[int]
    high: list[int]

    @property
    def is_fixed(self) -> bool:
        return self.low == self.high

    @property
    def room(self) -> list[int]:
        return [high - low for low, high in zip(self.low, self.high, strict=True)]


@dataclass(frozen=True)
class Totals:
    """Every figure here counts in units of 1 / `denominator`."""

    rows: Bounds
    columns: Bounds
    total: int | None
    denominator: int

    @classmethod
    def of(cls, rows: Sequence[Range], columns: Sequence[Range], total: Ratio | None) -> "Totals":
        ends = [end for line in (*rows, *columns, (total,)) for end in line if end is not None]
        denominators = {denominator for _, denominator in ends}
        common = math.lcm(*denominators)
        factors = {denominator: common // denominator for denominator in denominators}
        whole = None if total is None else total[0] * factors[total[1]]

        def bounds(lines: Sequence[Range]) -> Bounds:
            lows = [low[0] * factors[low[1]] for low, _ in lines]
            # An open end must not look like a fixed total, so it lies above everything.
            highs = [
                low + (whole or 0) + 1 if high is None else high[0] * factors[high[1]]
                for low, (_, high) in zip(lows, lines, strict=True)
            ]
            return Bounds(lows, highs)

        return cls(bounds(rows), bounds(columns), whole, common)

    @property
    def is_fixed(self) -> bool:
        return self.rows.is_fixed and self.columns.is_fixed

    @property
    def grand_total(self) -> int:
        return sum(self.rows.low) if self.total is None else self.total

    def without_rounding_noise(self, support: Mask) -> "Totals":
        """Float totals that were summed from one table disagree in their last bits. Where sums
        that must be equal differ by no more than such rounding, the difference is taken out."""
        terms = len(self.rows.low) + len(self.columns.low)

        def nearly(first: int, second: int) -> bool:
            return abs(first - second) << (sys.float_info.mant_dig - 1) <= terms * first

        totals = self
        if self.is_fixed:
            row_groups, column_groups, count = components(support)
            columns = list(self.columns.low)
            for group in range(count):
                across = np.flatnonzero(column_groups == group).tolist()
                supply = sum(self.rows.low[i] for i in np.flatnonzero(row_groups == group).tolist())
                demand = sum(columns[j] for j in across)
                if across and nearly(supply, demand):
                    columns[max(across, key=columns.__getitem__)] += supply - demand
            totals = replace(self, columns=Bounds(columns, columns))
        for side in (totals.rows, totals.columns):
            if side.is_fixed and self.total is not None and nearly(self.total, sum(side.low)):
                return replace(totals, total=sum(side.low))
        return totals


def ratio_of_float(number: float) -> Ratio:
    """A float that stands for a short decimal, such as 0.1, is read as that decimal."""
    if not number.is_integer() and (billionths := round(number * 1e9)) / 1e9 == number:
        return billionths, 10**9
    return number.as_integer_ratio()
