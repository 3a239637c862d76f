"""The cells of a table with one row per list."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.readers.cells.sheet import Position, is_figure, text_of
from elections.readers.figures.table import Table, Total
from elections.readers.labels import Label, label_of
from elections.readers.layout.notes import Notes
from elections.readers.layout.roles import ListLayout, ListRow
from elections.readers.limits import check_table_size
from elections.readers.names import key_of
from elections.readers.outcome import Refusal, some_of
from elections.wording.counts import shorten


@dataclass(frozen=True)
class _Sum:
    """A row of totals: of a district, of a party, or of all."""

    at: Position
    name: str
    party: str | None
    district: str | None
    # The district that stands last before the row, and that it may close.
    after: int


class ListTable:
    """`table` is the result; `party_cells` and `district_cells` hold each name's first cell."""

    def __init__(self, layout: ListLayout, notes: Notes) -> None:
        self.layout, self.sheet, self.table = layout, notes.sheet, Table(**vars(notes))
        self.last_column = max(self.sheet.rows[layout.heading_row])
        self.parties: dict[str, int] = {}
        self.districts: dict[str, int] = {}
        self.sums: list[_Sum] = []
        self.void: list[tuple[str, Position]] = []
        self.named_at: dict[tuple[int, str], Position] = {}
        for row in layout.rows:
            self._read_row(row)
        self._check()
        self.party_cells = [self.named_at[layout.party, name_key(n)] for n in self.table.parties]
        self.district_cells = [
            self.named_at[layout.district, name_key(n)] for n in self.table.districts
        ]

    def _check(self) -> None:
        table, layout = self.table, self.layout
        if not table.votes:
            table.fault(
                (layout.heading_row, layout.votes), _("No votes stand under these headings.")
            )
            raise Refusal(*table.faults)
        if not any(table.seats):
            table.seats_missing_at = layout.heading_row, layout.district
        self._add_totals()
        table.check_spellings()
        table.restore_order()
        self._mention_absent_lists()

    def _read_row(self, row: ListRow) -> None:
        table, layout, cells = self.table, self.layout, self.sheet.rows[row.index]
        party, at = cells.get(layout.party), (row.index, layout.votes)
        district = text_of(self.sheet.get(*row.district_at)) if row.district_at else ""
        if row.label is Label.TOTAL:
            self._add_sum(row.index, text_of(party), district)
        elif row.label is Label.VOID:
            self.void.append((key_of(district), at))
        elif row.label is Label.OTHER:
            return
        elif row.district_at is None or (party is None and layout.votes in cells):
            missing = (row.index, layout.party if row.district_at else layout.district)
            table.fault(missing, _("The row has votes, but this name is missing."))
        else:
            d = self._index(row.district_at, self.districts, table.districts)
            if d == len(table.seats):
                table.seats.append([])
            if row.label is Label.SEATS:
                table.seats[d].append(at)
                return
            table.seats[d] += [(row.index, column) for column in layout.seats]
            if party is not None:
                self._add_list(row.index, d)

    def _add_sum(self, row: int, party: str, district: str) -> None:
        layout = self.layout
        alone = layout.district not in self.sheet.rows[row] and row == layout.rows[-1].index
        is_named = party and label_of(party) not in (Label.TOTAL, Label.VOTES)
        of_party = key_of(party) if is_named else None
        of_district = None if label_of(district) is Label.TOTAL else key_of(district)
        name = party if of_party else district if of_district else party or district
        of_district = None if alone else of_district
        self.sums.append(
            _Sum((row, layout.votes), name, of_party, of_district, len(self.districts) - 1)
        )

    def _add_list(self, row: int, district: int) -> None:
        table, layout, cells = self.table, self.layout, self.sheet.rows[row]
        party = self._index((row, layout.party), self.parties, table.parties)
        first = table.votes.setdefault((party, district), (row, layout.votes))
        if first[0] != row:
            name = f"{table.parties[party]}, {table.districts[district]}"
            table.repeated((row, layout.party), name, (first[0], layout.party))
        table.check_width(row, max(layout.party, layout.district, layout.votes))
        if max(cells) > self.last_column and is_figure(cells[max(cells)]):
            table.fault(
                (row, max(cells)),
                _("“%(text)s” stands in a column without a heading.")
                % {"text": shorten(text_of(cells[max(cells)]))},
            )

    def _index(self, at: Position, known: dict[str, int], names: list[str]) -> int:
        key = key_of(text_of(self.sheet.get(*at)))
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
