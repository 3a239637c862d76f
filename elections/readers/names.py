"""Names in tables: tidied when read, and written so that they come back the same.

Characters that are unsafe or would be tidied away are written as Excel does, `_x001B_`. An
apostrophe goes before a name that could pass for a label, a figure or a formula.
"""

import re
import unicodedata
from functools import lru_cache

from allocation.values.parts import name_key
from elections.readers.labels import is_note, label_of, mentions_seats, speaks_of_votes
from elections.wording.counts import is_dash

ERROR_VALUE = re.compile(r"#(N/A|NV|N/D|[A-ZÜ/0]+[!?])|Err:[0-9]+|#{3,}")

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_UNSAFE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u200b\u200e\u200f\u2028\u2029\u202a-\u202e\u2060\u2066-\u2069"
    r"\ufeff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})|^\s|\s$"
)
_FIGURE = re.compile(r"[-+−'(]?\s?[\d.][\d\s'’‘`´ʼ′.,/%]*(?:[eE][-+]?[0-9]+)?\)?")
_LONG_WORD = re.compile(r"[^\W\d_]{8,}")
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def looks_like_figure(text: str) -> bool:
    return is_dash(text) or _FIGURE.fullmatch(text) is not None


def loose_key(name: str) -> str:
    """Equal for names that differ only in punctuation, spaces or the spelling of accents."""
    plain = unicodedata.normalize("NFKD", name.casefold())
    letters = "".join(c for c in plain if c.isalnum() or c == "+")
    return re.sub("(?<=[aou])e", "", letters) or name


def spellings(name: str) -> list[str]:
    """Keys of which two names share one if they differ by one letter inside a long word."""
    inner = [i for w in _LONG_WORD.finditer(name[:60]) for i in range(w.start() + 1, w.end() - 1)]
    return [loose_key(name), *(loose_key(name[:i] + name[i + 1 :]) for i in inner)]


def read_name(text: str) -> str:
    if text.startswith("'") and _needs_apostrophe(text[1:]):
        text = text[1:]
    return read_text(text)


@lru_cache(maxsize=4096)
def key_of(text: str) -> str:
    """Equal for cells that hold the same name."""
    return name_key(read_name(text))


def read_text(text: str) -> str:
    lines = re.split(r"[\t\n\r]+", text.strip("\x00"))
    text = unicodedata.normalize("NFC", " ".join(filter(None, map(str.strip, lines))))
    return _ESCAPE.sub(_unescaped, text)


def written_name(name: str, *, guard_formulas: bool) -> str:
    """A workbook has no need to guard formulas, as its cells say that they are text."""
    text = written_text(name)
    if text.startswith(_FORMULA_STARTS) and not guard_formulas and not _misleads(text):
        return text
    return "'" + text if _needs_apostrophe(text) else text


def written_text(text: str, also: str = "") -> str:
    """`also` holds further characters that the format cannot carry."""
    composed = unicodedata.is_normalized("NFC", text)
    text = _UNSAFE.sub(lambda match: _escaped(match[0]), text)
    if composed and not also:
        return text
    return "".join(
        _escaped(c) if c in also or (not composed and 0x2FF < ord(c) <= 0xFFFF) else c for c in text
    )


def _escaped(character: str) -> str:
    return f"_x{ord(character):04X}_"


def _unescaped(match: re.Match[str]) -> str:
    code = int(match[1], 16)
    return match[0] if 0xD800 <= code <= 0xDFFF else chr(code)


def _needs_apostrophe(text: str) -> bool:
    text = text.lstrip("'")
    return text.startswith(_FORMULA_STARTS) or _misleads(text)


def _misleads(text: str) -> bool:
    tests = (label_of, mentions_seats, speaks_of_votes, is_note, looks_like_figure)
    return any(test(text) for test in (*tests, ERROR_VALUE.fullmatch))
