"""Each party's seats and share beside those of the previous election."""

from fractions import Fraction

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from allocation import Election
from allocation.steps.voter_numbers import voter_numbers
from elections.reports.layout import Cell, Row, Table
from elections.reports.proceedings import Json, words
from elections.reports.tables import Figures, percent_text
from elections.wording.counts import DASH
from elections.wording.formatting import enumeration, format_number


def shares_of_voters(election: Election) -> list[Fraction]:
    voters = voter_numbers(election)
    return [Fraction(number, sum(voters) or 1) for number in voters]


def gains_table(figures: Figures, proceedings: Json) -> Table | None:
    """None until the parties' seats are known. Parties that do not stand again come last."""
    before, seats, election = (
        proceedings.get("predecessor"),
        figures.certain_seats,
        figures.election,
    )
    if not before or seats is None or sum(seats) < election.total_seats:
        return None
    body = []
    for party, won, share in zip(election.parties, seats, shares_of_voters(election), strict=True):
        former = [each for each in before["parties"] if each["party"] == party.name]
        names, name = [each["name"] for each in former], party.name
        if names and names != [name]:
            name = _("%(party)s (before: %(names)s)") % {"party": name, "names": enumeration(names)}
        body.append(_row(name, won, share, former))
    body += [
        _row(each["name"], None, None, [each]) for each in before["parties"] if not each["party"]
    ]
    titles = [_("Seats"), _("Before"), "+/−", pgettext("of all votes", "Share"), _("Before"), "+/−"]
    caption = _("Compared with “%(name)s”") % {"name": before["name"]}
    return Table(caption, [[*words(_("Party")), *map(Cell, titles)]], body)


def _row(name: str, seats: int | None, share: Fraction | None, former: list[Json]) -> Row:
    old_seats = sum(each["seats"] for each in former)
    old_share = sum((Fraction(each["share"]) for each in former), Fraction())
    return [
        *words(name),
        Cell(format_number(seats) or DASH, "seats"),
        Cell(format_number(old_seats) if former else DASH),
        Cell(_signed((seats or 0) - old_seats, None), "seats"),
        Cell(DASH if share is None else percent_text(100 * share)),
        Cell(percent_text(100 * old_share) if former else DASH),
        Cell(_signed(100 * ((share or 0) - old_share), 2)),
    ]


def _signed(change: int | Fraction, places: int | None) -> str:
    text = format_number(abs(change), places)
    return ("+" if change > 0 else "−") + text if text.strip("0.") else text
