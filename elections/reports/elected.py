"""The persons of a result: who holds each seat, and each list's candidates in order."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation import Election, Result
from allocation.margins.substitutes import SubstituteMargin
from allocation.presets import PRESETS
from allocation.values.numerals import Number
from allocation.values.parts import Candidate, Party
from allocation.values.parts import Cell as ListCell
from elections.reports.colours import party_colours
from elections.reports.layout import Cell, Table
from elections.reports.proceedings import Json, list_name, words
from elections.wording.formatting import enumeration, format_number, say
from elections.wording.protocols import OUTCOMES


@dataclass(frozen=True)
class Seat:
    """An elected person; or, without `votes`, why a list's seats have no name."""

    name: str
    party: str
    district: str
    details: str = ""
    votes: Number | None = None


def numbered(party: Party) -> str:
    return party.name if party.number is None else f"{party.number} {party.name}"


def is_counted(election: Election, proceedings: Json, cell: ListCell) -> bool:
    """False for a list whose candidates are all at 0 only because nothing is in yet."""
    name, members = election.districts[cell[1]].name, election.candidates_on.get(cell, ())
    is_final = all(entry["district"] != name for entry in proceedings["missing"])
    return is_final or any(election.candidates[k].votes for k in members)


def ranked(result: Result, cell: ListCell) -> list[int]:
    members, placings = result.election.candidates_on.get(cell, []), result.candidates
    return sorted(members, key=lambda k: placings[k].rank) if placings else members


def seats_in_order(result: Result, proceedings: Json, only: int | None = None) -> list[Seat]:
    """By district, party and rank. Empty until the candidates are placed."""
    election = result.election
    districts = range(len(election.districts)) if only is None else [only]
    cells = ((i, j) for j in districts for i in range(len(election.parties)))
    return [seat for cell in cells for seat in _seats_of(result, proceedings, cell)]


def _seats_of(result: Result, proceedings: Json, cell: ListCell) -> Iterator[Seat]:
    election, placings = result.election, result.candidates
    if not (placings and result.seats and (won := result.seats[cell[0]][cell[1]])):
        return
    names, members = election.names(cell), ranked(result, cell)
    party, district = names["party"], names["district"]
    if members and not is_counted(election, proceedings, cell):
        text = ngettext("%(count)s seat, not counted yet", "%(count)s seats, not counted yet", won)
        yield Seat(text % {"count": format_number(won)}, party, district)
        return
    for each in (election.candidates[k] for k in members if placings[k].outcome == "elected"):
        yield Seat(each.name, party, district, each.details or "", each.votes)
    if tied := [election.called(k) for k in members if placings[k].outcome == "tie"]:
        yield Seat(
            _("A lot decides between %(names)s") % {"names": enumeration(tied)}, party, district
        )
    if (lacking := won - len(members)) > 0:
        text = ngettext(
            "%(count)s seat without a candidate", "%(count)s seats without a candidate", lacking
        )
        yield Seat(text % {"count": format_number(lacking)}, party, district)


def elected_table(
    result: Result, proceedings: Json, only: int | None = None, *, coloured: bool = True
) -> Table | None:
    seats = seats_in_order(result, proceedings, only)
    if not seats:
        return None
    election, has_details = result.election, any(seat.details for seat in seats)
    colours = dict(zip((p.name for p in election.parties), party_colours(election), strict=True))

    def columns(details: str, party: str, district: str) -> list[Cell]:
        return words(*[details] * has_details, party, *[district] * (only is None))

    head = [*words(_("Name")), *columns(_("Details"), _("Party"), _("District")), Cell(_("Votes"))]
    body = [
        [
            Cell(seat.name, "text", colour=colours[seat.party] if coloured else None),
            *columns(seat.details, seat.party, seat.district),
            Cell(format_number(seat.votes)),
        ]
        for seat in seats
    ]
    caption = _("Elected, on the figures so far") if proceedings["missing"] else _("The elected")
    return Table(caption, [head], body)


def vacancy_sentences(result: Result, proceedings: Json, only: int | None = None) -> list[str]:
    sentences = [
        ngettext(
            "%(list)s has no candidate for %(count)s of its seats, which stays unfilled.",
            "%(list)s has no candidate for %(count)s of its seats, which stay unfilled.",
            count,
        )
        % {"list": list_name(result.election.names(cell)), "count": format_number(count)}
        for cell, count in result.unfilled
        if only in (None, cell[1])
    ]
    preset = PRESETS.get(proceedings.get("preset") or "")
    if preset and preset.vacancy:
        law = f"{say(preset.title)}: {say(preset.vacancy)}"
    else:
        law = _("The seat does not pass to another list. Your law says how it is filled.")
    return [*sentences, law] if sentences else []


def candidates_table(result: Result, proceedings: Json, cell: ListCell) -> Table:
    election = result.election
    placings = result.candidates if is_counted(election, proceedings, cell) else None
    head = [*words(_("Position and name")), Cell(_("Votes")), *words(_("Rank and result"))]
    body = []
    for k in ranked(result, cell):
        each, outcome = election.candidates[k], placings[k].outcome if placings else ""
        placed = f"{format_number(placings[k].rank)}. {OUTCOMES[outcome]}" if placings else ""
        body.append(
            [
                Cell(f"{each.position}. {_described(each)}", "text"),
                Cell(format_number(each.votes)),
                Cell(placed, "text seats" if outcome == "elected" else "text"),
            ]
        )
    caption = list_name(election.names(cell) | {"party": numbered(election.parties[cell[0]])})
    return Table(caption, [head], body, shares=(0.6, 0.14, 0.26))


def candidates_line(result: Result, cell: ListCell) -> tuple[str, str]:
    """A list's name, and its candidates by rank in one run of text."""
    members = (result.election.candidates[k] for k in ranked(result, cell))
    entries = (f"{c.position}. {_described(c)}: {format_number(c.votes)}" for c in members)
    return numbered(result.election.parties[cell[0]]), "; ".join(entries)


def _described(candidate: Candidate) -> str:
    name = candidate.name if candidate.number is None else f"{candidate.name} ({candidate.number})"
    return f"{name}, {candidate.details}" if candidate.details else name


def margin_sentence(election: Election, margin: SubstituteMargin) -> str:
    first, last = (election.candidates[k] for k in (margin.candidate, margin.last_elected))
    values = {
        "first": election.called(margin.candidate),
        "last": election.called(margin.last_elected),
    }
    values["count"] = format_number(margin.votes)
    if election.rules.candidate_ties == "lot" and first.votes + margin.votes == last.votes:
        sentence = ngettext(
            "With %(count)s vote more, %(first)s would be tied with %(last)s.",
            "With %(count)s votes more, %(first)s would be tied with %(last)s.",
            margin.votes,
        )
    else:
        sentence = ngettext(
            "With %(count)s vote more, %(first)s would be elected instead of %(last)s.",
            "With %(count)s votes more, %(first)s would be elected instead of %(last)s.",
            margin.votes,
        )
    return sentence % values
