"""The communes and candidates of a OneGov export. Of a person, only name and number are kept."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from allocation.values.parts import given, name_key
from elections.readers.labels import is_yes
from elections.readers.names import read_text
from elections.readers.outcome import at_line, some_of
from elections.wording.counts import shorten

BALLOT_COLUMNS = {
    "eligible": "entity_eligible_voters",
    "received": "entity_received_ballots",
    "blank": "entity_blank_ballots",
    "invalid": "entity_invalid_ballots",
    "empty_votes": "entity_blank_votes",
}

ListKey = tuple[str, str]  # id and name
# A row's text under a heading, and the same as a whole number.
Text = Callable[[str], str]
Whole = Callable[[str], int | None]


@dataclass
class _Commune:
    name: str
    counted: bool
    ballots: dict[str, int | None]
    line: int


@dataclass
class _Candidate:
    name: str
    line: int
    is_elected: bool
    # By commune.
    votes: dict[str, int | None] = field(default_factory=dict)


@dataclass
class Details:
    """Those of one district. Both are kept by their ids."""

    faults: dict[object, str]
    communes: dict[str, _Commune] = field(default_factory=dict)
    candidates: dict[ListKey, dict[str, _Candidate]] = field(default_factory=dict)
    # Known once `candidate_entries` has given the positions.
    elected: list[tuple[str, str, int]] = field(default_factory=list)

    def add_commune(self, line: int, text: Text, whole: Whole, counted: bool) -> None:
        if not (code := text("entity_id")):
            return
        ballots = {
            key: whole(heading) if counted else None for key, heading in BALLOT_COLUMNS.items()
        }
        new = _Commune(read_text(text("entity_name")) or code, counted, ballots, line)
        first = self.communes.setdefault(code, new)
        if (first.name, first.counted, first.ballots) != (new.name, counted, ballots):
            self._differs(line, first.name, first.line)

    def add_candidate(self, line: int, text: Text, whole: Whole, key: ListKey) -> None:
        if not (code := text("candidate_id")):
            return
        names = text("candidate_first_name"), text("candidate_family_name")
        name = read_text(" ".join(filter(None, names))) or code
        members = self.candidates.setdefault(key, {})
        if code not in members:
            members[code] = _Candidate(name, line, bool(is_yes(text("candidate_elected"))))
        first = members[code]
        votes = whole("candidate_votes")
        if first.name != name or first.votes.setdefault(text("entity_id"), votes) != votes:
            self._differs(line, first.name, first.line)

    def _differs(self, line: int, name: str, first: int) -> None:
        cause = _(
            "“%(name)s” has another name or other figures here than further up, from line %(line)d."
        )
        self.faults.setdefault(
            (name, first), at_line(line, cause % {"name": shorten(name), "line": first})
        )

    def candidate_entries(
        self, district: str, party_of: Mapping[ListKey, str], warnings: list[str]
    ) -> list[dict[str, Any]]:
        entries, counted = [], [code for code, each in self.communes.items() if each.counted]
        for key, members in self._ordered(party_of):
            places = [int(code[-2:]) if code[-2:].isdecimal() else 0 for code in members]
            if 0 in places or len(set(places)) < len(places):
                places = list(range(1, len(places) + 1))
                message = _(
                    "The candidates’ numbers do not give their positions, so they "
                    "were put in the order of their numbers. Check it."
                )
                warnings += [message] * (message not in warnings)
            for place, (code, each) in zip(places, members.items(), strict=True):
                if absent := [self.communes[c].name for c in counted if each.votes.get(c) is None]:
                    message = _(
                        "“%(name)s” has no figure in %(communes)s, which was read as 0 votes."
                    )
                    warnings.append(
                        message % {"name": shorten(each.name), "communes": some_of(absent)}
                    )
                votes = sum(each.votes.get(commune) or 0 for commune in counted)
                entry = {"party": party_of[key], "district": district, "position": place}
                entries.append(entry | {"name": each.name, "votes": votes, "number": code})
                self.elected += [(party_of[key], district, place)] * each.is_elected
        return entries

    def _ordered(
        self, party_of: Mapping[ListKey, str]
    ) -> list[tuple[ListKey, dict[str, _Candidate]]]:
        return [
            (key, dict(sorted(self.candidates[key].items(), key=_by_number)))
            for key in party_of
            if key in self.candidates
        ]

    def commune_entries(
        self,
        district: str,
        party_of: Mapping[ListKey, str],
        lists: Sequence[Mapping[str, int | None]],
    ) -> list[dict[str, Any]]:
        """`lists` has each party's votes by commune."""
        standing = [each for _key, members in self._ordered(party_of) for each in members.values()]
        names = [name_key(commune.name) for commune in self.communes.values()]
        shared = (
            {name for name in names if names.count(name) > 1}
            if len(set(names)) < len(names)
            else ()
        )
        entries = []
        for code, commune in self.communes.items():
            name = f"{commune.name} ({code})" if name_key(commune.name) in shared else commune.name
            entry: dict[str, Any] = {
                "name": name,
                "district": district,
                "id": code,
                **commune.ballots,
            }
            entry |= {"counted": commune.counted, "votes": [votes.get(code) for votes in lists]}
            if standing and commune.counted:
                entry["candidate_votes"] = [each.votes.get(code) or 0 for each in standing]
            entries.append(given(entry))
        return entries


def _by_number(pair: tuple[str, _Candidate]) -> tuple[int, str]:
    return len(pair[0]), pair[0]
