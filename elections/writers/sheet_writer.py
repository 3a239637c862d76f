"""Writing a sheet that is fit to print, in which a user's text never becomes a formula."""

import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils.cell import get_column_letter

from elections.readers.cells.xlsx import EXCEL_DIGITS
from elections.readers.names import written_name, written_text
from elections.readers.outcome import Refusal
from elections.wording.counts import count_text
from elections.wording.inert import inert

HEADING_ROW = 4
_LONGEST_TEXT = 32_767
_PORTRAIT_WIDTH, _LANDSCAPE_WIDTH = 95, 170
_LINE_HEIGHT = 15
_WHOLE = "#,##0"
_WRAPPING = ("text", "strong text", "strong figure")


@dataclass(frozen=True)
class Formula:
    text: str


@dataclass(frozen=True)
class Name:
    """A party or district where it will be read again, and must not pass for a label."""

    text: str


Content = str | int | Fraction | float | Formula | Name | None
Stored = str | int | Decimal | float | Formula | None


@dataclass(frozen=True)
class Cell:
    content: Content
    style: str = ""
    number_format: str = ""


def _styles() -> list[NamedStyle]:
    rule, line = Side("thin", color="1B2430"), Side("thin", color="C9D0D8")
    wash = PatternFill("solid", fgColor="E8EDF3")
    right = Alignment(horizontal="right", vertical="top")
    wrapped = Alignment("left", "top", wrap_text=True, indent=1)

    def font(size: int = 11, colour: str = "1B2430", *, bold: bool = False) -> Font:
        return Font(name="Calibri", size=size, color=colour, bold=bold)

    def boxed(name: str, alignment: Alignment, *, strong: bool = False) -> NamedStyle:
        style = NamedStyle(name, font(bold=strong), alignment=alignment, number_format=_WHOLE)
        style.border = Border(bottom=rule, top=rule) if strong else Border(line, line, line, line)
        if strong:
            style.fill = wash
        return style

    return [
        NamedStyle("title", font(15, bold=True)),
        NamedStyle("section", font(12, bold=True)),
        NamedStyle("plain", font()),
        NamedStyle("note", font(10, "4A5563")),
        NamedStyle("alert", font(11, "9C2A00", bold=True)),
        boxed("text", wrapped),
        boxed("figure", right),
        boxed("strong text", wrapped, strong=True),
        boxed("strong figure", Alignment("right", "top", wrap_text=True), strong=True),
    ]


class Book:
    """`status` stands under each sheet's title and on each printed page."""

    def __init__(self, name: str, status: str = "", *, alert: bool = False, foot: str = "") -> None:
        self.name, self.status, self.alert, self.foot = name, status, alert, foot
        self.workbook = Workbook(write_only=True)
        self.workbook.properties.creator = "Seatproof"
        for style in _styles():
            self.workbook.add_named_style(style)

    def sheet(self, title: str, widths: Sequence[float], *, frozen: str = "B5") -> "SheetWriter":
        return SheetWriter(self, title, widths, frozen)

    def to_bytes(self) -> bytes:
        file = io.BytesIO()
        self.workbook.save(file)
        return file.getvalue()


