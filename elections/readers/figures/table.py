"""Where in a sheet an election's names, seats, votes and totals stand, whatever its layout."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.readers.cells.sheet import Flaw, Position, text_of
from elections.readers.layout.notes import Notes
from elections.readers.names import ERROR_VALUE, read_name, spellings
from elections.readers.outcome import Refusal
from elections.wording.counts import shorten


@dataclass(frozen=True)
class Total:
    """A cell that must equal the sum of one of these sets of cells; the first is the usual."""

    at: Position
    name: str
    sums: list[list[Position]]


@dataclass
class Table(Notes):
    parties: list[str] = field(default_factory=list)
    districts: list[str] = field(default_factory=list)
    # By (party, district). A list that has no cell does not stand.
    votes: dict[tuple[int, int], Position] = field(default_factory=dict)
    # The cells that give each district's seats. Those that are filled must agree.
    seats: list[list[Position]] = field(default_factory=list)
    # Where to say so, if no line holds seats at all.
    seats_missing_at: Position | None = None
    # The districts for which the table gives no seats, and the faults that come of it.
    seatless: list[str] = field(default_factory=list)
    seat_faults: list[str] = field(default_factory=list)
    party_seats: list[Position] = field(default_factory=list)
    # The seats that the table says each list has won.
    won: dict[tuple[int, int], Position] = field(default_factory=dict)
    total_seats: Position | None = None
    totals: list[Total] = field(default_factory=list)

    def refuse_if_faulty(self) -> None:
        """Among other faults, the names that lack seats may be no districts at all."""
        if self.faults or self.seat_faults:
            seatless = [] if self.faults else self.seatless
            raise Refusal(*self.seat_faults, *self.faults, seatless=seatless)

    def name_at(self, at: Position) -> str:
        value = self.sheet.get(*at)
        if isinstance(value, str) and ERROR_VALUE.fullmatch(value):
            value = Flaw("error", value)
        if isinstance(value, Flaw):
            self.fault(at, value.cause())
        return read_name(text_of(value))

    def distinct_names(self, cells: Mapping[Position, str]) -> list[str]:
        """Each cell with its name, or with nothing if its text is the name."""
        names, first = [], dict[str, Position]()
        for at, spelled in cells.items():
            names.append(name := spelled or self.name_at(at))
            if first.setdefault(name_key(name), at) != at:
                self.repeated(at, name, first[name_key(name)])
        return names

    def check_spellings(self) -> None:
        """Where names are repeated for each list, a slip would make one party or district two."""
        for side, names in enumerate((self.parties, self.districts)):
            first: dict[str, int] = {}
            cells: list[dict[int, Position]] = [{} for _name in names]
            for cell, at in self.votes.items():
                cells[cell[side]][cell[1 - side]] = at
            for line, name in enumerate(names):
                if (twin := min(first.setdefault(key, line) for key in spellings(name))) == line:
                    continue
                ours, theirs = cells[line], cells[twin]
                if ours and ours.keys().isdisjoint(theirs):
                    cause = _("“%(name)s” seems to be another spelling of “%(other)s”. Use one.")
                    values = {"name": shorten(name), "other": shorten(names[twin])}
                    self.fault(min(ours.values()), cause % values)

    def restore_order(self, party_order: Sequence[str] = ()) -> None:
        """A party that is absent from the first district still gets its place among the others."""
        parties = _order(list(self.votes), len(self.parties))
        if set(self.parties) == set(party_order):
            parties.sort(key=lambda party: party_order.index(self.parties[party]))
        districts = _order([(d, p) for p, d in self.votes], len(self.districts))
        new_party, new_district = (
            {old: i for i, old in enumerate(o)} for o in (parties, districts)
        )
        self.votes = {(new_party[p], new_district[d]): at for (p, d), at in self.votes.items()}
        self.parties = [self.parties[p] for p in parties]
        self.districts = [self.districts[d] for d in districts]
        self.seats = [self.seats[d] for d in districts] if self.seats else []


def _order(cells: list[tuple[int, int]], size: int) -> list[int]:
    """An order of the first index that agrees with its order under each second index, if any."""
    earlier: list[set[int]] = [set() for _line in range(size)]
    last: dict[int, int] = {}
    for line, other in cells:
        if other in last:
            earlier[line].add(last[other])
        last[other] = line
    placed: dict[int, None] = {}
    while len(placed) < size:
        ready = (i for i in range(size) if i not in placed and earlier[i] <= placed.keys())
        if (line := next(ready, -1)) < 0:
            return list(range(size))
        placed[line] = None
    return list(placed)
