"""Keeping a name from steering the text around it.

An invisible sign such as U+202E reverses all that follows, so that 12 seats read as 21. Letters
that run from right to left pull the next figure to their other side. Stored names stay as they
are; this is applied where text is shown. static/js/text.js does the same for scripts.
"""

import re
import unicodedata

_MARK = "\N{LEFT-TO-RIGHT MARK}"
_CONTROLS = r"\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069"
_RIGHT_TO_LEFT = (
    r"\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
)
_CONTROL = re.compile(f"[{_CONTROLS}]")
_RUN = re.compile(rf"[{_RIGHT_TO_LEFT}](?:[ '\"’.\u200c\u200d-]*[{_RIGHT_TO_LEFT}])*")
_EITHER = re.compile(f"[{_CONTROLS}{_RIGHT_TO_LEFT}]")
# What a form sends back must not change, and data is no text.
_HTML_PARTS = re.compile(r"(<(textarea|script|style)\b.*?</\2>|<[^>]*>)|([^<]+)", re.DOTALL)
# Letters by their category, but drawn as nothing.
_BLANK_LETTERS = "\u034f\u115f\u1160\u3164\uffa0"
_JOINERS = "\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}"


def inert(text: str) -> str:
    """Without control characters, and with each run from right to left fenced in."""
    if not _EITHER.search(text):
        return text
    return _RUN.sub(rf"{_MARK}\g<0>{_MARK}", _CONTROL.sub("", text))


def inert_html(html: str) -> str:
    if not _EITHER.search(html):
        return html
    return _HTML_PARTS.sub(lambda part: part[1] or inert(part[3]), html)


def invisible_in(text: str) -> list[int]:
    """The places of characters that a person cannot see, and so cannot have meant."""

    def is_invisible(place: int, sign: str) -> bool:
        if sign in _JOINERS:  # Persian and Indic scripts, and emoji, are spelt with them.
            return not 0 < place < len(text) - 1 or text[place - 1] < "\u0590"
        is_control = unicodedata.category(sign) in ("Cc", "Cf") and sign not in "\t\n\r"
        return is_control or sign in _BLANK_LETTERS

    return [place for place, sign in enumerate(text) if is_invisible(place, sign)]


def visible(text: str) -> str:
    """What is kept of a text that was typed or pasted on the site."""
    dropped = set(invisible_in(text))
    return "".join(sign for place, sign in enumerate(text) if place not in dropped).strip()


def printable(text: str) -> str:
    """Without the control characters that would steer a terminal or spoil a PDF's metadata."""
    return "".join(sign if sign.isprintable() else " " for sign in text)
