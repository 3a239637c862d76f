"""Who is elected: a list's seats go to its candidates with the most votes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from allocation.election import Election
from allocation.result import CandidateTie, Placing, Result
from allocation.values.fields import refusal
from allocation.values.messages import _
from allocation.values.parts import Cell


def elect(result: Result) -> Result:
    """The result with its candidates placed, if the lists' seats are settled."""
    election, seats = result.election, result.seats
    by_order = election.rules.candidate_ties == "list_order"
    if election.candidate_lots and by_order:
        raise refusal("lots", _("There is a lot between candidates, but the list's order decides."))
    if not election.candidates or seats is None or result.open_tie:
        if election.candidate_lots:
            template = _("There is a lot between candidates, but the seats are not settled yet.")
            raise refusal("lots", template)
        return result
    orders = {frozenset(order): order for order in election.candidate_lots}
    placings, ties = {}, []
    for party, district in election.candidates_on:
        won, ahead = seats[party][district], 0
        for equals in equal_votes(election, (party, district)):
            order = equals if by_order else orders.get(frozenset(equals))
            is_split = ahead < won < ahead + len(equals)
            if is_split and not by_order:
                ties.append(CandidateTie(tuple(sorted(equals)), won - ahead, order))
            for place, k in enumerate(order or equals):
                rank = ahead + 1 + (place if order else 0)
                outcome = "elected" if rank <= won else "substitute" if won else "unelected"
                placings[k] = Placing(rank, "tie" if is_split and not order else outcome)
            ahead += len(equals)
    return replace(
        result,
        candidates=tuple(placings[k] for k in range(len(placings))),
        candidate_ties=tuple(ties),
        # A seat never passes to another list for lack of candidates.
        unfilled=tuple(
            ((i, j), lacking)
            for i, row in enumerate(seats)
            for j, won in enumerate(row)
            if (lacking := won - len(election.candidates_on.get((i, j), ()))) > 0
        ),
    )


def equal_votes(election: Election, cell: Cell) -> Iterator[tuple[int, ...]]:
    """A list's candidates in sets of equal votes: the most votes first, and then by position."""
    votes = {k: election.candidates[k].votes for k in election.candidates_on[cell]}
    ranked = sorted(votes, key=lambda k: -votes[k])
    return (tuple(equals) for _votes, equals in groupby(ranked, key=votes.__getitem__))
