"""A record as a workbook that an office can forward, print, and import again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from allocation.analysis.quotients import upper_quotients
from allocation.steps.quorum import standings
from elections.readers.formats.rules_sheet import settings_of
from elections.readers.outcome import some_of
from elections.records import Record, in_groups
from elections.reports import districts, elected, statute, tie_record
from elections.reports.context import result_of
from elections.reports.gains import gains_table
from elections.reports.tables import Figures, Mark, mark_notes
from elections.wording.counts import total_of
from elections.wording.protocols import BALLOT_LABELS
from elections.writers.check_sheet import divisor_cell, marked, write_check
from elections.writers.detail_sheets import write_details
from elections.writers.election_workbook import party_width, write_rules, write_votes
from elections.writers.sheet_writer import Book, Cell, Content, SheetWriter, name_width


@dataclass(frozen=True)
class AnnexSheet:
    """A plain table on a sheet of its own. Its first row holds the headings."""

    title: str
    rows: Sequence[Sequence[str | int | Fraction | float | None]]
    note: str = ""


def result_workbook(record: Record, annex: Sequence[AnnexSheet] = ()) -> bytes:
    with translation.override(record["language"]):
        figures, proceedings = Figures(result_of(record)), record["proceedings"]
        election, missing = figures.election, proceedings["missing"]
        book = Book(
            election.name,
            _status(figures, proceedings),
            alert=proceedings["status"] != "certified",
            foot=f"SHA-256 {in_groups(record['digest'])}",
        )
        not_entered = {
            (party, district or 0)
            for entry in missing
            for name in entry["parties"]
            for party, district in [election.rival({**entry, "party": name})]
        }
        _write_upper(book, figures, record)
        if gains := gains_table(figures, proceedings):
            texts = [[cell.text for cell in row] for row in (*gains.head, *gains.body)]
            _write_annex(book, AnnexSheet(_("Gains and losses"), texts, gains.caption))
        _write_elected(book, figures, proceedings)
        lower = _write_lower(book, figures) if figures.result.seats else None
        votes = write_votes(book, election, not_entered, totals=True)
        not_final = [entry["district"] for entry in missing]
        details = write_details(book, election, not_final, figures.result.candidates)
        _write_ties(book, figures, proceedings)
        settings = [*details, *settings_of(election.to_dict(), not_final)]
        write_rules(book, votes.title, settings, statute.rules_with_caveat(election, proceedings))
        if lower:
            write_check(book, figures, votes.title, lower.title)
        for sheet in annex:
            _write_annex(book, sheet)
        return book.to_bytes()


def workbook_task(record: Record, progress: Callable[[int], None]) -> bytes:
    """For elections.reports.jobs, which keeps a large workbook from holding up the site."""
    return result_workbook(record)


def _status(figures: Figures, proceedings: dict[str, Any]) -> str:
    if proceedings["status"] == "certified":
        return _("Certified, version %(version)s") % proceedings
    if proceedings["status"] == "provisional":
        return _("PROVISIONAL – NOT CERTIFIED")
    if figures.result.status == "tie":
        return _("NOT CERTIFIED: a lot has yet to be drawn")
    return _("NOT CERTIFIED")


def _write_upper(book: Book, figures: Figures, record: Record) -> None:
    election, result, seats = figures.election, figures.result, figures.certain_seats
    calculated = not election.party_seats_given
    sheet = book.sheet(
        _("Upper apportionment") if calculated else _("Seats by party"),
        [party_width(election), 16, *[15, 14, 13] * calculated, 10],
    )
    middle = [_("Voter number"), _("Quorum"), _("Quotient")] * calculated
    sheet.headings([_("Party"), _("Votes"), *middle, _("Seats")])
    open_totals = [text.endswith(Mark.OPEN.value) for text in figures.party_seats]
    marks = [Mark.OPEN if is_open else None for is_open in open_totals]
    marks = [mark or figures.marks.get((p, None)) for p, mark in enumerate(marks)]
    parties = standings(election)
    for p, (standing, quotient) in enumerate(zip(parties, upper_quotients(result), strict=True)):
        row: list[Cell | Content] = [election.parties[p].name, total_of(election.counts[p])]
        if calculated:
            verdict = _("not reached") if p in result.excluded else _("reached")
            decimal = quotient.decimal(3) if quotient else None
            row += [
                _voter_number(standing.voter_number),
                Cell(verdict if election.rules.quorum else _("none"), "figure"),
                divisor_cell(decimal),
            ]
        sheet.row([*row, marked(seats[p], marks[p], "strong figure") if seats else None])
    voters = _voter_number(sum(standing.voter_number for standing in parties))
    everything = total_of(count for row in election.counts for count in row)
    sheet.headings(
        [_("Total"), everything, *[voters, None, None] * calculated, sum(seats) if seats else None]
    )
    if result.upper:
        sheet.row([])
        sheet.row([_("Upper divisor"), divisor_cell(result.upper.divisor)])
    sheet.row([])
    _write_remarks(sheet, figures, record, mark_notes(marks))


def _voter_number(number: int | Fraction) -> int | float:
    return int(number) if number.denominator == 1 else float(number)


def _write_remarks(sheet: SheetWriter, figures: Figures, record: Record, notes: list[str]) -> None:
    election, result = figures.election, figures.result
    if names := [entry["district"] for entry in record["proceedings"]["missing"]]:
        sentence = _("These districts are not final: %(names)s.") % {"names": some_of(names, 300)}
        sheet.paragraph(sentence, "alert")
    if result.conflict and districts.counts_are_missing(election, record["proceedings"]):
        sheet.paragraph(_("The seats cannot be placed yet."), "alert")
    elif result.conflict:
        sheet.paragraph(_("No allocation meets the rules."), "alert")
        for sentence in statute.conflict_sentences(result, record["proceedings"]):
            sheet.paragraph(sentence, "plain")
    notes += statute.statute_notes(result, record["proceedings"])
    if election.date:
        notes.append(f"{_('Date of the election')}: {election.date:%d.%m.%Y}")
    digest = {"software": record["software"], "digest": in_groups(record["digest"])}
    for note in [*notes, _("Made by %(software)s from the record with this SHA-256:") % digest]:
        sheet.paragraph(note)
    sheet.line(digest["digest"])


def _write_lower(book: Book, figures: Figures) -> SheetWriter:
    """The first list's seats are in B5; the divisors follow the totals."""
    election, result = figures.election, figures.result
    seats, divisors = result.seats or (), result.divisors
    assert divisors is not None
    names = [district.name for district in election.districts]
    widths = [name_width([name], 9, 22) for name in names]
    sheet = book.sheet(_("Lower apportionment"), [party_width(election) + 2, *widths, 9, 21])
    sheet.headings([_("Party"), *names, _("Total"), _("Party divisor")])
    for p, party in enumerate(election.parties):
        cells = [marked(number, figures.marks.get((p, d))) for d, number in enumerate(seats[p])]
        divisor = divisor_cell(divisors.parties[p])
        sheet.row([party.name, *cells, Cell(sum(seats[p]), "strong figure"), divisor])
    totals = [sum(column) for column in zip(*seats, strict=True)]
    sheet.headings([_("Total"), *totals, sum(totals), None])
    sheet.row([_("District divisor"), *map(divisor_cell, divisors.districts)])
    if divisors.overall.squared != 1:
        sheet.row([_("Overall divisor"), divisor_cell(divisors.overall)])
    sheet.row([])
    sheet.paragraph(_("A list’s seats are its votes, divided by its divisors and then rounded."))
    for note in mark_notes([mark for (_p, d), mark in figures.marks.items() if d is not None]):
        sheet.paragraph(note)
    return sheet


