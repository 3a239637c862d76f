"""The layout of a block that is pasted into an election's table.

Unlike a file's, its names are known. A side without names is placed from the active cell on.
"""

import re
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.readers.cells.sheet import Position, Value, is_figure, is_percent, text_of
from elections.readers.labels import Label, is_detail, label_of, name_and_seats
from elections.readers.layout.doubts import rough_count
from elections.readers.layout.notes import Notes
from elections.readers.layout.outline import CORNERS
from elections.readers.layout.roles import CrossLayout, Line, labelled_in, names_in
from elections.readers.layout.unlabelled_lines import recognise_totals
from elections.readers.names import read_name
from elections.readers.outcome import Refusal
from elections.wording.counts import Count, shorten

# Smaller figures add up by chance.
SMALLEST_UNLABELLED_TOTAL = 100
_ROWS_SEARCHED = 20


class Side:
    """The election's parties or its districts, and the block's lines that stand for them."""

    def __init__(self, names: Sequence[str], start: int) -> None:
        self.names, self.start = names, start
        self.known = {name_key(name): index for index, name in enumerate(names)}
        self.lines: list[Line] = []
        self.targets: dict[int, int] = {}
        self.is_named = False

    def find(self, value: Value | None) -> int | None:
        text = text_of(value)
        spellings = (text, read_name(text), (name_and_seats(text) or [text])[0])
        return next((self.known[k] for k in map(name_key, spellings) if k in self.known), None)

    def count_in(self, values: Iterable[Value | None]) -> int:
        """A district may be called "3", so only names with a letter show a line of headings."""
        return sum(not is_figure(v) and v is not None and self.find(v) is not None for v in values)

    @property
    def room(self) -> int:
        return len(self.names) - self.start


