"""A table with one row per list: district, party, votes and the district's seats."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.exchange.counts import Count, shorten
from elections.exchange.doubts import (
    SAMPLE,
    near_totals,
    rough_count,
    skips_doubtful,
    statistics,
    subtotals,
)
from elections.exchange.labels import Label, heads_lists, is_note, label_of
from elections.exchange.limits import check_table_size
from elections.exchange.names import read_name
from elections.exchange.reading import Options, Refusal, some_of
from elections.exchange.sheets import Position, Sheet, Value, text_of
from elections.exchange.table import Table, Total, is_figure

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


def locate_list_table(sheet: Sheet, heading_row: int, options: Options) -> Table:
    lists = _ListTable(sheet, heading_row)
    table = lists.locate(options)
    doubtful = [] if table.faults else lists.doubtful_names()
    if skips_doubtful(table, doubtful, options):
        table = _ListTable(sheet, heading_row, skipped=doubtful).locate(options)
        table.open_options.add("doubtful")
    return table


@dataclass(frozen=True)
class _Sum:
    """A row of totals: of a district, of a party, or of all."""

    at: Position
    name: str
    party: str | None
    district: str | None
    # The district that stands last before the row, and that it may close.
    after: int


class _ListTable:
    def __init__(self, sheet: Sheet, heading_row: int, skipped: Sequence[Position] = ()) -> None:
        self.sheet, self.table, self.heading_row = sheet, Table(sheet), heading_row
        self.headings = sheet.rows[heading_row]
        self.labels = _column_labels(self.headings)
        self.rows = [
            row
            for row in sorted(sheet.rows)
            if row > heading_row and sheet.rows[row] != self.headings
        ]
        self.party, self.district = (
            self._name_column(Label.PARTY),
            self._name_column(Label.DISTRICT),
        )
        self.votes, *more = self._vote_columns()
        for column in more:
            self.table.fault(
                (heading_row, column),
                _("“%(name)s” is a second column of votes. Keep only the one that counts.")
                % {"name": shorten(text_of(self.headings[column]))},
            )
        self.seats = self._columns(Label.SEATS)
        self.last_column = max(self.headings)
        self.needed = max(self.party, self.district, self.votes)
        read = (self.party, self.district, self.votes, *self.seats)
        self.left_out = [(heading_row, column) for column in self.headings if column not in read]
        self.parties: dict[str, int] = {}
        self.districts: dict[str, int] = {}
        self.keys: dict[Value | None, str] = {}
        self.sums: list[_Sum] = []
        self.void: list[tuple[str, Position]] = []
        self.named_at: dict[tuple[int, str], Position] = {}
        self.skipped = {(column, self._key(sheet.get(row, column))) for row, column in skipped}
        self.left_out += skipped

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

    def doubtful_names(self) -> list[Position]:
        table = self.table

        def count(party: int, district: int) -> Count:
            return rough_count(self.sheet, table.votes.get((party, district)))

        parties, districts = range(len(table.parties)), range(len(table.districts))
        by_party = [[count(p, d) for d in districts[:SAMPLE]] for p in parties]
        by_district = [[count(p, d) for p in parties[:SAMPLE]] for d in districts]
        party_at = [self.named_at[self.party, name_key(name)] for name in table.parties]
        district_at = [self.named_at[self.district, name_key(name)] for name in table.districts]
        odd = subtotals(by_party) | near_totals(by_party)
        odd |= statistics([text_of(self.sheet.get(*at)) for at in party_at])
        return sorted([party_at[p] for p in odd] + [district_at[d] for d in subtotals(by_district)])

    def _name_column(self, label: Label) -> int:
        """Of two columns, that with names and not numbers; of "List" and "Party", the latter."""
        return min(
            self._columns(label),
            key=lambda column: (
                sum(is_figure(self.sheet.get(r, column) or 0) for r in self.rows[:20]),
                heads_lists(self.headings[column]),
            ),
        )

    def locate(self, options: Options) -> Table:
        table, sheet = self.table, self.sheet
        hidden = [row for row in self.rows if row in sheet.hidden_rows]
        skip = table.skips_hidden([sheet.cell_name(row, self.votes) for row in hidden], options)
        district_at: Position | None = None
        for row in self.rows:
            # A district that is named only in its first row, or merged, holds for those below.
            if self.district in sheet.rows[row]:
                district_at = row, self.district
            if not (skip and row in sheet.hidden_rows):
                self._read_row(row, district_at)
        if not table.votes:
            table.fault((self.heading_row, self.votes), _("No votes stand under these headings."))
            raise Refusal(*table.faults)
        if not any(table.seats):
            table.seats = []
            table.fault(
                (self.heading_row, self.district),
                _("The districts’ seats are missing. Add a row or a column headed “Seats”."),
            )
        self._add_totals()
        table.check_spellings()
        table.restore_order()
        self._mention_absent_lists()
        table.left_out(self.left_out)
        return table

    def _read_row(self, row: int, district_at: Position | None) -> None:
        table, cells = self.table, self.sheet.rows[row]
        party, votes, at = cells.get(self.party), cells.get(self.votes), (row, self.votes)
        district = self.sheet.get(*district_at) if district_at else None
        label, district_label = label_of(party), label_of(district)
        label = Label.TOTAL if label is Label.VOTES else label
        if self.skipped & {(self.party, self._key(party)), (self.district, self._key(district))}:
            return
        if Label.TOTAL in (label, district_label):
            alone = self.district not in cells and row == self.rows[-1]
            of_party = self._key(party) if party and label is not Label.TOTAL else None
            of_district = None if district_label is Label.TOTAL else self._key(district)
            name = text_of(party if of_party else district if of_district else party or district)
            of_district = None if alone else of_district
            self.sums.append(_Sum(at, name, of_party, of_district, len(self.districts) - 1))
        elif label is Label.VOID:
            self.void.append((self._key(district), at))
            self.left_out.append((row, self.party))
        elif label is Label.OTHER or self._is_note(cells):
            self.left_out.append((row, self.party if label else min(cells)))
        elif district_at is None or (party is None and votes is not None):
            missing = (row, self.party if district_at else self.district)
            table.fault(missing, _("The row has votes, but this name is missing."))
        else:
            d = self._index(district_at, self.districts, table.districts)
            if d == len(table.seats):
                table.seats.append([])
            if label is Label.SEATS:
                table.seats[d].append(at)
                return
            table.seats[d] += [(row, column) for column in self.seats]
            if party is not None:
                self._add_list(row, d)

    def _is_note(self, cells: dict[int, Value]) -> bool:
        figures = any(is_figure(cells.get(column)) for column in (self.votes, *self.seats))
        if self.votes in cells or figures:
            return not figures and not (self.party in cells and self.district in cells)
        first = text_of(cells[min(cells)])
        if self.party not in cells or (is_note(first) and not first.startswith("'")):
            return True
        return self.district not in cells and self._key(cells[self.party]) not in self.parties

    def _add_list(self, row: int, district: int) -> None:
        table, cells = self.table, self.sheet.rows[row]
        party = self._index((row, self.party), self.parties, table.parties)
        first = table.votes.setdefault((party, district), (row, self.votes))
        if first[0] != row:
            name = f"{table.parties[party]}, {table.districts[district]}"
            table.repeated((row, self.party), name, (first[0], self.party))
        table.check_width(row, self.needed)
        if max(cells) > self.last_column and is_figure(cells[max(cells)]):
            table.fault(
                (row, max(cells)),
                _("“%(text)s” stands in a column without a heading.")
                % {"text": shorten(text_of(cells[max(cells)]))},
            )

    def _key(self, value: Value | None) -> str:
        if value not in self.keys:
            self.keys[value] = name_key(read_name(text_of(value)))
        return self.keys[value]

    def _index(self, at: Position, known: dict[str, int], names: list[str]) -> int:
        key = self._key(self.sheet.get(*at))
        if key not in known:
            known[key], self.named_at[at[1], key] = len(names), at
            names.append(self.table.name_at(at))
            check_table_size(len(self.parties), len(self.districts))
        return known[key]

    def _mention_absent_lists(self) -> None:
        table = self.table
        absent = [
            f"{party} / {district}"
            for p, party in enumerate(table.parties)
            for d, district in enumerate(table.districts)
            if (p, d) not in table.votes
        ]
        if absent:
            message = _("Lists without a row were read as “does not stand”: %(lists)s.")
            table.warnings.append(message % {"lists": some_of(absent, 5)})

    def _add_totals(self) -> None:
        if len(self.sums) > 2 * (len(self.parties) + len(self.districts) + 1):
            raise Refusal(self.sheet.fault(*self.sums[-1].at, _("There are too many totals.")))
        votes = self.table.votes
        everything = list(votes.values())
        with_void = everything + [at for _district, at in self.void]
        for total in self.sums:
            p, d = self.parties.get(total.party or ""), self.districts.get(total.district or "")
            if total.party:
                sums = [[votes[k] for x in self.districts.values() if (k := (p or 0, x)) in votes]]
                sums = sums if p is not None else [[]]
            elif total.district:
                cells = [votes[k] for x in self.parties.values() if (k := (x, d or 0)) in votes]
                void = [at for district, at in self.void if district == total.district]
                sums = [cells, cells + void] if d is not None else [[]]
            else:
                keys = ((x, total.after) for x in self.parties.values())
                closed = [votes[key] for key in keys if key in votes]
                is_inside = 0 <= total.after < len(self.districts) - 1
                sums = [closed] if is_inside else [everything, with_void, closed]
            self.table.totals.append(Total(total.at, total.name, sums))
