"""How far each list's first substitute is from a seat."""

from dataclasses import dataclass
from math import ceil, floor

from allocation.result import Result
from allocation.values.parts import Cell


@dataclass(frozen=True)
class SubstituteMargin:
    """With `votes` more, `candidate` would unseat `last_elected`, or a lot would decide.

    Both are indices of the election's candidates. The list's own votes stay the same.
    """

    candidate: int
    last_elected: int
    votes: int


def substitute_margins(result: Result) -> dict[Cell, SubstituteMargin]:
    """For each list with a seat and a substitute, unless a lot between its candidates is owed."""
    election, placings, found = result.election, result.candidates, {}
    for (party, district), members in election.candidates_on.items():
        if not (placings and result.seats):
            break
        won = result.seats[party][district]
        ranked = sorted(members, key=lambda k: placings[k].rank)
        if 0 < won < len(ranked) and placings[ranked[won]].outcome == "substitute":
            last, first = (election.candidates[k] for k in ranked[won - 1 : won + 1])
            gap = last.votes - first.votes
            must_pass = election.rules.candidate_ties != "lot" and first.position > last.position
            votes = floor(gap) + 1 if must_pass or not gap else ceil(gap)
            found[party, district] = SubstituteMargin(ranked[won], ranked[won - 1], votes)
    return found
