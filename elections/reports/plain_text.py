"""A result for the terminal."""

import textwrap
from collections.abc import Iterable

from django.utils.translation import gettext as _

from allocation import Result
from allocation.steps.explanations import explain_candidate_tie, explain_tie
from elections.reports import elected
from elections.reports.districts import checks_table, counts_are_missing
from elections.reports.layout import Table, blocks
from elections.reports.proceedings import Json
from elections.reports.statute import conflict_sentences, statute_notes
from elections.reports.tables import Figures, Mark, mark_notes
from elections.reports.tie_record import guarantee_sentences
from elections.wording.counts import DASH
from elections.wording.formatting import format_number, say
from elections.wording.inert import inert, printable

LINE_WIDTH = 100
GAP = "  "


def seat_table(result: Result, proceedings: Json) -> str:
    not_final = [entry["district"] for entry in proceedings["missing"]]
    election, figures = result.election, Figures(result)
    sentences = mark_notes(set(figures.marks.values())) if result.seats else []
    if not_final:
        provisional = _("Provisional. These districts are not final: %(names)s.")
        sentences.insert(0, provisional % {"names": ", ".join(not_final)})
    if result.upper:
        sentences.append(
            _("Upper divisor: %(divisor)s") % {"divisor": format_number(result.upper.divisor)}
        )
    if result.divisors and result.divisors.overall.squared != 1:
        overall = format_number(result.divisors.overall)
        sentences.append(_("Overall divisor: %(divisor)s") % {"divisor": overall})
    if result.excluded:
        names = ", ".join(election.parties[i].name for i in result.excluded)
        sentences.append(_("Below the quorum: %(names)s") % {"names": names})
    sentences += guarantee_sentences(figures) + statute_notes(result, proceedings)
    sentences += [" ".join(map(say, explain_tie(election, result, tie))) for tie in result.ties]
    for tie in () if not_final else result.candidate_ties:
        sentences.append(" ".join(map(say, explain_candidate_tie(election, tie))))
    sentences += elected.vacancy_sentences(result, proceedings)
    if checks := checks_table(result, proceedings):
        sentences += [f"{place.text}: {check.text}" for place, check, *_rest in checks.body]
    if result.conflict and counts_are_missing(election, proceedings):
        sentences.append(_("The seats cannot be placed yet."))
    elif result.conflict:
        sentences += [
            _("No allocation meets the rules."),
            *conflict_sentences(result, proceedings),
        ]
    parts = [
        printable(election.name),
        *_aligned(_rows(figures)),
        table_text(elected.elected_table(result, proceedings)),
        wrapped(sentences),
    ]
    return paragraphs(parts)


def wrapped(sentences: Iterable[str]) -> str:
    return "\n".join(textwrap.fill(printable(sentence), LINE_WIDTH) for sentence in sentences)


def paragraphs(parts: Iterable[str]) -> str:
    # Consoles with an old code page lack the narrow space that groups digits.
    return inert("\n\n".join(filter(None, parts))).replace("\N{NARROW NO-BREAK SPACE}", " ")


def table_text(table: Table | None) -> str:
    if table is None:
        return ""
    rows = [
        [printable(cell.text) for cell in row] for row in (*table.head, *table.body, *table.foot)
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = ["<" if "text" in cell.style else ">" for cell in table.head[0]]
    lines = (GAP.join(map("{:{}{}}".format, row, sides, widths)).rstrip() for row in rows)
    return "\n".join([table.caption, *lines])


def _rows(figures: Figures) -> list[list[str]]:
    election, seats, divisors = figures.election, figures.result.seats, figures.result.divisors
    names = [party.name for party in election.parties]
    if not (seats and divisors):
        totals = [list(row) for row in zip(names, figures.party_seats, strict=False)]
        return [[_("Party"), _("Seats")], *totals] if totals else []

    def cell(i: int, j: int) -> str:
        mark: Mark | None = figures.marks.get((i, j))
        stands = election.votes[i][j] is not None
        return format_number(seats[i][j]) + (mark.value if mark else "") if stands else DASH

    columns = range(len(election.districts))
    return [
        [_("Party"), *(district.name for district in election.districts), _("Total"), _("Divisor")],
        *(
            [name, *(cell(i, j) for j in columns), total, format_number(divisor) or DASH]
            for i, (name, total, divisor) in enumerate(
                zip(names, figures.party_seats, divisors.parties, strict=True)
            )
        ),
        [_("Total"), *figures.district_seats, format_number(election.total_seats), ""],
        [_("Divisor"), *(format_number(d) or DASH for d in divisors.districts), "", ""],
    ]


def _aligned(rows: list[list[str]]) -> list[str]:
    """The table in as many parts as its lines need, each with the first column."""
    if not rows:
        return []
    rows = [[printable(text) for text in row] for row in rows]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "\n".join(
            GAP.join([name.ljust(first), *(cells[c].rjust(widths[c]) for c in part)]).rstrip()
            for name, *cells in rows
        )
        for part in blocks([width + len(GAP) for width in widths], max(LINE_WIDTH - first, 40))
    ]
