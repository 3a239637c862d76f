"""Asking about unlikely figures on every route by which they are stored, and who accepted them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _

from allocation.values.parts import BALLOTS
from elections.analysis import plausibility
from elections.analysis.plausibility import Tally
from elections.models import AuditEntry, Contest, District, DistrictState, Protocol
from elections.wording.counts import Blank, Count
from elections.workflow.changes.change import Change
from elections.workflow.changes.errors import Implausible
from elections.workflow.changes.figures import Figure
from elections.workflow.changes.lines import Lines

COMPLETE = (DistrictState.ENTERED, DistrictState.DIFFERS, DistrictState.FINAL)


@dataclass(frozen=True)
class Acceptance:
    code: str
    by: str
    at: datetime


# By a protocol's audit key.
Accepted = dict[str, list[Acceptance]]


def _tally(name: str, seats: Any, total: str, state: str) -> Tally:
    votes = int(total) if total.isdigit() else Fraction(total)
    return Tally(name, seats if isinstance(seats, int) else 0, votes, state in COMPLETE)


def tally_of(protocol: Protocol) -> Tally:
    seats = protocol.seats if isinstance(protocol, District) else 0
    tally = _tally(protocol.name, seats, protocol.total, protocol.state)
    decimals = any("." in text or "/" in text for text in protocol.figures.values())
    return replace(tally, has_decimals=decimals)


def _stored_tallies(contest: Contest, without: int = 0) -> list[Tally]:
    """Without reading the figures themselves, so without their decimals."""
    rows = contest.districts.exclude(pk=without).values_list("name", "seats", "total", "state")
    return [_tally(*row) for row in rows]


def votes_per_voter(contest: Contest) -> str:
    return str(contest.rules.get("votes_per_voter", "one"))


def rule_warning(contest: Contest) -> str:
    return plausibility.rule_warning(_stored_tallies(contest), votes_per_voter(contest))


def warnings_for(contest: Contest, district: Protocol, total: Count) -> dict[str, str]:
    """For the entry of one protocol. They never quote a figure of another entry."""
    if not isinstance(district, District):
        # A commune may have any share of its district's voters.
        return {} if total else {"no_votes": _("No list has any votes in this commune.")}
    if district.has_communes:
        return {}
    own = _tally(district.name, district.seats, str(total), DistrictState.ENTERED)
    tallies = [own, *_stored_tallies(contest, without=district.pk)]
    sentences = {
        "no_votes": _("No list has any votes in this district."),
        "low_total": _("The total is far below what this district's seats suggest."),
        "high_total": _("The total is far above what this district's seats suggest."),
    }
    doubts = plausibility.doubts_about(tallies, votes_per_voter(contest), [0])
    return {code: sentences[code] for code in doubts.get(0, ())}


def slips_in(lines: Lines, figures: Mapping[str, Figure]) -> dict[str, str]:
    """What passes a protocol's checks, or switches one off, and is still hardly meant."""
    given = {key: n for key, n in figures.items() if not isinstance(n, Blank)}
    codes = {
        "some_ballots": 0 < len(given.keys() & BALLOTS[1:]) < len(BALLOTS[1:]),
        "low_turnout": "received" in given and given.get("eligible", 0) > 20 * given["received"],
        "no_candidates": bool(given.keys() & lines.presumed()),
    }
    sentences = {
        "some_ballots": _(
            "Some ballot figures are empty, so the ballots cannot be checked against the votes. "
            "Enter 0 where the protocol has none."
        ),
        "low_turnout": _("The turnout is below 5%. Check the eligible voters and the ballots."),
        "no_candidates": _("A list has a figure, although it has no candidates in this district."),
    }
    return {code: sentences[code] for code, holds in codes.items() if holds}


def decimals_warning(figures: Iterable[Figure]) -> dict[str, str]:
    if any(isinstance(figure, Fraction) and figure % 1 for figure in figures):
        return {"decimals": _("A count has decimals. Check that no comma or point slipped in.")}
    return {}


class Doubts:
    """What is unusual in the districts that a change has just written."""

    def __init__(self, change: Change, written: Sequence[District]) -> None:
        self.districts = list(dict.fromkeys([*written, *change.districts]))
        tallies = list(map(tally_of, self.districts))
        rule = votes_per_voter(change.contest)
        self.codes = plausibility.doubts_about(tallies, rule, range(len(written)))
        self.questions = plausibility.questions(tallies, self.codes)
        self.rule_warning = plausibility.rule_warning(tallies, rule)

    def accepted(self, tokens: Collection[str] | None) -> dict[str, Any]:
        """The details to log. Raises `Implausible` unless `tokens` answer every question.

        With None nobody is asked, and the certification page says that nobody has checked.
        """
        if tokens is None or not self.codes:
            return {}
        if not self.questions.keys() <= set(tokens):
            raise Implausible(self.questions)
        return {"accepted_in": {self.districts[i].audit_key: c for i, c in self.codes.items()}}


def acceptances(contest: Contest) -> Accepted:
    """What was accepted of the figures that each district holds now. It reads the whole log."""
    found: Accepted = {}
    for entry in AuditEntry.objects.filter(contest_id=contest.pk).iterator():
        try:
            data = entry.data
        except ValueError:
            continue  # Someone tampered with it, which the log's own page reports.
        changes = data.get("changes", {})
        of_commune = any(key.startswith("commune:") for key in changes)
        for key, fields in changes.items():
            if entry.kind == "district.settled" or any(f.startswith("figure:") for f in fields):
                found.pop(key, None)
            entered = () if of_commune and key.startswith("district:") else data.get("accepted")
            for code in entered or data.get("accepted_in", {}).get(key, ()):
                found.setdefault(key, []).append(Acceptance(code, entry.actor_name, entry.at))
    return found
