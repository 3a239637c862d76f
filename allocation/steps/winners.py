"""The district winner's guarantee, and the fewest waivers of it that the totals require."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from allocation.election import Election
from allocation.flow.leeway import Leeway, leeways
from allocation.flow.solver import solve
from allocation.steps.problem import Problem
from allocation.steps.quorum import excluded_parties
from allocation.steps.voter_numbers import voter_numbers
from allocation.values.methods import WEBSTER
from allocation.values.parts import Cell


@dataclass(frozen=True)
class Winners:
    """A district that lacks the seats for all its strongest lists is mapped to their parties.

    That is in `by_lot` if the rules say so, and those drawn are then `guaranteed`.
    """

    guaranteed: tuple[Cell, ...]
    unguaranteed: dict[int, tuple[int, ...]]
    by_lot: dict[int, tuple[int, ...]]


def district_winners(election: Election, excluded: Collection[int] | None = None) -> Winners:
    """The strongest lists among those that passed the quorum, before any waiver."""
    if not election.rules.district_winner:
        return Winners((), {}, {})
    if excluded is None:
        excluded = excluded_parties(election, voter_numbers(election))
    running = {i: row for i, row in enumerate(election.counts) if i not in excluded}
    guaranteed, unguaranteed, by_lot = [], {}, {}
    drawn = set(election.drawn("winners") or ())
    for j, district in enumerate(election.districts):
        most = max((row[j] for row in running.values()), default=0)
        leaders = tuple(i for i, row in running.items() if most and row[j] == most)
        if len(leaders) <= district.seats.low:
            guaranteed += [(i, j) for i in leaders]
        elif election.rules.winner_ties == "lot" and district.seats.low:
            by_lot[j] = leaders
            guaranteed += [(i, j) for i in leaders if (i, j) in drawn]
        elif len(leaders) > 1 and district.seats.high != 0:
            unguaranteed[j] = leaders
    return Winners(tuple(sorted(guaranteed)), unguaranteed, by_lot)


def fewest_waivers(problem: Problem, winners: Sequence[Cell]) -> tuple[list[Cell], list[Leeway]]:
    """The guarantees waived in every smallest set, and the groups in which the sets differ.

    This is a flow in which only a winner's first seat has any value.
    """
    low, high = problem.limits
    hopeless = [cell for cell in winners if not high[cell]]
    open_cells = [cell for cell in winners if high[cell] and not low[cell]]
    network = problem.network
    edges = np.array([problem.edge(cell) for cell in open_cells], np.int64)
    count, ones = len(network.tails), np.ones_like(edges)
    later_seats = network.high.copy()
    later_seats[edges] -= 1
    solution = solve(
        replace(
            network,
            tails=np.concatenate((network.tails, network.tails[edges])),
            heads=np.concatenate((network.heads, network.heads[edges])),
            low=np.concatenate((network.low, 0 * ones)),
            high=np.concatenate((later_seats, ones)),
            weights=np.array([1] * count + [2] * len(edges), object),
            flat=np.ones(count + len(edges), bool),
            method=WEBSTER,
        )
    )
    first_seats = dict(enumerate(open_cells, count))
    groups = leeways(solution, first_seats, drawn_rise=False)
    tied = {cell for group in groups for cell in group.rivals}
    lost = [cell for k, cell in first_seats.items() if not solution.seats[k] and cell not in tied]
    return sorted(hopeless + lost), groups
