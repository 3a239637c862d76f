"""The districts' seats on a sheet of their own, beside a vote table that lacks them."""

from collections.abc import Iterable
from dataclasses import replace

from django.utils.translation import gettext as _

from elections.readers.cells.sheet import Sheet, Value, text_of
from elections.readers.labels import Label, label_of
from elections.readers.layout.outline import find_outline
from elections.readers.names import key_of
from elections.wording.counts import shorten


def with_seats(sheet: Sheet, others: Iterable[Sheet], warnings: list[str]) -> Sheet:
    """The sheet with a line of seats added, if just one other sheet gives them for its names."""
    lists = [(o, seats) for o in others if not o.hidden and (seats := _seats_by_name(o))]
    if not lists or (outline := find_outline(sheet)) is None:
        return sheet
    top, left = outline.heading_row, outline.name_column
    across = {column: value for column, value in sheet.rows[top].items() if column != left}
    down = {row: cells[left] for row, cells in sheet.rows.items() if row > top and left in cells}
    if Label.SEATS in map(label_of, [*across.values(), *down.values()]):
        return sheet
    found = [
        (other, side, placed)
        for other, seats in lists
        for side in (across, down)
        if len(placed := _placed(seats, side)) == len(seats)
    ]
    if len(found) != 1:
        return sheet
    other, side, placed = found[0]
    rows = {row: dict(cells) for row, cells in sheet.rows.items()}
    if side is across:
        rows[sheet.last_row + 1] = {left: "Seats", **placed}
    else:
        column = max(max(cells) for cells in rows.values()) + 1
        for row, value in {top: "Seats", **placed}.items():
            rows[row][column] = value
    warnings.append(
        _("The seats were read from sheet “%(sheet)s”.") % {"sheet": shorten(other.title)}
    )
    return replace(sheet, rows=rows)


def _placed(seats: dict[str, int], side: dict[int, Value]) -> dict[int, Value]:
    return {
        index: seats[key_of(text_of(name))]
        for index, name in side.items()
        if key_of(text_of(name)) in seats
    }


def _seats_by_name(sheet: Sheet) -> dict[str, int]:
    """Empty unless the sheet is just two columns: districts, and whole numbers headed "Seats"."""
    pairs = [[cells[c] for c in sorted(cells)] for _row, cells in sorted(sheet.rows.items())]
    pairs = [pair for pair in pairs if len(pair) > 1 and label_of(pair[0]) is not Label.TOTAL]
    if not pairs or list(map(label_of, pairs[0])) != [Label.DISTRICT, Label.SEATS]:
        return {}
    seats = {key_of(text_of(pair[0])): pair[1] for pair in pairs[1:] if isinstance(pair[1], int)}
    return seats if len(seats) == len(pairs) - 1 else {}
