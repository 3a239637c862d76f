"""Workbooks that import again: an election's votes and rules, and tables to fill in."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _
from openpyxl.worksheet.datavalidation import DataValidation

from allocation import Election
from allocation.presets import PRESETS
from allocation.values.fields import Span
from allocation.values.parts import FORMAT, Commune
from elections.readers.figures.seats import seats_text
from elections.readers.formats.rules_sheet import VALUE_COLUMNS, Setting, labels, settings_of
from elections.wording.counts import DASH, total_of
from elections.writers.detail_sheets import write_details
from elections.writers.sheet_writer import Book, Cell, Content, Name, SheetWriter, name_width

Cells = Collection[tuple[int, int]]


def election_workbook(
    election: Election,
    not_entered: Cells = (),
    not_final: Sequence[str] = (),
    *,
    has_rules: bool = True,
) -> bytes:
    """Without `has_rules` it names none, so that a default does not pass for a choice."""
    document = election.to_dict()
    if not has_rules:
        del document["rules"]
    book = Book(election.name, _how_to_fill_in())
    votes = write_votes(book, election, not_entered)
    details = write_details(book, election, not_final)
    write_rules(book, votes.title, [*details, *settings_of(document, not_final)])
    return book.to_bytes()


def table_to_fill_in(election: Election) -> bytes:
    """Names and seats alone: it shows no count, and importing it leaves the rules as they are."""
    book = Book(election.name, _how_to_fill_in())
    votes = write_votes(book, election, _all_cells(election), party_seats=False)
    absent = (None,) * len(election.parties)
    blank = replace(
        election,
        candidates=tuple(replace(each, votes=0) for each in election.candidates),
        communes=tuple(
            Commune(each.name, each.district, absent, counted=False, id=each.id)
            for each in election.communes
            if each.id or each.name != election.districts[each.district].name
        ),
    )
    details = write_details(book, blank, {district.name for district in election.districts})
    write_rules(book, votes.title, [*details, ("name", [election.name])])
    return book.to_bytes()


def empty_workbook() -> bytes:
    numbers = (1, 2)
    election = Election.from_dict(
        {
            "format": FORMAT,
            "parties": [{"name": _("Party %(number)d") % {"number": n}} for n in numbers],
            "districts": [
                {"name": _("District %(number)d") % {"number": n}, "seats": 1} for n in numbers
            ],
            "votes": [[None] * len(numbers)] * len(numbers),
        }
    )
    advice = _("Write over the names and seats, and add as many as you need.")
    book = Book("", f"{advice} {_how_to_fill_in()}")
    votes = write_votes(book, election, _all_cells(election), spare=(14, 8))
    book.status = _("All of this is optional, and can be set after the import.")
    rules = write_rules(book, votes.title, [("name", []), ("date", []), ("preset", [])])
    choice = DataValidation("list", formula1='"' + ",".join(PRESETS) + '"', allow_blank=True)
    choice.add(f"B{rules.rows}")
    rules.sheet.data_validations.append(choice)
    return book.to_bytes()


def write_votes(
    book: Book,
    election: Election,
    not_entered: Cells,
    *,
    totals: bool = False,
    party_seats: bool = True,
    spare: tuple[int, int] = (0, 0),
) -> SheetWriter:
    """The seats are in row 5, and the first count is in B6."""
    districts, given = election.districts, party_seats and election.party_seats_given
    ranged = not all(district.seats.is_fixed for district in districts)
    extra = [_("Total")] * (totals or (ranged and not given)) + [_("Seats")] * given
    digits = len(f"{round(sum(map(round, map(max, election.counts)))) * len(districts):,}")
    widths = [
        name_width([d.name], max(11, digits + 2), 48 if digits > 20 else 22) for d in districts
    ]
    sheet = book.sheet(
        _("Votes"),
        [party_width(election), *widths, *[max(12, digits + 2)] * (len(extra) + spare[1])],
        frozen="B6",
    )
    blanks: list[Content] = [None] * spare[1]
    sheet.headings([_("Party"), *(Name(district.name) for district in districts), *extra, *blanks])
    seats = [seats_cell(district.seats) for district in districts]
    sheet.headings([_("Seats"), *seats, *[election.total_seats] * len(extra), *blanks])
    for p, party in enumerate(election.parties):
        row: list[Cell | Content] = [Name(party.name)]
        row += [
            None if (p, d) in not_entered else Cell(DASH, "figure") if count is None else count
            for d, count in enumerate(election.votes[p])
        ]
        row += [Cell(total_of(election.counts[p]), "strong figure")] if totals else []
        row += [Cell(seats_cell(party.seats), "figure")] if given and party.seats else []
        sheet.row(row + blanks)
    if totals:
        sums = [total_of(column) for column in zip(*election.counts, strict=True)]
        everything = total_of(count for row in election.counts for count in row)
        sheet.headings([_("Total"), *sums, everything, *[None] * given])
    for _row in range(spare[0]):
        sheet.row([Cell(None, "text"), *[None] * len(districts), *blanks])
    return sheet


def write_rules(
    book: Book, votes_title: str, settings: Iterable[Setting], sentences: Sequence[str] = ()
) -> SheetWriter:
    sheet = book.sheet(_("Rules"), [36, 30, 22, 16, 8, 21], frozen="")
    for sentence in sentences:
        sheet.paragraph(sentence, "plain")
    if sentences:
        sheet.row([])
    sheet.headings([_("Setting"), _("Value"), *[None] * (VALUE_COLUMNS - 1), _("Key")], texts=9)
    words = labels()
    for key, values in [("format", [FORMAT]), ("votes_sheet", [votes_title]), *settings]:
        padded = [*values, *[None] * VALUE_COLUMNS][:VALUE_COLUMNS]
        sheet.row([words[key], *(Cell(value, "text", "@") for value in padded), Cell(key, "note")])
    return sheet


def seats_cell(seats: Span) -> int | str:
    return seats.low if seats.is_fixed else seats_text(seats.ends())


def party_width(election: Election) -> int:
    return name_width((party.name for party in election.parties), least=18)


def _all_cells(election: Election) -> Cells:
    return {(p, d) for p in range(len(election.parties)) for d in range(len(election.districts))}


def _how_to_fill_in() -> str:
    return _(
        "A dash means that the list does not stand; an empty cell, that it is not entered yet."
    )
