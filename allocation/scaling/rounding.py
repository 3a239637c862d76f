"""Controlled rounding: the census problem of Balinski and Demange (1989)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from allocation.scaling.table import Weights
from allocation.steps.lower import apportion
from allocation.steps.problem import Problem
from allocation.values.fields import Span, read_number, refusal
from allocation.values.messages import _
from allocation.values.numerals import Number


@dataclass(frozen=True)
class Rounding:
    """One best rounding. Other equally good ones differ from it in the `tied` cells only."""

    matrix: list[list[Number]]
    tied: tuple[tuple[int, int], ...]


def round_table(weights: object, base: Number | str = 1) -> Rounding:
    """Round every cell to an adjacent multiple of `base`, and every row and column sum with it.

    A cell or a sum that is a multiple already stays as it is, and the grand total goes to the
    nearest multiple. Such a rounding always exists.
    """
    unit = read_number(base, "base")
    if not unit:
        raise refusal("base", _("Expected a number above 0, found %(value)s."), base)
    cells = Weights(weights, floats=True).exact()
    # Whole multiples are settled. Rounding a cell up is a seat, which its remainder competes for.
    remainders = [[cell % unit for cell in row] for row in cells]

    def adjacent(line: Iterable[Number]) -> Span:
        multiples = Fraction(sum(line), unit)
        return Span(math.floor(multiples), math.ceil(multiples))

    once = Span(0, 1)
    lower = apportion(
        Problem(
            remainders,
            rows=list(map(adjacent, remainders)),
            columns=list(map(adjacent, zip(*remainders, strict=True))),
            total=(2 * sum(map(sum, remainders)) + unit) // (2 * unit),
            bounds={(i, j): once for i, row in enumerate(remainders) for j in range(len(row))},
        )
    )
    matrix = [
        [(cell // unit + up) * unit for cell, up in zip(row, ups, strict=True)]
        for row, ups in zip(cells, lower.seats.tolist(), strict=True)
    ]
    tied = [(i, j) for group in lower.groups for i, j in group.rivals if j is not None]
    return Rounding(matrix, tuple(sorted(tied)))
