"""An election at one revision, as the engine needs it, with what is still missing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from allocation import Election
from allocation.values.parts import BALLOTS, given
from elections.audit.lock import writing
from elections.models import (
    Candidate,
    Commune,
    Contest,
    District,
    DistrictState,
    Lot,
    Party,
    Protocol,
    SourceFile,
    districts_of,
)
from elections.records import Issuer, Missing
from elections.wording.counts import Count
from elections.workflow.changes.change import reload
from elections.workflow.changes.figures import DOES_NOT_STAND
from elections.workflow.preparation.letterhead import issuer_of
from elections.workflow.preparation.setup import assemble, read_election, with_names


@dataclass(frozen=True)
class Snapshot:
    contest: Contest
    parties: list[Party]
    districts: list[District]
    lots: list[Lot]
    sources: list[SourceFile]
    issuer: Issuer | None = None

    def line_ids(self) -> dict[str, list[int]]:
        """In the order of the document. A district that is its own commune has its id negated."""
        return {
            "parties": [party.pk for party in self.parties],
            "districts": [district.pk for district in self.districts],
            "communes": [c.pk if isinstance(c, Commune) else -c.pk for c in self.communes],
            "candidates": [each.pk for members in self.candidates.values() for each in members],
        }

    def document(self) -> dict[str, Any]:
        """The election document. A figure that is not entered counts as no votes."""
        document = assemble(self.contest, self.parties, self.districts).document()
        document["name"] = self.contest.marked_name
        standing = [district.standing for district in self.districts]
        document["votes"] = [
            [
                _count(district.figures.get(str(party.pk)), 0 if party.pk in parties else None)
                for district, parties in zip(self.districts, standing, strict=True)
            ]
            for party in self.parties
        ]
        document["lots"] = [
            {"stage": lot.stage, "drawn": [_without_name(each) for each in drawn]}
            for lot in self.lots
            if not lot.is_void
            for drawn in [with_names(lot.drawn, self.parties, self.districts)]
        ]
        document["communes"] = list(map(self._commune_entry, self.communes))
        document["candidates"] = [
            each for d in self.districts for each in self._candidate_entries(d)
        ]
        return document

    @cached_property
    def candidates(self) -> dict[int, list[Candidate]]:
        """By a district's id, in the order of the parties and their lists."""
        order = {party.pk: index for index, party in enumerate(self.parties)}
        return {
            district.pk: sorted(district.own_candidates, key=lambda each: order[each.party_id])
            for district in self.districts
        }

    @cached_property
    def communes(self) -> list[Protocol]:
        """A document has ballots only in communes, so a district with its own counts as one."""
        return [
            protocol
            for district in self.districts
            for protocol in (*district.own_communes, district)
            if protocol is not district or any(key in district.figures for key in BALLOTS)
        ]

    @cached_property
    def protocols(self) -> list[Protocol]:
        return [protocol for district in self.districts for protocol in district.protocols]

    @cached_property
    def _figures(self) -> dict[Protocol, dict[str, Any]]:
        communes = set(self.communes)
        return {
            each: {
                line: int(text) if text.isdigit() else _count(text)
                for line, text in each.figures.items()
            }
            for each in self.protocols
            if each.home.has_candidates or each in communes
        }

    def _commune_entry(self, protocol: Protocol) -> dict[str, Any]:
        figures, home = self._figures[protocol], protocol.home
        entry = {"name": protocol.name, "district": home.name}
        entry |= {key: figures[key] for key in BALLOTS if key in figures}
        votes: dict[str, Any] = {"votes": [figures.get(str(party.pk)) for party in self.parties]}
        if isinstance(protocol, Commune):
            votes |= {"counted": protocol.is_counted} | given({"id": protocol.code or None})
        if home.has_candidates and not home.candidates_apart and figures:
            votes["candidate_votes"] = [figures.get(line, 0) for line in self._lines[home.pk]]
        return entry | votes

    @cached_property
    def _lines(self) -> dict[int, list[str]]:
        return {pk: [each.line for each in members] for pk, members in self.candidates.items()}

    def _candidate_entries(self, district: District) -> Iterator[dict[str, Any]]:
        if not district.has_candidates:
            return
        names = {party.pk: party.name for party in self.parties}
        sources: Sequence[Protocol] = [district]
        if district.is_sum:
            sources = [commune for commune in district.own_communes if commune.is_counted]
        figures = [self._figures[source] for source in sources]
        for each, line in zip(self.candidates[district.pk], self._lines[district.pk], strict=True):
            yield {
                "party": names[each.party_id],
                "district": district.name,
                "position": each.place,
                "name": each.name,
                "votes": sum([counts.get(line, 0) for counts in figures]),
                **given({"number": each.code or None, "details": each.details or None}),
            }

    @cached_property
    def election(self) -> Election | None:
        """None while there are no parties or no districts."""
        return read_election(self.document()) if self.parties and self.districts else None

    @cached_property
    def missing(self) -> list[Missing]:
        """Each district that is not final, with the parties and communes that it lacks."""
        return [
            Missing(
                district.name,
                [party.name for party in self.parties if str(party.pk) not in district.figures],
                [each.name for each in district.own_communes if each.state != DistrictState.FINAL],
            )
            for district in self.districts
            if district.state != DistrictState.FINAL
        ]

    @property
    def is_complete(self) -> bool:
        return bool(self.districts) and not self.missing


def take(contest: Contest) -> Snapshot:
    """Read the whole election at a single revision. Writers wait only if they keep interfering."""
    for _attempt in range(2):
        snapshot = _read(contest)
        if reload(contest).revision == snapshot.contest.revision:
            return snapshot
    with writing():
        return _read(contest)


def _read(contest: Contest) -> Snapshot:
    contest = reload(contest)
    return Snapshot(
        contest,
        list(contest.parties.all()),
        districts_of(contest),
        list(contest.lots.all()),
        list(contest.sources.all()),
        issuer_of(contest),
    )


def _count(text: str | None, absent: int | None = None) -> Count | None:
    if text is None or text == DOES_NOT_STAND.value:
        return absent
    return int(text) if text.isdigit() else Fraction(text)


def _without_name(drawn: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in drawn.items() if key != "name"}
