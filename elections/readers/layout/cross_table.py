"""Guessing the layout of a table with parties along one side and districts along the other."""

from django.utils.translation import gettext as _

from allocation.values.fields import MAX_DISTRICTS
from elections.readers.cells.sheet import is_figure, text_of
from elections.readers.labels import Label
from elections.readers.layout.doubts import skips_doubtful
from elections.readers.layout.labelled_lines import Lines
from elections.readers.layout.notes import Notes
from elections.readers.layout.outline import CORNERS, Outline
from elections.readers.layout.roles import (
    CrossLayout,
    Line,
    labelled_in,
    names_in,
    seats_in_headings,
)
from elections.readers.layout.unlabelled_lines import (
    doubtful_lines,
    further_seats,
    recognise_districts,
    recognise_seats,
    recognise_totals,
)
from elections.readers.limits import check_table_size, too_many_cells
from elections.readers.names import key_of
from elections.readers.outcome import Options, Question, some_of
from elections.wording.counts import shorten


def guess_cross_layout(
    notes: Notes, outline: Outline, options: Options, *, own: bool
) -> CrossLayout:
    """`own` marks a workbook that we wrote."""
    if len(notes.sheet.rows) > 5 * MAX_DISTRICTS:
        raise too_many_cells()
    lines = Lines(notes, outline, blank_names=own)
    rows, columns = _without_hidden(notes, lines.rows, lines.columns, options)
    check_table_size(*sorted(sum(line.is_name for line in side) for side in (rows, columns)))
    for side, across in ((rows, columns), (columns, rows)):
        recognise_districts(notes, side, across)
    for side, across in ((rows, columns), (columns, rows)):
        recognise_totals(notes, side, across)
    if not any(line.label is Label.SEATS for line in rows + columns):
        recognise_seats(notes, rows, columns)
    for side, across in ((rows, columns), (columns, rows)):
        _check_headings(notes, side, across)
    in_rows = _parties_are_rows(notes, outline, rows, columns, options)
    parties, districts = (rows, columns) if in_rows else (columns, rows)
    doubtful = [] if notes.faults else doubtful_lines(notes, parties, districts, lines.left_out)
    seats = [] if notes.faults or own else further_seats(notes, parties, districts)
    doubtful += [line for line in seats if line not in doubtful]
    headings = [line.heading_at for line in doubtful]
    if skips_doubtful(notes, headings, options, may_be_seats=bool(seats)):
        for line in doubtful:
            line.label = Label.OTHER
    unread = [line for line in rows + columns if line.label in (Label.VOID, Label.OTHER)]
    notes.left_out(lines.left_out + [line.heading_at for line in unread])
    return CrossLayout(parties, districts)


def _without_hidden(
    notes: Notes, rows: list[Line], columns: list[Line], options: Options
) -> tuple[list[Line], list[Line]]:
    sheet = notes.sheet
    hidden = [line for line in names_in(rows) if line.index in sheet.hidden_rows]
    hidden += [line for line in names_in(columns) if line.index in sheet.hidden_columns]
    if notes.skips_hidden([line.heading for line in hidden], options):
        gone = {line.heading_at for line in hidden}
        rows, columns = ([x for x in side if x.heading_at not in gone] for side in (rows, columns))
    return rows, columns


def _check_headings(notes: Notes, side: list[Line], across: list[Line]) -> None:
    for line in side:
        cells = (line.meet(other) for other in across)
        figure = next((at for at in cells if is_figure(notes.sheet.get(*at))), None)
        if figure and line.label is None and not line.heading:
            notes.fault(
                figure,
                _(
                    "“%(text)s” has no heading. Write a name in %(cell)s, or “Seats” if these "
                    "are the seats, or remove the figures."
                )
                % {
                    "text": shorten(text_of(notes.sheet.get(*figure))),
                    "cell": notes.sheet.cell_name(*line.heading_at),
                },
            )
        elif line.label in CORNERS:
            notes.second_table(line.heading_at)


def _parties_are_rows(
    notes: Notes, outline: Outline, rows: list[Line], columns: list[Line], options: Options
) -> bool:
    if options.rows:
        notes.open_options.add("rows")
        return options.rows == "parties"
    corner = outline.corner(notes.sheet)
    seats_row, seats_column = labelled_in(rows, Label.SEATS), labelled_in(columns, Label.SEATS)
    if not seats_row and not seats_column:
        if seats_in_headings(rows) != seats_in_headings(columns):
            return seats_in_headings(columns)
        notes.open_options.add("rows")
        down, across = (
            sum(key_of(line.heading) in options.district_seats for line in side)
            for side in (rows, columns)
        )
        return across > down if across != down else corner is not Label.DISTRICT
    if seats_row and seats_column:
        if corner in (Label.PARTY, Label.DISTRICT):
            notes.open_options.add("rows")
            return corner is Label.PARTY
    # Seats right under "District" continue the headings; further down they may be the parties'.
    elif seats_row and (corner is not Label.DISTRICT or seats_row[0] is rows[0]):
        return True
    elif seats_column and corner is not Label.PARTY:
        return False
    names = {"names": some_of([line.heading for line in names_in(rows)], 4)}
    raise Question(
        "rows",
        notes.sheet.fault(
            *(seats_column + seats_row)[0].heading_at,
            _("These seats could be the districts’ or the parties’. Which way does the table lie?"),
        ),
        [
            ("parties", _("The rows are parties: %(names)s") % names),
            ("districts", _("The rows are districts: %(names)s") % names),
        ],
    )