class SheetWriter:
    """Starts with two lines of title and an empty one; the headings follow in row 4."""

    def __init__(self, book: Book, title: str, widths: Sequence[float], frozen: str) -> None:
        safe_title = "".join(" " if c in "[]:*?/\\'" else c for c in title)[:31]
        self.sheet: Any = book.workbook.create_sheet(safe_title)
        self.title: str = self.sheet.title
        self.rows = 0
        self._widths, self._width = widths, sum(widths)
        for column, width in enumerate(widths, 1):
            self.sheet.column_dimensions[get_column_letter(column)].width = width
        self.sheet.sheet_view.showGridLines = False
        self.sheet.freeze_panes = frozen or None
        self._set_up_printing(book, repeat_headings=bool(frozen))
        self.line(f"{book.name}: {title}" if book.name else title, "title")
        self.line(book.status, "alert" if book.alert else "note")
        self.row([])

    def _set_up_printing(self, book: Book, *, repeat_headings: bool) -> None:
        sheet = self.sheet
        sheet.page_setup.paperSize = 9  # A4
        sheet.page_setup.orientation = "landscape" if self._width > _PORTRAIT_WIDTH else "portrait"
        if self._width <= _LANDSCAPE_WIDTH:
            sheet.sheet_properties.pageSetUpPr.fitToPage = True
            sheet.page_setup.fitToHeight = 0
        else:
            sheet.page_setup.scale = 75
            sheet.print_title_cols = "A:A"
        if repeat_headings:
            sheet.print_title_rows = f"{HEADING_ROW}:{HEADING_ROW}"
        sheet.page_margins.left = sheet.page_margins.right = 0.6
        sheet.oddHeader.left.text = _printed(book.name, 90)
        sheet.oddHeader.right.text = (
            _printed(book.status.partition(":")[0], 60) if book.alert else ""
        )
        sheet.oddFooter.left.text, sheet.oddFooter.left.size = _printed(book.foot, 110), 7
        sheet.oddFooter.right.text = _("Page %(page)s of %(pages)s") % {"page": "&P", "pages": "&N"}

    def line(self, text: str, style: str = "note") -> None:
        # Column A is repeated on each page of a wide sheet, and would show the text cut off.
        indent = [Cell(None, "plain")] * (self._width > _LANDSCAPE_WIDTH)
        self.row([*indent, Cell(text or None, style)])

    def paragraph(self, text: str, style: str = "note") -> None:
        """Long text, broken into rows, as a row's height does not follow text that overflows."""
        for line in textwrap.wrap(text, int(min(self._width, 120) * 1.05)):
            self.line(line, style)

    def headings(self, contents: Iterable[Cell | Content], *, texts: int = 1) -> None:
        """A strong row, of headings or totals. The first `texts` columns are aligned left."""
        self.row(
            content
            if isinstance(content, Cell)
            else Cell(content, "strong text" if column < texts else "strong figure")
            for column, content in enumerate(contents)
        )

    def row(self, cells: Iterable[Cell | Content]) -> None:
        self.rows += 1
        written, lines = [], 1
        for column, given in enumerate(cells):
            cell = given if isinstance(given, Cell) else Cell(given)
            value, number_format = _stored(cell)
            style = cell.style or ("text" if isinstance(cell.content, str | Name) else "figure")
            written.append(self._cell(value, style, number_format))
            if style in _WRAPPING and isinstance(value, str) and column < len(self._widths):
                lines = max(lines, len(textwrap.wrap(value, int(self._widths[column]) - 2)))
        if lines > 1:  # Not every program makes a row taller for its wrapped text.
            self.sheet.row_dimensions[self.rows].height = min(400, _LINE_HEIGHT * lines)
        self.sheet.append(written)

    def _cell(self, value: Stored, style: str, number_format: str) -> Any:
        cell: Any = WriteOnlyCell(self.sheet)
        cell.value = value.text if isinstance(value, Formula) else value
        cell.style = style
        if number_format:
            cell.number_format = number_format
        if isinstance(value, str):
            # openpyxl would take "=1" for a formula and "#N/A" for an error.
            cell.value, cell.data_type = value or None, "s"
            # With a quote prefix, it stays text even if someone edits the cell.
            cell.quotePrefix = value.startswith(("=", "+", "-", "@"))
        elif isinstance(value, Decimal):  # By way of a float, 9.95 would be 9.949999999999999.
            cell.value, cell.data_type = f"{value:f}", "n"
        return cell


def _stored(cell: Cell) -> tuple[Stored, str]:
    """The value as the workbook holds it, and its number format."""
    content, number_format = cell.content, cell.number_format
    if content is None or isinstance(content, Formula):
        return content, number_format
    if isinstance(content, str | Name):
        if isinstance(content, Name):
            text = written_name(content.text, guard_formulas=False)
        else:
            # A cell in the format for text is a setting, which is read again.
            text = written_text(content if number_format == "@" else inert(content))
        if len(text) > _LONGEST_TEXT:
            raise Refusal(_("A name is too long for a cell of a workbook."))
        return text, number_format
    if isinstance(content, float):
        return content if math.isfinite(content) else None, number_format or f"{_WHOLE}.00"
    if (places := _places(content)) is None:
        return count_text(content), "@"
    if places:
        return Decimal(count_text(content)), number_format or f"{_WHOLE}.{'0' * places}"
    return int(content), number_format


def name_width(names: Iterable[str], least: int = 11, most: int = 40) -> int:
    return min(most, max(least, max(map(len, names), default=0) + 4))


def is_stored_as_number(count: int | Fraction) -> bool:
    return _places(count) is not None


def _places(number: int | Fraction) -> int | None:
    """The decimals of a number that Excel can hold exactly, and that reads back in one way."""
    if number.denominator == 1:
        return 0 if abs(number) < 10**EXCEL_DIGITS else None
    text = count_text(number)
    if "/" in text or len(text) > EXCEL_DIGITS or text.endswith("0"):
        return None
    return len(text.partition(".")[2])


def _printed(text: str, length: int) -> str:
    """In a page's header, & starts a command."""
    return "".join(c for c in text[:length] if c.isprintable()).replace("&", "+")
