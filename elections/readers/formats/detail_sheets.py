"""The candidates and communes of our own workbooks, added to what their vote table gave."""

from typing import Any

from django.utils.translation import gettext as _

from allocation.values.fields import read_number
from allocation.values.numerals import write_count
from allocation.values.parts import BALLOTS, given, name_key
from elections.readers.cells.sheet import Position, Sheet
from elections.readers.figures.draft import Counts, settled_counts
from elections.readers.figures.markings import check_markings
from elections.readers.figures.table import Table
from elections.readers.formats.own_results import is_called_elected, words_for_elected
from elections.readers.formats.protocol_sheet import NAME_COLUMN, Column, line_id, read_columns
from elections.readers.formats.rosters import has_headings, read_roster
from elections.readers.formats.rules_sheet import TRUTH
from elections.readers.outcome import Draft, Options, Published, Refusal
from elections.wording.counts import Blank, shorten

Entry = dict[str, Any]


def add_details(
    draft: Draft, candidates: Sheet | None, communes: Sheet | None, options: Options
) -> None:
    """Where communes give them, a list's or a candidate's empty cell takes their sum."""
    details = _Details(draft, options)
    if candidates:
        details.read_candidates(candidates)
    if communes:
        details.read_communes(communes)
    details.settle_empty_cells()


