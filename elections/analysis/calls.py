"""The margins of a result: its closest calls as sentences, and all of them as a heat map."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation import Result
from allocation.analysis.comparisons import with_counts
from allocation.margins import ListMargins, Margin, margins
from allocation.steps.quorum import excluded_parties
from allocation.steps.voter_numbers import voter_numbers
from allocation.values.numerals import MAX_DIGITS
from elections.analysis.differences import (
    move_sentences,
    name_of,
    quorum_sentences,
    signed,
    tie_sentence,
)
from elections.analysis.grids import count_name, grid_of
from elections.reports.elected import margin_sentence
from elections.wording.counts import DASH, count_text
from elections.wording.formatting import enumeration, format_number

CALLS_SHOWN = 10
# Finding the seats that a margin moves takes an allocation, which is slow for a large table.
CALLS_EXAMINED = 200
# The shares of the lists, closest first, that get the darkest shade, the next, and the lightest.
SHADED_SHARES = (0.08, 0.2, 0.4)
ROUND_NUMBERS = [digit * 10**power for power in range(MAX_DIGITS + 1) for digit in (1, 2, 5)]

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Call:
    """One list's margin in one direction: `direction` is 1 for more votes and -1 for fewer."""

    result: Result
    party: int
    district: int
    direction: int
    margin: Margin
    # The further margins that bring about the same change.
    alike: list["Call"] = field(default_factory=list, compare=False)

    @property
    def also(self) -> str:
        others = [
            f"{call.name} ({margin_text(call.margin, call.direction)})" for call in self.alike
        ]
        sentence = _("The same happens with: %(names)s.") % {"names": enumeration(others)}
        return sentence if others else ""

    @property
    def name(self) -> str:
        return name_of(self.result.election, self.party, self.district)

    @property
    def headline(self) -> str:
        votes = self.margin.votes
        if self.direction > 0:
            sentence = ngettext(
                "With %(count)s vote more for %(party)s in %(district)s:",
                "With %(count)s votes more for %(party)s in %(district)s:",
                votes,
            )
        else:
            sentence = ngettext(
                "With %(count)s vote fewer for %(party)s in %(district)s:",
                "With %(count)s votes fewer for %(party)s in %(district)s:",
                votes,
            )
        names = self.result.election.names((self.party, self.district))
        return sentence % {"count": format_number(votes), **names}

    @property
    def effects(self) -> list[str]:
        election, margin = self.result.election, self.margin
        count = election.counts[self.party][self.district] + self.direction * margin.votes
        sentences = []
        if margin.step == "quorum":
            changed = with_counts(election, {(self.party, self.district): count})
            excluded = excluded_parties(changed, voter_numbers(changed))
            sentences = quorum_sentences(self.result, excluded)
        if margin.step == "guarantee":
            sentences = [_("The guarantee for the district’s strongest list would change.")]
        if margin.tie:
            return [*sentences, tie_sentence(election, margin.tie)]
        if margin.status == "infeasible":
            return [*sentences, _("The seats could not be allocated.")]
        return sentences + move_sentences(self.result, margin.moves)

    @property
    def query(self) -> str:
        """What makes the scratch copy start with this change."""
        change = ("+" if self.direction > 0 else "-") + count_text(self.margin.votes)
        return urlencode({count_name(self.party, self.district): change})


@dataclass(frozen=True)
class Heat:
    more: str
    fewer: str
    level: int


def calls_context(result: Result, progress: Progress | None = None) -> dict[str, Any]:
    found = margins(result.election, progress, lazy=True)
    if not found:
        return {"no_margins": why_no_margins(result)}
    limits = _shade_limits(found)
    cells = {
        (entry.party, entry.district): Heat(
            margin_text(entry.more, 1),
            margin_text(entry.fewer, -1),
            sum(0 < _least(entry) <= limit for limit in limits),
        )
        for entry in found
    }
    legend = [
        (len(limits) - step, _up_to(limit))
        for step, limit in enumerate(limits)
        if limit not in limits[:step]
    ]
    return {
        "calls": closest_calls(result, found),
        "heat": grid_of(result.election, lambda party, district: cells.get((party, district))),
        "legend": legend,
        "substitutes": closest_substitutes(result, found),
        "margin_note": margin_note(),
    }


def closest_calls(result: Result, found: Sequence[ListMargins]) -> list[Call]:
    """Many lists can bring about the same change; the closest of them stands for the others."""
    distinct: dict[object, Call] = {}
    for call in calls_in_order(result, found)[:CALLS_EXAMINED]:
        margin = call.margin
        effect = margin.status, margin.moves, margin.tie and margin.tie.between
        if (first := distinct.setdefault(effect, call)) is not call:
            first.alike.append(call)
        if len(distinct) == CALLS_SHOWN:
            break
    return list(distinct.values())


def closest_substitutes(result: Result, found: Sequence[ListMargins]) -> list[tuple[str, str]]:
    """The lists whose first substitutes are nearest to a seat, each with a sentence."""
    election, margins = result.election, [(e.substitute, e) for e in found if e.substitute]
    return [
        (name_of(election, entry.party, entry.district), margin_sentence(election, margin))
        for margin, entry in sorted(margins, key=lambda pair: pair[0].votes)[:CALLS_SHOWN]
    ]


def calls_in_order(result: Result, found: Sequence[ListMargins]) -> list[Call]:
    calls = [
        Call(result, entry.party, entry.district, direction, margin)
        for entry in found
        for direction, margin in ((1, entry.more), (-1, entry.fewer))
        if margin
    ]
    return sorted(calls, key=lambda call: call.margin.votes)


def margin_text(margin: Margin | None, direction: int) -> str:
    return signed(direction * margin.votes) if margin else DASH


def margin_note() -> str:
    return _(
        "A list’s margin is the fewest votes more, or fewer, that would move a seat or open a tie "
        "if all other counts stayed the same."
    )


def why_no_margins(result: Result) -> str:
    if result.open_tie:
        return _(
            "There can be no closer call than a tie. Margins are calculated once the lot is drawn."
        )
    return _("There are no margins while there are no seats.")


def _up_to(limit: int) -> str:
    sentence = ngettext("%(count)s vote", "up to %(count)s votes", limit)
    return sentence % {"count": format_number(limit)}


def _least(entry: ListMargins) -> int:
    return min((margin.votes for margin in (entry.more, entry.fewer) if margin), default=0)


def _shade_limits(found: Sequence[ListMargins]) -> list[int]:
    """Round numbers that suit this election, be it a village's or a nation's."""
    rising = sorted(filter(None, map(_least, found)))
    limits: list[int] = []
    position = len(ROUND_NUMBERS)
    for share in reversed(SHADED_SHARES) if rising else ():
        position = min(bisect_left(ROUND_NUMBERS, rising[int(share * len(rising))]), position - 1)
        limits.insert(0, ROUND_NUMBERS[max(position, 0)])
    return limits
