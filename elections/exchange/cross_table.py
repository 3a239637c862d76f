"""A table with parties along one side and districts along the other."""

from django.utils.translation import gettext as _

from allocation.values.fields import MAX_DISTRICTS
from elections.exchange.counts import shorten
from elections.exchange.doubts import skips_doubtful
from elections.exchange.labels import Label, name_and_seats
from elections.exchange.limits import MAX_CELLS, check_table_size, too_many_cells
from elections.exchange.reading import Options, Question, Refusal, some_of
from elections.exchange.sheets import Position, Sheet, text_of
from elections.exchange.table import Table, Total, is_figure
from elections.exchange.table_lines import Line, Lines, labelled_in, names_in
from elections.exchange.table_outline import CORNERS, Outline
from elections.exchange.unlabelled_lines import (
    doubtful_lines,
    further_seats,
    recognise_districts,
    recognise_seats,
    recognise_totals,
)


def locate_cross_table(
    sheet: Sheet, outline: Outline, options: Options, *, own: bool = False
) -> Table:
    if len(sheet.rows) > 5 * MAX_DISTRICTS:
        raise too_many_cells()
    table = Table(sheet)
    lines = Lines(table, outline, blank_names=own)
    rows, columns = _without_hidden(table, lines.rows, lines.columns, options)
    check_table_size(*sorted(sum(line.is_name for line in side) for side in (rows, columns)))
    for side, across in ((rows, columns), (columns, rows)):
        recognise_districts(table, side, across)
    for side, across in ((rows, columns), (columns, rows)):
        recognise_totals(table, side, across)
    if not any(line.label is Label.SEATS for line in rows + columns):
        recognise_seats(table, rows, columns)
    for side, across in ((rows, columns), (columns, rows)):
        _check_headings(table, side, across)
    in_rows = _parties_are_rows(table, outline, rows, columns, options)
    parties, districts = (rows, columns) if in_rows else (columns, rows)
    doubtful = [] if table.faults else doubtful_lines(table, parties, districts, lines.left_out)
    seats = [] if table.faults or own else further_seats(table, parties, districts)
    doubtful += [line for line in seats if line not in doubtful]
    headings = [line.heading_at for line in doubtful]
    if skips_doubtful(table, headings, options, may_be_seats=bool(seats)):
        for line in doubtful:
            line.label = Label.OTHER
    unread = [line for line in rows + columns if line.label in (Label.VOID, Label.OTHER)]
    table.left_out(lines.left_out + [line.heading_at for line in unread])
    _fill(table, parties, districts)
    if not table.parties or not table.districts:
        table.fault(
            (outline.heading_row, outline.name_column),
            _("The table that starts here needs at least one party and one district."),
        )
        raise Refusal(*table.faults)
    return table


def _without_hidden(
    table: Table, rows: list[Line], columns: list[Line], options: Options
) -> tuple[list[Line], list[Line]]:
    sheet = table.sheet
    hidden = [line for line in names_in(rows) if line.index in sheet.hidden_rows]
    hidden += [line for line in names_in(columns) if line.index in sheet.hidden_columns]
    if table.skips_hidden([line.heading for line in hidden], options):
        gone = {line.heading_at for line in hidden}
        rows, columns = ([x for x in side if x.heading_at not in gone] for side in (rows, columns))
    return rows, columns


def _check_headings(table: Table, side: list[Line], across: list[Line]) -> None:
    for line in side:
        cells = (line.meet(other) for other in across)
        figure = next((at for at in cells if is_figure(table.sheet.get(*at))), None)
        if figure and line.label is None and not line.heading:
            table.fault(
                figure,
                _(
                    "“%(text)s” has no heading. Write a name in %(cell)s, or “Seats” if these "
                    "are the seats, or remove the figures."
                )
                % {
                    "text": shorten(text_of(table.sheet.get(*figure))),
                    "cell": table.sheet.cell_name(*line.heading_at),
                },
            )
        elif line.label in CORNERS:
            table.second_table(line.heading_at)


def _parties_are_rows(
    table: Table, outline: Outline, rows: list[Line], columns: list[Line], options: Options
) -> bool:
    if options.rows:
        table.open_options.add("rows")
        return options.rows == "parties"
    corner = outline.corner(table.sheet)
    seats_row, seats_column = labelled_in(rows, Label.SEATS), labelled_in(columns, Label.SEATS)
    if not seats_row and not seats_column:
        if _seats_in_headings(rows) != _seats_in_headings(columns):
            return _seats_in_headings(columns)
        return corner is not Label.DISTRICT
    if seats_row and seats_column:
        if corner in (Label.PARTY, Label.DISTRICT):
            table.open_options.add("rows")
            return corner is Label.PARTY
    # Seats right under "District" continue the headings; further down they may be the parties'.
    elif seats_row and (corner is not Label.DISTRICT or seats_row[0] is rows[0]):
        return True
    elif seats_column and corner is not Label.PARTY:
        return False
    names = {"names": some_of([line.heading for line in names_in(rows)], 4)}
    raise Question(
        "rows",
        table.sheet.fault(
            *(seats_column + seats_row)[0].heading_at,
            _("These seats could be the districts’ or the parties’. Which way does the table lie?"),
        ),
        [
            ("parties", _("The rows are parties: %(names)s") % names),
            ("districts", _("The rows are districts: %(names)s") % names),
        ],
    )


def _fill(table: Table, party_side: list[Line], district_side: list[Line]) -> None:
    parties, districts = names_in(party_side), names_in(district_side)
    check_table_size(len(parties), len(districts))
    table.parties = table.distinct_names(line.heading_at for line in parties)
    table.districts = table.distinct_names(line.heading_at for line in districts)
    table.votes = {
        (p, d): at for p, party in enumerate(parties) for d, at in enumerate(party.cells(districts))
    }
    seats = labelled_in(party_side, Label.SEATS)
    if seats or _seats_in_headings(districts):
        table.seats = [_seat_cells(seats, district) for district in districts]
    elif districts:
        table.fault(
            districts[0].heading_at,
            _("The districts’ seats are missing. Add a row or a column headed “Seats”."),
        )
    given = labelled_in(district_side, Label.SEATS)
    for line in given[1:]:
        table.repeated(line.heading_at, line.heading, given[0].heading_at)
    if given:
        table.party_seats = [party.meet(given[0]) for party in parties]
    totals = labelled_in(district_side, Label.TOTAL)[::-1] + given
    corners = (line.meet(total) for line in seats for total in totals)
    table.total_seats = next((at for at in corners if table.sheet.get(*at) is not None), None)
    add_totals(table, party_side, district_side)
    add_totals(table, district_side, party_side)


def _seats_in_headings(side: list[Line]) -> bool:
    return any(name_and_seats(line.heading) for line in names_in(side))


def _seat_cells(seats: list[Line], district: Line) -> list[Position]:
    if name_and_seats(district.heading):
        return [district.heading_at, *(line.meet(district) for line in seats)]
    beside = [column for column in district.beside if column != district.index]
    return [line.meet(district) for line in seats] + [
        (line.index, column) for line in seats for column in beside
    ]


def add_totals(table: Table, side: list[Line], across: list[Line]) -> None:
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
