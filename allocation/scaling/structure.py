"""Whether the totals can be met, and through which cells. Decided by exact flows alone.

Only the totals and the pattern of empty cells matter here, never the size of a weight (Brossard
and Leuridan 2018).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from allocation.scaling.arrays import Mask
from allocation.scaling.totals import Bounds
from allocation.scaling.transport import Transport


@dataclass(frozen=True)
class Block:
    """Rows and columns that alternate scaling fits among themselves."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]


@dataclass(frozen=True)
class Structure:
    feasible: bool
    usable: Mask  # The cells that stay positive.
    blocks: tuple[Block, ...] = ()


def structure_of_fixed(support: Mask, rows: Sequence[int], columns: Sequence[int]) -> Structure:
    """Split a table into blocks, by rising ratio of column total to row total."""
    if all(rows) and all(columns) and support.all():
        whole = Block(tuple(range(len(rows))), tuple(range(len(columns))))
        return Structure(sum(rows) == sum(columns), support, (whole,))

    wanted_rows = np.array([total > 0 for total in rows])
    wanted_columns = np.array([total > 0 for total in columns])
    live = support & wanted_rows[:, None] & wanted_columns
    usable = np.zeros_like(support)
    blocks: list[Block] = []
    pending = [(np.flatnonzero(live.any(axis=1)), np.flatnonzero(live.any(axis=0)))]
    while pending and live.any():
        down, across = pending.pop()
        supply, demand = [rows[i] for i in down.tolist()], [columns[j] for j in across.tolist()]
        # With both sides scaled to one sum, the rows left over have more than the average ratio.
        supplied, demanded = Fraction(sum(supply), sum(demand)).as_integer_ratio()
        flow = Transport(
            live[np.ix_(down, across)],
            [total * demanded for total in supply],
            [total * supplied for total in demand],
        )
        if flow.is_complete:
            usable[np.ix_(down, across)] = flow.usable_cells()
            blocks.append(Block(tuple(down.tolist()), tuple(across.tolist())))
        else:
            rest = np.delete(down, flow.blocked_rows), np.delete(across, flow.full_columns)
            pending += [rest, (down[flow.blocked_rows], across[flow.full_columns])]

    # A line with a total and nowhere to put it has the most extreme ratio there is.
    if stranded := np.flatnonzero(wanted_rows & ~live.any(axis=1)).tolist():
        blocks.insert(0, Block(tuple(stranded), ()))
    if stranded := np.flatnonzero(wanted_columns & ~live.any(axis=0)).tolist():
        blocks.append(Block((), tuple(stranded)))
    feasible = all(
        sum(rows[i] for i in block.rows) == sum(columns[j] for j in block.columns)
        for block in blocks
    )
    return Structure(feasible, usable, _with_zero_totals(blocks, support))


def _with_zero_totals(blocks: list[Block], support: Mask) -> tuple[Block, ...]:
    """A row of total 0 joins the first block that leaves it no column elsewhere, and a column of
    total 0 the first block that touches it. Neither changes a ratio."""
    if not blocks:
        return ()
    of_row, of_column = np.full(support.shape[0], -1), np.full(support.shape[1], -1)
    for number, block in enumerate(blocks):
        of_row[list(block.rows)] = number
        of_column[list(block.columns)] = number
    for row in np.flatnonzero(of_row < 0):
        of_row[row] = of_column[support[row]].max(initial=0)
    for column in np.flatnonzero(of_column < 0):
        of_column[column] = of_row[support[:, column]].min(initial=len(blocks) - 1)
    return tuple(
        Block(
            tuple(np.flatnonzero(of_row == number).tolist()),
            tuple(np.flatnonzero(of_column == number).tolist()),
        )
        for number in range(len(blocks))
    )


def structure_of_ranges(support: Mask, rows: Bounds, columns: Bounds, total: int) -> Structure:
    """Turn ranges into fixed totals: each line is split into what it must take and what it may,
    and one spare line on the other side absorbs what the optional parts leave unused."""
    impossible = Structure(False, np.zeros_like(support))
    spare_row, spare_column = sum(columns.high) - total, sum(rows.high) - total
    if spare_row < 0 or spare_column < 0:
        return impossible
    height, width = support.shape
    split = np.zeros((2 * height + 1, 2 * width + 1), dtype=bool)
    split[:-1, :-1] = np.tile(support, (2, 2))
    split[height:-1, -1] = split[-1, width:-1] = True
    flow = Transport(
        split, [*rows.low, *rows.room, spare_row], [*columns.low, *columns.room, spare_column]
    )
    if not flow.is_complete:
        return impossible
    parts = flow.usable_cells()[:-1, :-1].reshape(2, height, 2, width)
    return Structure(True, np.asarray(parts.any(axis=(0, 2))))
