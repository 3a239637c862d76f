"""The quorum: which parties take part in the apportionment."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from allocation.election import Election
from allocation.numerals import Number
from allocation.voter_numbers import voter_numbers


@dataclass(frozen=True)
class Standing:
    """A party's figures. Shares are percentages; a verdict is None where there is no such test."""

    votes: Number
    voter_number: Number
    overall_share: Fraction
    best_district: int | None
    best_share: Fraction
    passes_district: bool | None
    passes_overall: bool | None
    passes: bool


def excluded_parties(election: Election, voters: Sequence[Number]) -> tuple[int, ...]:
    """`voters` are the parties' voter numbers."""
    if not election.rules.quorum:
        return ()
    return tuple(i for i, verdict in enumerate(_verdicts(election, voters)) if not verdict[2])


def standings(election: Election) -> list[Standing]:
    voters = voter_numbers(election)
    weights = _overall_weights(election, voters)
    everyone, cast = sum(weights), _district_votes(election)
    figures = []
    for i, verdict in enumerate(_verdicts(election, voters)):
        row = election.counts[i]
        shares = {j: Fraction(100 * votes, cast[j]) for j, votes in enumerate(row) if votes}
        best = max(shares, key=shares.__getitem__, default=None)
        overall = Fraction(100 * weights[i], everyone or 1)
        best_share = Fraction() if best is None else shares[best]
        figures.append(Standing(sum(row), voters[i], overall, best, best_share, *verdict))
    return figures


def _district_votes(election: Election) -> list[Number]:
    return [sum(column) for column in zip(*election.counts, strict=True)]


def _overall_weights(election: Election, voters: Sequence[Number]) -> Sequence[Number]:
    quorum = election.rules.quorum
    if quorum and quorum.overall_basis == "votes":
        return [sum(row) for row in election.counts]
    return voters


def _verdicts(
    election: Election, voters: Sequence[Number]
) -> list[tuple[bool | None, bool | None, bool]]:
    """For each party: the district test, the overall test, and whether it passes."""
    quorum, count = election.rules.quorum, len(election.parties)
    if not quorum:
        return [(None, None, True)] * count
    district: Sequence[bool | None] = [None] * count
    overall = district
    if quorum.district is not None:
        needed = [votes * quorum.district for votes in _district_votes(election)]
        district = [
            any(votes and 100 * votes >= least for votes, least in zip(row, needed, strict=True))
            for row in election.counts
        ]
    if quorum.overall is not None:
        weights = _overall_weights(election, voters)
        threshold = sum(weights) * quorum.overall
        overall = [100 * weight >= threshold for weight in weights]
    return [
        (*tests, False not in tests if quorum.combine == "all" else True in tests)
        for tests in zip(district, overall, strict=True)
    ]
