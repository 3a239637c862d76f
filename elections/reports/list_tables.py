"""The tables with a cell for every list, set so that they fit the paper.

The lower apportionment has the form that Zurich publishes: votes and seats side by side, the
parties' divisors in the last column and the districts' in the last row.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from allocation.values.parts import Rival
from elections.reports.layout import LANDSCAPE, PORTRAIT, Cell, Row, Table, blocks
from elections.reports.tables import Figures, ListFigures, Mark, mark_notes
from elections.wording.counts import DASH
from elections.wording.formatting import format_number

NOT_ENTERED = "…"


@dataclass(frozen=True)
class Sheet:
    """One table of all lists, or its parts."""

    tables: list[Table]
    notes: list[str]

    @property
    def is_landscape(self) -> bool:
        return self.tables[0].room == LANDSCAPE


@dataclass(frozen=True)
class Axis:
    """The parties or the districts, with what is said of each in the margin of the table."""

    title: str
    names: list[str]
    margins: list[tuple[str, list[Cell]]]


@dataclass(frozen=True)
class Grid:
    """`cells[row][column]` holds one cell for each of `fields`, which may be unnamed."""

    caption: str
    down: Axis
    across: Axis
    fields: list[str]
    cells: list[list[Row]]

    def turned(self) -> "Grid":
        cells = [list(column) for column in zip(*self.cells, strict=True)]
        return replace(self, down=self.across, across=self.down, cells=cells)

    def table(self, columns: range, room: float, caption: str) -> Table:
        span, margins = len(self.fields), self.down.margins
        titles = [Cell(title) for title, _cells in margins]
        corner = Cell(self.down.title, "text")
        if span == 1:
            head = [[corner, *(Cell(self.across.names[c]) for c in columns), *titles]]
        else:
            names = [Cell(self.across.names[c], "over", span) for c in columns]
            fields = [Cell(field, "under") for field in self.fields] * len(columns)
            blank = Cell("", "over")
            titles = [replace(title, style="last") for title in titles]
            head = [[blank, *names, *titles], [corner, *fields, *[Cell()] * len(titles)]]
        body = [
            [
                Cell(name, "text"),
                *(cell for c in columns for cell in self.cells[r][c]),
                *(cells[r] for _title, cells in margins),
            ]
            for r, name in enumerate(self.down.names)
        ]
        foot = [
            [
                Cell(title, "text"),
                *(cell for c in columns for cell in self._under_its_field(cells[c])),
                *[Cell()] * len(margins),
            ]
            for title, cells in self.across.margins
        ]
        return Table(caption, head, body, foot, room)

    def _under_its_field(self, cell: Cell) -> Row:
        blanks = [Cell()] * (len(self.fields) - 1)
        return [*blanks, cell] if "seats" in cell.style else [cell, *blanks]

    def whole(self, room: float) -> Table:
        return self.table(range(len(self.across.names)), room, self.caption)

    def split(self) -> list[Table]:
        needs, span, count = self.whole(PORTRAIT).needs, len(self.fields), len(self.across.names)
        widths = [sum(needs[1 + c * span : 1 + (c + 1) * span]) for c in range(count)]
        parts = blocks(widths, PORTRAIT - (sum(needs) - sum(widths)))
        caption = _("%(title)s, part %(part)s of %(parts)s")
        return [
            self.table(
                columns,
                PORTRAIT,
                caption % {"title": self.caption, "part": number, "parts": len(parts)}
                if len(parts) > 1
                else self.caption,
            )
            for number, columns in enumerate(parts, 1)
        ]

    def unsplit(self) -> Table:
        upright, turned = self.whole(LANDSCAPE), self.turned().whole(LANDSCAPE)
        return turned if turned.fits and not upright.fits else upright

    def fitted(self, *, may_use_landscape: bool) -> list[Table]:
        """One whole table if there is any way, with parties in rows if there is a choice."""
        turned = self.turned()
        ways = [(self, PORTRAIT), (self, LANDSCAPE), (turned, PORTRAIT)]
        for grid, room in ways:
            if (room == PORTRAIT or may_use_landscape) and (table := grid.whole(room)).fits:
                return [table]
        upright, sideways = self.split(), turned.split()
        return sideways if 2 * len(sideways) < len(upright) else upright


def lower_sheet(figures: Figures, not_entered: Collection[Rival], *, may_split: bool) -> Sheet:
    parties, districts = _axes(figures)
    divisors = figures.result.divisors
    if divisors is None:
        cells = _each_list(figures, lambda entry: [_votes(entry)])
        seats = [Cell(text, "seats") for text in figures.district_seats]
        districts.margins.append((_("Seats"), seats))
        grid = Grid(_("Votes"), parties, districts, [""], cells)
    else:
        for axis, title, totals, values in (
            (parties, _("Party divisor"), figures.party_seats, divisors.parties),
            (districts, _("District divisor"), figures.district_seats, divisors.districts),
        ):
            axis.margins.append((_("Total"), [Cell(text, "seats") for text in totals]))
            axis.margins.append((title, [Cell(format_number(d) or DASH) for d in values]))
        cells = _each_list(figures, lambda entry: [_votes(entry), _seats(entry)])
        caption = _("Votes, seats and divisors")
        # Translators: this stands over every list's column, so use the shortest word there is.
        fields = [pgettext("narrow column", "Votes"), _("Seats")]
        grid = Grid(caption, parties, districts, fields, cells)
    notes = mark_notes({entry.mark for row in figures.lists for entry in row})
    for i, j in not_entered:
        cells[i][j or 0][0] = Cell(NOT_ENTERED)
    if not_entered:
        notes.append(_("Dots in place of votes: the count is not entered yet."))
    if any(votes.text == DASH for row in cells for votes, *_seats_cell in row):
        notes.append(_("A dash in place of votes: the list does not stand."))
    if divisors and None in (*divisors.parties, *divisors.districts):
        notes.append(_("A dash in place of a divisor: this party or district takes no part."))
    return Sheet(grid.fitted(may_use_landscape=True) if may_split else [grid.unsplit()], notes)


def quotient_sheet(figures: Figures) -> Sheet | None:
    if figures.result.divisors is None:
        return None
    cells = _each_list(figures, lambda entry: [_marked(entry.quotient or DASH, entry.mark, "")])
    grid = Grid(_("Quotients"), *_axes(figures), [""], cells)
    notes = mark_notes({entry.mark for row in figures.lists for entry in row})
    return Sheet(grid.fitted(may_use_landscape=False), notes)


def _axes(figures: Figures) -> tuple[Axis, Axis]:
    election = figures.election
    return (
        Axis(_("Party"), [party.name for party in election.parties], []),
        Axis(_("District"), [district.name for district in election.districts], []),
    )


def _each_list(figures: Figures, cells: Callable[[ListFigures], Row]) -> list[list[Row]]:
    return [[cells(entry) for entry in row] for row in figures.lists]


def _votes(entry: ListFigures) -> Cell:
    return Cell(entry.votes or DASH)


def _seats(entry: ListFigures) -> Cell:
    return _marked("" if entry.votes is None else format_number(entry.seats), entry.mark, "seats")


def _marked(text: str, mark: Mark | None, style: str) -> Cell:
    return Cell(text + mark.value, "marked") if mark else Cell(text, style)
