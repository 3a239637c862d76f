"""Text with commas, semicolons or tabs between its fields, as a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from django.utils.translation import gettext as _

from elections.readers.cells.sheet import Sheet, Value
from elections.readers.labels import Label, label_of
from elections.readers.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, ShapeCheck, too_many_cells
from elections.readers.outcome import Refusal, at_line
from elections.wording.counts import tidy

_SEPARATORS = "\t;,"
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*(?=[\r\n])', re.IGNORECASE)
_LINE_END = re.compile(r"\r\n?|\n")
# Some programs write ="123" to make Excel keep a field as text.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


def read_delimited(text: str, known_separator: str = "") -> Sheet:
    text, separator = split_off_separator(text)
    separator = known_separator or separator
    sheet, filled = Sheet(separator=separator), 0
    shape = ShapeCheck()
    for number, fields in records(text, separator):
        if len(fields) > 10 * MAX_COLUMNS:
            raise too_many_cells()
        cells: dict[int, Value] = {}
        for column, field in enumerate(fields, 1):
            if field and (field := tidy(field)):
                kept = _KEPT_AS_TEXT.fullmatch(field) if field[0] == "=" else None
                cells[column] = kept[1].strip() or field if kept else field
        if cells:
            filled += len(cells)
            shape.add_row(len(cells))
            if filled > MAX_CELLS or max(cells) > MAX_COLUMNS:
                raise too_many_cells()
            sheet.rows[number], sheet.widths[number] = cells, len(fields)
    return sheet


def split_off_separator(text: str) -> tuple[str, str]:
    """The text without Excel's `sep=` line, and the separator that it declares or suggests."""
    text = _without_empty_end(text.removesuffix("\x1a"))
    if max(text.count("\n"), text.count("\r")) > 2 * MAX_ROWS:
        raise too_many_cells()
    if (declared := _DECLARED.match(text)) and declared[1] in _SEPARATORS + "|":
        return text[declared.end() :], declared[1]
    return text, max(_SEPARATORS, key=lambda separator: _fitness(text[:200_000], separator))


def _without_empty_end(text: str) -> str:
    """A spreadsheet may save its empty rows down to the last of a million."""
    line_end = _LINE_END.search(text, len(text.rstrip(_SEPARATORS + " \r\n")))
    return text[: line_end.end()] if line_end else text


def records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the row in which a spreadsheet would show it."""
    # Spaces after a closing quote would pass for a broken quotation.
    text = re.sub(rf'(?<=[^"{separator} ]") +(?=[{separator}\r\n]|$)', "", text)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    number = 0
    try:
        for number, fields in enumerate(reader, 1):
            yield number, fields
    except csv.Error:
        cause = _("A quotation mark is not closed properly, or a field is far too long.")
        raise Refusal(at_line(number + 1, cause)) from None


def _fitness(sample: str, separator: str) -> tuple[bool, int]:
    """Whether the separator sets a known label free, and how many rows it splits alike."""
    reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = [row for row in islice(reader, 200) if len(row) > 1]
    except csv.Error:
        return False, 0
    labelled = any(
        label_of(field) in (Label.SEATS, Label.PARTY, Label.DISTRICT)
        for row in rows
        for field in row[:50]
    )
    return labelled, max(Counter(map(len, rows)).values(), default=0)
