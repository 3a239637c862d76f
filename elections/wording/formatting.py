"""Numbers and engine messages in the active language."""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from django.utils.translation import get_language, gettext

from allocation.values.messages import Message
from allocation.values.numerals import write_number, write_scaled

_WHOLE_PART = re.compile(r"(?<![.0-9])[0-9]{4,}")


def thousands_separator() -> str:
    return "\N{NARROW NO-BREAK SPACE}" if (get_language() or "en").startswith("en") else "'"


def format_number(value: object, places: int | None = None) -> str:
    """A number with its thousands grouped: exact, or rounded (halves up) to `places`.

    Text and divisors, such as "1234.5", "7/3" or "sqrt(9/2)", keep their digits.
    """
    if value is None:
        return ""
    if places is not None and isinstance(value, int | float | str | Fraction | Decimal):
        text = write_scaled((Fraction(value) * 2 * 10**places + 1) // 2, places)
    elif isinstance(value, int | Fraction):
        text = write_number(value)
    else:
        text = str(value)
    # Grouped, 13331/600 would read as the mixed number 13 331/600.
    grouped = text if "/" in text else _WHOLE_PART.sub(_grouped, text)
    return grouped.replace("sqrt(", "√(")


def _grouped(match: re.Match[str]) -> str:
    digits = match.group()
    groups = [digits[max(end - 3, 0) : end] for end in range(len(digits), 0, -3)]
    return thousands_separator().join(reversed(groups))


def say(message: Message | str | None) -> str:
    if isinstance(message, Message):
        return message.render(gettext, format_number)
    return message or ""


def enumeration(names: Sequence[str]) -> str:
    """As in "A, B and C"; a long one ends with how many others there are."""
    return say(Message("%(names)s", names=list(names)))
