"""The figures of a table whose columns a person has named."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from allocation.values.numerals import write_count
from allocation.values.parts import FORMAT, name_key
from elections.readers.cells.sheet import Position, text_of
from elections.readers.figures.draft import Counts, settled_counts, warn_of_oddities
from elections.readers.figures.markings import check_markings
from elections.readers.figures.seats import completed_seats, seats_in, seats_won
from elections.readers.figures.table import Table
from elections.readers.labels import Label, is_yes, label_of, without_footnote
from elections.readers.layout.doubts import (
    doubtful_names,
    rough_count,
    skips_doubtful,
    sums_of_all_others,
)
from elections.readers.layout.named_columns import NamedColumns
from elections.readers.layout.named_rows import Entry, entries_of
from elections.readers.limits import MAX_CELLS, check_table_size, too_many_cells
from elections.readers.names import loose_key
from elections.readers.outcome import Draft, Options, Published, Refusal, Seats, some_of
from elections.wording.counts import Blank, Count, count_text, shorten

Figure = Count | Blank
# A role with the key of a name. A commune also has its district's.
Line = tuple[str, ...]


@dataclass
class _List:
    """Its rows by commune, and its candidates' rows by name and commune. "" is no commune."""

    rows: dict[str, list[Entry]] = field(default_factory=dict)
    candidates: dict[str, dict[str, Entry]] = field(default_factory=dict)


def named_draft(named: NamedColumns, options: Options) -> Draft:
    table = Table(named.sheet)
    if len(named.sheet.rows) * len(named["votes"]) > MAX_CELLS:
        raise too_many_cells()
    entries = entries_of(table, named, options)
    reader = _Reader(table, named, options, entries)
    doubtful = {} if table.faults else reader.doubtful()
    if skips_doubtful(table, sorted(doubtful.values()), options):
        table.left_out(sorted(doubtful.values()))
        kept = [entry for entry in entries if doubtful.keys().isdisjoint(_lines_of(entry))]
        reader = _Reader(table, named, options, kept)
    return reader.draft()


def _lines_of(entry: Entry) -> tuple[Line, ...]:
    party, district, commune = (name_key(entry.name(r)) for r in ("party", "district", "commune"))
    lines: list[Line] = [("party", party), ("district", district)]
    return (*lines, ("commune", commune, district)) if commune else tuple(lines)


