"""One count as people write it. A spelling with two meanings is never guessed."""

import re
from collections.abc import Iterable
from enum import Enum
from fractions import Fraction

from django.utils.translation import gettext as _

from allocation.values.numerals import MAX_DIGITS, Number, write_count

Count = Number

DASH = "–"
DECIMAL_SIGNS = {"point": ".", "comma": ","}

_DASHES = "-‐‑‒–—―−"
_GROUPING = "'’‘`´ʼ′ \u00a0\u2007\u2009\u202f"
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_FULL_WIDTH = str.maketrans("０１２３４５６７８９", "0123456789")
_FRACTION = re.compile(r"([0-9]+)/([0-9]+)")
_SCIENTIFIC = re.compile(r"([0-9]+)(?:[.,]([0-9]+))?[eE]([+-]?[0-9]+)")
_DATE = re.compile(
    r"[0-9]{1,4}([./-])[0-9]{1,2}\1[0-9]{1,4}([ T][0-9:]+)?"
    r"|[0-9]{1,2}[. -]+[^\W\d]{3,4}\.?([ -][0-9]{2,4})?|[^\W\d]{3,4}[. -]+[0-9]{2,4}"
)
_MONTH = re.compile(r"jan|f[eé][bv]|m[aä]|mrz|a[pv]r|ju|a[uog]|se[pt]|o[ckt]t|nov|d[eéi][cz]", re.I)


def _notation(decimal: str, grouping: str) -> re.Pattern[str]:
    return re.compile(
        rf"(?P<whole>[0-9]+|[1-9][0-9]{{0,2}}(?:[{_GROUPING}][0-9]{{3}})+"
        rf"|[1-9][0-9]{{0,2}}(?:[{grouping}][0-9]{{3}})+)(?:[{decimal}](?P<part>[0-9]+))?"
    )


_NOTATIONS = {"point": _notation(".", ","), "comma": _notation(",", ".")}


class Blank(Enum):
    """The two ways in which a list can be without a count. Neither is 0."""

    DOES_NOT_STAND = "-"
    NOT_ENTERED = ""


class CountError(ValueError):
    """The text is no count; the message is translated and quotes it."""


def parse_typed_count(text: str, decimal: str | None = None) -> Count | Blank:
    """Read one cell. `decimal` ("point" or "comma") settles spellings such as 11.471."""
    text = tidy(text)
    if not text:
        return Blank.NOT_ENTERED
    if is_dash(text):
        return Blank.DOES_NOT_STAND
    meanings = meanings_of(text)
    if decimal is not None and decimal in meanings:
        return meanings[decimal]
    if not meanings:
        raise CountError(_why_no_count(text))
    if decimal is not None:
        raise CountError(
            _("“%(text)s” is not a count if the decimal sign is “%(sign)s”.")
            % {"text": text, "sign": DECIMAL_SIGNS[decimal]}
        )
    first, *others = set(meanings.values())
    if others:
        whole = max(first, *others)
        raise CountError(
            _(
                "“%(text)s” can be read in two ways. Write %(whole)s for a whole number, "
                "or %(decimal)s for one with decimals."
            )
            % {"text": text, "whole": whole, "decimal": text.replace(",", ".") + "0"}
        )
    return first


def count_text(count: Count | Blank) -> str:
    """The spelling that `parse_typed_count` reads back as exactly this value."""
    if isinstance(count, Blank):
        return DASH if count is Blank.DOES_NOT_STAND else ""
    text = str(write_count(count))
    return text + "0" if len(set(meanings_of(text).values())) > 1 else text


def tidy(text: str) -> str:
    return text.strip() if text.isascii() else text.translate(_INVISIBLE).strip()


def is_dash(text: str) -> bool:
    return 0 < len(text) <= 3 and not text.strip(_DASHES)


def meanings_of(text: str) -> dict[str, Count]:
    """The value of a tidy text under each decimal sign that can read it."""
    if len(text) > 3 * MAX_DIGITS:
        return {}
    text = text if text.isascii() else text.translate(_FULL_WIDTH)
    if text.isascii() and text.isdigit():
        return dict.fromkeys(_NOTATIONS, int(text)) if len(text) <= MAX_DIGITS else {}
    if ratio := _FRACTION.fullmatch(text):
        if max(map(len, ratio.groups())) > MAX_DIGITS or not int(ratio[2]):
            return {}
        return dict.fromkeys(_NOTATIONS, simplest(Fraction(text)))
    if short := _SCIENTIFIC.fullmatch(text):
        # Only if every digit is there: Excel shortens 11471 to 1.15E+04.
        digits = short[1] + (short[2] or "")
        return meanings_of(digits) if len(short[2] or "") == int(short[3]) else {}
    meanings = {}
    for sign, pattern in _NOTATIONS.items():
        if match := pattern.fullmatch(text):
            part = match["part"] or ""
            digits = re.sub("[^0-9]", "", match["whole"]) + part
            if len(digits) <= MAX_DIGITS:
                meanings[sign] = simplest(Fraction(int(digits), 10 ** len(part)))
    return meanings


def total_of(counts: Iterable[Count]) -> Count | None:
    """None for a sum with more digits than a count may have, which could not be read again."""
    total: Count = 0
    for count in counts:
        total += count
        if max(total.numerator, total.denominator) >= 10**MAX_DIGITS:
            return None
    return total


def simplest(number: Count) -> Count:
    return number.numerator if number.denominator == 1 else number


def shorten(text: str, length: int = 60) -> str:
    """A user's text as a message may quote it: short, and without control characters."""
    shown = "".join(c if c.isprintable() or c in _GROUPING else "�" for c in text[:length])
    return shown + "…" if len(text) > length else shown


def _why_no_count(text: str) -> str:
    if text[0] in _DASHES and meanings_of(text[1:].strip()):
        message = _("“%(text)s” is negative. A count is 0 or more.")
    elif len(re.findall("[0-9]", text[:1000])) > MAX_DIGITS:
        message = _("“%(text)s” has more than 40 digits.")
    elif len(text) > 3 * MAX_DIGITS:
        message = _("“%(text)s” is not a count.")
    elif text.endswith("%"):
        message = _("“%(text)s” is a percentage, not a count of votes.")
    elif _SCIENTIFIC.fullmatch(text):
        message = _("“%(text)s” is a shortened number that may have lost digits. Write it in full.")
    elif _DATE.fullmatch(text) and (_MONTH.search(text) or not re.search(r"[^\W\dT]", text)):
        message = _("“%(text)s” is a date, not a count. Type the count again.")
    elif re.fullmatch(f"[0-9][0-9.,{_GROUPING}]*", text):
        message = _("“%(text)s” is not a count: a separator must be followed by three digits.")
    else:
        message = _(
            "“%(text)s” is not a count. Write digits, or a dash if the list does not stand."
        )
    return message % {"text": shorten(text)}
