"""Fair shares: structure first, then numbers."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

import numpy as np

from allocation.scaling.alternation import alternate
from allocation.scaling.arrays import Floats, Indices, Mask
from allocation.scaling.discretised import discretised_shares, read_epsilon, smallest_epsilon
from allocation.scaling.newton import Side, newton
from allocation.scaling.structure import Block, structure_of_fixed, structure_of_ranges
from allocation.scaling.table import Table
from allocation.scaling.totals import Bounds, Totals
from allocation.scaling.transport import components

ACCURACY = 1e-9  # Of the grand total.

Case = Literal["exact", "limit", "none"]


@dataclass(frozen=True, eq=False)
class Fit:
    """The fair shares of a table, or what alternate scaling does when there are none."""

    case: Case
    matrix: Floats | None = None
    vanishing: tuple[tuple[int, int], ...] = ()
    rows_fitted: Floats | None = None
    columns_fitted: Floats | None = None
    blocks: tuple[Block, ...] | None = None
    error: float | None = None

    def to_dict(self) -> dict[str, Any]:
        def listed(cells: Floats | None) -> Any:
            return None if cells is None else cells.tolist()

        return {
            "case": self.case,
            "matrix": listed(self.matrix),
            "vanishing": [list(cell) for cell in self.vanishing],
            "rows_fitted": listed(self.rows_fitted),
            "columns_fitted": listed(self.columns_fitted),
            "blocks": None
            if self.blocks is None
            else [{"rows": list(b.rows), "columns": list(b.columns)} for b in self.blocks],
            "error": self.error,
        }


def fit(table: Table, *, epsilon: Fraction | float | str | None = None) -> Fit:
    """Scale the rows and columns of `table` until they meet its totals.

    With `epsilon`, the shares come from the integer engine instead of floating-point iteration,
    and each is proven to lie within `epsilon` of the true one (Rote and Zachariasen 2006). Where
    the totals cannot be met there are no shares, and `epsilon` has no effect.
    """
    allowed_error = None if epsilon is None else read_epsilon(epsilon)
    totals, support = table.totals, table.weights > 0
    if totals.is_fixed:
        structure = structure_of_fixed(support, totals.rows.low, totals.columns.low)
        feasible = structure.feasible and totals.grand_total == sum(totals.rows.low)
    else:
        structure = structure_of_ranges(support, totals.rows, totals.columns, totals.grand_total)
        feasible = structure.feasible
        if not feasible:
            return Fit("none")
    usable = structure.usable
    lost = support & ~usable
    vanishing = tuple((i, j) for i, j in np.argwhere(lost).tolist()) if lost.any() else ()
    weights = np.where(usable, table.weights, 0.0) if vanishing else table.weights

    if not feasible:
        shares, row_sizes, column_sizes = _fit_groups(weights, usable, totals)
        rows_fitted, columns_fitted = shares * row_sizes[:, None], shares * column_sizes
        error = max(
            _largest_miss(rows_fitted.sum(axis=1), totals.rows),
            _largest_miss(columns_fitted.sum(axis=0), totals.columns),
        )
        return Fit("none", None, vanishing, rows_fitted, columns_fitted, structure.blocks, error)

    if allowed_error is not None:
        matrix = discretised_shares(table, usable, allowed_error)
    elif totals.is_fixed:
        matrix, row_sizes, _ = _fit_groups(weights, usable, totals)
        matrix *= row_sizes[:, None]
    else:
        matrix = _fit_ranges(weights, usable, totals)
    error = _error(matrix, totals)
    if allowed_error is None and not error <= ACCURACY * (totals.grand_total / totals.denominator):
        # Floats come with no proof of convergence; the integer engine does.
        matrix = discretised_shares(table, usable, smallest_epsilon(table, usable))
        error = _error(matrix, totals)
    return Fit("limit" if vanishing else "exact", matrix, vanishing, error=error)


def _error(matrix: Floats, totals: Totals) -> float:
    row_sums = matrix.sum(axis=1)
    return max(
        _largest_miss(row_sums, totals.rows),
        _largest_miss(matrix.sum(axis=0), totals.columns),
        abs(float(row_sums.sum()) - totals.grand_total / totals.denominator),
    )


def _fit_groups(weights: Floats, usable: Mask, totals: Totals) -> tuple[Floats, Floats, Floats]:
    """Fit each connected group of cells to a sum of 1, so that a small one is as exact as a large.

    Returns these shares, and for each row and each column the total of its group on its side.
    """
    row_groups, column_groups, _count = components(usable)
    rows, row_sizes = _parts_of_groups(totals.rows, row_groups)
    columns, column_sizes = _parts_of_groups(totals.columns, column_groups)
    down, across = usable.any(axis=1), usable.any(axis=0)
    if down.all() and across.all():
        return _fit_fixed(weights, rows, columns), row_sizes, column_sizes
    shares = np.zeros_like(weights)
    if down.any():
        cells = np.ix_(down, across)
        shares[cells] = _fit_fixed(weights[cells], rows[down], columns[across])
    return shares, row_sizes, column_sizes


def _parts_of_groups(bounds: Bounds, groups: Indices) -> tuple[Floats, Floats]:
    totals = bounds.floats[0]
    sizes = np.array([math.fsum(totals[groups == group]) for group in range(groups.max() + 1)])
    return totals / np.where(sizes > 0, sizes, 1)[groups], sizes[groups]


def _fit_fixed(weights: Floats, rows: Floats, columns: Floats) -> Floats:
    if (shares := alternate(weights, rows, columns)) is not None:
        return shares
    total = float(rows.sum())
    return newton(weights, Side(rows, rows, total), Side(columns, columns, total))


def _fit_ranges(weights: Floats, usable: Mask, totals: Totals) -> Floats:
    total = totals.grand_total / totals.denominator

    def side(bounds: Bounds, taking_part: Indices) -> Side:
        low, high = (np.minimum(ends / total, 2) for ends in bounds.floats)
        return Side(low[taking_part], high[taking_part], 1.0)

    shares = np.zeros_like(weights)
    if total:
        down, across = np.flatnonzero(usable.any(axis=1)), np.flatnonzero(usable.any(axis=0))
        cells = np.ix_(down, across)
        shares[cells] = newton(
            weights[cells], side(totals.rows, down), side(totals.columns, across)
        )
    return shares * total


def _largest_miss(sums: Floats, bounds: Bounds) -> float:
    return float(np.abs(sums - np.clip(sums, *bounds.floats)).max())
