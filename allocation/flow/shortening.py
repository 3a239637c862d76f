"""Short divisors in exact arithmetic, for ties, near ties and totals given as ranges.

Lines joined by a tie keep their ratios, so each strongly connected component moves as one.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from allocation.flow import graphs
from allocation.flow.network import Exact, crossings
from allocation.flow.solver import Solution
from allocation.values.divisors import Ratio, shortest_decimal

_WIDEST_STEP = 2

_Arc = tuple[int, int, int]
"""The component at the other end, and the gap's numerator and denominator."""


def shorten(solution: Solution) -> Exact:
    """Potentials for the same seats, with no quotient on a signpost unless a tie puts it there."""
    potentials, labels = solution.potentials, solution.components.tolist()
    network = potentials.network
    leaving, arriving = _arcs_between_components(solution)
    factors = _loosen(leaving)

    def value(node: int | None) -> Fraction:
        return Fraction(1) if node is None else potentials.values[node] * factors[labels[node]]

    done = set() if network.source is None else {labels[network.source]}
    for node in ([] if network.sink is None else [network.sink]) + list(range(network.size)):
        if (label := labels[node]) in done:
            continue
        done.add(label)
        own = factors[label]
        most = _least(own * _WIDEST_STEP, (_times(factors[c], n, d) for c, n, d in arriving[label]))
        least = 1 / _least(
            _WIDEST_STEP / own, (_times(factors[c], d, n)[::-1] for c, n, d in leaving[label])
        )
        # A party's divisor grows with its potential; the others' shrink.
        is_party = node < network.rows and node != network.sink
        if is_party:
            unit = potentials.values[node] / value(network.source)
            ends = unit * least, unit * most
        else:
            unit = value(network.source if node == network.sink else network.sink)
            unit /= potentials.values[node]
            ends = unit / most, unit / least
        power = network.method.power
        short = shortest_decimal(ends[0].as_integer_ratio(), ends[1].as_integer_ratio(), power)
        factors[label] = short**power / unit if is_party else unit / short**power
    return np.array([value(node) for node in range(network.size)], object)


def _arcs_between_components(solution: Solution) -> tuple[list[list[_Arc]], list[list[_Arc]]]:
    potentials, seats, labels = solution.potentials, solution.seats, solution.components
    network = potentials.network
    apart = labels[network.tails] != labels[network.heads]
    rising, falling = (edges[apart[edges]] for edges in network.rounding_limits(seats))
    edges, below = crossings(seats, rising, falling)
    free = (below >= network.low[edges]) & (below < network.high[edges])
    numerators, denominators = potentials.gap_ratios(seats, rising, falling)
    # A list at a bound that rounds to its seats anyway shall keep doing so.
    kept = free | (numerators > denominators)
    starts, ends = (labels[nodes[kept]].tolist() for nodes in network.arcs(rising, falling))
    leaving: list[list[_Arc]] = [[] for _label in range(labels.max() + 1)]
    arriving: list[list[_Arc]] = [[] for _arcs in leaving]
    for start, end, n, d in zip(starts, ends, numerators[kept], denominators[kept], strict=True):
        leaving[start].append((end, n, d))
        arriving[end].append((start, n, d))
    return leaving, arriving


def _loosen(leaving: list[list[_Arc]]) -> list[Fraction]:
    """Factors that take every arc between components off its signpost, and put none on one."""
    tight = [(c, end) for c, arcs in enumerate(leaving) for end, n, d in arcs if n == d]
    factors = [Fraction(1)] * len(leaving)
    if levels := graphs.generations(tight):
        gaps = ((n, d) for arcs in leaving for _end, n, d in arcs if n != d)
        spare = _least(Fraction(_WIDEST_STEP), gaps) - 1
        step = Fraction(1, int(2 * len(levels) / spare) + 1)
        for depth, components in enumerate(levels):
            for component in components:
                factors[component] = 1 / (1 + depth * step)
    return factors


def _times(factor: Fraction, numerator: int, denominator: int) -> Ratio:
    return factor.numerator * numerator, factor.denominator * denominator


def _least(start: Fraction, ratios: Iterable[Ratio]) -> Fraction:
    numerator, denominator = start.as_integer_ratio()
    for n, d in ratios:
        if n * denominator < numerator * d:
            numerator, denominator = n, d
    return Fraction(numerator, denominator)
