"""Divisors: exact values that can be written down and read again."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import isqrt, log10

from allocation.values.numerals import parse_fraction, write_integer, write_number

Ratio = tuple[int, int]
"""A numerator and a positive denominator, not reduced: quicker than a Fraction."""


@dataclass(frozen=True)
class Divisor:
    """`value`, or its square root if `is_root`. Only Hill's method needs roots."""

    value: Fraction
    is_root: bool = False

    @classmethod
    def from_power(cls, value: Fraction, power: int) -> Divisor:
        if power == 1:
            return cls(value)
        root = Fraction(isqrt(value.numerator), isqrt(value.denominator))
        return cls(root) if root * root == value else cls(value, is_root=True)

    @classmethod
    def parse(cls, text: str) -> Divisor:
        if text.startswith("sqrt("):
            return cls(parse_fraction(text[5:-1]), is_root=True)
        return cls(parse_fraction(text))

    @property
    def squared(self) -> Fraction:
        return self.value if self.is_root else self.value * self.value

    def __str__(self) -> str:
        if not self.is_root:
            return write_number(self.value)
        numerator, denominator = map(write_integer, self.value.as_integer_ratio())
        return f"sqrt({numerator}/{denominator})"


def shortest_decimal(low: Ratio, high: Ratio, power: int = 1) -> Fraction:
    """The decimal of fewest digits whose power lies well inside (low, high), with low < high.

    The outer fifths are left free, so that no quotient comes needlessly close to a signpost.
    """
    start, end, scale = low[0] * high[1], high[0] * low[1], low[1] * high[1]
    if power == 2:
        fine = 64 * (isqrt(end) + 1)
        start, end = isqrt(start * scale * fine**2) + 1, isqrt(end * scale * fine**2)
        scale *= fine
    start, end, scale = 4 * start + end, start + 4 * end, 5 * scale
    # A step above the interval's width fits at most once, so no shorter decimal is missed.
    exponent = int(log10(end - start) - log10(scale) + 1.5) + 1
    while True:
        up, down = (10**exponent, 1) if exponent >= 0 else (1, 10**-exponent)
        step = scale * up
        nearest = ((start + end) * down + step) // (2 * step)
        if start * down <= nearest * step <= end * down:
            return Fraction(nearest * up, down)
        exponent -= 1
