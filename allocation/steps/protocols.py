"""The checks on a counting protocol. A failed one is reported, and does not stop the count."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from allocation.election import Election
from allocation.result import FailedCheck, Result
from allocation.values.numerals import Number


@dataclass(frozen=True)
class Gap:
    """A failed check: `found` should equal `expected`, or not exceed it. `party` names a list."""

    check: str
    found: Number
    expected: Number
    party: int | None = None


def ballot_gaps(ballots: Mapping[str, Number], votes: Number | None, lines: int) -> Iterator[Gap]:
    """`votes` are those of all lists, if known, and `lines` the votes that each voter has."""
    if {"eligible", "received"} <= ballots.keys() and ballots["received"] > ballots["eligible"]:
        yield Gap("turnout", ballots["received"], ballots["eligible"])
    if votes is not None and {"received", "blank", "invalid", "empty_votes"} <= ballots.keys():
        possible = (ballots["received"] - ballots["blank"] - ballots["invalid"]) * lines
        if votes + ballots["empty_votes"] != possible:
            yield Gap("ballots", votes + ballots["empty_votes"], possible)


def candidate_gaps(
    lists: Mapping[int, Number], candidates: Iterable[tuple[int, Number]]
) -> Iterator[Gap]:
    """Both give a party with votes: those of its list, and those of each of its candidates."""
    sums: dict[int, Number] = {}
    for party, votes in candidates:
        sums[party] = sums.get(party, 0) + votes
    for party, votes in lists.items():
        if sums.get(party, 0) > votes:
            yield Gap("candidates", sums[party], votes, party)


def protocol_gaps(election: Election) -> Iterator[tuple[int, int | None, Gap]]:
    """With district and commune: first the communes', then those of whole districts."""

    def of_lists(
        district: int, lists: Sequence[Number | None], votes: Iterable[Number]
    ) -> Iterator[Gap]:
        parties = (election.candidates[k].party for k in election.candidates_in.get(district, ()))
        counts = {party: count or 0 for party, count in enumerate(lists)}
        return candidate_gaps(counts, zip(parties, votes, strict=False))

    checked = set()
    for k, commune in enumerate(election.communes):
        if not commune.counted:
            continue
        j, votes = commune.district, sum(filter(None, commune.votes))
        lines = 1 if election.rules.votes_per_voter == "one" else election.districts[j].seats.low
        yield from ((j, k, gap) for gap in ballot_gaps(commune.ballots, votes, lines))
        if commune.candidate_votes is not None:
            checked.add(j)
            yield from ((j, k, gap) for gap in of_lists(j, commune.votes, commune.candidate_votes))
    for j in sorted(election.candidates_in.keys() - checked):
        own = (election.candidates[k].votes for k in election.candidates_in[j])
        yield from ((j, None, gap) for gap in of_lists(j, [row[j] for row in election.votes], own))


def check_protocols(result: Result) -> Result:
    failed = (FailedCheck(j, k, gap.check) for j, k, gap in protocol_gaps(result.election))
    return replace(result, failed_checks=tuple(dict.fromkeys(failed)))
