"""A table of weights with the totals and bounds that its seats must respect."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from allocation.election import Election
from allocation.flow.network import Exact, Ints, Network
from allocation.values.fields import Span
from allocation.values.methods import WEBSTER, Method
from allocation.values.numerals import Number
from allocation.values.parts import Cell


@dataclass(frozen=True, eq=False)
class Problem:
    """The bounded problem of Balinski and Demange (1989). Rows are parties, columns districts."""

    weights: Sequence[Sequence[Number]]
    rows: Sequence[Span]
    columns: Sequence[Span]
    total: int
    method: Method = WEBSTER
    bounds: Mapping[Cell, Span] = field(default_factory=dict)

    @classmethod
    def of(cls, election: Election, party_seats: Sequence[int] | None = None) -> Problem:
        """An election's table, without guarantees. Pass `party_seats` unless it gives them."""
        if party_seats is None:
            rows = [party.seats or Span() for party in election.parties]
        else:
            rows = [Span(seats, seats) for seats in party_seats]
        return cls(
            election.counts,
            rows,
            [district.seats for district in election.districts],
            election.total_seats,
            election.rules.method,
            {(bound.party, bound.district): bound.seats for bound in election.list_bounds},
        )

    def guaranteeing(self, cells: Sequence[Cell]) -> Problem:
        """The same with at least one seat in each of these cells."""
        if not cells:
            return self
        bounds = dict(self.bounds)
        for cell in cells:
            span = bounds.get(cell, Span())
            bounds[cell] = Span(max(span.low, 1), span.high)
        return replace(self, bounds=bounds)

    def most(self, span: Span) -> int:
        """A span's maximum; one that can never be reached stands in for none."""
        return max(self.total + 1, span.low) if span.high is None else span.high

    @cached_property
    def _weight_table(self) -> Exact:
        return np.array(self.weights, object)

    @cached_property
    def limits(self) -> tuple[Ints, Ints]:
        """Each cell's fewest and most seats. The most is 0 where a cell takes no part."""
        high = self._weight_table.astype(bool).astype(np.int64)
        high[[span.high == 0 for span in self.rows], :] = 0
        high[:, [span.high == 0 for span in self.columns]] = 0
        low = high * self.method.seats_every_list
        high *= self.total + 1
        for cell, span in self.bounds.items():
            high[cell] = self.most(span) if high[cell] else 0
            low[cell] = max(span.low, low[cell] if high[cell] else 0)
        return low, high

    @cached_property
    def cells(self) -> tuple[Ints, Ints]:
        """Rows and columns of the cells that take part: the network's first edges."""
        rows, columns = self.limits[1].nonzero()
        return rows, columns

    def edge(self, cell: Cell) -> int:
        """The edge of a cell that takes part."""
        rows, columns = self.cells
        start, end = rows.searchsorted((cell[0], cell[0] + 1))
        return int(start + columns[start:end].searchsorted(cell[1]))

    def table(self, seats: Ints) -> Ints:
        """The seats on the network's edges, as a table."""
        table = np.zeros_like(self.limits[0])
        table[self.cells] = seats[: len(self.cells[0])]
        return table

    @cached_property
    def network(self) -> Network:
        row_totals = [self.most(span) for span in self.rows]
        column_totals = [self.most(span) for span in self.columns]
        loose_rows = [i for i, span in enumerate(self.rows) if not span.is_fixed]
        loose_columns = [j for j, span in enumerate(self.columns) if not span.is_fixed]
        first_column = len(self.rows) + bool(loose_columns)
        sink = len(self.rows) if loose_columns else None
        source = first_column + len(self.columns) if loose_rows else None
        border = [(i, source, row_totals[i] - self.rows[i].low) for i in loose_rows] + [
            (sink, first_column + j, column_totals[j] - self.columns[j].low) for j in loose_columns
        ]
        totals = [
            *row_totals,
            *([sum(column_totals) - self.total] if loose_columns else []),
            *column_totals,
            *([sum(row_totals) - self.total] if loose_rows else []),
        ]
        tails, heads, widths = np.array(border, np.int64).reshape(-1, 3).T
        rows, columns = self.cells
        low, high = (limit[rows, columns] for limit in self.limits)
        weights = self._weight_table[rows, columns]
        return Network(
            rows=first_column,
            totals=np.array(totals, np.int64),
            tails=np.concatenate((rows, tails)),
            heads=np.concatenate((columns + first_column, heads)),
            low=np.concatenate((low, np.zeros_like(widths))),
            high=np.concatenate((high, widths)),
            weights=np.concatenate((weights, np.ones(len(border), object))),
            flat=np.arange(len(rows) + len(border)) >= len(rows),
            method=self.method,
            source=source,
            sink=sink,
        )
