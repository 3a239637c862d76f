"""A table with one row per list: district, party, votes and the district's seats."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from allocation.election import name_key
from elections.exchange.counts import shorten
from elections.exchange.labels import Label, is_note, label_of
from elections.exchange.limits import check_table_size
from elections.exchange.names import read_name
from elections.exchange.reading import Options, Refusal, some_of
from elections.exchange.sheets import Position, Sheet, Value, text_of
from elections.exchange.table import Table, Total, is_figure

_NEEDED = {Label.PARTY, Label.DISTRICT, Label.VOTES}


def list_heading_row(sheet: Sheet) -> int | None:
    for row in sorted(sheet.rows)[:200]:
        if set(map(label_of, sheet.rows[row].values())) >= _NEEDED:
            return row
    return None


def locate_list_table(sheet: Sheet, heading_row: int, options: Options) -> Table:
    return _ListTable(sheet, heading_row).locate(options)


@dataclass(frozen=True)
class _Sum:
    """A row of totals: of a district, of a party, or of all."""

    at: Position
    name: str
    party: str | None
    district: str | None


class _ListTable:
    def __init__(self, sheet: Sheet, heading_row: int) -> None:
        self.sheet, self.table, self.heading_row = sheet, Table(sheet), heading_row
        self.headings = sheet.rows[heading_row]
        self.rows = [
            row
            for row in sorted(sheet.rows)
            if row > heading_row and sheet.rows[row] != self.headings
        ]
        self.party, self.district = (
            self._name_column(Label.PARTY),
            self._name_column(Label.DISTRICT),
        )
        self.votes, *more = self._columns(Label.VOTES)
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

    def _columns(self, label: Label) -> list[int]:
        return [column for column, value in self.headings.items() if label_of(value) is label]

    def _name_column(self, label: Label) -> int:
        """Of "List" with numbers and "Party" with names, the latter."""
        return min(
            self._columns(label),
            key=lambda column: sum(is_figure(self.sheet.get(r, column)) for r in self.rows[:20]),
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
        if Label.TOTAL in (label, district_label):
            alone = self.district not in cells and row == self.rows[-1]
            of_party = self._key(party) if party and label is not Label.TOTAL else None
            of_district = None if district_label is Label.TOTAL else self._key(district)
            name = text_of(party if of_party else district if of_district else party or district)
            self.sums.append(_Sum(at, name, of_party, "" if alone and of_district else of_district))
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
            known[key] = len(names)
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
                everything = list(votes.values())
                sums = [everything, everything + [at for _district, at in self.void]]
                if total.district is not None:  # The last row may close the last district.
                    last = len(self.districts) - 1
                    sums.append([at for cell, at in votes.items() if cell[1] == last])
            self.table.totals.append(Total(total.at, total.name, sums))