def _write_elected(book: Book, figures: Figures, proceedings: dict[str, Any]) -> None:
    election = figures.election
    if seats := elected.seats_in_order(figures.result, proceedings):
        rows = [[s.name, s.details, s.party, s.district, s.votes] for s in seats]
        head = [_("Name"), _("Details"), _("Party"), _("District"), _("Votes")]
        note = " ".join(elected.vacancy_sentences(figures.result, proceedings))
        _write_annex(book, AnnexSheet(_("The elected"), [head, *rows], note))
    if election.communes:
        head = [_("District"), *map(str, BALLOT_LABELS.values()), _("Turnout (per cent)")]
        counts = [
            districts.count_of(election, proceedings, [j]) for j in range(len(election.districts))
        ]
        counts.append(districts.count_of(election, proceedings))
        names = [*(district.name for district in election.districts), _("Total")]
        sums: list[list[Any]] = [
            [name, *map(count.ballots.get, BALLOT_LABELS), count.turnout and float(count.turnout)]
            for name, count in zip(names, counts, strict=True)
        ]
        if any(count.ballots for count in counts):
            _write_annex(book, AnnexSheet(_("Turnout"), [head, *sums]))
    if table := districts.checks_table(figures.result, proceedings):
        texts = [[cell.text for cell in row] for row in (*table.head, *table.body)]
        _write_annex(book, AnnexSheet(_("Failed checks"), texts))


def _write_ties(book: Book, figures: Figures, proceedings: dict[str, Any]) -> None:
    minutes = proceedings["lots"]
    sheet = book.sheet(_("Ties"), [24, 15, 17, 16, 14, 9], frozen="")
    sections = tie_record.all_sections(figures, proceedings)
    if not sections:
        sheet.paragraph(_("No seat was decided by lot."), "plain")
        sheet.row([])
    for section in sections:
        sheet.line(section["title"], "section")
        sheet.paragraph(section["explanation"], "plain")
        for row in section["table"].head:
            sheet.headings(cell.text for cell in row)
        for first, *others in section["table"].body:
            sheet.row([first.text, *(Cell(cell.text, "figure") for cell in others)])
        for group in section["groups"]:
            sheet.paragraph(group["introduction"], "plain")
            for number, outcome in enumerate(group["outcomes"], 1):
                sheet.paragraph(f"{number}. {outcome}", "plain")
        _write_facts(sheet, section["lot"])
    for lot in minutes:
        if lot["void"]:
            sheet.line(_("A void lot, which decides nothing"), "section")
            _write_facts(sheet, tie_record.lot_facts(lot))
    for sentence in tie_record.guarantee_sentences(figures):
        sheet.paragraph(sentence, "plain")


def _write_facts(sheet: SheetWriter, facts: list[tuple[str, str]]) -> None:
    for label, value in facts:
        sheet.paragraph(f"{label}: {value}", "plain")
    sheet.row([])


def _write_annex(book: Book, annex: AnnexSheet) -> None:
    headings, *rows = annex.rows
    columns = list(
        zip(*(row for row in annex.rows[:200] if len(row) == len(headings)), strict=True)
    )
    widths = [name_width((c for c in column if isinstance(c, str)), 12, 45) for column in columns]
    sheet = book.sheet(annex.title, widths)
    worded = [any(isinstance(cell, str) for cell in column[1:]) for column in columns]
    sheet.headings(
        Cell(heading, "strong text" if is_text else "strong figure")
        for heading, is_text in zip(headings, worded, strict=True)
    )
    for row in rows:
        sheet.row(row)
    sheet.row([])
    sheet.paragraph(annex.note)
