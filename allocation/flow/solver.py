"""From a network to seats and the exact potentials that prove them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from allocation.flow import graphs
from allocation.flow.augmentation import balance
from allocation.flow.centring import Room
from allocation.flow.exact import ExactPotentials, from_logarithm
from allocation.flow.network import Exact, Floats, Ints, Network
from allocation.flow.proposal import FloatPotentials, propose

_MOST_MAGNIFICATIONS = 8


@dataclass(frozen=True, eq=False)
class Solution:
    """One valid allocation. `short_divisors` are set if they prove it as they are."""

    potentials: ExactPotentials
    seats: Ints
    short_divisors: list[Fraction] | None = None

    @cached_property
    def components(self) -> Ints:
        """Each node's strongly connected component. Seats can only move in circles, inside one."""
        low, high = self.potentials.window()
        network = self.potentials.network
        # An arc for each seat that can move because its quotient is on a signpost.
        moves = (self.seats < high).nonzero()[0], (self.seats > low).nonzero()[0]
        arcs = zip(*(ends.tolist() for ends in network.arcs(*moves)), strict=True)
        return np.array(graphs.strong_components(network.size, list(arcs)), np.int64)


def solve(network: Network, readable: bool = False, start: Floats | None = None) -> Solution:
    """Solve a feasible network. `readable` aims at divisors that people can use."""
    proposal = propose(network, start)
    power = network.method.power
    if readable:
        room = Room(network, proposal)
        if not network.has_flat_edges and (divisors := room.short_divisors()):
            values = [*divisors[: network.rows], *(1 / d for d in divisors[network.rows :])]
            potentials = ExactPotentials(network, _raised(np.array(values, object), power))
            low, high = potentials.window()
            if (low == high).all() and not network.excess(low).any():
                return Solution(potentials, low, divisors)
        proposal = replace(proposal, log_potentials=room.centre())

    logs = proposal.log_potentials
    potentials = ExactPotentials(network, np.array([from_logarithm(p * power) for p in logs]))
    near = FloatPotentials(network, logs).near_signposts(proposal.seats)
    seats = _magnify(potentials, proposal.seats, *near)
    return Solution(potentials, balance(potentials, seats))


def _raised(values: Exact, power: int) -> Exact:
    return values if power == 1 else values**power


def _magnify(potentials: ExactPotentials, seats: Ints, edges: Ints, signposts: Ints) -> Ints:
    """Improve the proposal on the edges that are too close to a signpost for floats to see.

    Their exact distances from the signposts, scaled up, are the costs of a smaller problem that
    floats can see. This only spares the exact augmentation most of its rounds.
    """
    network = potentials.network
    for _attempt in range(_MOST_MAGNIFICATIONS):
        edges, first = np.unique(edges, return_index=True)
        signposts = signposts[first]
        if len(edges):
            potentials.snap(edges, signposts)
        if network.excess(seats).any() or not network.excess(potentials.nearest(seats)).any():
            break
        above, below = potentials.signpost_ratios(edges, signposts)
        surplus = (np.minimum(below - above, above) / above).astype(np.float64)
        if not 0 < (scale := float(np.abs(surplus).max(initial=0))) < 1e-6:
            break
        part = _part(network, seats, edges, signposts, np.exp(surplus / scale))
        finer = propose(part)
        seats = seats.copy()
        seats[edges] = finer.seats
        factors = [1 + Fraction(p * scale) for p in finer.log_potentials]
        potentials.set(potentials.values * np.array(factors, object))
        still_near, _below = FloatPotentials(part, finer.log_potentials).near_signposts(finer.seats)
        edges, signposts = edges[still_near], signposts[still_near]
    return seats


def _part(network: Network, seats: Ints, edges: Ints, signposts: Ints, weights: Exact) -> Network:
    """These edges alone, each free to cross its signpost; all other seats stay where they are."""
    others = seats.copy()
    others[edges] = 0
    flat = network.flat[edges]
    return replace(
        network,
        totals=np.abs(network.excess(others)),
        tails=network.tails[edges],
        heads=network.heads[edges],
        low=np.where(flat, network.low[edges], signposts),
        high=np.where(flat, network.high[edges], signposts + 1),
        weights=weights,
        flat=np.ones(len(edges), bool),
    )
