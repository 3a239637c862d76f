"""Divisor methods. A method is its signposts d(a): a quotient above d(a) earns seat a + 1."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import isqrt
from typing import Any, ClassVar

import numpy as np

from allocation.values.fields import read_number, read_text, refusal
from allocation.values.messages import _
from allocation.values.numerals import Number

_isqrt_each = np.frompyfunc(isqrt, 1, 1)


@dataclass(frozen=True)
class Method:
    """Exact values are raised to `power`, which keeps Hill's square roots rational.

    Arguments typed Any are integers, or numpy arrays of Python integers.
    """

    name: str
    power: ClassVar[int] = 1

    def signpost_ratio(self, seats: Any) -> tuple[Any, Any]:
        """Numerator and denominator of d(seats) ** power."""
        raise NotImplementedError

    def approximate_signpost(self, seats: Any) -> Any:
        raise NotImplementedError

    def signpost(self, seats: int) -> Fraction:
        """d(seats) ** power."""
        return Fraction(*self.signpost_ratio(seats))

    @property
    def seats_every_list(self) -> bool:
        """Whether d(0) = 0, so that any votes at all earn a seat."""
        return bool(self.signpost_ratio(0)[0] == 0)

    def roundings(self, numerator: Any, denominator: Any) -> tuple[Any, Any]:
        """Lowest and highest rounding of a quotient ** power; they differ on a signpost."""
        below = self._signpost_to_compare(numerator, denominator)
        post_numerator, post_denominator = self.signpost_ratio(below)
        quotient, post = numerator * post_denominator, denominator * post_numerator
        return below + (quotient > post), below + (quotient >= post)

    def _signpost_to_compare(self, numerator: Any, denominator: Any) -> Any:
        return numerator // denominator

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Stationary(Method):
    """d(a) = a + offset: Adams at 0, Webster at 1/2, Jefferson at 1."""

    offset: Number = field(kw_only=True)

    def signpost_ratio(self, seats: Any) -> tuple[Any, Any]:
        return seats * self.offset.denominator + self.offset.numerator, self.offset.denominator

    def approximate_signpost(self, seats: Any) -> Any:
        return seats + self.offset.numerator / self.offset.denominator

    def _signpost_to_compare(self, numerator: Any, denominator: Any) -> Any:
        # Under Jefferson a whole quotient n lies on signpost n - 1.
        return (numerator - 1 if self.offset == 1 else numerator) // denominator


class Dean(Method):
    """d(a) is the harmonic mean of a and a + 1."""

    def signpost_ratio(self, seats: Any) -> tuple[Any, Any]:
        return 2 * seats * (seats + 1), 2 * seats + 1

    def approximate_signpost(self, seats: Any) -> Any:
        return seats * (seats + 1.0) / (seats + 0.5)


class Hill(Method):
    """d(a) is the geometric mean of a and a + 1."""

    power = 2

    def signpost_ratio(self, seats: Any) -> tuple[Any, Any]:
        return seats * (seats + 1), 1

    def approximate_signpost(self, seats: Any) -> Any:
        return np.sqrt(seats * (seats + 1.0))

    def _signpost_to_compare(self, numerator: Any, denominator: Any) -> Any:
        return _isqrt_each(numerator // denominator)


WEBSTER = Stationary("webster", offset=Fraction(1, 2))
JEFFERSON = Stationary("jefferson", offset=1)
ADAMS = Stationary("adams", offset=0)
METHODS: dict[str, Method] = {
    method.name: method for method in (WEBSTER, JEFFERSON, ADAMS, Dean("dean"), Hill("hill"))
}


def read_method(value: object, field: str = "method") -> Method:
    name = read_text(value, field)
    if name in METHODS:
        return METHODS[name]
    kind, _colon, argument = name.partition(":")
    if kind != "stationary" or not argument:
        template = _("%(value)s is not one of these: %(choices)s.")
        raise refusal(field, template, name, choices=", ".join([*METHODS, "stationary:R"]))
    offset = read_number(argument, field)
    if offset > 1:
        raise refusal(field, _("In %(value)s, the rounding point must be from 0 to 1."), name)
    return Stationary(name, offset=offset)
