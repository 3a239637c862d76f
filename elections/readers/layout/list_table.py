"""Guessing the layout of a table with one row per list: district, party, votes and seats."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from elections.readers.cells.sheet import Position, Sheet, Value, is_figure, text_of
from elections.readers.labels import Label, heads_lists, is_note, label_of
from elections.readers.layout.notes import Notes
from elections.readers.layout.roles import ListLayout, ListRow
from elections.readers.names import key_of
from elections.readers.outcome import Options
from elections.wording.counts import shorten

_NEEDED = {Label.PARTY, Label.DISTRICT, Label.VOTES}
_LARGE_DISTRICTS = ("canton", "kanton", "cantone", "state", "land", "county", "ward")


def list_heading_row(sheet: Sheet) -> int | None:
    for row in sorted(sheet.rows)[:200]:
        has_text = sum(isinstance(value, str) for value in sheet.rows[row].values()) >= len(_NEEDED)
        if has_text and set(_column_labels(sheet.rows[row]).values()) >= _NEEDED:
            return row
    return None


def _column_labels(headings: dict[int, Value]) -> dict[int, Label | None]:
    """If no heading says it better, "Canton" is the district and "Total" the votes."""
    labels = {column: label_of(value) for column, value in headings.items()}
    found = set(labels.values())
    for column, value in headings.items():
        if Label.DISTRICT not in found and text_of(value).casefold() in _LARGE_DISTRICTS:
            labels[column] = Label.DISTRICT if Label.VOTES in found else None
        elif labels[column] is Label.TOTAL and not found & {Label.VOTES, None}:
            labels[column] = Label.VOTES
    return labels


def guess_list_layout(
    notes: Notes, heading_row: int, options: Options, skipped: Sequence[Position] = ()
) -> ListLayout:
    """The rows of the parties and districts that the cells `skipped` name are left out."""
    return _Guess(notes, heading_row, skipped).layout(options)


class _Guess:
    def __init__(self, notes: Notes, heading_row: int, skipped: Sequence[Position]) -> None:
        sheet = notes.sheet
        self.sheet, self.notes, self.heading_row = sheet, notes, heading_row
        self.headings = sheet.rows[heading_row]
        self.labels = _column_labels(self.headings)
        self.rows = [
            row
            for row in sorted(sheet.rows)
            if row > heading_row and sheet.rows[row] != self.headings
        ]
        self.party, self.district = map(self._name_column, (Label.PARTY, Label.DISTRICT))
        self.votes, *more = self._vote_columns()
        for column in more:
            self.notes.fault(
                (heading_row, column),
                _("“%(name)s” is a second column of votes. Keep only the one that counts.")
                % {"name": shorten(text_of(self.headings[column]))},
            )
        self.seats = self._columns(Label.SEATS)
        read = (self.party, self.district, self.votes, *self.seats)
        self.left_out = [(heading_row, column) for column in self.headings if column not in read]
        self.left_out += skipped
        self.skipped = {
            (column, key_of(text_of(sheet.get(row, column)))) for row, column in skipped
        }
        self.parties: set[str] = set()

    def _columns(self, label: Label) -> list[int]:
        return [column for column, found in self.labels.items() if found is label]

    def _repeats(self, column: int) -> bool:
        """Whether a column has one figure for all the lists of a district, or of a party."""
        rows = [row for row in self.rows[:200] if is_figure(self.sheet.get(row, column))]
        for names in (self.district, self.party):
            pairs = {(self.sheet.get(row, names), self.sheet.get(row, column)) for row in rows}
            if len(pairs) == len(dict(pairs)) and 2 * len(pairs) <= len(rows):
                return True
        return False

    def _vote_columns(self) -> list[int]:
        votes, totals = self._columns(Label.VOTES), self._columns(Label.TOTAL)
        own = [column for column in votes if not self._repeats(column)] or votes
        # A total in every row may be the list's: its votes and its additional votes.
        full = (c for c in totals if all(self.sheet.get(r, c) for r in self.rows[:2]))
        return own + [column for column in full if not self._repeats(column)]

    def _name_column(self, label: Label) -> int:
        """Of two columns, that with names and not numbers; of "List" and "Party", the latter."""
        return min(
            self._columns(label),
            key=lambda column: (
                sum(is_figure(self.sheet.get(r, column) or 0) for r in self.rows[:20]),
                heads_lists(self.headings[column]),
            ),
        )

    def layout(self, options: Options) -> ListLayout:
        notes, sheet = self.notes, self.sheet
        hidden = [row for row in self.rows if row in sheet.hidden_rows]
        skip = notes.skips_hidden([sheet.cell_name(row, self.votes) for row in hidden], options)
        district_at: Position | None = None
        rows = []
        for row in self.rows:
            # A district that is named only in its first row, or merged, holds for those below.
            if self.district in sheet.rows[row]:
                district_at = row, self.district
            if not (skip and row in sheet.hidden_rows):
                rows.append(ListRow(row, district_at, self._label(row, district_at)))
        notes.left_out(self.left_out)
        return ListLayout(self.heading_row, self.party, self.district, self.votes, self.seats, rows)

    def _label(self, row: int, district_at: Position | None) -> Label | None:
        cells = self.sheet.rows[row]
        party, district = (
            cells.get(self.party),
            self.sheet.get(*district_at) if district_at else None,
        )
        label, party_key = label_of(party), key_of(text_of(party))
        if self.skipped & {(self.party, party_key), (self.district, key_of(text_of(district)))}:
            return Label.OTHER
        if label in (Label.TOTAL, Label.VOTES) or label_of(district) is Label.TOTAL:
            return Label.TOTAL
        if label in (Label.VOID, Label.OTHER) or self._is_note(cells):
            self.left_out.append((row, self.party if label else min(cells)))
            return Label.VOID if label is Label.VOID else Label.OTHER
        if label is Label.SEATS:
            return label
        if district_at and party is not None:
            self.parties.add(party_key)
        return None

    def _is_note(self, cells: dict[int, Value]) -> bool:
        figures = any(is_figure(cells.get(column)) for column in (self.votes, *self.seats))
        if self.votes in cells or figures:
            return not figures and not (self.party in cells and self.district in cells)
        first = text_of(cells[min(cells)])
        if self.party not in cells or (is_note(first) and not first.startswith("'")):
            return True
        return self.district not in cells and key_of(text_of(cells[self.party])) not in self.parties
