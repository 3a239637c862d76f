"""Contradictions: parties and districts whose supply and demand of seats cannot meet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from allocation.flow import bitsets
from allocation.flow.network import Ints, Network
from allocation.flow.routing import fill
from allocation.steps.problem import Problem
from allocation.values.fields import Span
from allocation.values.parts import Cell

Side = tuple[tuple[int, ...], tuple[int, ...]]
"""Some parties and some districts."""


def find_conflict(problem: Problem) -> Side | None:
    """A small side of a violated condition (Hoffman's), or None if an allocation exists.

    It is empty if the minima or maxima alone miss the total of seats.
    """
    if cell := impossible_cell(problem):
        return (cell[0],), (cell[1],)
    if misses_total(problem, problem.rows) or misses_total(problem, problem.columns):
        return (), ()
    network = problem.network
    seats, excess = fill(network)
    if not excess.any():
        return None
    lines = [*range(len(problem.rows)), *range(network.rows, network.rows + len(problem.columns))]
    alone = np.maximum(_signed(network, network.high), -_signed(network, network.low))[lines]
    if alone.max() > 0:
        nodes = {lines[int(alone.argmax())]}
    else:
        sides = [set(bitsets.members(bits)) for bits in _closed_sets(network, seats, excess)]
        options = [part for side in sides for part in (side & set(lines), set(lines) - side)]
        nodes = min(filter(None, options), key=len)
    parties = tuple(sorted(node for node in nodes if node < network.rows))
    return parties, tuple(sorted(node - network.rows for node in nodes if node >= network.rows))


def impossible_cell(problem: Problem) -> Cell | None:
    """A list that must get a seat and takes no part."""
    low, high = problem.limits
    return next((cell for cell in problem.bounds if low[cell] > high[cell]), None)


def misses_total(problem: Problem, spans: Sequence[Span]) -> bool:
    return not sum(span.low for span in spans) <= problem.total <= sum(map(problem.most, spans))


def _signed(network: Network, seats: Ints) -> Ints:
    """By how much each line's total exceeds its seats."""
    shortfall = network.excess(seats)
    shortfall[network.rows :] *= -1
    return shortfall


def _closed_sets(network: Network, seats: Ints, excess: Ints) -> list[int]:
    """For each line left with an excess, all that it reaches; with a deficit, all that reach it."""
    successors, predecessors = [0] * network.size, [0] * network.size
    starts, ends = network.arcs(*network.movable(seats))
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        successors[start] |= 1 << end
        predecessors[end] |= 1 << start
    sets = (
        bitsets.reachable(successors if excess[node] > 0 else predecessors, node)
        for node in np.flatnonzero(excess).tolist()
    )
    return list(dict.fromkeys(sets))


@dataclass(frozen=True)
class Shortage:
    """The figures of a conflict, seen from the lines that demand seats.

    The demanding lines need `wanted`, and other lists must get `reserved` in the supplying lines.
    Against that stand the supplying lines' `offered`, and `elsewhere` outside them.
    """

    parties_demand: bool
    wanted: int
    reserved: int
    offered: int
    elsewhere: int


def shortage(problem: Problem, side: Side) -> Shortage | None:
    """The condition that this side violates, if any."""
    low, high = problem.limits
    views = (
        (True, problem.rows, problem.columns, side, low, high),
        (False, problem.columns, problem.rows, side[::-1], low.T, high.T),
    )
    for parties_demand, demand, supply, (demanding, supplying), least, most in views:
        other_demand, other_supply = _others(demand, demanding), _others(supply, supplying)
        figures = Shortage(
            parties_demand,
            wanted=max(
                sum(demand[k].low for k in demanding),
                problem.total - sum(problem.most(demand[k]) for k in other_demand),
            ),
            reserved=int(least[other_demand][:, list(supplying)].sum()),
            offered=min(
                sum(problem.most(supply[k]) for k in supplying),
                problem.total - sum(supply[k].low for k in other_supply),
            ),
            elsewhere=int(most[list(demanding)][:, other_supply].sum()),
        )
        if figures.wanted + figures.reserved > figures.offered + figures.elsewhere:
            return figures
    return None


def _others(lines: Sequence[Span], named: Iterable[int]) -> list[int]:
    return sorted(set(range(len(lines))).difference(named))
