"""A sheet of cells, as a workbook or a text file gives it, before anything is made of them."""

from dataclasses import dataclass, field
from typing import Literal, Protocol

from django.utils.translation import gettext as _

from elections.readers.names import looks_like_figure
from elections.readers.outcome import located
from elections.wording.counts import Count, count_text, shorten


@dataclass(frozen=True)
class Flaw:
    """A cell that is filled, but with nothing that may be taken for a count."""

    kind: Literal["formula", "error", "date", "percent", "truth", "imprecise"]
    text: str

    def cause(self) -> str:
        return {
            "formula": _(
                "The formula %(text)s has no saved value. Calculate all formulas anew (Excel: "
                "Ctrl+Alt+F9; LibreOffice: Ctrl+Shift+F9), then save. Saving alone is not enough."
            ),
            "error": _("The cell holds the error value %(text)s."),
            "date": _(
                "Excel has turned this cell into a date or time (%(text)s). Format it as a "
                "number and type it again."
            ),
            "percent": _("“%(text)s” is a percentage, not a count of votes."),
            "truth": _("“%(text)s” is not a count."),
            "imprecise": _(
                "Excel keeps only 15 digits of the number %(text)s. Format the cell as text "
                "and type it again."
            ),
        }[self.kind] % {"text": shorten(self.text)}


# Text is never empty and has no outer spaces.
Value = str | Count | Flaw
Position = tuple[int, int]


@dataclass
class Sheet:
    """Rows and columns count from 1, and only filled cells are kept. A text file has no title."""

    title: str = ""
    rows: dict[int, dict[int, Value]] = field(default_factory=dict)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Position] = field(default_factory=set)
    # Cells that are struck through in part, with that part. Their value is the rest.
    corrected: dict[Position, str] = field(default_factory=dict)
    # Formulas whose saved value is 0, which may stand for "not calculated".
    zero_formulas: set[Position] = field(default_factory=set)
    # The top left cell of each merged range, and its bottom right cell.
    merged: dict[Position, Position] = field(default_factory=dict)
    # Of a text file: what parts its fields, and how many each row has.
    separator: str = ""
    widths: dict[int, int] = field(default_factory=dict)
    # False for a format that has only lines, and that nobody opens as a spreadsheet.
    has_columns: bool = True

    def get(self, row: int, column: int) -> Value | None:
        cells = self.rows.get(row)
        return cells.get(column) if cells else None

    @property
    def last_row(self) -> int:
        return max(self.rows, default=0)

    def cell_name(self, row: int, column: int) -> str:
        if not self.has_columns:
            return _("line %(number)d") % {"number": row}
        from openpyxl.utils.cell import get_column_letter  # Slow to load, and seldom needed.

        return f"{get_column_letter(column)}{row}"

    def place(self, row: int, column: int) -> str:
        if not self.has_columns:
            return _("Line %(number)d") % {"number": row}
        cell = self.cell_name(row, column)
        if self.title:
            return _("Sheet “%(sheet)s”, cell %(cell)s") % {
                "sheet": shorten(self.title),
                "cell": cell,
            }
        return _("Line %(line)d, cell %(cell)s") % {"line": row, "cell": cell}

    def fault(self, row: int, column: int, cause: str) -> str:
        return located(self.place(row, column), cause)


class Book(Protocol):
    """The sheets of a file. Each is read when it is asked for; `size` orders them by that work."""

    titles: list[str]

    def size(self, title: str) -> int: ...

    def sheet(self, title: str) -> Sheet: ...


class ReadSheets:
    """A `Book` of sheets that are at hand."""

    def __init__(self, *sheets: Sheet) -> None:
        self._sheets = {sheet.title: sheet for sheet in sheets}
        self.titles = list(self._sheets)

    def size(self, title: str) -> int:
        return len(self._sheets[title].rows)

    def sheet(self, title: str) -> Sheet:
        return self._sheets[title]


def text_of(value: Value | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return value.text if isinstance(value, Flaw) else count_text(value)


def is_figure(value: Value | None) -> bool:
    """Whether a cell is meant as a figure, though it may be a faulty one."""
    if isinstance(value, str):
        return looks_like_figure(value)
    return value is not None


def is_percent(value: Value | None) -> bool:
    return isinstance(value, str | Flaw) and text_of(value).endswith("%")
