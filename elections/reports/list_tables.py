"""The tables with a cell for every list, set so that they fit the paper.

The lower apportionment has the form that Zurich publishes: votes and seats side by side, with the
divisors in the last column and the last row.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from allocation import Election
from allocation.values.parts import Rival
from elections.reports.layout import LANDSCAPE, PORTRAIT, TYPE_SIZES, Cell, Row, Table, blocks
from elections.reports.tables import Figures, ListFigures, Mark, mark_notes
from elections.wording.counts import DASH
from elections.wording.formatting import format_number

NOT_ENTERED = "…"
MOST_DISTRICTS_ACROSS = 12
LARGE = 1500


def is_large(election: Election) -> bool:
    """Whether each further table of all lists would add dozens of pages."""
    return len(election.parties) * len(election.districts) > LARGE


def districts_run_down(parties: int, districts: int) -> bool:
    """The one rule for every table of all lists, on the screen and on paper."""
    return districts > max(parties, MOST_DISTRICTS_ACROSS)


@dataclass(frozen=True)
class Sheet:
    """One table of all lists, or its parts."""

    tables: list[Table]
    notes: list[str]

    @property
    def is_landscape(self) -> bool:
        return self.tables[0].is_landscape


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
    # Where the totals of the two axes meet.
    total: str = ""

    def oriented(self, parties: Sequence[int] = ()) -> "Grid":
        """Of a grid that has the parties in its rows: all of them, or only these."""
        kept = parties or range(len(self.cells))
        margins = [(title, [cells[i] for i in kept]) for title, cells in self.down.margins]
        down = Axis(self.down.title, [self.down.names[i] for i in kept], margins)
        rows = [self.cells[i] for i in kept]
        if not districts_run_down(len(self.down.names), len(self.across.names)):
            return replace(self, down=down, cells=rows)
        cells = [list(column) for column in zip(*rows, strict=True)]
        return replace(self, down=self.across, across=down, cells=cells)

    def table(self, columns: range, room: float, caption: str) -> Table:
        span, margins = len(self.fields), self.down.margins
        if len(columns) < len(self.across.names):
            # A total is not the sum of one part, so it follows the last, and says so.
            margins = [
                (_("Total of all parts") if _are_totals(cells) else title, cells)
                for title, cells in margins
                if columns.stop == len(self.across.names) or not _are_totals(cells)
            ]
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
                *(
                    Cell(self.total, "seats") if _are_totals(cells) and _are_totals(m) else Cell()
                    for _title, m in margins
                ),
            ]
            for title, cells in self.across.margins
        ]
        return Table(caption, head, body, foot, room)

    def _under_its_field(self, cell: Cell) -> Row:
        blanks = [Cell()] * (len(self.fields) - 1)
        return [*blanks, cell] if "seats" in cell.style else [cell, *blanks]

    def whole(self, room: float) -> Table:
        return self.table(range(len(self.across.names)), room, self.caption)

    def split(self, paper: float) -> list[Table]:
        needs, span, count = self.whole(PORTRAIT).needs, len(self.fields), len(self.across.names)
        widths = [sum(needs[1 + c * span : 1 + (c + 1) * span]) for c in range(count)]
        room = paper / TYPE_SIZES["small"]
        parts = blocks(widths, room - (sum(needs) - sum(widths)))
        caption = _("%(title)s, part %(part)s of %(parts)s")
        captions = [
            caption % {"title": self.caption, "part": number, "parts": len(parts)}
            for number in range(1, len(parts) + 1)
        ]
        return [
            replace(self.table(columns, room, title), type_size="small")
            for columns, title in zip(parts, captions if parts[1:] else [self.caption], strict=True)
        ]

    def on_one_page(self, *, may_use_landscape: bool) -> Table | None:
        """The whole table, in the largest type at which it fits."""
        whole = self.whole(PORTRAIT)
        ways = [(PORTRAIT, ""), (PORTRAIT, "small")]
        ways += [(LANDSCAPE, size) for size in TYPE_SIZES if may_use_landscape]
        for room, size in ways:
            if sum(whole.needs) <= room / TYPE_SIZES[size]:
                return replace(whole, room=room / TYPE_SIZES[size], type_size=size)
        return None

    def fitted(self, *, may_use_landscape: bool) -> list[Table]:
        whole = self.on_one_page(may_use_landscape=may_use_landscape)
        # Wider parts repeat fewer names and divisors, which tells in a very large table.
        is_wide = may_use_landscape and len(self.cells) * len(self.across.names) > LARGE
        return [whole] if whole else self.split(LANDSCAPE if is_wide else PORTRAIT)


def _are_totals(cells: list[Cell]) -> bool:
    return cells[0].style == "seats"


def seats_sheet(figures: Figures, *, on_paper: bool) -> Sheet | None:
    """Of the parties that have any. On paper, a very large table has them only beside the votes."""
    if figures.result.seats is None or (on_paper and is_large(figures.election)):
        return None
    parties, districts = _axes(figures)
    for axis, totals in (parties, figures.party_seats), (districts, figures.district_seats):
        axis.margins.append((_("Total"), [Cell(text, "seats") for text in totals]))
    cells = _each_list(figures, lambda entry: [_seats(entry, "", DASH)])
    total = format_number(figures.election.total_seats)
    grid = Grid(_("Seats by district"), parties, districts, [""], cells, total)
    grid = grid.oriented([i for i, seats in enumerate(figures.party_seats) if seats != "0"])
    tables = grid.fitted(may_use_landscape=False) if on_paper else [grid.whole(LANDSCAPE)]
    return Sheet(tables, _mark_notes(figures))


def _mark_notes(figures: Figures) -> list[str]:
    return mark_notes({entry.mark for row in figures.lists for entry in row})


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
        grid = Grid(
            caption, parties, districts, fields, cells, format_number(figures.election.total_seats)
        )
    notes = _mark_notes(figures)
    for i, j in not_entered:
        cells[i][j or 0][0] = Cell(NOT_ENTERED)
    if not_entered:
        notes.append(_("Dots in place of votes: the count is not entered yet."))
    if any(votes.text == DASH for row in cells for votes, *_seats_cell in row):
        notes.append(_("A dash in place of votes: the list does not stand."))
    if divisors and None in (*divisors.parties, *divisors.districts):
        notes.append(_("A dash in place of a divisor: this party or district takes no part."))
    grid = grid.oriented()
    return Sheet(
        grid.fitted(may_use_landscape=True) if may_split else [grid.whole(LANDSCAPE)], notes
    )


def quotient_sheet(figures: Figures) -> Sheet | None:
    if figures.result.divisors is None:
        return None
    cells = _each_list(figures, lambda entry: [_marked(entry.quotient or DASH, entry.mark, "")])
    grid = Grid(_("Quotients"), *_axes(figures), [""], cells)
    grid = grid.oriented(sorted({party for party, _district in figures.quotients}))
    return Sheet(grid.fitted(may_use_landscape=True), _mark_notes(figures))


def _axes(figures: Figures) -> tuple[Axis, Axis]:
    election = figures.election
    return (
        Axis(_("Party"), _headings(election), []),
        Axis(_("District"), [district.name for district in election.districts], []),
    )


def _headings(election: Election) -> list[str]:
    """Across a page, parties go by their short names, if these tell them apart."""
    short = [party.short_name or party.name for party in election.parties]
    is_across = districts_run_down(len(short), len(election.districts))
    is_clear = len(set(short)) == len(short)
    return short if is_across and is_clear else [party.name for party in election.parties]


def _each_list(figures: Figures, cells: Callable[[ListFigures], Row]) -> list[list[Row]]:
    return [[cells(entry) for entry in row] for row in figures.lists]


def _votes(entry: ListFigures) -> Cell:
    return Cell(entry.votes or DASH)


def _seats(entry: ListFigures, style: str = "seats", absent: str = "") -> Cell:
    return _marked(absent if entry.votes is None else format_number(entry.seats), entry.mark, style)


def _marked(text: str, mark: Mark | None, style: str) -> Cell:
    return Cell(text + mark.value, "marked") if mark else Cell(text, style)
