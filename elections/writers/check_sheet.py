"""The sheet whose live formulas redo votes ÷ divisors → seats."""

import math
import re

from django.utils.translation import gettext as _
from openpyxl.utils.cell import get_column_letter, quote_sheetname

from allocation.steps.winners import district_winners
from allocation.values.divisors import Divisor
from allocation.values.fields import Span
from allocation.values.methods import Hill, Method, Stationary
from elections.readers.cells.xlsx import EXCEL_DIGITS
from elections.reports.tables import Figures, Mark
from elections.writers.election_workbook import party_width
from elections.writers.sheet_writer import (
    HEADING_ROW,
    Book,
    Cell,
    Formula,
    SheetWriter,
    is_stored_as_number,
    name_width,
)

_FIRST_SEATS_ROW = HEADING_ROW + 1
_FIRST_VOTES_ROW = HEADING_ROW + 2
_TOO_CLOSE = 1e-12


def divisor_cell(divisor: Divisor | str | None) -> Cell:
    """A number that shows exactly these digits, or else the text."""
    text = str(divisor) if divisor else None
    if text and len(text) <= EXCEL_DIGITS and re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
        places = len(text.partition(".")[2])
        return Cell(float(text), "figure", f"#,##0.{'0' * places}" if places else "#,##0")
    return Cell(text, "figure")


def marked(seats: int, mark: Mark | None, style: str = "figure") -> Cell:
    """The mark is part of the number's format, so that the cell can still be summed."""
    return Cell(seats, style, f'#,##0" {mark.value}"' if mark else "")


def write_check(book: Book, figures: Figures, votes_title: str, lower_title: str) -> None:
    names = [district.name for district in figures.election.districts]
    widths = [
        party_width(figures.election) + 8,
        *(name_width([name], 12, 22) for name in names),
        21,
    ]
    sheet = book.sheet(_("Check"), widths)
    _Check(sheet, figures, quote_sheetname(votes_title), quote_sheetname(lower_title)).write(names)


