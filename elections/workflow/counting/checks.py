"""A protocol's checks. One that fails stands only with a reason, which the report prints."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from allocation import Election
from allocation.steps.protocols import Gap, ballot_gaps, candidate_gaps, protocol_gaps
from allocation.values.parts import BALLOTS
from elections.models import Contest, Party, Protocol
from elections.wording.counts import Blank, Count
from elections.wording.protocols import gap_sentence
from elections.workflow.changes import texts
from elections.workflow.changes.change import Change
from elections.workflow.changes.errors import ChecksFail
from elections.workflow.changes.figures import figure_text, stored_figure, total_of
from elections.workflow.changes.lines import Lines


@dataclass(frozen=True)
class Failure:
    """The `party` of its gap is a stored party's id."""

    protocol: Protocol
    gap: Gap
    party: str | None

    @property
    def facts(self) -> dict[str, Any]:
        gap = self.gap
        sides = {"found": figure_text(gap.found), "expected": figure_text(gap.expected)}
        return {"check": gap.check, "party": gap.party, **sides}

    @property
    def line(self) -> str:
        """The key of the line at which a form shows it."""
        return {"turnout": "received", "ballots": "empty_votes"}.get(
            self.gap.check, str(self.gap.party)
        )

    @property
    def acceptances(self) -> list[dict[str, Any]]:
        facts = self.facts.items()
        return [each for each in self.protocol.accepted_checks if facts <= each.items()]

    def __str__(self) -> str:
        return gap_sentence(self.gap.check, self.gap.found, self.gap.expected, self.party)


@dataclass(frozen=True)
class Excuse:
    """A person's reason, and the token of the failures that they were shown."""

    token: str = ""
    reason: str = ""


def failures(contest: Contest, lines: Lines, figures: Mapping[str, str]) -> list[Failure]:
    """Each check is made once all its figures are there, so this suits half a form too."""
    if not (lines.has_ballots or lines.candidates):
        return []
    names = {party.pk: party.name for party in lines.parties}
    gaps = _gaps(contest, lines, figures)
    return [Failure(lines.protocol, gap, names.get(gap.party or 0)) for gap in gaps]


def _gaps(contest: Contest, lines: Lines, figures: Mapping[str, str]) -> Iterator[Gap]:
    if not lines.has_lists:
        figures = {**lines.protocol.figures, **figures}

    def counts(keys: Iterable[Any]) -> dict[Any, Count]:
        found = ((key, stored_figure(figures.get(str(key)))) for key in keys)
        return {key: figure for key, figure in found if not isinstance(figure, Blank)}

    typed = [figures.get(str(party.pk)) for party in lines.parties]
    votes = total_of(map(stored_figure, typed)) if all(typed) else None
    by_seats = contest.rules.get("votes_per_voter") == "district_seats"
    yield from ballot_gaps(counts(BALLOTS), votes, lines.protocol.home.seats if by_seats else 1)
    for party, total in counts(p.pk for p in lines.parties if p.pk in lines.candidates).items():
        members = lines.candidates[party]
        own, additional = counts(c.line for c in members), counts([f"a{party}"])
        found = sum(own.values()) + sum(additional.values())
        exceeded = list(candidate_gaps({party: total}, ((party, n) for n in own.values())))
        yield from exceeded
        says_more = any(additional.values()) or not exceeded
        if additional and len(own) == len(members) and found != total and says_more:
            yield Gap("additional", found, total, party)


def standing_failures(
    contest: Contest, parties: Sequence[Party], protocols: Iterable[Protocol]
) -> list[Failure]:
    return [
        failure
        for protocol in protocols
        if protocol.is_counted
        for failure in failures(contest, Lines(protocol, parties), protocol.figures)
    ]


def unexcused(change: Change, protocols: Iterable[Protocol]) -> list[Failure]:
    found = standing_failures(change.contest, change.parties, protocols)
    return [failure for failure in found if not failure.acceptances]


def question_about(found: Sequence[Failure], *, names: bool = True) -> ChecksFail:
    return _question([(each.protocol.name, str(each), each.gap) for each in found], names)


def question_of_file(election: Election) -> ChecksFail | None:
    """What importing this as a new election will ask."""
    found = []
    for district, commune, gap in protocol_gaps(election):
        place = election.districts[district] if commune is None else election.communes[commune]
        party = None if gap.party is None else election.parties[gap.party].name
        found.append((place.name, gap_sentence(gap.check, gap.found, gap.expected, party), gap))
    return _question(found, True) if found else None


def _question(found: Sequence[tuple[str, str, Gap]], names: bool) -> ChecksFail:
    facts = sorted((gap.check, str(gap.found), str(gap.expected)) for _name, _text, gap in found)
    sentences = [f"{name}: {text}" if names else text for name, text, _gap in found]
    return ChecksFail(sentences, hashlib.sha256(ascii(facts).encode()).hexdigest()[:16])


def excuse(change: Change, found: Sequence[Failure], given: Excuse, *, names: bool = True) -> None:
    """Store the reason with each failure. Raises `ChecksFail` unless it was given for these."""
    if not found:
        return
    question = question_about(found, names=names)
    if given.token != question.token or not given.reason.strip():
        raise question
    reason = texts.storable(given.reason.strip(), "excuse")
    for failure in found:
        protocol = change.track(failure.protocol)
        acceptance = {**failure.facts, "reason": reason, **change.act}
        protocol.accepted_checks = [*protocol.accepted_checks, acceptance]