class _Reader:
    def __init__(
        self, table: Table, named: NamedColumns, options: Options, entries: Sequence[Entry]
    ) -> None:
        self.table, self.named, self.options, self.entries = table, named, options, entries
        self.first: dict[str, dict[str, tuple[str, Position]]] = {"party": {}, "district": {}}
        self.communes: dict[str, dict[str, str]] = {}
        self.lists: dict[tuple[str, str], _List] = {}
        self.counts: Counts = {}
        for entry in entries:
            if entry.label is None:
                self._add(entry)
        table.parties, table.districts = (
            [name for name, _at in side.values()] for side in self.first.values()
        )
        if not self.lists:
            raise Refusal(*table.faults, _("No votes stand under these headings."))

    def _add(self, entry: Entry) -> None:
        party, district, commune, person = (
            name_key(entry.name(role)) for role in ("party", "district", "commune", "candidate")
        )
        for role, key in (("party", party), ("district", district)):
            if key not in self.first[role]:
                self.first[role][key] = entry.names[role]
                self.table.name_at(entry.names[role][1])
                check_table_size(*map(len, self.first.values()))
        self.communes.setdefault(district, {}).setdefault(commune, entry.name("commune"))
        own = self.lists.setdefault((party, district), _List())
        rows = own.rows.setdefault(commune, [])
        rows.append(entry)
        twin = rows[0]
        if self.named["candidate"]:
            twin = own.candidates.setdefault(person, {}).setdefault(commune, entry)
        if twin is not entry and (self.named["candidate"] or not self.options.repeated):
            name = ", ".join(name for name, _at in entry.names.values())
            at = max(at for _name, at in entry.names.values())
            self.table.repeated(at, name, (twin.row, at[1]))

    def doubtful(self) -> dict[Line, Position]:
        """The parties, districts and communes that may be sums or statistics."""
        sheet, firsts = self.named.sheet, dict[Line, Position]()
        figures: dict[tuple[Line, ...], Count] = {}
        for entry in (rows[0] for own in self.lists.values() for rows in own.rows.values()):
            lines = _lines_of(entry)
            figures[lines] = sum(rough_count(sheet, at) for at in entry.cells["votes"])
            for line in lines:
                firsts.setdefault(line, entry.names[line[0]][1])
        found = {line: firsts[line] for line in sums_of_all_others(figures)}
        parties, districts = (list(side) for side in self.first.values())
        votes = {
            (p, d): next(iter(own.rows.values()))[0].cells["votes"][0]
            for p, party in enumerate(parties)
            for d, district in enumerate(districts)
            if (own := self.lists.get((party, district))) and len(own.rows) == 1
        }
        cells = ([at for _name, at in side.values()] for side in self.first.values())
        odd = doubtful_names(sheet, votes, *cells)
        return found | {line: at for line, at in firsts.items() if at in odd}

    def draft(self) -> Draft:
        table = self.table
        figures = [
            at
            for entry in self.entries
            if entry.label is None
            for at in (*entry.cells["votes"], *entry.cells["candidate-votes"])
        ]
        table.votes = {(index, 0): at for index, at in enumerate(figures)}
        check_markings(table, set(figures), self.options)
        self.counts = settled_counts(table, self.options)
        won = {key: self._won(own) for key, own in self.lists.items()}
        seats = self._seats(won)
        by_commune = {
            key: {commune: self._votes(rows) for commune, rows in own.rows.items()}
            for key, own in self.lists.items()
        }
        draft = Draft({"format": FORMAT}, seatless=table.seatless)
        self._write_table(draft, seats, by_commune)
        elected = self._write_candidates(draft)
        table.refuse_if_faulty()
        self._check_totals(by_commune)
        self._say_what_was_assumed()
        warn_of_oddities(table, self.counts)
        draft.published = Published({self._names(key): n for key, n in won.items()}, elected)
        draft.warnings, draft.open_options = table.warnings, table.open_options
        return draft

    def _say_what_was_assumed(self) -> None:
        table, bare = self.table, dict[object, list[str]]()
        for role, side in self.first.items():
            for name, _at in side.values():
                bare.setdefault((role, loose_key(without_footnote(name))), []).append(name)
        added = [
            " / ".join(self._names(key))
            for key, own in self.lists.items()
            if not self.named["candidate"] and any(len(rows) > 1 for rows in own.rows.values())
        ]
        for message, concerned in (
            (
                _("These names differ only slightly, and were read as different ones: %(names)s."),
                [name for names in bare.values() if len(names) > 1 for name in names],
            ),
            (_("Several rows were added up, with any seats won, for: %(names)s."), added),
        ):
            table.warnings += [message % {"names": some_of(concerned)}] if concerned else []
        if self.named["votes"] == self.named["candidate-votes"]:
            table.warnings.append(_("A list’s votes were taken to be the sum of its candidates’."))

    def _names(self, key: tuple[str, str]) -> tuple[str, str]:
        return self.first["party"][key[0]][0], self.first["district"][key[1]][0]

    def _figure(self, cells: Iterable[Position]) -> Figure:
        return _added(self.counts.get(at, 0) for at in cells)

    def _once(self, found: Sequence[tuple[Figure, Position]]) -> Figure:
        """A figure that is repeated in several rows, or left empty in all but one."""
        filled = [pair for pair in found if pair[0] is not Blank.NOT_ENTERED] or found
        for figure, at in filled:
            if figure != filled[0][0]:
                cause = _("This list has %(count)s here, but %(first)s in %(cell)s.")
                values = {"count": count_text(figure), "first": count_text(filled[0][0])}
                cell = self.table.sheet.cell_name(*filled[0][1])
                self.table.fault(at, cause % (values | {"cell": cell}))
        return filled[0][0]

    def _of_rows(self, found: Sequence[tuple[Figure, Position]]) -> Figure:
        if self.named["candidate"]:
            return self._once(found)
        return _added(figure for figure, _at in found)

    def _votes(self, rows: Sequence[Entry]) -> Figure:
        if self.named["votes"] == self.named["candidate-votes"]:
            return self._figure(at for entry in rows for at in entry.cells["votes"])
        return self._of_rows([(self._figure(e.cells["votes"]), e.cells["votes"][0]) for e in rows])

    def _won(self, own: _List) -> int:
        """Each commune's rows repeat the seats of the whole list."""

        def figure(at: Position) -> Figure:
            is_empty = self.table.sheet.get(*at) is None
            return Blank.NOT_ENTERED if is_empty else seats_won(self.table, at)

        found = [
            (self._of_rows([(_added(map(figure, each)), each[0]) for each in cells]), cells[0][0])
            for rows in own.rows.values()
            if (cells := [e.cells["seats-won"] for e in rows if e.cells["seats-won"]])
        ]
        seats = self._once(found) if found else 0
        return seats if isinstance(seats, int) else 0

    def _seats(self, won: dict[tuple[str, str], int]) -> list[Seats | None]:
        table, given = self.table, self.options.district_seats
        cells: dict[str, dict[int, list[Position]]] = {key: {} for key in self.first["district"]}
        for entry in self.entries:
            own = {None: entry.cells["seats"], Label.SEATS: entry.cells["votes"][:1]}
            for index, at in enumerate(own.get(entry.label, ())):
                cells.get(name_key(entry.name("district")), {}).setdefault(index, []).append(at)
        table.seats, stated = [], list[Seats | None]()
        for name, columns in zip(table.districts, cells.values(), strict=True):
            table.seats.append([at for column in columns.values() for at in column])
            parts = [n for c in columns.values() if (n := seats_in(table, name, c)) is not None]
            whole = [number for number in parts if isinstance(number, int)]
            stated.append(sum(whole) if whole and whole == parts else next(iter(parts), None))
            if len(parts) > 1 and whole != parts:
                table.fault(table.seats[-1][0], _("A range of seats cannot be added to others."))
        if not any(table.seats) and any(won.values()):
            sums = dict.fromkeys(cells, 0)
            for (_party, district), number in won.items():
                sums[district] += number
            stated = [None if key in given else number for key, number in sums.items()]
            if not all(number is None for number in stated):
                table.warnings.append(
                    _("Each district was given the sum of its seats won, which nothing checks.")
                )
        if not any(table.seats):
            table.seats_missing_at = self.named.heading_row or 1, self.named["votes"][0]
        return completed_seats(table, stated, self.options)

    def _write_table(
        self,
        draft: Draft,
        seats: list[Seats | None],
        by_commune: dict[tuple[str, str], dict[str, Figure]],
    ) -> None:
        table, document = self.table, draft.document
        parties, districts = self.first.values()
        document["parties"] = [{"name": name} for name in table.parties]
        document["districts"] = [
            {"name": name, "seats": n} for name, n in zip(table.districts, seats, strict=True)
        ]
        document["votes"] = [[None] * len(districts) for _party in parties]
        for d, district in enumerate(districts):
            lists = [by_commune.get((party, district), {}) for party in parties]
            for p, own in enumerate(lists):
                document["votes"][p][d] = _written(total := _added(own.values()))
                draft.empty |= {(p, d)} if own and total is Blank.NOT_ENTERED else set()
            for key, name in self.communes[district].items() if self.named["commune"] else ():
                votes = [_written(own.get(key, Blank.DOES_NOT_STAND)) for own in lists]
                entry = {"name": name, "district": table.districts[d], "votes": votes}
                is_counted = any(count is not None for count in votes)
                document.setdefault("communes", []).append(entry | {"counted": is_counted})

    def _write_candidates(self, draft: Draft) -> frozenset[tuple[str, str, int]]:
        """Returns those whom the table calls elected."""
        if not self.named["candidate-votes"]:
            return frozenset()
        document, elected = draft.document, set()
        communes = {
            (name_key(each["district"]), name_key(each["name"])): each
            for each in document.get("communes", ())
            if each["counted"]
        }
        for key, own in self.lists.items():
            party, district = self._names(key)
            people = [rows for name, rows in own.candidates.items() if name]
            for position, rows in enumerate(people, 1):
                votes = {c: self._figure(e.cells["candidate-votes"]) for c, e in rows.items()}
                counted = [c for c in self.communes[key[1]] if not c or (key[1], c) in communes]
                for commune in filter(None, counted):
                    figure = _written(votes.get(commune, 0)) or 0
                    communes[key[1], commune].setdefault("candidate_votes", []).append(figure)
                first = next(iter(rows.values()))
                entry: dict[str, Any] = {"party": party, "district": district, "position": position}
                entry["name"] = first.name("candidate")
                entry["votes"] = _written(_added(votes.get(c, 0) for c in counted)) or 0
                document.setdefault("candidates", []).append(entry)
                if any(map(self._says_elected, first.cells["elected"])):
                    elected.add((party, district, position))
        self.table.warnings.append(
            _("The candidates’ positions on their lists follow the order of the rows.")
        )
        return frozenset(elected)

    def _says_elected(self, at: Position) -> bool:
        text = text_of(self.table.sheet.get(*at))
        if (answer := is_yes(text)) is None:
            cause = _("“%(text)s” does not say whether this person is elected. Write yes or no.")
            self.table.fault(at, cause % {"text": shorten(text)})
        return bool(answer)

    def _check_totals(self, by_commune: dict[tuple[str, str], dict[str, Figure]]) -> None:
        """No role makes a row a total, so one that disagrees must not bar the way."""
        sums: dict[tuple[str, str, str], Count] = {}
        for (party, district), own in by_commune.items():
            for commune, figure in own.items():
                places = {("", ""), (district, ""), (district, commune)}
                for key in ((name, *place) for name in ("", party) for place in places):
                    sums[key] = sums.get(key, 0) + (0 if isinstance(figure, Blank) else figure)
        cells, wrong, trial = [], [], Table(self.table.sheet)
        totals = [entry for entry in self.entries if entry.label is Label.TOTAL]
        trial.votes = {(e.row, at[1]): at for e in totals for at in e.cells["votes"]}
        self.counts |= settled_counts(
            trial, replace(self.options, decimal=self.options.decimal or "point")
        )
        known = set(sums.values())
        for entry in totals:
            names = (entry.name(role) for role in ("party", "district", "commune"))
            party, district, commune = ("" if label_of(n) else name_key(n) for n in names)
            stated = self._figure(entry.cells["votes"])
            cells.append(max(at for _name, at in entry.names.values()))
            # Without its district's name, a total may be that of the rows just above.
            fitting = [sums.get((party, district, commune))] if district else known
            if not isinstance(stated, Blank) and stated not in fitting:
                wrong.append(self.table.sheet.cell_name(*entry.cells["votes"][0]))
        self.table.left_out(list(dict.fromkeys(cells)))
        if wrong:
            message = _("These totals are not the sum of the votes that were read: %(cells)s.")
            self.table.warnings.append(message % {"cells": some_of(wrong, 20)})


def _added(figures: Iterable[Figure]) -> Figure:
    listed = list(figures)
    if counts := [figure for figure in listed if not isinstance(figure, Blank)]:
        return sum(counts)
    return Blank.DOES_NOT_STAND if Blank.DOES_NOT_STAND in listed else Blank.NOT_ENTERED


def _written(figure: Figure) -> int | str | None:
    return None if isinstance(figure, Blank) else write_count(figure)
