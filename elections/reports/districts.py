"""How far the count has got, and each district's own result with its communes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from allocation import Election, Result
from allocation.steps.protocols import protocol_gaps
from allocation.values.numerals import Number
from allocation.values.parts import BALLOTS, Commune
from elections.reports import elected
from elections.reports.colours import party_colours
from elections.reports.layout import LANDSCAPE, Cell, Table
from elections.reports.list_tables import Axis, Grid
from elections.reports.proceedings import Json, act_text, words
from elections.reports.tables import Figures, percent_text
from elections.wording.counts import DASH
from elections.wording.formatting import enumeration, format_number
from elections.wording.protocols import BALLOT_LABELS, gap_sentence


@dataclass(frozen=True)
class Count:
    """Of some districts. One without communes counts as one.

    `ballots` has the sums that every counted commune gives a figure for.
    """

    counted: int
    communes: int
    ballots: dict[str, Number]

    @property
    def turnout(self) -> Fraction | None:
        return _turnout(self.ballots)

    @property
    def turnout_text(self) -> str:
        return percent_text(self.turnout)

    @property
    def progress(self) -> str:
        values = {"done": format_number(self.counted), "total": format_number(self.communes)}
        return _("%(done)s of %(total)s") % values


def _turnout(ballots: Json) -> Fraction | None:
    if ballots.get("eligible") and "received" in ballots:
        return Fraction(100 * ballots["received"], ballots["eligible"])
    return None


def count_of(
    election: Election, proceedings: Json, districts: Iterable[int] | None = None
) -> Count:
    lacking = {entry["district"] for entry in proceedings["missing"] if entry["parties"]}
    ballots, communes = list[Json](), 0
    for j in range(len(election.districts)) if districts is None else districts:
        members = [election.communes[k] for k in election.communes_in.get(j, ())]
        communes += len(members) or 1
        ballots += [commune.ballots for commune in members if commune.counted]
        if not members and election.districts[j].name not in lacking:
            ballots.append({})
    keys = [key for key in BALLOTS if ballots and all(key in each for each in ballots)]
    return Count(len(ballots), communes, {key: sum(each[key] for each in ballots) for key in keys})


def counts_are_missing(election: Election, proceedings: Json) -> bool:
    lacking = any(entry["parties"] for entry in proceedings["missing"])
    return lacking or bool(election.unfinished_districts)


def overview(election: Election, proceedings: Json) -> list[dict[str, Any]]:
    """Each district with its count and its state, which tells "no figures yet" from "not final"."""
    missing = {entry["district"]: entry for entry in proceedings["missing"]}
    rows = []
    for j, district in enumerate(election.districts):
        entry, note = missing.get(district.name), ""
        if entry is None:
            state, tone = _("Final"), "success"
        elif len(entry["parties"]) == len(election.parties):
            state, tone = _("No figures yet"), ""
        else:
            state, tone = _("Not final"), "warning"
            if entry["parties"]:
                note = _("no figure for %(parties)s") % {"parties": enumeration(entry["parties"])}
        count = count_of(election, proceedings, [j])
        rows.append(
            {
                "number": j + 1,
                "name": district.name,
                "state": state,
                "tone": tone,
                "note": note,
                "count": count,
            }
        )
    return rows


def district_section(
    figures: Figures, proceedings: Json, j: int, *, may_split: bool
) -> dict[str, Any]:
    election, result = figures.election, figures.result
    name, count = election.districts[j].name, count_of(election, proceedings, [j])
    communes = [election.communes[k] for k in election.communes_in.get(j, ())]
    *ballots, empty_votes = (
        (str(label), format_number(count.ballots.get(key))) for key, label in BALLOT_LABELS.items()
    )
    facts = [
        (_("Seats"), figures.district_seats[j]),
        (_("Communes counted"), count.progress if len(communes) > 1 else ""),
        *ballots,
        (_("Valid ballots"), format_number(_valid(count.ballots))),
        empty_votes,
        (_("Turnout"), count.turnout_text),
    ]
    cells = [(i, j) for i in range(len(election.parties)) if (i, j) in election.candidates_on]
    # On paper, a table for each list without a seat would double the pages.
    seatless = [c for c in cells if may_split and result.candidates and not _has_seats(result, c)]
    return {
        "name": name,
        "is_final": all(entry["district"] != name for entry in proceedings["missing"]),
        "facts": [(label, value) for label, value in facts if value],
        "lists": _lists_table(figures, j, coloured=not may_split),
        "vacancies": elected.vacancy_sentences(result, proceedings, j),
        "candidates": {
            cell: elected.candidates_table(result, proceedings, cell)
            for cell in cells
            if cell not in seatless
        },
        "seatless": [elected.candidates_line(result, cell) for cell in seatless],
        "communes": _commune_tables(election, communes, may_split) if len(communes) > 1 else [],
    }


def _has_seats(result: Result, cell: tuple[int, int]) -> bool:
    return bool(result.seats and result.seats[cell[0]][cell[1]])


def _valid(ballots: Json) -> Number | None:
    is_known = {"received", "blank", "invalid"} <= ballots.keys()
    return ballots["received"] - ballots["blank"] - ballots["invalid"] if is_known else None


def _lists_table(figures: Figures, j: int, *, coloured: bool) -> Table | None:
    election, seats = figures.election, figures.result.seats
    standing = [i for i, row in enumerate(election.votes) if row[j] is not None]
    if not standing:
        return None
    votes, colours = [election.counts[i][j] for i in standing], party_colours(election)
    columns: dict[str, Sequence[Number]] = {}
    if j in election.candidates_in:
        own = [
            sum(election.candidates[k].votes for k in election.candidates_on.get((i, j), ()))
            for i in standing
        ]
        columns[_("Candidates’ votes")] = own
        columns[_("Additional votes")] = [total - n for total, n in zip(votes, own, strict=True)]
    columns[_("Votes")] = votes
    head = [
        *words(_("List")),
        *map(Cell, [*columns, pgettext("of all votes", "Share"), *[_("Seats")] * bool(seats)]),
    ]
    body = [
        [
            Cell(
                elected.numbered(election.parties[i]),
                "text",
                colour=colours[i] if coloured else None,
            ),
            *(Cell(format_number(column[row])) for column in columns.values()),
            Cell(percent_text(Fraction(100 * votes[row], sum(votes)) if any(votes) else None)),
            *([Cell(_seats_text(figures, i, j), "seats")] if seats else []),
        ]
        for row, i in enumerate(standing)
    ]
    sums = [Cell(format_number(sum(column))) for column in columns.values()]
    foot = [
        *words(_("Total")),
        *sums,
        Cell(),
        *[Cell(figures.district_seats[j], "seats")] * bool(seats),
    ]
    return Table(_("Lists"), [head], body, [foot])


def _seats_text(figures: Figures, i: int, j: int) -> str:
    tie, seats = figures.result.open_tie, figures.result.seats or ()
    return format_number(seats[i][j]) + (
        figures.marks[i, j].value if tie and (i, j) in tie.between else ""
    )


def _commune_tables(
    election: Election, communes: Sequence[Commune], may_split: bool
) -> list[Table]:
    names = [
        c.name if c.counted else _("%(name)s (not counted)") % {"name": c.name} for c in communes
    ]
    down, tables = Axis(_("Commune"), names, []), []

    def add(caption: str, headings: list[str], texts: Iterable[list[str]]) -> None:
        cells = [
            [[Cell(text if commune.counted else "")] for text in row]
            for commune, row in zip(communes, texts, strict=True)
        ]
        grid = Grid(caption, down, Axis("", headings, []), [""], cells)
        tables.extend(
            grid.fitted(may_use_landscape=False) if may_split else [grid.whole(LANDSCAPE)]
        )

    if keys := [key for key in BALLOTS if any(key in commune.ballots for commune in communes)]:
        add(
            _("Ballots by commune"),
            [*(str(BALLOT_LABELS[key]) for key in keys), _("Turnout")],
            (
                [
                    *(format_number(c.ballots.get(key)) for key in keys),
                    percent_text(_turnout(c.ballots)),
                ]
                for c in communes
            ),
        )
    standing = [i for i, row in enumerate(election.votes) if row[communes[0].district] is not None]
    if standing:
        add(
            _("Votes by commune"),
            [election.parties[i].short_name or election.parties[i].name for i in standing],
            ([format_number(c.votes[i]) or DASH for i in standing] for c in communes),
        )
    return tables


def checks_table(result: Result, proceedings: Json, only: str | None = None) -> Table | None:
    """Each failed check, with the reasons for which it was accepted. `only` names a district."""
    election = result.election
    found: dict[tuple[str, str | None, str], list[Json]] = {}
    for j, k, gap in protocol_gaps(election) if result.failed_checks else ():
        party = None if gap.party is None else election.parties[gap.party].name
        sentence = gap_sentence(gap.check, gap.found, gap.expected, party)
        found[
            election.districts[j].name, None if k is None else election.communes[k].name, sentence
        ] = []
    for each in proceedings.get("accepted_checks", ()):
        sides = Fraction(each["found"]), Fraction(each["expected"])
        sentence = gap_sentence(each["check"], *sides, each["party"])
        found.setdefault((each["district"], each["commune"], sentence), []).append(each)
    body = [
        words(commune or district, sentence, *row)
        for (district, commune, sentence), given in found.items()
        if only in (None, district)
        for row in [(each["reason"], act_text(each["act"])) for each in given]
        or [(_("No reason is on record."), DASH)]
    ]
    head = words(_("Protocol"), _("Failed check"), _("Reason"), _("Accepted by"))
    return (
        Table(_("Protocols that do not add up"), [head], body, shares=(0.15, 0.29, 0.41, 0.15))
        if body
        else None
    )
