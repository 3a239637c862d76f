"""Exact numbers as text."""

from decimal import Decimal
from fractions import Fraction

Number = int | Fraction

MAX_DIGITS = 40


def write_integer(value: int) -> str:
    # str() refuses integers of more than 4,300 digits; Decimal has no such limit.
    return str(Decimal(value))


def write_scaled(scaled: int, places: int) -> str:
    """The decimal `scaled` / 10^places, with exactly that many places."""
    digits = write_integer(abs(scaled)).rjust(places + 1, "0")
    sign = "-" if scaled < 0 else ""
    return sign + (f"{digits[:-places]}.{digits[-places:]}" if places else digits)


def write_number(value: Number) -> str:
    """A decimal where one is exact, otherwise p/q."""
    numerator, denominator = value.numerator, value.denominator
    twos = (denominator & -denominator).bit_length() - 1
    rest, fives = denominator >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    if rest != 1:
        return f"{write_integer(numerator)}/{write_integer(denominator)}"
    places = max(twos, fives)
    return write_scaled(numerator * 10**places // denominator, places)


def write_count(value: Number) -> int | str:
    """A count as documents hold it, within the limit on digits."""
    if value.denominator == 1:
        return value.numerator
    text = write_number(value)
    return text if len(text) <= MAX_DIGITS + 1 else str(value)


def parse_fraction(text: str) -> Fraction:
    """The inverse of `write_number`, for any number of digits."""
    numerator, _slash, denominator = text.partition("/")
    return Fraction(Decimal(numerator)) / Fraction(Decimal(denominator or 1))
