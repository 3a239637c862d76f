"""A block of cells that is pasted into an election's table, under the checks of a file."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.readers.cells.sheet import Position, Sheet, text_of
from elections.readers.figures.cross_table import add_totals
from elections.readers.figures.draft import settled_counts
from elections.readers.figures.seats import parse_seats, seats_text
from elections.readers.figures.table import Table
from elections.readers.labels import Label, name_and_seats
from elections.readers.layout.pasted_block import Block, Side
from elections.readers.layout.roles import labelled_in, names_in
from elections.readers.outcome import Options, Question, Refusal, Seats
from elections.wording.counts import CountError, count_text, shorten, tidy


@dataclass(frozen=True)
class Pasted:
    """`cells` holds a text by (party, district). It may be no count; the grid then marks it."""

    cells: dict[Position, str]
    notes: list[str]


def place_block(
    rows: Sequence[Sequence[str]],
    parties: Sequence[str],
    districts: Sequence[tuple[str, Seats]],
    start: Position,
) -> Pasted:
    """The whole block, or a `Refusal`."""
    filled = ({c: t for c, t in enumerate(map(tidy, row), 1) if t} for row in rows)
    table = Table(Sheet(rows={number: dict(cells) for number, cells in enumerate(filled, 1)}))
    down, across = Side(parties, start[0]), Side([name for name, _seats in districts], start[1])
    block, seats = Block(table, max(map(len, rows)), down, across), [n for _name, n in districts]
    layout = block.layout(seats)
    if table.faults:
        raise Refusal(*table.faults)
    table.votes = {
        (down.targets[party.index], across.targets[district.index]): party.meet(district)
        for party in names_in(layout.parties)
        for district in names_in(layout.districts)
    }
    if not table.votes:
        raise Refusal(_("The block holds no figures."))
    for district in names_in(layout.districts):
        cells = district.cells(labelled_in(layout.parties, Label.SEATS))
        if name_key(district.heading) not in across.known and name_and_seats(district.heading):
            cells.append(district.heading_at)
        for at in cells:
            _check_seats(table, at, districts[across.targets[district.index]])
    add_totals(table, layout)
    table.totals = [total for total in table.totals if table.sheet.get(*total.at) is not None]
    texts = _checked_texts(table)
    if table.faults:
        raise Refusal(*block.assumptions, *table.faults)
    agreed = [_("The block’s totals agree with its figures.")] if table.totals else []
    return Pasted(texts, agreed + table.warnings)


def _check_seats(table: Table, at: Position, district: tuple[str, Seats]) -> None:
    """Other seats than ours point to another election, or to columns that have slipped."""
    (name, ours), value = district, table.sheet.get(*at)
    try:
        if value is not None and (theirs := parse_seats(value)) != ours:
            cause = _("“%(name)s” has %(seats)s seats here, but %(ours)s in the set-up.")
            values = {"name": shorten(name), "seats": seats_text(theirs), "ours": seats_text(ours)}
            table.fault(at, cause % values)
    except CountError as error:
        table.fault(at, str(error))


def _checked_texts(table: Table) -> dict[Position, str]:
    texts = {cell: text_of(table.sheet.get(*at)) for cell, at in table.votes.items()}
    if not table.totals:
        return texts
    # A total can be checked only now, so every count under it must be readable now.
    try:
        counts = settled_counts(table, Options())
    except Question as question:
        # The totals agree in both readings or in neither; the grid asks about the cells.
        settled_counts(table, Options(decimal=question.choices[0][0]))
        return texts
    return texts | {
        cell: count_text(counts[at]) for cell, at in table.votes.items() if at in counts
    }
