"""The export of OneGov, a results portal: a row per candidate and commune."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from django.utils.translation import gettext as _

from allocation.values.parts import FORMAT, name_key
from elections.readers.formats.onegov_details import BALLOT_COLUMNS, Details, ListKey
from elections.readers.limits import MAX_ROWS, check_table_size, too_many_cells
from elections.readers.names import loose_key, read_text
from elections.readers.outcome import Draft, Published, Refusal, at_line, some_of
from elections.wording.counts import Blank, CountError, parse_typed_count, shorten

_NEEDED = ("election_mandates", "entity_id", "list_id", "list_name", "list_votes")
FIGURE_COLUMNS = ("election_mandates", "list_votes", "candidate_votes", *BALLOT_COLUMNS.values())
_BLANK_LIST = "999"
_COUNTED = dict.fromkeys(("true", "wahr", "vrai", "vero", "1"), True) | dict.fromkeys(
    ("false", "falsch", "faux", "falso", "0", ""), False
)


def is_onegov(headings: str) -> bool:
    return sum(word in headings.lower() for word in (*_NEEDED, "election_title", "entity_name")) > 2


@dataclass
class _District:
    name: str
    seats: int
    # What tells two elections of one title apart.
    marks: list[str]
    details: Details
    final: bool = True
    statuses: set[str] = field(default_factory=set)
    # By list, then by commune: the votes, and the line that first gave them.
    votes: dict[ListKey, dict[str, tuple[int | None, int]]] = field(default_factory=dict)
    won: dict[ListKey, int] = field(default_factory=dict)


def read_onegov(records: Iterator[tuple[int, list[str]]]) -> Draft:
    headings = next((fields for _number, fields in records if is_onegov(" ".join(fields))), [])
    reader = _Reader([heading.strip().lower() for heading in headings])
    for number, fields in records:
        if number > MAX_ROWS:
            raise too_many_cells()
        if any(map(str.strip, fields)):
            reader.add(number, fields)
    return reader.draft()


def _differ(ours: list[str], theirs: list[str]) -> bool:
    return any(a and b and name_key(a) != name_key(b) for a, b in zip(ours, theirs, strict=True))


class _Reader:
    def __init__(self, headings: list[str]) -> None:
        self.headings = headings
        self.columns = {heading: column for column, heading in enumerate(headings)}
        self.titles = self._languages("election_title")
        known = (self.columns.get(heading) for heading in ("election_id", "election_date"))
        self.marks = self.titles + [column for column in known if column is not None]
        missing = [heading for heading in _NEEDED if heading not in self.columns]
        missing += [] if self.titles else ["election_title_*"]
        if missing:
            cause = _(
                "This OneGov export lacks the columns %(names)s. It must be of a list election."
            )
            raise Refusal(cause % {"names": ", ".join(missing)})
        if twice := [heading for heading in _NEEDED if headings.count(heading) > 1]:
            raise Refusal(_("“%(name)s” appears twice.") % {"name": twice[0]})
        self.districts: dict[str, _District] = {}
        self.first: dict[str, str] = {}
        self.faults: dict[object, str] = {}
        self.warnings: list[str] = []
        self.allied: dict[str, None] = {}
        self.has_status = False

    def _languages(self, prefix: str) -> list[int]:
        """German first, so that a name does not depend on the order of the columns."""
        return [self.columns[name] for name in sorted(self.columns) if name.startswith(prefix)]

    def add(self, number: int, fields: list[str]) -> None:
        if len(fields) < len(self.headings) or any(fields[len(self.headings) :]):
            cause = _("The line has %(found)d fields, but the headings need %(needed)d.")
            values = {"found": len(fields), "needed": len(self.headings)}
            self.faults[number] = at_line(number, cause % values)
            return
        self.first = self.first or dict(zip(self.headings, fields, strict=False))
        mandates, commune, list_id, list_name, votes = (
            fields[self.columns[heading]].strip() for heading in _NEEDED
        )
        title = next(filter(None, (fields[column].strip() for column in self.titles)), "")
        seats = self._whole(number, "election_mandates", mandates)
        if not title or seats is None:
            cause = _(
                "The district’s name (election_title) or seats (election_mandates) are missing."
            )
            self.faults.setdefault(("district", title), at_line(number, cause))
            return
        marks = [fields[column].strip() for column in self.marks]
        if (key := name_key(title)) not in self.districts:
            self.districts[key] = _District(read_text(title), seats, marks, Details(self.faults))
        district = self.districts[key]
        if marks != district.marks and _differ(marks, district.marks):
            cause = _("“%(name)s” appears twice.") % {"name": shorten(title)}
            self.faults.setdefault(("twice", key), at_line(number, cause))
        check_table_size(0, len(self.districts))
        if seats != district.seats:
            cause = _("“%(name)s” has %(seats)d seats here, but %(first)d further up.")
            values_of = {"name": shorten(title), "seats": seats, "first": district.seats}
            self.faults.setdefault(("seats", title), at_line(number, cause % values_of))
        # Communes that are not counted yet may have no row at all; only the status tells.
        status, is_counted = (
            self._optional("election_status", fields),
            self._is_counted(number, fields),
        )
        self.has_status |= bool(status)
        district.final &= is_counted
        district.statuses.add(status.lower())
        if self._optional("list_connection", fields):
            self.allied[read_text(list_name or list_id)] = None
        count = self._whole(number, "list_votes", votes)
        count = count if is_counted else None
        text = partial(self._optional, fields=fields)

        def whole(heading: str) -> int | None:
            return self._whole(number, heading, text(heading))

        district.details.add_commune(number, text, whole, is_counted)
        if list_id == _BLANK_LIST:
            self.warnings[:] = [_("List 999, which holds the blank ballots, was left out.")]
        elif list_id or list_name or count:
            self._add_votes(number, district, (list_id, list_name), commune, count)
            if (won := text("list_number_of_mandates")).isdecimal() and len(won) < 10:
                district.won.setdefault((list_id, list_name), int(won))
            if "candidate_votes" in self.columns:
                district.details.add_candidate(number, text, whole, (list_id, list_name))

    def _optional(self, heading: str, fields: list[str]) -> str:
        return fields[self.columns[heading]].strip() if heading in self.columns else ""

    def _is_counted(self, number: int, fields: list[str]) -> bool:
        if "entity_counted" not in self.columns:
            return True
        text = self._optional("entity_counted", fields)
        if text.lower() not in _COUNTED:
            cause = _("entity_counted is “%(text)s”, and not true or false.")
            self.faults.setdefault(text, at_line(number, cause % {"text": shorten(text)}))
        return _COUNTED.get(text.lower(), False)

    def _whole(self, number: int, heading: str, text: str) -> int | None:
        if text.isascii() and text.isdigit() and len(text) < 10:
            return int(text)
        try:
            count = parse_typed_count(text)
            if isinstance(count, int | Blank):
                return count if isinstance(count, int) else None
            cause = _("“%(text)s” is not a whole number.") % {"text": text}
        except CountError as error:
            cause = str(error)
        self.faults.setdefault((heading, text), at_line(number, f"{heading}: {cause}"))
        return 0

    def _add_votes(
        self, number: int, district: _District, key: ListKey, commune: str, count: int | None
    ) -> None:
        if not commune or not any(key):
            self.faults[number] = at_line(number, _("The row has votes, but this name is missing."))
            return
        first, line = district.votes.setdefault(key, {}).setdefault(commune, (count, number))
        check_table_size(len(district.votes), 0)
        if first != count:
            cause = _(
                "list_votes of “%(name)s” in commune %(commune)s is %(count)s here, but "
                "%(first)s in line %(line)d."
            ) % {
                "name": shorten(key[1]),
                "commune": shorten(commune),
                "count": count or 0,
                "first": first or 0,
                "line": line,
            }
            self.faults.setdefault((district.name, key, commune), at_line(number, cause))

    def draft(self) -> Draft:
        districts = list(self.districts.values())
        self._check_spellings(districts)
        party_of = self._parties([key for district in districts for key in district.votes])
        parties = list(dict.fromkeys(party_of.values()))
        check_table_size(len(parties), len(districts))
        votes: list[list[int | None]] = [[None] * len(districts) for _party in parties]
        draft = Draft({"format": FORMAT}, warnings=self.warnings, empty_means_not_entered=True)
        for d, district in enumerate(districts):
            seen = set()
            for key, communes in district.votes.items():
                p = parties.index(party_of[key])
                counts = [count for count, _line in communes.values() if count is not None]
                if p in seen:
                    cause = _("“%(name)s” appears twice.") % {
                        "name": f"{parties[p]}, {district.name}"
                    }
                    self.faults[p, d] = at_line(next(iter(communes.values()))[1], cause)
                seen.add(p)
                votes[p][d] = sum(counts) if counts else None
                district.final &= len(counts) == len(communes)
                if not counts:
                    draft.empty.add((p, d))
            district.final &= not self.has_status or district.statuses == {"final"}
            if not district.votes:
                draft.empty |= {(p, d) for p in range(len(parties))}
        if self.faults or not parties:
            raise Refusal(*self.faults.values() or [_("This OneGov export holds no lists.")])
        is_whole = self._has_all_seats(sum(district.seats for district in districts))
        draft.not_final = [each.name for each in districts if not (each.final and is_whole)]
        self._warn_of_status_and_alliances()
        draft.document |= self._details() | {
            "parties": [{"name": name} for name in parties],
            "districts": [{"name": each.name, "seats": each.seats} for each in districts],
            "votes": votes,
        }
        self._add_details(draft, districts, party_of, parties)
        return draft

    def _add_details(
        self,
        draft: Draft,
        districts: list[_District],
        party_of: dict[ListKey, str],
        parties: list[str],
    ) -> None:
        document, communes, candidates = draft.document, [], []
        for d, district in enumerate(districts):
            by_party = {
                party_of[key]: {code: count for code, (count, _line) in counts.items()}
                for key, counts in district.votes.items()
            }
            lists = [by_party.get(name, {}) for name in parties]
            communes += district.details.commune_entries(district.name, party_of, lists)
            candidates += district.details.candidate_entries(
                district.name, party_of, draft.warnings
            )
            for key in district.details.candidates:
                row = document["votes"][parties.index(party_of[key])]
                row[d] = row[d] or 0  # A list with candidates stands.
        document |= {"communes": communes, "candidates": candidates}
        draft.published = Published(
            {(party_of[key], each.name): n for each in districts for key, n in each.won.items()},
            frozenset(place for each in districts for place in each.details.elected),
        )
        for party in document["parties"]:
            numbers = {key[0] for key, name in party_of.items() if name == party["name"]}
            if len(numbers) == 1 and (number := read_text(numbers.pop())):
                party["number"] = number

    def _check_spellings(self, districts: list[_District]) -> None:
        """A commune under two spellings of one title would be counted twice."""
        cause = _("“%(name)s” seems to be another spelling of “%(other)s”. Use one.")
        first: dict[tuple[str, str], str] = {}
        for district in districts:
            key = loose_key(district.name)
            for communes in district.votes.values():
                for commune, (_count, line) in communes.items():
                    if (other := first.setdefault((key, commune), district.name)) != district.name:
                        values = {"name": shorten(district.name), "other": shorten(other)}
                        self.faults.setdefault((key, other), at_line(line, cause % values))

    def _parties(self, keys: list[ListKey]) -> dict[ListKey, str]:
        """A list's party: its name, or its number if that only joins spellings of one name."""
        keys = sorted(dict.fromkeys(keys), key=lambda key: (len(key[0]), key[0]))
        spelling: dict[str, str] = {}
        names_of, ids_of = defaultdict[str, list[str]](list), defaultdict[str, set[str]](set)
        party_of = {}
        for key in keys:
            name = spelling.setdefault(name_key(key[1] or key[0]), read_text(key[1] or key[0]))
            party_of[key] = name
            ids_of[name].add(key[0].lstrip("0"))
            if key[0] and name not in names_of[key[0].lstrip("0")]:
                names_of[key[0].lstrip("0")].append(name)
        if any(len(ids) > 1 for ids in ids_of.values()):
            self.warnings.append(
                _("List numbers differ between districts, so lists were joined by their names.")
            )
            return party_of
        for number, names in names_of.items():
            if len(names) > 1:
                values = {"number": shorten(number), "names": some_of(names)}
                self.warnings.append(
                    _("List %(number)s has several names, and was read as one party: %(names)s.")
                    % values
                )
        return {key: (names_of[key[0].lstrip("0")] or [name])[0] for key, name in party_of.items()}

    def _details(self) -> dict[str, str]:
        first, details = self.first, {}
        titles = (first[self.headings[c]].strip() for c in self._languages("compound_title"))
        if title := next(filter(None, titles), ""):
            details["name"] = read_text(title)
        with suppress(ValueError):
            day = first.get("compound_date") or first.get("election_date", "")
            details["date"] = datetime.date.fromisoformat(day[:10]).isoformat()
        return details

    def _has_all_seats(self, seats: int) -> bool:
        """Without one district, the seats of all others are provisional."""
        stated = self.first.get("compound_mandates", "").strip()
        if not stated or stated == str(seats):
            return True
        self.warnings.append(
            _(
                "The file gives %(total)s seats in all, but its districts have %(sum)d. "
                "A district may be missing."
            )
            % {"total": shorten(stated), "sum": seats}
        )
        return False

    def _warn_of_status_and_alliances(self) -> None:
        if not self.has_status:
            self.warnings.append(
                _(
                    "The export has no election_status. OneGov leaves out communes that are not "
                    "counted yet, so check that the count is complete."
                )
            )
        if self.allied:
            self.warnings.append(
                _(
                    "These lists are in alliances (list_connection), which this method does not "
                    "know. Each counts alone: %(names)s."
                )
                % {"names": some_of(list(self.allied), 20)}
            )
