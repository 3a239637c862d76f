"""The tie record: each tie with its exact quotients, outcomes and lot; and the waivers."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from allocation.analysis.quotients import upper_quotients
from allocation.election import Election
from allocation.lots import Draw
from allocation.result import MOST_OUTCOMES_COUNTED, CandidateTie, Tie
from allocation.steps.explanations import explain_candidate_tie, explain_tie
from allocation.steps.voter_numbers import voter_numbers
from allocation.steps.winners import district_winners
from allocation.values.parts import CANDIDATE_STAGE, GUARANTEE_STAGES, Rival
from elections.reports.layout import Cell, Table
from elections.reports.proceedings import Json, list_name, moment, words
from elections.reports.tables import Figures
from elections.wording.formatting import enumeration, format_number, say

MOST_OUTCOMES_LISTED = 24

Facts = list[tuple[str, str]]


def tie_sections(figures: Figures, minutes: Sequence[Json]) -> list[dict[str, Any]]:
    election, result = figures.election, figures.result
    titles = {
        "parties": _("Tie between parties"),
        "winners": _("Tie for a district’s strongest list"),
        "waiver": _("Tie over a waiver of the guarantee"),
        "lists": _("Tie between lists"),
    }
    return [
        {
            "title": titles[tie.stage],
            "explanation": " ".join(map(say, explain_tie(election, result, tie))),
            "table": _tied_table(figures, tie),
            "groups": _outcomes(election, tie),
            "lot": []
            if tie.drawn is None
            else _lot(tie.stage, list(map(election.names, tie.drawn)), minutes),
        }
        for tie in result.ties
    ]


def all_sections(figures: Figures, proceedings: Json) -> list[dict[str, Any]]:
    """While the count runs, candidates' equal votes are too common to be worth a word."""
    result, minutes = figures.result, proceedings["lots"]
    election, sections = result.election, tie_sections(figures, minutes)
    ties = [tie for tie in result.candidate_ties if tie.drawn or not proceedings["missing"]]
    sections += [candidate_section(election, tie, minutes) for tie in ties]
    owed = {tie.drawn for tie in ties}
    orders = (order for order in election.candidate_lots if order not in owed)
    return sections + [candidate_section(election, CandidateTie(o, 0, o), minutes) for o in orders]


def candidate_section(
    election: Election, tie: CandidateTie, minutes: Sequence[Json]
) -> dict[str, Any]:
    """A tie without seats is between candidates whose order decides nobody's election."""
    members = [election.candidates[k] for k in tie.between]
    values = {
        "list": list_name(election.names((members[0].party, members[0].district))),
        "names": enumeration(list(map(election.called, tie.between))),
    }
    equal = _("On the list of %(list)s, %(names)s have equal votes. Their order elects nobody.")
    head = [*words(_("Name")), Cell(_("Position")), Cell(_("Votes"))]
    body = [
        [*words(c.name), Cell(format_number(c.position)), Cell(format_number(c.votes))]
        for c in members
    ]
    drawn = [election.place(k) | {"name": election.candidates[k].name} for k in tie.drawn or ()]
    return {
        "title": _("Tie between candidates") if tie.seats else _("Order of equal candidates"),
        "explanation": " ".join(map(say, explain_candidate_tie(election, tie)))
        if tie.seats
        else equal % values,
        "table": Table(_("Who is tied"), [head], body),
        "groups": [],
        "lot": _lot(CANDIDATE_STAGE, drawn, minutes) if drawn else [],
    }


def lot_facts(minutes: Json) -> Facts:
    facts = [
        _drawn(minutes["stage"], minutes["drawn"]),
        (_("Time"), moment(minutes["at"])),
        (_("Manner"), minutes["manner"]),
        (_("Drawn by"), minutes["drawn_by"]),
        (_("Witnesses"), "; ".join(minutes["witnesses"])),
        (_("Recorded by"), minutes["recorded_by"]),
    ]
    return [(label, value) for label, value in facts if value]


