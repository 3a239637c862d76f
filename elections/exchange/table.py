"""Where in a sheet an election's names, seats, votes and totals stand, whatever its layout."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.exchange.counts import shorten
from elections.exchange.names import ERROR_VALUE, looks_like_figure, read_name, spellings
from elections.exchange.reading import Options, Question, some_of
from elections.exchange.sheets import Flaw, Position, Sheet, Value, text_of


@dataclass(frozen=True)
class Total:
    """A cell that must equal the sum of one of these sets of cells; the first is the usual."""

    at: Position
    name: str
    sums: list[list[Position]]


@dataclass
class Table:
    sheet: Sheet
    parties: list[str] = field(default_factory=list)
    districts: list[str] = field(default_factory=list)
    # By (party, district). A list that has no cell does not stand.
    votes: dict[tuple[int, int], Position] = field(default_factory=dict)
    # The cells that give each district's seats. Those that are filled must agree.
    seats: list[list[Position]] = field(default_factory=list)
    party_seats: list[Position] = field(default_factory=list)
    total_seats: Position | None = None
    # Names that are not simply the text of their cell.
    spelled: dict[Position, str] = field(default_factory=dict)
    totals: list[Total] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    open_options: set[str] = field(default_factory=set)

    def fault(self, at: Position, cause: str) -> None:
        self.faults.append(self.sheet.fault(*at, cause))

    def name_at(self, at: Position) -> str:
        if at in self.spelled:
            return self.spelled[at]
        value = self.sheet.get(*at)
        if isinstance(value, str) and ERROR_VALUE.fullmatch(value):
            value = Flaw("error", value)
        if isinstance(value, Flaw):
            self.fault(at, value.cause())
        return read_name(text_of(value))

    def distinct_names(self, cells: Iterable[Position]) -> list[str]:
        names, first = [], dict[str, Position]()
        for at in cells:
            names.append(name := self.name_at(at))
            if first.setdefault(name_key(name), at) != at:
                self.repeated(at, name, first[name_key(name)])
        return names

    def repeated(self, at: Position, name: str, first: Position) -> None:
        self.fault(
            at,
            _("“%(name)s” appears twice; see also %(cell)s.")
            % {"name": shorten(name), "cell": self.sheet.cell_name(*first)},
        )

    def second_table(self, at: Position) -> None:
        cause = _(
            "A second table, or a line of words among the counts, starts here. Remove it, or "
            "give it a sheet of its own."
        )
        self.fault(at, cause)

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

    def left_out(self, cells: list[Position]) -> None:
        """Say which rows and columns were passed over, each named by one of its cells."""
        if cells:
            names = [
                f"{self.sheet.cell_name(*at)} “{shorten(text_of(self.sheet.get(*at)), 40)}”"
                for at in cells[:21]
            ]
            self.warnings.append(
                _("These rows and columns were not read as votes: %(names)s.")
                % {"names": some_of(names, 20)}
            )

    def check_width(self, row: int, needed: int) -> None:
        """A text line that is too short has lost a field, and nothing says which."""
        if (width := self.sheet.widths.get(row, needed)) < needed:
            self.fault(
                (row, width + 1),
                _("The line has %(found)d fields, but the headings need %(needed)d.")
                % {"found": width, "needed": needed},
            )

    def skips_hidden(self, names: list[str], options: Options) -> bool:
        """Hidden figures may be filtered out for the moment, or withdrawn for good."""
        if not names:
            return False
        self.open_options.add("hidden")
        values = {"sheet": shorten(self.sheet.title), "names": some_of(names)}
        if options.hidden is None:
            raise Question(
                "hidden",
                _(
                    "Sheet “%(sheet)s” has hidden rows or columns: %(names)s. "
                    "Do they belong to the election?"
                )
                % values,
                [("include", _("Yes, read them")), ("skip", _("No, leave them out"))],
            )
        if options.hidden == "skip":
            self.warnings.append(_("Hidden rows and columns were left out: %(names)s.") % values)
        else:
            self.warnings.append(_("Hidden rows and columns were read: %(names)s.") % values)
        return options.hidden == "skip"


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


def is_figure(value: Value | None) -> bool:
    """Whether a cell is meant as a figure, though it may be a faulty one."""
    if isinstance(value, str):
        return looks_like_figure(value)
    return value is not None


def is_percent(value: Value | None) -> bool:
    return isinstance(value, str | Flaw) and text_of(value).endswith("%")