class _Check:
    def __init__(self, sheet: SheetWriter, figures: Figures, votes: str, lower: str) -> None:
        assert figures.result.divisors and figures.result.seats
        self.sheet, self.figures, self.votes, self.lower = sheet, figures, votes, lower
        self.election = election = figures.election
        self.divisors, self.seats = figures.result.divisors, figures.result.seats
        self.columns = [get_column_letter(d + 2) for d in range(len(election.districts))]
        self.side = get_column_letter(len(self.columns) + 2)
        self.divisor_row = _FIRST_SEATS_ROW + len(election.parties)
        self.bounds = {(bound.party, bound.district): bound.seats for bound in election.list_bounds}
        guaranteed = district_winners(election, figures.result.excluded).guaranteed
        for cell in set(guaranteed) - set(figures.result.waived):
            span = self.bounds.get(cell, Span())
            self.bounds[cell] = Span(max(1, span.low), span.high)
        self.has_close_calls = False

    def write(self, districts: list[str]) -> None:
        sheet, last_party = self.sheet, self.divisor_row - 1
        self._write_quotients(districts)
        sheet.row([])
        sheet.headings([_("Seats: the quotients, rounded"), *districts, _("Total")])
        first, left, right = sheet.rows + 1, self.columns[0], self.columns[-1]
        for p, party in enumerate(self.election.parties):
            total = Formula(f"=SUM({left}{first + p}:{right}{first + p})")
            seats = (self._seats(p, d) for d in range(len(districts)))
            sheet.row([party.name, *seats, Cell(total, "strong figure")])
        last = sheet.rows
        sums = (Formula(f"=SUM({c}{first}:{c}{last})") for c in [*self.columns, self.side])
        sheet.headings([_("Total"), *sums])
        sheet.row([])
        official = f"{self.lower}!{left}{_FIRST_SEATS_ROW}:{right}{last_party}"
        differing = Formula(f"=SUMPRODUCT(--({left}{first}:{right}{last}<>{official}))")
        sheet.headings([_("Lists that differ from the result"), differing])
        sheet.row([])
        sheet.paragraph(
            _(
                "These are live formulas; if they stay empty, enable editing. A quotient is a "
                "list’s votes divided by its divisors. MAX and MIN apply guarantees and bounds."
            )
        )
        if self.has_close_calls:
            sheet.paragraph(
                _(
                    "* The quotient lies on a signpost, or closer to one than a spreadsheet can "
                    "tell. These seats are taken from the exact result."
                )
            )

    def _write_quotients(self, districts: list[str]) -> None:
        sheet, divisors, row = self.sheet, self.divisors, self.divisor_row
        their_side = get_column_letter(len(self.columns) + 3)
        sheet.headings([_("Quotients"), *districts, _("Party divisor")])
        for p, party in enumerate(self.election.parties):
            divisor = self._divisor(divisors.parties[p], f"{their_side}{_FIRST_SEATS_ROW + p}")
            sheet.row([party.name, *(self._quotient(p, d) for d in range(len(districts))), divisor])
        pairs = zip(divisors.districts, self.columns, strict=True)
        sheet.row([_("District divisor"), *(self._divisor(d, f"{c}{row + 1}") for d, c in pairs)])
        if divisors.overall.squared != 1:
            sheet.row([_("Overall divisor"), self._divisor(divisors.overall, f"B{row + 2}")])

    def _divisor(self, divisor: Divisor | None, source: str) -> Cell:
        cell = divisor_cell(divisor)
        if isinstance(cell.content, float):
            return Cell(Formula(f"={self.lower}!{source}"), "figure", cell.number_format)
        if divisor is None:
            return cell
        value = float(divisor.value)
        return Cell(math.sqrt(value) if divisor.is_root else value, "figure", "General")

    def _quotient(self, p: int, d: int) -> Cell:
        if (p, d) not in self.figures.quotients:
            return Cell(None)
        count, column = self.election.counts[p][d], self.columns[d]
        source = f"{self.votes}!{column}{_FIRST_VOTES_ROW + p}"
        votes = source if is_stored_as_number(count) else f"{float(count):.15G}"
        divisors = f"${self.side}{_FIRST_SEATS_ROW + p}*{column}${self.divisor_row}"
        if self.divisors.overall.squared != 1:
            divisors += f"*$B${self.divisor_row + 1}"
        return Cell(Formula(f"={votes}/({divisors})"), "figure", "#,##0.0000")

    def _seats(self, p: int, d: int) -> Cell:
        if (p, d) not in self.figures.quotients:
            return Cell(0)
        address, method = f"{self.columns[d]}{_FIRST_SEATS_ROW + p}", self.election.rules.method
        quotient, seats = math.sqrt(self.figures.quotients[p, d].squared), self.seats[p][d]
        signposts = (method.approximate_signpost(a) for a in (seats - 1, seats) if a >= 0)
        if any(math.isclose(quotient, signpost, rel_tol=_TOO_CLOSE) for signpost in signposts):
            self.has_close_calls = True
            return Cell(Formula(f"={self.lower}!{address}"), "figure", '#,##0" *"')
        formula, span = _rounding(method, address), self.bounds.get((p, d), Span())
        if span.low:
            formula = f"MAX({span.low},{formula})"
        if span.high is not None:
            formula = f"MIN({span.high},{formula})"
        return Cell(Formula(f"={formula}"))


def _rounding(method: Method, quotient: str) -> str:
    whole = f"INT({quotient})"
    simple = {"webster": f"ROUND({quotient},0)", "jefferson": whole}
    if method.name in simple:
        return simple[method.name]
    if isinstance(method, Stationary):
        signpost = f"{whole}+{method.offset}"
    elif isinstance(method, Hill):
        signpost = f"SQRT({whole}*({whole}+1))"
    else:
        signpost = f"{whole}*({whole}+1)/({whole}+0.5)"
    return f"{whole}+IF({quotient}>{signpost},1,0)"
