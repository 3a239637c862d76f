"""An election at one revision, as the engine needs it, with what is still missing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from allocation import Election
from elections.audit.lock import writing
from elections.models import Contest, District, DistrictState, Lot, Party, SourceFile
from elections.records import Missing
from elections.workflow.changes.change import reload
from elections.workflow.changes.figures import DOES_NOT_STAND
from elections.workflow.preparation.setup import assemble, read_election, with_names


@dataclass(frozen=True)
class Snapshot:
    contest: Contest
    parties: list[Party]
    districts: list[District]
    lots: list[Lot]
    sources: list[SourceFile]

    def document(self) -> dict[str, Any]:
        """The election document. A figure that is not entered counts as no votes."""
        document = assemble(self.contest, self.parties, self.districts).document()
        document["votes"] = [
            [_count(district.figures.get(key)) for district in self.districts]
            for key in (str(party.pk) for party in self.parties)
        ]
        document["lots"] = [
            {"stage": lot.stage, "drawn": with_names(lot.drawn, self.parties, self.districts)}
            for lot in self.lots
            if not lot.is_void
        ]
        return document

    @cached_property
    def election(self) -> Election | None:
        """None while there are no parties or no districts."""
        return read_election(self.document()) if self.parties and self.districts else None

    @cached_property
    def missing(self) -> list[Missing]:
        """Each district that is not final, with the parties not entered in it."""
        return [
            Missing(
                district.name,
                [party.name for party in self.parties if str(party.pk) not in district.figures],
            )
            for district in self.districts
            if district.state != DistrictState.FINAL
        ]

    @cached_property
    def not_entered(self) -> set[tuple[int, int]]:
        """By the indices of party and district."""
        return {
            (row, column)
            for row, party in enumerate(self.parties)
            for column, district in enumerate(self.districts)
            if str(party.pk) not in district.figures
        }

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
        list(contest.districts.all()),
        list(contest.lots.all()),
        list(contest.sources.all()),
    )


def _count(text: str | None) -> int | str | None:
    if text is None or text == DOES_NOT_STAND.value:
        return None
    return int(text) if text.isdigit() else text
