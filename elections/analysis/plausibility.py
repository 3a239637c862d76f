"""Figures that are possible but unlikely, wherever they come from.

Floats will do here: they decide a question to a person, never a seat.
"""

import hashlib
import math
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import pstdev

from django.utils.translation import gettext as _

from allocation import Election
from elections.wording.counts import Count
from elections.wording.formatting import enumeration, format_number

# How many times more or fewer votes than the other districts suggest still pass unremarked.
FACTOR = 4
# Even the smallest district has a seat, so one seat says little about how few its voters are.
FACTOR_BELOW_ONE_SEAT = 16
# Where each voter has a vote per seat, both voters and votes per voter grow with the seats.
POWERS = {"one": 1, "district_seats": 2}

# By a district's index: the codes of what is unusual in it.
Doubts = Mapping[int, Sequence[str]]


@dataclass(frozen=True)
class Tally:
    """A district's figures in brief. `seats` is 0 if they are only a range."""

    name: str
    seats: int
    total: Count
    is_complete: bool = True
    has_decimals: bool = False


def tallies_of(election: Election, not_final: Container[str] = ()) -> list[Tally]:
    return [
        Tally(
            district.name,
            district.seats.low if district.seats.is_fixed else 0,
            sum(counts),
            district.name not in not_final,
            any(count % 1 for count in counts),
        )
        for district, counts in zip(
            election.districts, zip(*election.counts, strict=True), strict=True
        )
    ]


def doubts_about(
    tallies: Sequence[Tally], votes_per_voter: str, only: Iterable[int] | None = None
) -> Doubts:
    # Under a wrong rule, most districts would look odd and hide the one that is.
    power = POWERS[fitting_rule(tallies, votes_per_voter)]
    usual = sorted(_rate(tally, power) for tally in tallies if _is_yardstick(tally))
    indices = range(len(tallies)) if only is None else only
    found = {index: _codes(tallies[index], usual, power) for index in indices}
    return {index: codes for index, codes in found.items() if codes}


def _is_yardstick(tally: Tally) -> bool:
    return tally.is_complete and tally.seats > 0 and tally.total > 0


def _rate(tally: Tally, power: int) -> float:
    return float(tally.total) / int(tally.seats**power)


def _codes(tally: Tally, usual: list[float], power: int) -> list[str]:
    # A slipped comma turns 12345 into 123,45.
    codes = ["decimals"] if tally.has_decimals else []
    if tally.total == 0:
        return ["no_votes"] if tally.is_complete else []
    if not tally.seats:
        return codes
    rate, others = _rate(tally, power), list(usual)
    if _is_yardstick(tally):
        others.remove(rate)
    # Of two medians, the more lenient: one slip must not cast doubt on a sound district.
    low, high = (others[(len(others) - 1) // 2], others[len(others) // 2]) if others else (0, 0)
    factor = FACTOR_BELOW_ONE_SEAT if tally.seats == 1 else FACTOR
    if tally.is_complete and (rate < 1 or rate * factor < low):
        return ["low_total", *codes]
    return ["high_total", *codes] if others and rate > high * FACTOR else codes


def fitting_rule(tallies: Sequence[Tally], votes_per_voter: str) -> str:
    """The chosen votes per voter, unless the totals plainly follow the other rule."""
    known = list(filter(_is_yardstick, tallies))
    if len(known) < 3:
        return votes_per_voter
    spread = {
        rule: pstdev(math.log(_rate(tally, power)) for tally in known)
        for rule, power in POWERS.items()
    }
    best = min(spread, key=spread.__getitem__)
    # In published Swiss elections, the wrong rule spreads at least 1.39 times as much.
    is_plain = spread[votes_per_voter] > max(spread[best] * 4 / 3, spread[best] + 0.08)
    return best if is_plain else votes_per_voter


def rule_warning(tallies: Sequence[Tally], votes_per_voter: str) -> str:
    """Empty unless the districts' totals contradict the rule."""
    if fitting_rule(tallies, votes_per_voter) == votes_per_voter:
        return ""
    if votes_per_voter == "one":
        return _(
            "The rules give each voter one vote, but the districts’ totals look as if each had as "
            "many votes as the district has seats. Check the rules: this can move many seats."
        )
    return _(
        "The rules give each voter as many votes as the district has seats, but the districts’ "
        "totals look as if each had one vote. Check the rules: this can move many seats."
    )


def sentence_of(code: str, tallies: Sequence[Tally]) -> str:
    def described(tally: Tally) -> str:
        if code not in ("low_total", "high_total"):
            return tally.name
        figures = {"votes": format_number(tally.total), "seats": format_number(tally.seats)}
        return _("%(name)s (votes: %(votes)s, seats: %(seats)s)") % {"name": tally.name, **figures}

    return {
        "no_votes": _("No list has any votes in %(districts)s."),
        "low_total": _("The total is far below what the seats suggest in %(districts)s."),
        "high_total": _("The total is far above what the seats suggest in %(districts)s."),
        "some_ballots": _(
            "Some ballot figures are empty in %(districts)s, so one check is not made."
        ),
        "low_turnout": _("The turnout is unusually low in %(districts)s."),
        "no_candidates": _("A list without candidates has a figure in %(districts)s."),
        "decimals": _(
            "A count has decimals in %(districts)s. A comma or point may have slipped in."
        ),
    }[code] % {"districts": enumeration([described(tally) for tally in tallies])}


def questions(tallies: Sequence[Tally], doubts: Doubts) -> dict[str, str]:
    """A sentence for each kind of doubt, under a token that accepts these totals and no others."""
    asked = {}
    for code in dict.fromkeys(code for codes in doubts.values() for code in codes):
        concerned = [tallies[index] for index in sorted(doubts) if code in doubts[index]]
        facts = ascii([(tally.name, str(tally.total)) for tally in concerned])
        token = f"{code}-{hashlib.sha256(facts.encode()).hexdigest()[:12]}"
        asked[token] = sentence_of(code, concerned)
    return asked
