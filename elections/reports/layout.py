"""Tables that fit the paper. WeasyPrint clips a wide one, so widths are settled here.

Widths are in ems of the tables' font size (see report.css). They are estimates: a cell that turns
out too narrow wraps its text, and loses nothing.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from itertools import accumulate
from unicodedata import east_asian_width

from django.utils.safestring import SafeString

from elections.reports.chart import swatch

PORTRAIT, LANDSCAPE = 58.0, 87.0
# The sizes of type at which a table may be set, by their classes in report.css.
TYPE_SIZES = {"": 1.0, "small": 0.86, "tiny": 0.72}
PADDING, INDENT = 0.95, 0.8
ROWS_ON_A_PAGE, FEW_ROWS = 50, 4
# Up to these widths a name stays on one line, and a word of a heading is not broken.
NAME_WIDTH, WORD_WIDTH = 13.0, 10.5


@dataclass(frozen=True)
class Cell:
    """`style` names classes of report.css; "text" marks words, which may wrap between them."""

    text: str = ""
    style: str = ""
    span: int = 1
    colour: str | None = None

    @cached_property
    def width(self) -> float:
        return text_width(self.text) + PADDING + (1.2 if self.colour else 0)

    @property
    def least_width(self) -> float:
        """What a heading needs if it wraps, without growing taller than some five lines."""
        if self.style == "under":  # Set small, not bold, and padded on one side only.
            return 0.78 * text_width(self.text) + PADDING / 2
        longest = max(map(text_width, self.text.replace("-", "- ").split(" ")))
        return min(max(longest, self.width / 4), WORD_WIDTH) + PADDING


Row = list[Cell]


@dataclass(frozen=True)
class Table:
    """The first cell of a row is its heading. The headings of columns repeat on every page."""

    caption: str
    head: list[Row]
    body: list[Row]
    foot: list[Row] = field(default_factory=list)
    room: float = PORTRAIT
    # Each column's part of the room, for tables that stand one under another.
    shares: Sequence[float] = ()
    type_size: str = ""

    @property
    def is_landscape(self) -> bool:
        return self.room * TYPE_SIZES[self.type_size] > PORTRAIT + 1

    @cached_property
    def needs(self) -> list[float]:
        """The width of each column if no figure, and no name of common length, is to wrap."""
        needs = [
            max(
                min(cell.width, NAME_WIDTH) if "text" in cell.style else cell.width
                for cell in cells
            )
            for cells in self._columns
        ]
        for row in self.head:
            for cell, end in zip(row, accumulate(cell.span for cell in row), strict=True):
                start = end - cell.span
                needs[start] += max(cell.least_width - sum(needs[start:end]), 0)
        indents = [INDENT * ("text" in cell.style) for cell in self.body[0][1:]]
        return [need + indent for need, indent in zip(needs, [0, *indents], strict=True)]

    @property
    def fits(self) -> bool:
        return sum(self.needs) <= self.room

    @cached_property
    def widths(self) -> list[float]:
        if self.shares:
            return [share * self.room for share in self.shares]
        if not self.fits:
            return _trimmed(self.needs, self.room)
        # Spare room goes to wrapped words first, and then a little to every column.
        wishes = [
            max(max(cell.width for cell in cells) - need, 0)
            for cells, need in zip(self._columns, self.needs, strict=True)
        ]
        granted = _trimmed(wishes, self.room - sum(self.needs))
        spare = self.room - sum(self.needs) - sum(granted)
        extra = spare / len(wishes) if spare < 0.6 * self.room else 5
        return [need + more + extra for need, more in zip(self.needs, granted, strict=True)]

    @property
    def percent_of_page(self) -> str:
        return f"{100 * sum(self.widths) / self.room:.2f}%"

    @property
    def percent_of_columns(self) -> list[str]:
        return [f"{int(10_000 * width / sum(self.widths)) / 100}%" for width in self.widths]

    @property
    def is_short(self) -> bool:
        """Whether to keep it on one page. That matters most where totals stand at its foot."""
        return len(self.body) <= (ROWS_ON_A_PAGE // 2 if self.foot else FEW_ROWS)

    @property
    def rows(self) -> SafeString:
        return self.printed_rows(on_paper=False)

    def printed_rows(self, *, on_paper: bool = True) -> SafeString:
        """Written here because a template takes seconds over the cells of a large table."""
        rows = [f"<tr>{_cells(row, on_paper)}</tr>" for row in self.body]
        rows += [f'<tr class="total">{_cells(row, on_paper)}</tr>' for row in self.foot]
        return SafeString("".join(rows))

    @cached_property
    def _columns(self) -> list[tuple[Cell, ...]]:
        return list(zip(*self.body, *self.foot, strict=True))


def _cells(row: Row, on_paper: bool) -> str:
    heading, *cells = row
    dot: str | None = heading.colour and swatch(heading.colour, described=on_paper)
    dot = f'<span class="colour">{dot}</span>' if dot else ""
    return f'<th scope="row">{dot}{escape(heading.text)}</th>' + "".join(
        f'<td class="{cell.style}">{escape(cell.text)}</td>'
        if cell.style
        else f"<td>{escape(cell.text)}</td>"
        for cell in cells
    )


def text_width(text: str) -> float:
    """Generous for the bold weight of Source Sans 3, whose figures all have one width."""
    return sum(map(_sign_width, text))


def _sign_width(sign: str) -> float:
    if sign.isdigit():
        return 0.535
    if sign in " \u202f.,:'’-iljI":
        return 0.3
    if sign in "mwMW%◆√" or east_asian_width(sign) in "WF":
        return 0.87 if sign.isascii() else 1.0
    return 0.65 if sign.isupper() else 0.54


def _trimmed(widths: Sequence[float], room: float) -> list[float]:
    """Cut the widest down to one width, until all fit."""
    for left, width in zip(range(len(widths), 0, -1), sorted(widths), strict=True):
        if width * left > room:
            return [min(each, room / left) for each in widths]
        room -= width
    return list(widths)


def blocks(widths: Sequence[float], room: float) -> list[range]:
    """Consecutive runs of columns that fit the room: as few as possible, and evenly filled."""

    def runs(limit: float) -> Iterator[range]:
        start, used = 0, 0.0
        for index, width in enumerate(widths):
            if used + width > limit and index > start:
                yield range(start, index)
                start, used = index, 0.0
            used += width
        yield range(start, len(widths))

    best = list(runs(room))
    while room > 1 and len(tighter := list(runs(room := room - 1))) == len(best):
        best = tighter
    return best
