"""A second opinion in words and tables, for the terminal, the site and a short PDF."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import get_language, ngettext
from django.utils.translation import gettext as _

from allocation import allocate
from elections import checker
from elections.analysis.second_opinion import Opinion, Stated
from elections.readers.outcome import Reading, Refusal, some_of
from elections.records import SOFTWARE, build_record, canonical_json, in_groups
from elections.reports.html import Progress
from elections.reports.layout import Cell, Table
from elections.reports.pdf import typeset
from elections.reports.proceedings import list_name, words
from elections.wording.counts import DASH
from elections.wording.formatting import format_number
from elections.wording.protocols import OUTCOMES
from elections.wording.rule_texts import rule_sentences

MOST_ROWS = 500


def opinion_on(reading: Reading) -> Opinion:
    """Raises `Refusal` if the file states no result, and `InvalidInput` for a lot that is none."""
    if not reading.published:
        raise Refusal(
            _(
                "The file states no result: no seats won, and nobody as elected. There is nothing "
                "to compare."
            )
        )
    result = allocate(reading.election)
    try:
        checker.check(build_record(reading.election, result))
    except checker.Rejected as fault:
        cause = _("The independent check rejected the result, so it is withheld: %(cause)s")
        raise Refusal(cause % {"cause": fault}) from None
    return Opinion(result, Stated.of(reading.election, reading.published))


def verdict(opinion: Opinion) -> str:
    stated, election = opinion.stated, opinion.election
    if opinion.result.conflict:
        return _("No seats can be calculated from the file’s votes under these rules.")
    if not opinion.agrees:
        parts = [
            ngettext("The seats differ in %(n)s place.", "The seats differ in %(n)s places.", seats)
            % {"n": format_number(seats)}
            for seats in filter(None, [len(opinion.seats)])
        ] + [
            ngettext("%(n)s candidate’s outcome differs.", "%(n)s candidates’ outcomes differ.", n)
            % {"n": format_number(n)}
            for n in filter(None, [len(opinion.candidates)])
        ]
        return " ".join(parts)
    by_list = sum(n for (_party, district), n in stated.seats.items() if district is not None)
    seats = by_list or sum(stated.seats.values())
    values = {"seats": format_number(seats), "elected": format_number(len(stated.elected))}
    if not seats:
        return _("All %(elected)s elected agree.") % values
    if seats < election.total_seats:
        sentence = _(
            "The file states only %(seats)s of %(all)s seats. What it states agrees. "
            "Not compared: %(names)s."
        )
        names = [d.name for j, d in enumerate(election.districts) if (0, j) not in stated.seats]
        values |= {"all": format_number(election.total_seats), "names": some_of(names) or DASH}
        return sentence % values
    if stated.elected:
        return _("All %(seats)s seats and all %(elected)s elected agree.") % values
    if by_list:
        return _("All %(seats)s seats agree.") % values
    return _("The parties’ totals of all %(seats)s seats agree. The file states no more.") % values


def tone_of(opinion: Opinion) -> str:
    if not opinion.agrees:
        return "error"
    return (
        "success"
        if sum(opinion.stated.seats.values()) >= opinion.election.total_seats
        else "warning"
    )


def difference_tables(opinion: Opinion) -> list[Table]:
    election, tables = opinion.election, []
    if opinion.result.conflict:
        return []
    head = [Cell(_("In the file")), Cell(_("Calculated"))]
    tie = opinion.result.open_tie
    if seats := opinion.seats[:MOST_ROWS]:
        body = [
            [
                *words(list_name(election.names(rival))),
                Cell(format_number(theirs)),
                Cell(
                    (format_number(ours) or DASH)
                    + (" ({})".format(_("tied")) if tie and rival in tie.between else ""),
                    "marked",
                ),
            ]
            for rival, theirs, ours in seats
        ]
        tables.append(Table(_("Seats that differ"), [[*words(_("List")), *head]], body))
    if people := opinion.candidates[:MOST_ROWS]:
        undecided = str(OUTCOMES["tie"]) if opinion.result.candidates else DASH
        said = {True: str(OUTCOMES["elected"]), False: str(OUTCOMES["unelected"]), None: undecided}
        body = [
            [
                *words(list_name(election.place(k) | {"name": election.candidates[k].name})),
                Cell(format_number(election.candidates[k].votes)),
                *words(said[theirs]),
                Cell(said[ours], "text marked"),
            ]
            for k, theirs, ours in people
        ]
        titles = [*words(_("Candidate")), Cell(_("Votes")), *words(*(cell.text for cell in head))]
        tables.append(Table(_("Persons who differ"), [titles], body))
    return tables


def _party_table(opinion: Opinion) -> Table:
    election, stated = opinion.election, opinion.stated.seats
    columns = {district for _party, district in stated}
    columns = columns - {None} or columns
    body = []
    for i, party in enumerate(election.parties):
        ours = [opinion.calculated((i, j)) for j in columns]
        figures = [
            format_number(sum(election.counts[i])),
            format_number(sum(stated[i, j] for j in columns)),
            DASH if None in ours else format_number(sum(filter(None, ours))),
        ]
        body.append([*words(party.name), *map(Cell, figures)])
    head = [*words(_("Party")), *map(Cell, [_("Votes"), _("In the file"), _("Calculated")])]
    is_whole = None in columns or len(columns) == len(election.districts)
    caption = _("Seats by party") if is_whole else _("Seats by party, in the districts compared")
    return Table(caption, [head], body)


def sheet_of(opinion: Opinion, reading: Reading, notes: Sequence[str]) -> dict[str, Any]:
    """All that a page or the PDF shows, as JSON: reports/jobs.py takes it like a record."""
    election, tables = opinion.election, difference_tables(opinion)
    facts = [
        (_("Date of the election"), election.date and f"{election.date:%d.%m.%Y}"),
        *((_("File"), f"{name}\nSHA-256 {in_groups(sha256)}") for name, sha256 in reading.sources),
        (_("Not final"), some_of(reading.not_final, 20)),
        (_("Calculated with"), SOFTWARE),
    ]
    is_cut = max(len(opinion.seats), len(opinion.candidates)) > MOST_ROWS
    cut = _("Only the first %(n)s differences of each kind are listed.") % {"n": MOST_ROWS}
    sheet = {
        "language": get_language(),
        "name": election.name,
        "is_test": bool(reading.delivery and reading.delivery.is_test),
        "tone": tone_of(opinion),
        "verdict": verdict(opinion),
        "reasons": opinion.reasons(reading.not_final) + [cut] * is_cut,
        "tables": list(map(asdict, tables + [_party_table(opinion)] * bool(opinion.stated.seats))),
        "rules": rule_sentences(election),
        "facts": [(label, value) for label, value in facts if value],
        "notes": list(notes),
    }
    return sheet | {"digest": hashlib.sha256(canonical_json(sheet)).hexdigest()}


def context_of(sheet: Mapping[str, Any]) -> dict[str, Any]:
    def rows(plain: Iterable[Iterable[Mapping[str, Any]]]) -> list[list[Cell]]:
        return [[Cell(**cell) for cell in row] for row in plain]

    tables = [Table(t["caption"], rows(t["head"]), rows(t["body"])) for t in sheet["tables"]]
    return {"opinion": sheet, "tables": tables}


def pdf(sheet: dict[str, Any], progress: Progress) -> bytes:
    body = render_to_string("opinion/document.html", context_of(sheet))
    return typeset(f"{_('Second opinion')}: {sheet['name']}", body, sheet)
