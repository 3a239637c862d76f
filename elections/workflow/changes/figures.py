"""A figure is a count, "does not stand", or "not entered yet": three different things."""

from collections.abc import Iterable
from fractions import Fraction

from allocation.values.numerals import write_count
from elections.models import Protocol
from elections.wording.counts import Blank, Count

NOT_ENTERED = Blank.NOT_ENTERED
DOES_NOT_STAND = Blank.DOES_NOT_STAND

Figure = Count | Blank


def figure_text(figure: Figure) -> str:
    """The exact text of a figure, as it is stored: "", "-", "1234", "12.5" or "1/3"."""
    return figure.value if isinstance(figure, Blank) else str(write_count(figure))


def stored_figure(text: str | None) -> Figure:
    """The reverse of `figure_text`. It is no parser for what people type."""
    if not text:
        return NOT_ENTERED
    if text == DOES_NOT_STAND.value:
        return DOES_NOT_STAND
    return int(text) if text.isdigit() else Fraction(text)


def figure_of(protocol: Protocol, line: int | str) -> Figure:
    return stored_figure(protocol.figures.get(str(line)))


def total_of(figures: Iterable[Figure]) -> Count:
    return sum(figure for figure in figures if not isinstance(figure, Blank))
