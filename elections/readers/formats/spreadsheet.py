"""From the sheets of a file to its one vote table."""

from dataclasses import replace

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.readers.cells.sheet import Book, Sheet, is_figure, text_of
from elections.readers.figures.cross_table import cross_table
from elections.readers.figures.draft import draft_of
from elections.readers.figures.list_table import ListTable
from elections.readers.figures.markings import check_markings
from elections.readers.figures.named_table import named_draft
from elections.readers.figures.table import Table
from elections.readers.formats.detail_sheets import add_details
from elections.readers.formats.onegov import FIGURE_COLUMNS, is_onegov, read_onegov
from elections.readers.formats.own_results import seats_in_workbook
from elections.readers.formats.rules_sheet import Settings
from elections.readers.labels import Label, label_of
from elections.readers.layout import named_columns
from elections.readers.layout.cross_table import guess_cross_layout
from elections.readers.layout.doubts import doubtful_names, skips_doubtful
from elections.readers.layout.list_table import guess_list_layout, list_heading_row
from elections.readers.layout.notes import Notes
from elections.readers.layout.outline import Outline, find_outline
from elections.readers.layout.seat_lists import with_seats
from elections.readers.outcome import Draft, Options, Question, Refusal, located, some_of
from elections.wording.counts import shorten


def read_sheet(sheet: Sheet, options: Options, *, own: bool = False) -> Draft:
    if options.columns or options.repeated or options.skip_rows:
        named = named_columns.name_columns(sheet, options)
        if not named_columns.only_relabels(options):
            return named_draft(named_columns.with_labelled(named), options)
        notes = Notes(sheet)
        notes.left_out([(row, min(sheet.rows[row])) for row in sorted(named.skipped_rows)])
        if bool(named["district"]) != bool(named["party"]):
            options = replace(options, rows="districts" if named["district"] else "parties")
        draft = read_sheet(
            named_columns.relabelled(named), replace(options, columns=(), skip_rows=())
        )
        draft.warnings += notes.warnings
        return draft
    if _is_onegov(sheet):
        return _read_onegov(sheet, options)
    if heading_row := list_heading_row(sheet):
        return draft_of(_list_table(sheet, heading_row, options), options)
    if outline := find_outline(sheet):
        return draft_of(_cross_table(sheet, outline, options, own), options)
    cause = _no_table()
    if sheet.title:
        cause = located(_("Sheet “%(sheet)s”") % {"sheet": shorten(sheet.title)}, cause)
    raise Refusal(cause)


def _cross_table(sheet: Sheet, outline: Outline, options: Options, own: bool) -> Table:
    notes = Notes(sheet)
    table = cross_table(guess_cross_layout(notes, outline, options, own=own), notes)
    if not table.parties or not table.districts:
        cause = _("The table that starts here needs at least one party and one district.")
        raise Refusal(*table.faults, sheet.fault(outline.heading_row, outline.name_column, cause))
    return table


def _list_table(sheet: Sheet, heading_row: int, options: Options) -> Table:
    notes = Notes(sheet)
    lists = ListTable(guess_list_layout(notes, heading_row, options), notes)
    names = lists.party_cells, lists.district_cells
    doubtful = [] if notes.faults else doubtful_names(sheet, lists.table.votes, *names)
    if skips_doubtful(notes, doubtful, options):
        notes = Notes(sheet, open_options={"doubtful"})
        lists = ListTable(guess_list_layout(notes, heading_row, options, doubtful), notes)
    return lists.table


def _read_onegov(sheet: Sheet, options: Options) -> Draft:
    headings, table = sheet.rows[min(sheet.rows)], Table(sheet)
    taken = [c for c, name in headings.items() if text_of(name).lower() in FIGURE_COLUMNS]
    check_markings(table, {(row, column) for row in sheet.rows for column in taken}, options)
    if table.faults:
        raise Refusal(*table.faults)
    draft = read_onegov(
        (row, [text_of(cells.get(column)) for column in range(1, max(headings) + 1)])
        for row, cells in sorted(sheet.rows.items())
    )
    draft.warnings += table.warnings
    return draft


def read_book(book: Book, options: Options) -> Draft:
    """The draft or the refusal has a survey of the sheet, so that neither is the last word."""
    settings = None if options.columns else _own_settings(book)
    wanted = options.sheet or (settings.get("votes_sheet") if settings else "")
    # An exact title first: two sheets may differ only in spaces.
    titles = [title for title in book.titles if title == wanted]
    titles += [title for title in book.titles if name_key(title) == name_key(wanted)]
    if options.sheet and not titles and book.titles != [""]:
        raise _no_such_sheet(book, options.sheet)
    warnings: list[str] = []
    sheet = None
    try:
        sheet = book.sheet(titles[0]) if titles else _vote_sheet(book, settings, options, warnings)
        draft = _read_table(book, sheet, settings, options, warnings)
    except Refusal as refusal:
        if book.titles:
            sheet = sheet or book.sheet(max(book.titles, key=book.size))
            refusal.survey = named_columns.survey_of(sheet, book.titles, options)
        raise
    draft.warnings[:0] = warnings
    draft.survey = None if settings else named_columns.survey_of(sheet, book.titles, options)
    return draft


