"""A located table, with the role of each line."""

from collections.abc import Sequence
from dataclasses import dataclass

from elections.readers.cells.sheet import Position
from elections.readers.labels import Label, name_and_seats


@dataclass
class Line:
    """A row or a column. Without a label it is a party or a district, if it has a heading."""

    is_row: bool
    index: int
    heading_at: Position
    heading: str
    label: Label | None
    # Further columns under the same name, one of which may hold its seats.
    beside: tuple[int, ...] = ()
    # Only if the name is not simply the heading, as in "North (7 seats)".
    name: str = ""
    # The column beside it that is headed "Seats".
    won: int = 0

    @property
    def is_name(self) -> bool:
        return self.label is None and bool(self.heading)

    def meet(self, other: "Line") -> Position:
        return (self.index, other.index) if self.is_row else (other.index, self.index)

    def cells(self, others: Sequence["Line"]) -> list[Position]:
        if self.is_row:
            return [(self.index, other.index) for other in others]
        return [(other.index, self.index) for other in others]


def names_in(side: Sequence[Line]) -> list[Line]:
    return [line for line in side if line.is_name]


def labelled_in(side: Sequence[Line], label: Label) -> list[Line]:
    return [line for line in side if line.label is label]


@dataclass(frozen=True)
class CrossLayout:
    """The lines along each side: names, and among them seats, totals and other figures."""

    parties: Sequence[Line]
    districts: Sequence[Line]


@dataclass(frozen=True)
class ListRow:
    """Without a label it is a list. Its district may be named in a row further up."""

    index: int
    district_at: Position | None
    label: Label | None = None


@dataclass(frozen=True)
class ListLayout:
    """A row for each list. `party`, `district`, `votes` and `seats` are columns."""

    heading_row: int
    party: int
    district: int
    votes: int
    seats: Sequence[int]
    rows: Sequence[ListRow]


def seats_in_headings(side: Sequence[Line]) -> bool:
    return any(name_and_seats(line.heading) for line in names_in(side))
