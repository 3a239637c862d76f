"""A table of weights, with the totals that its rows and columns should have."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from allocation.scaling.arrays import Floats
from allocation.scaling.totals import Bounds, Range, Totals, exact_float
from allocation.values.fields import (
    IGNORED_KEYS,
    NUMBER_LIMIT,
    read_choice,
    read_list,
    read_number,
    read_object,
    read_text,
    refusal,
)
from allocation.values.messages import _
from allocation.values.numerals import MAX_DIGITS, Number

FORMAT = "seatproof-table/1"
MAX_LINES = 1000
_SMALLEST = 1 / NUMBER_LIMIT


class Weights:
    """A checked table of numbers, as floats for speed and exactly for proofs."""

    def __init__(self, value: object, *, floats: bool) -> None:
        self._exact: list[list[Number]] | None = None
        if isinstance(value, np.ndarray) and value.ndim == 2 and value.dtype.kind in "iuf":
            self._given = _checked_array(value)
            self.floats: Floats = self._given.astype(np.float64, copy=False)
            return
        rows = [_read_line(row, f"weights[{i}]") for i, row in enumerate(_read_line(value))]
        self._exact = []
        for i, row in enumerate(rows):
            _require_length(row, f"weights[{i}]", len(rows[0]))
            self._exact.append(
                [
                    cell
                    if type(cell) is int and 0 <= cell < NUMBER_LIMIT
                    else _read_weight(cell, f"weights[{i}][{j}]", floats)
                    for j, cell in enumerate(row)
                ]
            )
        self.floats = np.array(self._exact, dtype=np.float64)

    def exact(self) -> list[list[Number]]:
        if self._exact is None:
            self._exact = [[_exactly(cell) for cell in row] for row in self._given.tolist()]
        return self._exact


class Table:
    """`Table(weights, rows, columns, total=None)` takes numpy arrays or lists, floats included.

    A line's total is a number, or a range {"min", "max"}; ranges need `total`. An array of
    weights is not copied, and never changed.
    """

    def __init__(
        self,
        weights: object,
        rows: object,
        columns: object,
        total: object = None,
        *,
        name: str = "",
    ) -> None:
        self._read(name, weights, rows, columns, total, floats=True)

    @classmethod
    def from_dict(cls, document: object) -> Table:
        """Read a document. As in an election, a plain float is refused: it may not be exact."""
        required, optional = ("format", "weights", "rows", "columns"), ("name", "total")
        entry = read_object(document, "", required, (*optional, *IGNORED_KEYS))
        read_choice(entry["format"], "format", (FORMAT,))
        table = cls.__new__(cls)
        table._read(
            entry.get("name", ""),
            entry["weights"],
            entry["rows"],
            entry["columns"],
            entry.get("total"),
            floats=False,
        )
        return table

    def _read(
        self,
        name: object,
        weights: object,
        rows: object,
        columns: object,
        total: object,
        floats: bool,
    ) -> None:
        self.name = read_text(name, "name")
        self._weights = Weights(weights, floats=floats)
        height, width = self.weights.shape
        reader = _TotalsReader(floats)
        whole = None if total is None else reader.number(total, "total")
        totals = Totals.of(
            reader.lines(rows, "rows", height, whole or 0),
            reader.lines(columns, "columns", width, whole or 0),
            whole,
        )
        if total is None and not totals.is_fixed:
            raise refusal("total", _("A table with a range needs its grand total."))
        self.totals = (
            totals.without_rounding_noise(self.weights > 0) if reader.met_floats else totals
        )

    @property
    def weights(self) -> Floats:
        return self._weights.floats

    def exact_weights(self) -> list[list[Number]]:
        return self._weights.exact()


class _TotalsReader:
    def __init__(self, floats: bool) -> None:
        self._floats = floats
        self.met_floats = False

    def lines(self, value: object, field: str, count: int, total: Number) -> Bounds:
        entries = _read_line(value, field)
        _require_length(entries, field, count)
        if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "iuf":
            totals = value.astype(np.float64)
            if ((totals == 0) | ((totals > _SMALLEST) & (totals < 1 / _SMALLEST))).all():
                if value.dtype.kind != "f":
                    return Bounds(value.tolist(), value.tolist(), 1)
                self.met_floats = True
                return Bounds.of_floats(totals)
        ranges = [self._range(entry, f"{field}[{k}]") for k, entry in enumerate(entries)]
        return Bounds.of_ranges(ranges, total)

    def number(self, value: object, field: str) -> Number:
        if not _is_float(value, self._floats):
            return read_number(value, field)
        self.met_floats = True
        number = _read_float(value, field)
        if number and not _SMALLEST < number < NUMBER_LIMIT:
            raise refusal(field, _("A number may have at most %(most)s digits."), most=MAX_DIGITS)
        return exact_float(number)

    def _range(self, value: object, field: str) -> Range:
        if not isinstance(value, Mapping):
            total = self.number(value, field)
            return total, total
        ends = read_object(value, field, optional=("min", "max"))
        low = self.number(ends.get("min", 0), f"{field}.min")
        high = self.number(ends["max"], f"{field}.max") if "max" in ends else None
        if high is not None and low > high:
            template = _("The minimum, %(low)s, is above the maximum, %(high)s.")
            raise refusal(field, template, low=low, high=high)
        return low, high


def _read_line(value: object, field: str = "weights") -> Any:
    is_array = isinstance(value, np.ndarray) and value.ndim > 0
    line: Any = value if is_array else read_list(value, field)
    if len(line) > MAX_LINES:
        read_list(list(line), field, MAX_LINES)
    if not len(line):
        raise refusal(field, _("A table needs at least one row and one column."))
    return line


def _require_length(line: Any, field: str, count: int) -> None:
    if len(line) != count:
        template = _("There are %(count)s entries, but the table needs %(needed)s here.")
        raise refusal(field, template, count=len(line), needed=count)


def _checked_array(array: Any) -> Any:
    _read_line(_read_line(array)[0], "weights[0]")
    cells = np.asarray(array, dtype=np.float64 if array.dtype.kind == "f" else None)
    if not (cells.min() >= 0 and cells.max() < np.inf):
        i, j = np.argwhere(~((cells >= 0) & (cells < np.inf)))[0]
        _read_float(cells[i, j], f"weights[{i}][{j}]")
    return cells


def _is_float(value: object, plain_floats: bool) -> bool:
    return isinstance(value, np.floating) or (plain_floats and isinstance(value, float))


def _read_float(value: Any, field: str) -> float:
    if not np.isfinite(value):
        raise refusal(field, _("%(value)s is not a number."), value)
    if value < 0:
        raise refusal(field, _("%(value)s is negative."), value)
    return float(value)


def _read_weight(value: object, field: str, floats: bool) -> Number:
    if _is_float(value, floats):
        return _exactly(_read_float(value, field))
    return 0 if value is None else read_number(value, field)


def _exactly(number: float) -> Number:
    return number if isinstance(number, int) else exact_float(number)
