"""The cells of a table with parties along one side and districts along the other."""

from collections.abc import Sequence

from elections.readers.cells.sheet import Position
from elections.readers.figures.table import Table, Total
from elections.readers.labels import Label, name_and_seats
from elections.readers.layout.notes import Notes
from elections.readers.layout.roles import (
    CrossLayout,
    Line,
    labelled_in,
    names_in,
    seats_in_headings,
)
from elections.readers.limits import MAX_CELLS, check_table_size, too_many_cells


def cross_table(layout: CrossLayout, notes: Notes) -> Table:
    table, party_side, district_side = Table(**vars(notes)), layout.parties, layout.districts
    parties, districts = names_in(party_side), names_in(district_side)
    check_table_size(len(parties), len(districts))
    table.parties = table.distinct_names({line.heading_at: line.name for line in parties})
    table.districts = table.distinct_names({line.heading_at: line.name for line in districts})
    table.votes = {
        (p, d): at for p, party in enumerate(parties) for d, at in enumerate(party.cells(districts))
    }
    seats = labelled_in(party_side, Label.SEATS)
    table.seats = [_seat_cells(seats, district) for district in districts]
    if districts and not seats and not seats_in_headings(districts):
        table.seats_missing_at = districts[0].heading_at
    for p, d in table.votes:
        if column := parties[p].won or districts[d].won:
            table.won[p, d] = table.votes[p, d][0], column
    given = labelled_in(district_side, Label.SEATS)
    for line in given[1:]:
        table.repeated(line.heading_at, line.heading, given[0].heading_at)
    if given:
        table.party_seats = [party.meet(given[0]) for party in parties]
    totals = labelled_in(district_side, Label.TOTAL)[::-1] + given
    corners = (line.meet(total) for line in seats for total in totals)
    table.total_seats = next((at for at in corners if table.sheet.get(*at) is not None), None)
    add_totals(table, layout)
    return table


def _seat_cells(seats: list[Line], district: Line) -> list[Position]:
    if name_and_seats(district.heading):
        return [district.heading_at, *(line.meet(district) for line in seats)]
    beside = [column for column in district.beside if column != district.index]
    return [line.meet(district) for line in seats] + [
        (line.index, column) for line in seats for column in beside
    ]


def add_totals(table: Table, layout: CrossLayout) -> None:
    _add_totals(table, layout.parties, layout.districts)
    _add_totals(table, layout.districts, layout.parties)


def _add_totals(table: Table, side: Sequence[Line], across: Sequence[Line]) -> None:
    names, void = names_in(side), labelled_in(side, Label.VOID)
    marks = [line.index for line in labelled_in(side, Label.TOTAL)]
    if len(marks) * len(side) * len(across) > 2 * MAX_CELLS:
        raise too_many_cells()
    for number, total in enumerate(labelled_in(side, Label.TOTAL)):
        choices = [names] + [[*names, line] for line in void[:3]] + ([names + void] if void else [])
        if len(marks) > 1:  # A subtotal covers the lines since the one before.
            start = marks[number - 1] if number else 0
            choices.append([line for line in names if start < line.index < total.index] or names)
        for other in names_in(across):
            sums = [other.cells(choice) for choice in choices]
            table.totals.append(Total(total.meet(other), other.heading, sums))
        for other in labelled_in(across, Label.TOTAL)[-1:]:
            others, blank = names_in(across), labelled_in(across, Label.VOID)
            sums = [
                [at for line in choice for at in line.cells(beside)]
                for choice in choices
                for beside in ([others, others + blank] if blank else [others])
            ]
            table.totals.append(Total(total.meet(other), total.heading, sums))