class Block:
    def __init__(self, notes: Notes, width: int, parties: Side, districts: Side) -> None:
        self.sheet, self.notes, self.width = notes.sheet, notes, width
        self.parties, self.districts = parties, districts
        self.left_out: list[Position] = []
        # Why a line without a name was taken for a total, to be said if it does not add up.
        self.assumptions: list[str] = []
        upright, turned = self._outline(parties, districts), self._outline(districts, parties)
        is_upright = upright[0] >= turned[0]
        self.down, self.across = (parties, districts) if is_upright else (districts, parties)
        _names, heading_row, name_column = upright if is_upright else turned
        self.down.is_named, self.across.is_named = bool(name_column), bool(heading_row)
        self._find_lines(heading_row, name_column)

    def _outline(self, down: Side, across: Side) -> tuple[int, int, int]:
        """The number of names found, the row of headings and the column of names; 0 for none."""
        rows = self.sheet.rows
        in_column, column = max(
            (down.count_in(cells.get(c) for cells in rows.values()), -c)
            for c in range(1, min(self.width, 4) + 1)
        )
        column = -column if in_column else 0
        in_row, row = max(
            (across.count_in(v for c, v in rows[r].items() if c != column), -r)
            for r in list(rows)[:_ROWS_SEARCHED]
        )
        row = -row if in_row else self._numbers_as_headings(column, across)
        return in_row + in_column, row, column

    def _numbers_as_headings(self, column: int, across: Side) -> int:
        for row, cells in list(self.sheet.rows.items())[: _ROWS_SEARCHED if column else 0]:
            others = [v for c, v in cells.items() if c > column and label_of(v) is None]
            has_corner = column not in cells or label_of(cells[column]) in CORNERS
            if others and has_corner and all(across.find(value) is not None for value in others):
                return row
        return 0

    def _find_lines(self, heading_row: int, name_column: int) -> None:
        rows = self._body(heading_row, name_column)
        self.first_row = min(rows, default=0)
        columns = list(range(name_column + 1, self.width + 1))
        self.down.lines = [self._line(True, row, (row, name_column)) for row in rows]
        self.across.lines = [self._line(False, c, (heading_row, c)) for c in columns]
        for side, other in ((self.down, self.across), (self.across, self.down)):
            for line in side.lines:
                self._label(side, line, [self.sheet.get(*at) for at in line.cells(other.lines)])

    def _body(self, heading_row: int, name_column: int) -> list[int]:
        """The rows between the titles above and the notes below."""
        rows = [row for row in self.sheet.rows if row > heading_row]
        words = [row for row in rows if self._is_remark(row, name_column)]
        figures = [row for row in rows if self.sheet.rows[row] and row not in words]
        above = [row for row in words if figures and row < figures[0]]
        below = [row for row in words if figures and row > figures[-1]]
        first = figures[0] if above else heading_row + 1
        last = figures[-1] if below else self.sheet.last_row
        outside = [*range(1, heading_row), *above, *below]
        self.left_out += [(r, min(self.sheet.rows[r])) for r in outside if self.sheet.rows[r]]
        return [row for row in rows if first <= row <= last]

    def _is_remark(self, row: int, name_column: int) -> bool:
        cells = self.sheet.rows[row]
        if not cells or self.down.find(cells.get(name_column)) is not None:
            return False
        if any(map(is_figure, cells.values())):
            return is_detail(text_of(cells[min(cells)]))
        # Without names, a word alone may be a faulty count, whose row must keep its place.
        is_title = (
            self.width > 1 and len(cells) == 1 and re.search(r"[^\W\d]{4}", str(*cells.values()))
        )
        return bool(name_column or is_title or all(map(label_of, cells.values())))

    def _line(self, is_row: bool, index: int, heading_at: Position) -> Line:
        """A line without a heading is named by its first cell."""
        place = max(heading_at[0], 1), max(heading_at[1], 1)
        return Line(is_row, index, place, text_of(self.sheet.get(*heading_at)), None)

    def _label(self, side: Side, line: Line, cells: list[Value | None]) -> None:
        if not side.is_named or side.find(line.heading) is not None:
            return
        label, filled = label_of(line.heading), [cell for cell in cells if cell is not None]
        if label in (Label.TOTAL, Label.VOTES, Label.SEATS, Label.VOID):
            line.label = Label.TOTAL if label is Label.VOTES else label
        elif label or not any(map(is_figure, filled)) or all(map(is_percent, filled)):
            line.label = Label.OTHER

    def layout(self, seats: Sequence[object]) -> CrossLayout:
        """`seats` are the districts' own. Each side then has its `targets`."""
        sides = (self.parties, self.districts), (self.districts, self.parties)
        for side, _other in sides:
            self._start_at_a_name(side)
        self._recognise_seats(seats)
        for step in (self._name_by_position, self._recognise_last_total, self._recognise_sums):
            for side, other in sides:
                step(side, other)
        for side, _other in sides:
            self._find_targets(side)
        lines = self.down.lines + self.across.lines
        unread = [x.heading_at for x in lines if x.heading and x.label in (Label.VOID, Label.OTHER)]
        self.notes.left_out(self.left_out + unread)
        return CrossLayout(self.parties.lines, self.districts.lines)

    def _recognise_sums(self, side: Side, other: Side) -> None:
        """As in a file, but a name that the election knows is never a total."""
        if not side.is_named or any(
            side.find(x.heading) is None for x in side.lines if not x.label
        ):
            recognise_totals(self.notes, side.lines, other.lines)

    def _start_at_a_name(self, side: Side) -> None:
        """A single line belongs to the name in its corner or title, wherever it is pasted."""
        if side.is_named:
            return
        above = [cells for row, cells in self.sheet.rows.items() if row < self.first_row]
        named = {side.find(v) for cells in above for v in cells.values() if not is_figure(v)}
        named.discard(None)
        if len(named) == 1 == len(side.lines):
            side.start = named.pop() or 0
            self.left_out = [at for at in self.left_out if side.find(self.sheet.get(*at)) is None]

    def _recognise_seats(self, seats: Sequence[object]) -> None:
        """Without names, a first or last line is the seats if it holds exactly those."""
        parties, districts = self.parties, self.districts
        is_telling = len(parties.lines) > parties.room or len(districts.lines) > 1
        if parties.is_named or len(parties.lines) < 2 or not is_telling:
            return
        if districts.is_named:
            found = [(line, districts.find(line.heading)) for line in names_in(districts.lines)]
        else:
            found = list(zip(districts.lines, range(districts.start, len(seats)), strict=False))
        for line in (parties.lines[0], parties.lines[-1]):
            if all(
                rough_count(self.sheet, line.meet(x)) == seats[d] for x, d in found if d is not None
            ):
                line.label = Label.SEATS
                self.left_out.append(line.heading_at)
                return

    def _name_by_position(self, side: Side, other: Side) -> None:
        """One line too many is taken for the total."""
        if side.is_named:
            return
        lines = [line for line in side.lines if line.label is None]
        for line, name in zip(lines, side.names[side.start :], strict=False):
            line.heading = name
        surplus = lines[side.room :]
        for line in surplus:
            line.label = Label.OTHER
        filled = [x for x in surplus if any(self.sheet.get(*at) for at in x.cells(other.lines))]
        if not filled:
            return
        figures = (rough_count(self.sheet, at) for at in filled[0].cells(other.lines))
        if len(filled) > 1 or side.room < 2 or sum(figures) < SMALLEST_UNLABELLED_TOTAL:
            raise Refusal(self._too_large())
        filled[0].label, filled[0].heading = Label.TOTAL, _("Total")
        self.assumptions.append(self._too_large())

    def _recognise_last_total(self, side: Side, other: Side) -> None:
        """A last line that is about the sum of the others throughout is a total."""
        lines = names_in(side.lines)
        if side.is_named or len(lines) < 3 or labelled_in(side.lines, Label.TOTAL):
            return
        crossing: list[list[Count]] = [
            [rough_count(self.sheet, at) for at in line.cells(lines)]
            for line in names_in(other.lines)
        ]
        large = [each for each in crossing if each[-1] >= SMALLEST_UNLABELLED_TOTAL]
        near = sum(19 * each[-1] <= 20 * sum(each[:-1]) <= 21 * each[-1] for each in large)
        if near >= max(2, len(crossing) - 1):
            cause = _(
                "The figures that would go to “%(name)s” look like totals. If they are none, copy "
                "the block with its names."
            )
            self.assumptions.append(cause % {"name": shorten(lines[-1].heading)})
            lines[-1].label, lines[-1].heading = Label.TOTAL, _("Total")

    def _too_large(self) -> str:
        return _(
            "The block has %(rows)d × %(columns)d cells (rows × columns), but from this cell there "
            "is room for %(free_rows)d × %(free_columns)d."
        ) % {
            "rows": len(self.down.lines),
            "columns": len(self.across.lines),
            "free_rows": self.down.room,
            "free_columns": self.across.room,
        }

    def _find_targets(self, side: Side) -> None:
        for number, line in enumerate(line for line in side.lines if line.label is None):
            target = side.find(line.heading) if side.is_named else side.start + number
            if target is None and not line.heading:
                cause = _("These figures have no name, and are not the sum of the others.")
                self.notes.fault(line.heading_at, cause)
            elif target is None or target in side.targets.values():
                cause = _("“%(name)s” is unknown in this election, or appears twice.")
                self.notes.fault(line.heading_at, cause % {"name": shorten(line.heading)})
            else:
                side.targets[line.index] = target
