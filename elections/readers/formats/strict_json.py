"""JSON without surprises: no key twice, no NaN, and no number through a float."""

import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any, NoReturn

from django.utils.translation import gettext as _

from allocation.values.numerals import MAX_DIGITS
from elections.readers.cells.decoding import decode
from elections.readers.limits import MAX_CELLS, check_file_size, too_many_cells
from elections.readers.outcome import Refusal, at_line
from elections.wording.counts import shorten

TABLE_FORMAT = "seatproof-table/1"
MAX_DEPTH = 32


def parse_json(text: str) -> object:
    """A number with decimals arrives as the string that says it exactly."""
    if text.count(",") > 2 * MAX_CELLS:
        raise too_many_cells()
    try:
        document = json.loads(
            text,
            object_pairs_hook=_object,
            parse_int=_integer,
            parse_float=_decimal,
            parse_constant=_constant,
        )
        _check_depth_and_text(document, 1)
    except json.JSONDecodeError as error:
        cause = _("The file is not valid JSON at character %(column)d (%(reason)s).")
        raise Refusal(
            at_line(error.lineno, cause % {"column": error.colno, "reason": error.msg})
        ) from None
    except RecursionError:
        raise Refusal(_("The JSON is nested too deeply.")) from None
    return document


def is_json(text: str) -> bool:
    return re.match(r'\s*(\{|\[\s*([\[\]{"0-9]|$))', text) is not None


def json_in(data: bytes) -> object:
    """None if these bytes are no JSON."""
    check_file_size(len(data))
    try:
        text = decode(data)
    except Refusal:
        return None
    return parse_json(text) if is_json(text) else None


def table_document(data: bytes) -> dict[str, Any] | None:
    """The document, if these bytes are a table for real-valued scaling."""
    document = json_in(data)
    if isinstance(document, dict) and (
        document.get("format") == TABLE_FORMAT or "weights" in document
    ):
        return document
    return None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _value in pairs).most_common(1)[0][0]
        raise Refusal(_("The key “%(key)s” appears twice in one object.") % {"key": shorten(key)})
    return found


def _integer(text: str) -> int:
    if len(text.lstrip("-")) > MAX_DIGITS:
        _too_long(text)
    return int(text)


def _decimal(text: str) -> int | str:
    if len(text) > 3 * MAX_DIGITS or len(text.lower().partition("e")[2]) > 5:
        _too_long(text)
    number = Decimal(text)
    if abs(number.adjusted()) >= MAX_DIGITS:
        _too_long(text)
    return int(number) if number == int(number) else format(number, "f")


def _too_long(text: str) -> NoReturn:
    raise Refusal(_("“%(text)s” has more than 40 digits.") % {"text": shorten(text)})


def _constant(text: str) -> NoReturn:
    raise Refusal(_("“%(text)s” is not a number that JSON allows.") % {"text": text})


def _check_depth_and_text(value: object, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise RecursionError
    if isinstance(value, str) and re.search("[\ud800-\udfff]", value):
        raise Refusal(_("“%(text)s” holds half a character.") % {"text": shorten(value)})
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for item in value:
            if not isinstance(item, int):
                _check_depth_and_text(item, depth + 1)
