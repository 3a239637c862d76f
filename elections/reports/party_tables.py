"""The tables with a row for each party, and the one of bounds."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from allocation.analysis.quotients import upper_quotients
from allocation.steps.quorum import Standing
from allocation.values.numerals import Number
from elections.reports.colours import party_colours
from elections.reports.layout import PORTRAIT, Cell, Row, Table
from elections.reports.proceedings import list_name, words
from elections.reports.tables import Figures, Mark, percent_text, quotient_text, share_text
from elections.wording.counts import DASH
from elections.wording.formatting import format_number
from elections.wording.rule_texts import span_text

FIRST_PAGE_ENLARGEMENT = 1.15  # As in report.css.

Column = tuple[Cell, list[Cell]]


def summary_table(figures: Figures, standings: Sequence[Standing], *, so_far: bool) -> Table:
    election = figures.election
    votes = [standing.votes for standing in standings]
    columns, totals = [_numbers(_("Votes"), votes)], [Cell(format_number(sum(votes)))]
    if election.rules.votes_per_voter != "one" and not election.party_seats_given:
        voters = [standing.voter_number for standing in standings]
        *texts, total = _voter_texts([*voters, sum(voters)])
        columns.append(_texts(_("Voter number"), texts))
        totals.append(Cell(total))
    if so_far and (everyone := sum(standing.voter_number for standing in standings)):
        shares = [percent_text(Fraction(100 * s.voter_number, everyone)) for s in standings]
        columns.append(_texts(pgettext("of all votes", "Share"), shares))
        totals.append(Cell(percent_text(Fraction(100))))
    if figures.party_seats:
        columns.append(_texts(_("Seats"), figures.party_seats, "seats"))
        totals.append(Cell(format_number(election.total_seats), "seats"))
    if figures.result.excluded:
        below = _("Below the quorum so far") if so_far else _("Below the quorum")
        remarks = ["" if standing.passes else below for standing in standings]
        columns.append(_texts(_("Remark"), remarks, "text"))
        totals.append(Cell())
    caption = _("Seats by party") if figures.party_seats else _("Votes by party")
    table = _by_party(figures, caption, columns, totals, party_colours(election))
    return replace(table, room=PORTRAIT / FIRST_PAGE_ENLARGEMENT)


def quorum_table(figures: Figures, standings: Sequence[Standing]) -> Table | None:
    election = figures.election
    quorum, columns = election.rules.quorum, []
    if quorum is None:
        return None
    if quorum.district is not None:
        cast = [sum(column) for column in zip(*election.counts, strict=True)]
        best = [standing.best_district for standing in standings]
        names = [DASH if j is None else election.districts[j].name for j in best]
        own = [0 if j is None else election.counts[i][j] for i, j in enumerate(best)]
        shares = [share_text(standing.best_share, quorum.district) for standing in standings]
        columns += [
            _texts(_("Best district"), names, "text"),
            _numbers(_("Votes there"), own),
            _texts(
                _("All votes there"), [DASH if j is None else format_number(cast[j]) for j in best]
            ),
            _texts(_("Share there"), shares),
        ]
    totals = [Cell()] * len(columns)
    if quorum.overall is not None:
        by_votes = quorum.overall_basis == "votes"
        weights = [s.votes if by_votes else s.voter_number for s in standings]
        *texts, total = _voter_texts([*weights, sum(weights)])
        shares = [share_text(standing.overall_share, quorum.overall) for standing in standings]
        columns += [
            _texts(_("Votes") if by_votes else _("Voter number"), texts),
            _texts(_("Overall share"), shares),
        ]
        totals += [Cell(total), Cell()]
    verdicts = [
        Cell(_("passed"), "text") if standing.passes else Cell(_("missed"), "text marked")
        for standing in standings
    ]
    columns.append((Cell(_("Quorum"), "text"), verdicts))
    foot = None if quorum.overall is None else [*totals, Cell()]
    return _by_party(figures, _("Who passed the quorum"), columns, foot)


def upper_table(figures: Figures, standings: Sequence[Standing]) -> Table | None:
    upper = figures.result.upper
    if upper is None:
        return None
    quotients = [q and quotient_text(q) for q in upper_quotients(figures.result)]
    # A voter number needs as many places as its quotient does to be reproduced.
    places = max(len((q or "").partition(".")[2]) for q in quotients)
    voters = _voter_texts([s.voter_number for s in standings], 2 if places <= 3 else places + 1)
    seats = [
        Cell(format_number(count) + mark.value, "marked")
        if (mark := figures.marks.get((i, None)))
        else Cell(format_number(count), "seats")
        for i, count in enumerate(upper.seats)
    ]
    columns = [
        _texts(_("Voter number"), voters),
        _texts(_("Quotient"), [quotient or DASH for quotient in quotients]),
        (Cell(_("Seats")), seats),
    ]
    totals = [Cell(), Cell(), Cell(format_number(figures.election.total_seats), "seats")]
    return _by_party(figures, _("Voter numbers, quotients and seats"), columns, totals)


def upper_marks(figures: Figures) -> set[Mark]:
    return {mark for (_party, district), mark in figures.marks.items() if district is None}


def bounds_table(figures: Figures) -> Table | None:
    """The totals of parties, and the ranges of districts and lists, that the election lays down."""
    election = figures.election
    spans = [(party.name, _("Party"), party.seats) for party in election.parties if party.seats]
    spans += [(d.name, _("District"), d.seats) for d in election.districts if not d.seats.is_fixed]
    spans += [
        (list_name(election.names((bound.party, bound.district))), _("List"), bound.seats)
        for bound in election.list_bounds
    ]
    body = [words(name, kind, span_text(seats)) for name, kind, seats in spans]
    head = words(_("Name"), _("Kind"), _("Seats"))
    return Table(_("Given seats, ranges and bounds"), [head], body) if body else None


def _voter_texts(voters: Sequence[Number], places: int = 2) -> list[str]:
    whole = all(Fraction(number).denominator == 1 for number in voters)
    return [format_number(number, None if whole else places) for number in voters]


def _numbers(title: str, values: Sequence[Number]) -> Column:
    return _texts(title, [format_number(value) for value in values])


def _texts(title: str, texts: Sequence[str], style: str = "") -> Column:
    return Cell(title, "text" if style == "text" else ""), [Cell(text, style) for text in texts]


def _by_party(
    figures: Figures,
    caption: str,
    columns: Sequence[Column],
    totals: Row | None,
    colours: Sequence[str] = (),
) -> Table:
    head = [*words(_("Party")), *(title for title, _cells in columns)]
    body = [
        [
            Cell(party.name, "text", colour=colours[i] if colours else None),
            *(cells[i] for _title, cells in columns),
        ]
        for i, party in enumerate(figures.election.parties)
    ]
    return Table(caption, [head], body, [[*words(_("Total")), *totals]] if totals else [])
