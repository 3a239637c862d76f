"""The largest flow from rows to columns through the positive cells, in whole numbers."""

from collections.abc import Iterator, Sequence

import numpy as np

from allocation.flow import graphs
from allocation.scaling.arrays import Indices, Mask


class Transport:
    """A maximum flow by shortest augmenting paths. Cells have no capacity, lines do.

    A set of columns is one integer with a bit each, so a search costs a step per line and not per
    cell. That keeps a table of 200,000 cells quick, which a general flow library does not.
    """

    def __init__(self, support: Mask, supply: Sequence[int], demand: Sequence[int]) -> None:
        self._support = support
        packed = np.packbits(support, axis=1, bitorder="little")
        self._columns_of = [int.from_bytes(row.tobytes(), "little") for row in packed]
        self._supply = list(supply)
        self._demand = list(demand)
        self._flow_into: list[dict[int, int]] = [{} for _ in demand]
        self._ship_directly()
        while True:
            came_from_column, came_from_row = self._search()
            short = [column for column in came_from_row if self._demand[column]]
            if not short:
                break
            for column in short:
                self._augment(column, came_from_column, came_from_row)
        # The rows that cannot ship everything, and all the columns they touch: a minimum cut.
        self.blocked_rows = sorted(came_from_column)
        self.full_columns = sorted(came_from_row)

    @property
    def is_complete(self) -> bool:
        return not any(self._supply) and not any(self._demand)

    def usable_cells(self) -> Mask:
        """The cells that are positive in some complete flow: those on a residual cycle."""
        height, width = self._support.shape
        carrying = np.zeros_like(self._support)
        for column, flows in enumerate(self._flow_into):
            carrying[list(flows), column] = True
        # A cell that carries flow can move both ways, so its two lines count as one node.
        row_nodes, column_nodes, count = components(carrying)
        rows, columns = np.nonzero(self._support)
        linked = np.zeros((count, count), dtype=bool)
        linked[row_nodes[rows], column_nodes[columns]] = True
        arcs = [(tail, head) for tail, head in np.argwhere(linked).tolist()]
        cycle = np.array(graphs.strong_components(count, arcs), dtype=np.intp)
        same: Mask = cycle[row_nodes].reshape(height, 1) == cycle[column_nodes].reshape(1, width)
        return self._support & same

    def _ship_directly(self) -> None:
        wanting = sum(1 << column for column, amount in enumerate(self._demand) if amount)
        by_choice = sorted(range(len(self._supply)), key=lambda i: self._columns_of[i].bit_count())
        for row in by_choice:
            for column in _bits(self._columns_of[row] & wanting):
                if not self._supply[row]:
                    break
                amount = min(self._supply[row], self._demand[column])
                self._flow_into[column][row] = amount
                self._supply[row] -= amount
                self._demand[column] -= amount
                if not self._demand[column]:
                    wanting ^= 1 << column

    def _search(self) -> tuple[dict[int, int | None], dict[int, int]]:
        """Breadth first from the rows with something left. Gives each line's predecessor."""
        queue = [row for row, amount in enumerate(self._supply) if amount]
        came_from_column: dict[int, int | None] = dict.fromkeys(queue)
        came_from_row: dict[int, int] = {}
        unseen = (1 << len(self._demand)) - 1
        for row in queue:
            found = self._columns_of[row] & unseen
            unseen ^= found
            for column in _bits(found):
                came_from_row[column] = row
                for sender in self._flow_into[column]:
                    if sender not in came_from_column:
                        came_from_column[sender] = column
                        queue.append(sender)
        return came_from_column, came_from_row

    def _augment(
        self, end: int, came_from_column: dict[int, int | None], came_from_row: dict[int, int]
    ) -> None:
        row, amount = came_from_row[end], self._demand[end]
        rising, falling = [(row, end)], []
        while amount and (column := came_from_column[row]) is not None:
            amount = min(amount, self._flow_into[column].get(row, 0))
            falling.append((row, column))
            row = came_from_row[column]
            rising.append((row, column))
        amount = min(amount, self._supply[row])
        if not amount:  # An earlier path of the same search has used this one up.
            return
        self._supply[row] -= amount
        self._demand[end] -= amount
        for row, column in rising:
            self._flow_into[column][row] = self._flow_into[column].get(row, 0) + amount
        for row, column in falling:
            self._flow_into[column][row] -= amount
            if not self._flow_into[column][row]:
                del self._flow_into[column][row]


def components(cells: Mask) -> tuple[Indices, Indices, int]:
    """Number the groups of lines that `cells` connect: each row's, each column's, how many."""
    height, width = cells.shape
    if cells.size and cells.all():
        return np.zeros(height, dtype=np.intp), np.zeros(width, dtype=np.intp), 1
    from networkx.utils import UnionFind  # Slow to load.

    joined = UnionFind(range(height + width))
    # Joining each cell's row to the first row of its column needs far fewer steps than cells.
    rows, columns = np.nonzero(cells)
    first = np.zeros(width, dtype=np.intp)
    first[columns[::-1]] = rows[::-1]
    linked = np.zeros((height, height), dtype=bool)
    linked[first[columns], rows] = True
    for row in np.flatnonzero(linked.any(axis=1)).tolist():
        joined.union(row, *np.flatnonzero(linked[row]).tolist())
    for column in np.flatnonzero(cells.any(axis=0)).tolist():
        joined.union(int(first[column]), height + column)
    numbers: dict[int, int] = {}
    groups = [numbers.setdefault(joined[line], len(numbers)) for line in range(height + width)]
    labels = np.array(groups, dtype=np.intp)
    return labels[:height], labels[height:], len(numbers)


def _bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
