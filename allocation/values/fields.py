"""Strict readers for the parts of a document. Each names its field when it refuses."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

from allocation.values.messages import InvalidInput, Message, _
from allocation.values.numerals import MAX_DIGITS, Number

MAX_PARTIES = 200
MAX_DISTRICTS = 1000
MAX_SEATS = 10**9
MAX_CANDIDATES = 50_000
MAX_COMMUNES = 10_000
# The counts of lists and candidates in all communes together.
MAX_COMMUNE_COUNTS = 2_500_000
NUMBER_LIMIT = 10**MAX_DIGITS
IGNORED_KEYS = ("source", "expected")

_NUMBER = re.compile(r"-?(?:[0-9]+(?:\.[0-9]+|/[0-9]+)?|\.[0-9]+)")
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Span:
    """A number of seats from `low` to `high`. `high` is None where there is no maximum."""

    low: int = 0
    high: int | None = None

    @property
    def is_fixed(self) -> bool:
        return self.low == self.high

    def ends(self) -> dict[str, int]:
        ends = {"min": self.low} if self.low else {}
        return ends if self.high is None else {**ends, "max": self.high}

    def to_value(self) -> int | dict[str, int]:
        return self.low if self.is_fixed else self.ends()


def shown(value: object) -> str:
    """A value as an error quotes it: short, and safe to print."""
    if isinstance(value, Mapping | list | tuple):
        return "{…}" if isinstance(value, Mapping) else "[…]"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int | Fraction) and _is_too_long(value):
        return "…"
    text = repr(value[:61]) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:59] + "…"


def refusal(field: str, template: str, value: object = None, **values: object) -> InvalidInput:
    return InvalidInput(field, Message(template, value=shown(value), **values))


def read_object(
    value: object, field: str, required: Collection[str] = (), optional: Collection[str] = ()
) -> Mapping[str, Any]:
    """An object with these keys and no others. The document itself has the field ''."""
    if not isinstance(value, dict | Mapping):
        raise refusal(field or "document", _("Expected an object, found %(value)s."), value)
    prefix = f"{field}." if field else ""
    for key in value:
        if key not in required and key not in optional:
            known = [name for name in (*required, *optional) if name not in IGNORED_KEYS]
            template = _("The key %(value)s is unknown. The keys here are %(known)s.")
            raise refusal(prefix + shown(key).strip("'"), template, key, known=known)
    for key in required:
        if key not in value:
            raise refusal(prefix + key, _("This field is missing."))
    return value


def read_list(value: object, field: str, most: int | None = None) -> Sequence[Any]:
    if not isinstance(value, list | tuple):
        raise refusal(field, _("Expected a list, found %(value)s."), value)
    if most is not None and len(value) > most:
        template = _("There are %(count)s entries; the limit is %(most)s.")
        raise refusal(field, template, count=len(value), most=most)
    return value


def read_text(value: object, field: str) -> str:
    if not isinstance(value, str) or _SURROGATE.search(value):
        raise refusal(field, _("Expected a text, found %(value)s."), value)
    return value


def read_truth(value: object, field: str) -> bool:
    if not isinstance(value, bool):
        raise refusal(field, _("Expected true or false, found %(value)s."), value)
    return value


def read_label(value: object, field: str) -> str | int:
    """An official number, which may be a text such as "03.12"."""
    if type(value) is int and 0 <= value < NUMBER_LIMIT:
        return value
    return read_text(value, field)


def read_choice(value: object, field: str, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        template = _("%(value)s is not one of these: %(choices)s.")
        raise refusal(field, template, value, choices=", ".join(choices))
    return value


def read_number(value: object, field: str) -> Number:
    """A number of at least 0, read exactly: an integer, or a decimal or fraction in a string."""
    number: Number
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) <= MAX_DIGITS:
        value = format(value, "f")
    if isinstance(value, str):
        number = _parse_number(value, field)
    elif isinstance(value, Fraction):
        number = value
    elif isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
    elif isinstance(value, float):
        template = _("%(value)s may not be exact. Write an integer, or a decimal in quotes.")
        raise refusal(field, template, value)
    else:
        raise refusal(field, _("%(value)s is not a number."), value)
    if _is_too_long(number):
        raise _too_long(field)
    if number < 0:
        raise refusal(field, _("%(value)s is negative."), value)
    return number.numerator if number.denominator == 1 else number


def read_count(value: object, field: str) -> Number:
    """`read_number`, made quick for the plain integers that nearly all counts are."""
    return value if type(value) is int and 0 <= value < NUMBER_LIMIT else read_number(value, field)


def _parse_number(text: str, field: str) -> Fraction:
    if not _NUMBER.fullmatch(text):
        raise refusal(field, _("%(value)s is not a number."), text)
    if any(len(part.replace(".", "")) > MAX_DIGITS for part in text.lstrip("-").split("/")):
        raise _too_long(field)
    try:
        return Fraction(text)
    except ZeroDivisionError:
        raise refusal(field, _("%(value)s divides by zero."), text) from None


def _is_too_long(number: Number) -> bool:
    return bool(max(abs(number.numerator), number.denominator) >= NUMBER_LIMIT)


def _too_long(field: str) -> InvalidInput:
    return refusal(field, _("A number may have at most %(most)s digits."), most=MAX_DIGITS)


def read_seats(value: object, field: str) -> int:
    if not isinstance(value, int | Integral) or isinstance(value, bool):
        raise refusal(field, _("Expected a whole number of seats, found %(value)s."), value)
    seats = int(value)
    if seats < 0:
        raise refusal(field, _("%(value)s is negative."), seats)
    if seats > MAX_SEATS:
        raise refusal(field, _("There may be at most %(most)s seats."), most=MAX_SEATS)
    return seats


def read_ends(entry: Mapping[str, Any], field: str) -> Span:
    """The span given by an object's optional `min` and `max`."""
    low = read_seats(entry["min"], f"{field}.min") if "min" in entry else 0
    high = read_seats(entry["max"], f"{field}.max") if "max" in entry else None
    if high is not None and low > high:
        template = _("The minimum, %(low)s, is above the maximum, %(high)s.")
        raise refusal(field, template, low=low, high=high)
    return Span(low, high)


def read_span(value: object, field: str) -> Span:
    """A number of seats, or a range of them."""
    if not isinstance(value, int) and isinstance(value, Mapping):
        return read_ends(read_object(value, field, optional=("min", "max")), field)
    seats = read_seats(value, field)
    return Span(seats, seats)
