"""Fair shares with a guaranteed error, from the integer engine (Rote and Zachariasen 2006).

Count the totals in small units and allocate those like seats. Each cell then lies within half a
unit of a true scaling of the weights, whose totals so miss by at most half a unit per cell; and no
fair share moves further than the totals do.
"""

import math
from fractions import Fraction

from allocation.flow.solver import solve
from allocation.scaling.arrays import Floats, Mask
from allocation.scaling.table import Table
from allocation.scaling.totals import Bounds
from allocation.steps.problem import Problem
from allocation.values.fields import Span, read_number, refusal
from allocation.values.messages import _

MOST_UNITS = 10**14


def read_epsilon(value: object) -> Fraction:
    """A positive number; "1e-6" is accepted too."""
    if isinstance(value, float | str):
        try:
            if 0 < float(value) < math.inf:
                return Fraction(float(value))
        except ValueError:
            pass  # It may still be a fraction.
    if isinstance(value, float) or not (epsilon := read_number(value, "epsilon")):
        raise refusal("epsilon", _("Expected a number above 0, found %(value)s."), value)
    return Fraction(epsilon)


def smallest_epsilon(table: Table, usable: Mask) -> Fraction:
    total = Fraction(table.totals.grand_total, table.totals.denominator)
    return _roundings(usable) * total / MOST_UNITS


def _roundings(usable: Mask) -> int:
    """A unit for each cell, and one for each total in case the totals must be rounded too."""
    return int(usable.sum()) + sum(usable.shape) + 1


def discretised_shares(table: Table, usable: Mask, epsilon: Fraction) -> Floats:
    """For a table whose totals can be met through the `usable` cells."""
    totals = table.totals
    total = Fraction(totals.grand_total, totals.denominator)
    if not total:
        return table.weights * 0.0
    scale = _roundings(usable) / epsilon
    if scale * total > MOST_UNITS:
        least = f"{1.1 * float(smallest_epsilon(table, usable)):.1e}"
        template = _("For this table, the smallest possible epsilon is about %(least)s.")
        raise refusal("epsilon", template, least=least)
    ends = [*totals.rows.low, *totals.rows.high, *totals.columns.low, *totals.columns.high]
    step = Fraction(totals.denominator, math.gcd(totals.grand_total, *ends))
    if (dividing := math.ceil(scale / step) * step) * total <= MOST_UNITS:
        scale = dividing  # Every total is then a whole number of units, and is met exactly.
    units, per_total = math.floor(scale * total), scale / totals.denominator

    def spans(bounds: Bounds) -> list[Span]:
        return [
            Span(math.floor(low * per_total), min(math.ceil(high * per_total), units + 1))
            for low, high in zip(bounds.low, bounds.high, strict=True)
        ]

    weights = [
        [weight if stays else 0 for weight, stays in zip(row, mask, strict=True)]
        for row, mask in zip(table.exact_weights(), usable.tolist(), strict=True)
    ]
    problem = Problem(weights, spans(totals.rows), spans(totals.columns), units)
    return problem.table(solve(problem.network).seats) / float(scale)