def _read_table(
    book: Book, sheet: Sheet, settings: Settings | None, options: Options, warnings: list[str]
) -> Draft:
    if settings is None:
        others = (book.sheet(title) for title in book.titles if title != sheet.title)
        return read_sheet(
            sheet if options.columns else with_seats(sheet, others, warnings), options
        )
    options = replace(options, party_seats=options.party_seats or "given")
    try:
        draft = read_sheet(sheet, options, own=True)
    except Question:
        raise
    except Refusal as refusal:
        raise Refusal(*refusal.faults, *settings.faults, seatless=refusal.seatless) from None
    settings.apply(draft)
    candidates, communes = (_named_sheet(book, settings, key) for key in ("candidates", "communes"))
    add_details(draft, candidates, communes, options)
    seats = seats_in_workbook(book, sheet.title, draft.document)
    draft.published = replace(draft.published, seats=seats)
    return draft


def _named_sheet(book: Book, settings: Settings, kind: str) -> Sheet | None:
    if not (title := settings.get(f"{kind}_sheet")):
        return None
    if title not in book.titles:
        raise _no_such_sheet(book, title)
    return book.sheet(title)


def _no_such_sheet(book: Book, title: str) -> Refusal:
    return Refusal(
        _("The workbook has no sheet “%(sheet)s”. Its sheets are %(names)s.")
        % {"sheet": shorten(title), "names": some_of(book.titles, 20)}
    )


def _own_settings(book: Book) -> Settings | None:
    """Our own workbooks have a rules sheet. Small sheets come first, to spare the large ones."""
    for title in sorted(book.titles, key=book.size):
        if settings := Settings.find(book.sheet(title)):
            return settings
    return None


def _vote_sheet(
    book: Book, settings: Settings | None, options: Options, warnings: list[str]
) -> Sheet:
    sheets = [book.sheet(title) for title in book.titles]
    if len(sheets) == 1 and not sheets[0].hidden:
        return sheets[0]
    ranks = {
        sheet.title: named_columns.has_names(sheet, options) if options.columns else _rank(sheet)
        for sheet in sheets
        if not settings or sheet is not settings.sheet
    }
    tables = [sheet for sheet in sheets if ranks.get(sheet.title)]
    if not tables:
        raise Refusal(_no_table())
    visible = [sheet for sheet in tables if not sheet.hidden]
    best = max((ranks[sheet.title] for sheet in visible), default=0)
    likely = [sheet for sheet in visible if ranks[sheet.title] == best]
    if len(likely) != 1:
        raise Question(
            "sheet",
            _("Several sheets hold a table, or only a hidden one does. Which has the votes?"),
            [(sheet.title, _described(sheet)) for sheet in tables],
        )
    if others := [sheet.title for sheet in tables if sheet is not likely[0]]:
        warnings.append(
            _("Sheet “%(sheet)s” was read. These sheets also hold figures: %(names)s.")
            % {"sheet": shorten(likely[0].title), "names": some_of(others)}
        )
    return likely[0]


def _rank(sheet: Sheet) -> int:
    """0 for no figures, 1 for a list of them, 2 for a table, 3 for a table with seats."""
    if _is_onegov(sheet) or list_heading_row(sheet):
        return 3
    if (outline := find_outline(sheet)) is None:
        return 0
    below = [cells for row, cells in sheet.rows.items() if row > outline.heading_row][:1100]
    wide = sum(sum(map(is_figure, cells.values())) > 1 for cells in below)
    seats_row = Label.SEATS in (label_of(cells.get(outline.name_column)) for cells in below)
    seats_column = Label.SEATS in map(label_of, sheet.rows[outline.heading_row].values())
    if wide > 1 or (seats_row and len(below) > 1 and outline.corner(sheet)):
        return 3 if seats_row or seats_column else 2
    return 1


def _described(sheet: Sheet) -> str:
    values = {"sheet": shorten(sheet.title), "rows": len(sheet.rows)}
    if sheet.hidden:
        return _("%(sheet)s (hidden; filled rows: %(rows)d)") % values
    return _("%(sheet)s (filled rows: %(rows)d)") % values


def _is_onegov(sheet: Sheet) -> bool:
    first = sheet.rows[min(sheet.rows)].values() if sheet.rows else ()
    return is_onegov(" ".join(map(text_of, first)))


def _no_table() -> str:
    return _(
        "No vote table was found. It needs a row of headings, the names of parties and districts, "
        "the districts’ seats and the votes."
    )