class _Details:
    def __init__(self, draft: Draft, options: Options) -> None:
        self.draft, self.document, self.options = draft, draft.document, options
        self.parties, self.districts = (
            {name_key(line["name"]): index for index, line in enumerate(self.document[side])}
            for side in ("parties", "districts")
        )
        self.standing: dict[int, list[Entry]] = {}
        self.counted: dict[int, list[Entry]] = {}
        # The fault to report if a candidate's empty cell cannot be filled, by the entry's id.
        self.if_empty: dict[int, str] = {}

    def _end(self, table: Table) -> None:
        if table.faults:
            raise Refusal(*table.faults)
        self.draft.open_options |= table.open_options

    def _known(self, table: Table, at: Position, name: str, known: dict[str, int]) -> int:
        if name and name_key(name) not in known:
            table.fault(at, _("“%(name)s” is not in the vote table.") % {"name": shorten(name)})
        return known.get(name_key(name), 0)

    def read_candidates(self, sheet: Sheet) -> None:
        table = Table(sheet)
        if not has_headings(sheet, "candidates"):
            raise Refusal(sheet.fault(1, 1, _("The headings of the candidates are missing.")))
        rows = read_roster(table, "candidates")
        table.warnings.clear()  # Rank and outcome are left out, and calculated again.
        table.votes = {
            (k, 0): row.cells["votes"] for k, row in enumerate(rows) if "votes" in row.cells
        }
        check_markings(table, set(table.votes.values()), self.options)
        counts, entries = settled_counts(table, self.options), []
        words = words_for_elected()
        self.draft.published = Published(
            elected=frozenset(
                (row.party, row.district, row.place)
                for row in rows
                if is_called_elected(sheet, row.cells["name"][0], words)
            )
        )
        for row in rows:
            self._known(table, row.cells["party"], row.party, self.parties)
            district = self._known(table, row.cells["district"], row.district, self.districts)
            if not row.place:
                table.fault(
                    row.cells.get("place", row.cells["name"]), _("The position is missing.")
                )
            at = row.cells.get("votes", row.cells["name"])
            entry: Entry = {"party": row.party, "district": row.district, "position": row.place}
            entry |= {"name": row.name, "votes": _written(counts, at)}
            entry |= given({"number": row.code or None, "details": row.details or None})
            entries.append(entry)
            self.standing.setdefault(district, []).append(entry)
            if entry["votes"] is None:
                self.if_empty[id(entry)] = sheet.fault(
                    *at, _("Enter the votes; 0 if there are none.")
                )
        self._end(table)
        self.draft.warnings += table.warnings
        self.document["candidates"] = entries

    def read_communes(self, sheet: Sheet) -> None:
        table = Table(sheet)
        columns, counts = read_columns(table, self.options)
        self._end(table)
        self.document["communes"] = [self._commune(table, column, counts) for column in columns]
        self._end(table)
        self.draft.warnings += table.warnings

    def _commune(self, table: Table, column: Column, counts: Counts) -> Entry:
        district = self._known(table, (column.at[0], 1), column.district, self.districts)
        cells, standing = dict(column.cells), self.standing.get(district, [])
        code, word = (
            table.name_at(at) if (at := cells.pop(line_id(key), None)) else ""
            for key in ("id", "counted")
        )
        ballots = {key: _written(counts, cells.pop(line_id(key), None)) for key in BALLOTS}
        lists = [cells.pop(line_id("votes", p["name"]), None) for p in self.document["parties"]]
        persons = [
            cells.pop(line_id("candidate", c["party"], c["position"]), None) for c in standing
        ]
        for at in cells.values():
            table.fault((at[0], NAME_COLUMN), _("The other sheets have no such list or candidate."))
        for at, entry in zip(persons, standing, strict=True):
            if at and name_key(name := table.name_at((at[0], NAME_COLUMN))) != name_key(
                entry["name"]
            ):
                cause = _("“%(name)s” is “%(other)s” on the sheet of the candidates.")
                table.fault(
                    (at[0], NAME_COLUMN),
                    cause % {"name": shorten(name), "other": shorten(entry["name"])},
                )
        votes, own = ([_written(counts, at) for at in part] for part in (lists, persons))
        if word and word.lower() not in TRUTH:
            table.fault(column.cells[line_id("counted")], _("Write yes or no."))
        counted = TRUTH.get(word.lower(), any(n is not None for n in votes))
        has_own = any(n is not None for n in own)
        for at in lists * counted + persons * has_own:
            if at is None:
                table.fault(column.at, _("A row of this commune’s lists or candidates is missing."))
            elif counts[at] is Blank.NOT_ENTERED:
                table.fault(at, _("Enter the votes; 0 if there are none."))
        entry = {"name": column.commune, "district": column.district, "id": code or None, **ballots}
        entry |= {"votes": votes, "counted": counted}
        entry = given(entry | {"candidate_votes": [n or 0 for n in own] if has_own else None})
        self.counted.setdefault(district, []).extend([entry] * counted)
        return entry

    def settle_empty_cells(self) -> None:
        votes, faults = self.document["votes"], []
        for party, district in sorted(self.draft.empty):
            if counted := self.counted.get(district):
                votes[party][district] = _sum([commune["votes"][party] for commune in counted])
                self.draft.empty.remove((party, district))
        for district, standing in self.standing.items():
            rows = [
                c["candidate_votes"]
                for c in self.counted.get(district, ())
                if "candidate_votes" in c
            ]
            is_blank = all(entry["votes"] is None for entry in standing)
            if is_blank and not rows:
                self.draft.not_final.append(self.document["districts"][district]["name"])
            for k, entry in enumerate(standing):
                if entry["votes"] is None:
                    faults += [] if rows or is_blank else [self.if_empty[id(entry)]]
                    entry["votes"] = _sum([row[k] for row in rows]) or 0
                if (party := self.parties[name_key(entry["party"])], district) in self.draft.empty:
                    votes[party][district] = 0  # A list with candidates stands.
        if faults:
            raise Refusal(*faults)


def _written(counts: Counts, at: Position | None) -> int | str | None:
    count = counts.get(at, Blank.NOT_ENTERED) if at else Blank.NOT_ENTERED
    return None if isinstance(count, Blank) else write_count(count)


def _sum(counts: list[int | str | None]) -> int | str | None:
    numbers = [read_number(count, "") for count in counts if count is not None]
    return write_count(sum(numbers)) if numbers else None
