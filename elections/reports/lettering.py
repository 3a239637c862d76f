"""Characters that a report would not show as they are: invisible ones, and those of no font."""

import threading
from collections.abc import Iterable, Iterator
from functools import cache
from html import escape

from django.utils.translation import gettext as _

from elections.hosting.folders import RESOURCE_DIR
from elections.reports.errors import RenderingFailed
from elections.reports.typesetter import listening, load_weasyprint
from elections.wording.formatting import enumeration
from elections.wording.inert import invisible_in, visible

# Whether any font of this machine has the character.
_printable: dict[str, bool] = {}
_probing = threading.Lock()
MOST_PROBED = 2000


def lettering_warnings(document: object) -> list[str]:
    """For all texts in a record, an election document, or any other nest of lists and dicts."""
    hidden = {text: [text[i] for i in invisible_in(text)] for text in _texts(document)}
    message = _("There are invisible characters (%(codes)s) in %(names)s. They are not shown.")
    return _worded(message, hidden) + font_warnings(document)


def font_warnings(document: object, absent: set[str] | None = None) -> list[str]:
    """`absent` names the characters without a font, if it is another computer that lacked them."""
    message = _(
        "No font on this computer has the characters %(codes)s, so the PDF prints their codes in "
        "%(names)s. Install a font that has them, or change the text."
    )
    return _worded(message, _without_font(document, absent))


def with_codes(page: str, document: object) -> str:
    """A box says nothing, and PDF/A forbids it."""
    absent = {sign for signs in _without_font(document).values() for sign in signs}
    return page.translate({ord(sign): f"[{_code(sign)}]" for sign in absent}) if absent else page


def _code(sign: str) -> str:
    return f"U+{ord(sign):04X}"


def _without_font(document: object, absent: set[str] | None = None) -> dict[str, list[str]]:
    foreign = {
        text: [
            sign
            for sign in visible(text)
            if not sign.isspace() and ord(sign) not in bundled_signs()
        ]
        for text in _texts(document)
        if not text.isascii()
    }
    if absent is None:
        absent = _in_no_font({sign for signs in foreign.values() for sign in signs})
    return {text: [sign for sign in signs if sign in absent] for text, signs in foreign.items()}


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        if not (value.isascii() and value.isprintable()):
            yield value
    elif isinstance(value, dict | list | tuple):
        # Sorted, so that a record gives the same words before and after it was written.
        for item in map(value.get, sorted(value)) if isinstance(value, dict) else value:
            yield from _texts(item)


def _worded(message: str, signs_by_text: dict[str, list[str]]) -> list[str]:
    names = [
        _("“%(name)s”") % {"name": text[:60]} for text, signs in signs_by_text.items() if signs
    ]
    if not names:
        return []
    codes = {_code(sign): None for signs in signs_by_text.values() for sign in signs}
    return [message % {"codes": enumeration(list(codes)), "names": enumeration(names)}]


@cache
def bundled_signs() -> frozenset[int]:
    from fontTools.ttLib import TTFont

    with TTFont(RESOURCE_DIR / "static/fonts/SourceSans3-Regular.woff") as font:
        return frozenset(font.getBestCmap())


def _in_no_font(signs: set[str]) -> set[str]:
    with _probing:
        if new := sorted(signs - _printable.keys())[:MOST_PROBED]:
            try:
                boxes = _set_as_boxes(new)
            except RenderingFailed:
                return set()  # There will be no PDF, and the attempt says why.
            _printable.update({sign: sign not in boxes for sign in new})
    return {sign for sign in signs if not _printable.get(sign, True)}


def _set_as_boxes(signs: Iterable[str]) -> set[str]:
    """Only the typesetter knows which fonts it can fall back on."""
    weasyprint, boxes = load_weasyprint(), set[str]()
    with listening("weasyprint", ".notdef", boxes.add):
        weasyprint.HTML(string=f"<meta charset=utf-8><p>{escape(' '.join(signs))}").write_pdf()
    return boxes