def guarantee_sentences(figures: Figures) -> list[str]:
    election, result = figures.election, figures.result
    if not election.rules.district_winner or result.conflict:
        return []
    sentences = []
    open_stage = result.open_tie and result.open_tie.stage
    if result.waived:
        sentence = _(
            "The totals do not allow every district winner a seat. As few guarantees as possible "
            "are waived: %(lists)s."
        )
        sentences.append(sentence % {"lists": _named(election, result.waived)})
    if open_stage in ("parties", *GUARANTEE_STAGES):
        sentences.append(_("The waivers are settled only when the lot has been drawn."))
    elif not result.waived:
        sentences.append(_("No guarantee had to be waived."))
    for j, leaders in district_winners(election, result.excluded).unguaranteed.items():
        sentence = _(
            "In %(district)s, the strongest lists have equal votes: %(parties)s, with %(votes)s "
            "each. The district has too few seats for them all, so none of them has a guarantee. "
            "These rules ask for no lot here."
        )
        values = {
            "district": election.districts[j].name,
            "parties": ", ".join(election.parties[i].name for i in leaders),
            "votes": format_number(election.counts[leaders[0]][j]),
        }
        sentences.append(sentence % values)
    return sentences


def _named(election: Election, rivals: Iterable[Rival]) -> str:
    return "; ".join(list_name(election.names(rival)) for rival in rivals)


def _drawn(stage: str, entries: Iterable[Json]) -> tuple[str, str]:
    labels = {
        "winners": _("Counted as strongest"),
        "waiver": _("Guarantee waived for"),
        CANDIDATE_STAGE: _("Order drawn"),
    }
    return labels.get(stage) or _("One seat more for"), "; ".join(map(list_name, entries))


def _lot(stage: str, drawn: list[dict[str, Any]], minutes: Sequence[Json]) -> Facts:
    for lot in minutes:
        is_meant = stage != CANDIDATE_STAGE or lot["drawn"] == drawn
        if lot["stage"] == stage and is_meant and not lot["void"]:
            return lot_facts(lot)
    unknown = _("The lot came with the election’s file, which names no time and no witnesses.")
    return [_drawn(stage, drawn), (_("Minutes"), unknown)]


def _tied_table(figures: Figures, tie: Tie) -> Table:
    election, drawn = figures.election, set(tie.drawn or ())
    by_party = tie.stage == "parties"
    voters, upper = voter_numbers(election), upper_quotients(figures.result)
    titles = [_("Voter number") if by_party else _("Votes")]
    if tie.stage not in GUARANTEE_STAGES:
        titles += [_("Exact quotient"), _("Seats if drawn"), _("Seats if not")]
    body = []
    for i, j in tie.between:
        numbers: list[object] = [voters[i] if j is None else election.counts[i][j]]
        quotient = upper[i] if j is None else figures.quotients.get((i, j))
        if quotient and tie.stage not in GUARANTEE_STAGES:
            numbers += [quotient.exact, *reversed(quotient.roundings)]
        row = [*words(_named(election, [(i, j)])), *(Cell(format_number(n)) for n in numbers)]
        body.append(row + (words(_("drawn") if (i, j) in drawn else "") if drawn else []))
    head = [*words(_("Party") if by_party else _("List")), *map(Cell, titles)]
    return Table(_("Who is tied"), [head + (words(_("Lot")) if drawn else [])], body)


def _outcomes(election: Election, tie: Tie) -> list[dict[str, Any]]:
    listed = [0 < (group.outcomes or 0) <= MOST_OUTCOMES_LISTED for group in tie.groups]
    draw = Draw(election, tie.stage) if any(listed) else None
    sections = []
    for number, group in enumerate(tie.groups):
        outcomes = sorted(draw.outcomes(number)) if draw and listed[number] else []
        if not outcomes:
            sentence = _(
                "Every choice among those tied that meets all totals is an outcome. They are too "
                "many to list: %(count)s."
            )
        elif tie.stage == "winners":
            sentence = _("The possible outcomes. These count as strongest:")
        elif tie.stage == "waiver":
            sentence = _("The possible outcomes. The guarantee is waived for:")
        else:
            sentence = _("The possible outcomes. One seat more goes to:")
        beyond = _("more than %(limit)s") % {"limit": format_number(MOST_OUTCOMES_COUNTED)}
        introduction = sentence % {"count": format_number(group.outcomes) or beyond}
        if len(tie.groups) > 1:
            label = _("Group %(number)s (%(members)s).")
            members = _named(election, group.between)
            introduction = f"{label % {'number': number + 1, 'members': members}} {introduction}"
        names = [_named(election, outcome) for outcome in outcomes]
        sections.append({"introduction": introduction, "outcomes": names})
    return sections
