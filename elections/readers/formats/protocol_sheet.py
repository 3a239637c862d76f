"""Our sheet of protocols: a row for each line, and a column for each commune.

A row holds a list, a position, the line's name, a key that is never translated, and the figures.
A row with the key "commune" begins a block: it names the district, and then the communes.
"""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from allocation.values.parts import BALLOTS, name_key
from elections.readers.cells.sheet import Position, text_of
from elections.readers.figures.draft import Counts, settled_counts
from elections.readers.figures.markings import check_markings
from elections.readers.figures.table import Table
from elections.readers.outcome import Options
from elections.wording.counts import shorten

LIST_COLUMN, POSITION_COLUMN, NAME_COLUMN, KEY_COLUMN = 1, 2, 3, 4
_TEXTS = ("id", "counted")
_OF_A_LIST = ("votes", "additional", "candidate")

# A key, with the `name_key` of its list and a candidate's position, or with empty texts.
LineId = tuple[str, str, str]


@dataclass
class Column:
    """One commune's protocol, with the cell of each of its lines."""

    district: str
    commune: str
    at: Position
    cells: dict[LineId, Position] = field(default_factory=dict)


def line_id(key: str, party: str = "", position: object = "") -> LineId:
    return key, name_key(party), str(position or "")


def read_columns(table: Table, options: Options) -> tuple[list[Column], Counts]:
    """Faults and warnings are noted in `table`."""
    sheet, columns, block = table.sheet, list[Column](), dict[int, Column]()
    for row, cells in sorted(sheet.rows.items()):
        key = text_of(cells.get(KEY_COLUMN)).lower()
        filled = [column for column in sorted(cells) if column > KEY_COLUMN]
        if key == "commune":
            district = table.name_at((row, LIST_COLUMN))
            block = {c: Column(district, table.name_at((row, c)), (row, c)) for c in filled}
            columns += block.values()
        elif key in (*_TEXTS, *BALLOTS, *_OF_A_LIST):
            _add_line(table, row, key, block)
            for column in set(filled) - block.keys():
                table.fault((row, column), _("This figure stands under no commune."))
        elif filled and columns:
            cause = _("The row’s key, “%(key)s”, is not known.") % {"key": shorten(key)}
            table.fault((row, KEY_COLUMN), cause)
    figures = [at for c in columns for line, at in c.cells.items() if line[0] not in _TEXTS]
    table.votes = {(index, 0): at for index, at in enumerate(figures)}
    check_markings(table, set(figures), options)
    return columns, settled_counts(table, options)


def _add_line(table: Table, row: int, key: str, block: dict[int, Column]) -> None:
    party = table.name_at((row, LIST_COLUMN)) if key in _OF_A_LIST else ""
    position = table.name_at((row, POSITION_COLUMN)) if key == "candidate" else ""
    line = line_id(key, party, position)
    for index, column in block.items():
        if (first := column.cells.setdefault(line, (row, index))[0]) != row:
            table.repeated(
                (row, NAME_COLUMN), table.name_at((row, NAME_COLUMN)), (first, NAME_COLUMN)
            )
