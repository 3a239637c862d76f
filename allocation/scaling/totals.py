"""A table's totals as whole multiples of one small unit, so that flows over them are exact."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from allocation.scaling.arrays import Floats, Mask
from allocation.scaling.transport import components
from allocation.values.numerals import Number

Range = tuple[Number, Number | None]

_BILLION = 10**9
_FLOAT_BITS = sys.float_info.mant_dig


@dataclass(frozen=True)
class Bounds:
    """The least and the most that each row, or each column, may add up to, over `denominator`."""

    low: list[int]
    high: list[int]
    denominator: int

    @classmethod
    def of_ranges(cls, ranges: Sequence[Range], total: Number) -> Bounds:
        # An open end must not look like a fixed total, so it lies above everything.
        closed = [(low, low + total + 1 if high is None else high) for low, high in ranges]
        common = math.lcm(*{end.denominator for ends in closed for end in ends})
        low, high = (
            [end.numerator * (common // end.denominator) for end in ends]
            for ends in zip(*closed, strict=True)
        )
        return cls(low, high, common)

    @classmethod
    def of_floats(cls, totals: Floats) -> Bounds:
        """Fixed totals, read like `exact_float` but without a Fraction for each."""
        billionths = np.rint(totals * _BILLION)
        if billionths.max() < 2**_FLOAT_BITS and (billionths / _BILLION == totals).all():
            amounts = billionths.astype(np.int64).tolist()
            return cls(amounts, amounts, _BILLION)
        mantissas, exponents = np.frexp(totals)
        digits = np.ldexp(mantissas, _FLOAT_BITS).astype(np.int64).tolist()
        lowest = min(int(exponents.min()), 0)
        amounts = list(map(operator.lshift, digits, (exponents - lowest).tolist()))
        return cls(amounts, amounts, 2 ** (_FLOAT_BITS - lowest))

    def over(self, denominator: int) -> Bounds:
        factor = denominator // self.denominator
        if factor == 1:
            return self
        low = [amount * factor for amount in self.low]
        high = low if self.is_fixed else [amount * factor for amount in self.high]
        return Bounds(low, high, denominator)

    @property
    def is_fixed(self) -> bool:
        return self.low == self.high

    @property
    def room(self) -> list[int]:
        return [high - low for low, high in zip(self.low, self.high, strict=True)]

    @cached_property
    def floats(self) -> tuple[Floats, Floats]:
        low = np.array([amount / self.denominator for amount in self.low])
        if self.is_fixed:
            return low, low
        return low, np.array([amount / self.denominator for amount in self.high])


@dataclass(frozen=True)
class Totals:
    """Both sides and the grand total, over one denominator."""

    rows: Bounds
    columns: Bounds
    total: int | None
    denominator: int

    @classmethod
    def of(cls, rows: Bounds, columns: Bounds, total: Number | None) -> Totals:
        common = math.lcm(rows.denominator, columns.denominator, (total or 0).denominator)
        whole = None if total is None else int(total * common)
        return cls(rows.over(common), columns.over(common), whole, common)

    @property
    def is_fixed(self) -> bool:
        return self.rows.is_fixed and self.columns.is_fixed

    @property
    def grand_total(self) -> int:
        return sum(self.rows.low) if self.total is None else self.total

    def without_rounding_noise(self, support: Mask) -> Totals:
        """Float totals that were summed from one table disagree in their last bits. Where sums
        that must be equal differ by no more than such rounding, the difference is taken out."""
        terms = len(self.rows.low) + len(self.columns.low)

        def nearly(first: int, second: int) -> bool:
            return abs(first - second) << (_FLOAT_BITS - 1) <= terms * first

        totals = self
        if self.is_fixed:
            row_groups, column_groups, count = components(support)
            columns = list(self.columns.low)
            for group in range(count):
                across = np.flatnonzero(column_groups == group).tolist()
                supply = sum(self.rows.low[i] for i in np.flatnonzero(row_groups == group).tolist())
                demand = sum(map(columns.__getitem__, across))
                if across and nearly(supply, demand):
                    columns[max(across, key=columns.__getitem__)] += supply - demand
            totals = replace(self, columns=Bounds(columns, columns, self.denominator))
        for side in (totals.rows, totals.columns):
            if side.is_fixed and self.total is not None and nearly(self.total, sum(side.low)):
                return replace(totals, total=sum(side.low))
        return totals


def exact_float(number: float) -> Fraction:
    """A float that stands for a short decimal, such as 0.1, is read as that decimal."""
    if not number.is_integer() and (billionths := round(number * _BILLION)) / _BILLION == number:
        return Fraction(billionths, _BILLION)
    return Fraction(number)
