"""Ties and contradictions in words, with their figures and what an official can do."""

from collections.abc import Sequence

from allocation.election import Election
from allocation.result import MOST_OUTCOMES_COUNTED, CandidateTie, Result, Tie
from allocation.steps.conflicts import Shortage, Side, impossible_cell, misses_total, shortage
from allocation.steps.problem import Problem
from allocation.steps.ties import rival_name
from allocation.values.messages import Message, _, seat_count
from allocation.values.methods import Method
from allocation.values.parts import Cell

_METHOD_NAMES = {
    "adams": _("Adams' method"),
    "dean": _("Dean's method"),
    "hill": _("Hill's method"),
    "jefferson": _("Jefferson's method"),
    "webster": _("Webster's method"),
}
_OTHER_METHOD = _(
    "Choose a method that can leave a list without a seat, such as Webster's or Jefferson's, "
    "if the law allows it."
)
_CHECK_BOUNDS = _("Check the minimum and maximum seats that are set for single lists.")
CHECK_FIGURES = _(
    "Check that no votes are missing, and that the seats of the parties and districts are right."
)


def method_name(method: Method) -> Message:
    return Message(_METHOD_NAMES.get(method.name, _("the chosen method")))


def explain_tie(election: Election, result: Result, tie: Tie) -> list[Message]:
    """Who is tied, for what and why; then how many outcomes there are, and what was drawn."""
    names = [rival_name(election, rival) for rival in tie.between]
    if tie.stage == "parties" and result.upper:
        seats = len(tie.drawn or ()) or election.total_seats - sum(result.upper.seats)
        template = _(
            "%(names)s have exactly the same claim to %(seats)s: divided by the upper divisor, "
            "their voter numbers all fall exactly on a rounding point."
        )
        sentences = [Message(template, names=names, seats=seat_count(seats))]
    elif tie.stage == "winners":
        template = _(
            "More lists have the most votes of their district than it has seats: %(names)s. Only "
            "as many as there are seats can count as strongest, and so be guaranteed one."
        )
        sentences = [Message(template, names=names)]
    elif tie.stage == "waiver":
        template = _(
            "The totals do not allow every district winner a seat. The same number of guarantees "
            "must be waived either way, and the rules do not say which of these: %(names)s."
        )
        sentences = [Message(template, names=names)]
    else:
        template = _(
            "The quotients of these lists fall exactly on a rounding point, and the totals can be "
            "met by rounding up different ones: %(names)s."
        )
        sentences = [Message(template, names=names)]
    if tie.outcomes is None:
        template = _("There are more than %(count)s equally valid outcomes.")
    else:
        template = _("There are %(count)s equally valid outcomes.")
    sentences.append(Message(template, count=tie.outcomes or MOST_OUTCOMES_COUNTED))
    if len(tie.groups) > 1:
        template = _("The tie falls into %(count)s groups that do not affect each other.")
        sentences.append(Message(template, count=len(tie.groups)))
    if tie.drawn is None:
        return [*sentences, Message(_("A lot must decide."))]
    template = (
        _("By lot, the guarantee is waived for %(names)s.")
        if tie.stage == "waiver"
        else _("The lot decided in favour of %(names)s.")
    )
    return [*sentences, Message(template, names=[rival_name(election, c) for c in tie.drawn])]


def explain_candidate_tie(election: Election, tie: CandidateTie) -> list[Message]:
    first = election.candidates[tie.between[0]]
    template = _(
        "On the list of %(list)s, %(names)s have %(votes)s votes each, but the list has only "
        "%(seats)s left for them."
    )
    tied = Message(
        template,
        list=rival_name(election, (first.party, first.district)),
        names=list(map(election.called, tie.between)),
        votes=first.votes,
        seats=seat_count(tie.seats),
    )
    if tie.drawn is None:
        return [tied, Message(_("A lot must decide."))]
    names = list(map(election.called, tie.drawn[: tie.seats]))
    return [tied, Message(_("The lot decided in favour of %(names)s."), names=names)]


def explain_conflict(election: Election, result: Result) -> list[Message]:
    """The contradiction with its figures; then what could be changed. Empty if there is none."""
    if not result.conflict:
        return []
    if not (result.upper or election.party_seats_given):
        return _no_upper_apportionment(election, result, result.conflict.parties)
    problem = Problem.of(election, result.upper.seats if result.upper else None)
    if cell := impossible_cell(problem):
        return [_impossible_list(election, problem, cell), Message(_CHECK_BOUNDS)]
    if sentence := _missed_total(problem):
        return [sentence, Message(_("Change the ranges or the total of seats."))]
    side = result.conflict.parties, result.conflict.districts
    if not (figures := shortage(problem, side)):
        return [Message("%(text)s", text=result.conflict.message)]
    if side[not figures.parties_demand]:
        sentences = _unmet_demand(election, side, figures)
    else:
        sentences = [_overcrowded(election, problem, side, figures)]
    if figures.reserved and problem.method.seats_every_list:
        sentences.append(Message(_OTHER_METHOD))
    if problem.bounds:
        sentences.append(Message(_CHECK_BOUNDS))
    return [*sentences, Message(CHECK_FIGURES)]


def _no_upper_apportionment(
    election: Election, result: Result, running: Sequence[int]
) -> list[Message]:
    if running:
        template = _(
            "There are %(count)s parties for %(seats)s, but %(method)s gives each party at least "
            "one."
        )
        method = method_name(election.rules.method_for_parties)
        seats = seat_count(election.total_seats)
        advice = _("Choose another method for the upper apportionment, or set a quorum.")
        return [Message(template, count=len(running), seats=seats, method=method), Message(advice)]
    if not any(map(any, election.counts)):
        return [Message(_("No party has any votes.")), Message(_("Enter the votes."))]
    if len(result.excluded) == len(election.parties):
        fault = _("No party reaches the quorum.")
    else:
        fault = _("Every party that takes part has the voter number 0.")
    return [Message(fault), Message(_("Check the votes and the rules."))]


def _impossible_list(election: Election, problem: Problem, cell: Cell) -> Message:
    party, district = cell
    if not election.counts[party][district]:
        template = _("%(list)s must get at least %(seats)s, but has no votes.")
    elif problem.rows[party].high == 0:
        template = _("%(list)s must get at least %(seats)s, but the party has no seat.")
    else:
        template = _("%(list)s must get at least %(seats)s, but the district has no seat.")
    seats = seat_count(int(problem.limits[0][cell]))
    return Message(template, list=rival_name(election, cell), seats=seats)


def _missed_total(problem: Problem) -> Message | None:
    sides = (
        (
            problem.rows,
            _("The parties' minima add up to %(found)s, but the total is %(total)s."),
            _("The parties' maxima add up to %(found)s, but the total is %(total)s."),
        ),
        (
            problem.columns,
            _("The districts' minima add up to %(found)s, but the total is %(total)s."),
            _("The districts' maxima add up to %(found)s, but the total is %(total)s."),
        ),
    )
    for spans, too_many, too_few in sides:
        if misses_total(problem, spans):
            least, most = sum(span.low for span in spans), sum(map(problem.most, spans))
            template, found = (too_many, least) if least > problem.total else (too_few, most)
            return Message(template, found=seat_count(found), total=problem.total)
    return None


def _names(election: Election, side: Side, parties: bool) -> list[str]:
    if parties:
        return [election.parties[i].name for i in side[0]]
    return [election.districts[j].name for j in side[1]]


def _overcrowded(election: Election, problem: Problem, side: Side, figures: Shortage) -> Message:
    """Lines whose own lists need more seats than the lines have."""
    are_parties = not figures.parties_demand
    names = _names(election, side, are_parties)
    lines = list(side[0] if are_parties else side[1])
    least = (problem.limits[0] if are_parties else problem.limits[0].T)[lines]
    span = (problem.rows if are_parties else problem.columns)[lines[0]]
    by_method = problem.method.seats_every_list and least.max() == 1 and len(names) == 1
    if by_method and span.is_fixed:
        template = _(
            "%(names)s has %(seats)s, but %(method)s gives each of its %(count)s lists "
            "at least one."
        )
    elif by_method:
        template = _(
            "%(names)s can have at most %(seats)s, but %(method)s gives each of its %(count)s "
            "lists at least one."
        )
    else:
        template = _("%(names)s can have at most %(seats)s, but the lists need at least %(count)s.")
    seats, method = seat_count(figures.offered), method_name(problem.method)
    return Message(template, names=names, seats=seats, method=method, count=figures.reserved)


def _unmet_demand(election: Election, side: Side, figures: Shortage) -> list[Message]:
    """Lines that need more seats than their lists can get."""
    parties = figures.parties_demand
    values = {
        "names": _names(election, side, parties),
        "others": _names(election, side, not parties),
        "wanted": seat_count(figures.wanted),
        "offered": seat_count(figures.offered),
        "reserved": seat_count(figures.reserved),
        "elsewhere": seat_count(figures.elsewhere),
    }
    templates = [
        _("At least %(wanted)s must go to %(names)s.")
        if parties
        else _("At least %(wanted)s must be filled in %(names)s.")
    ]
    if not values["others"]:
        templates.append(
            _("But the lists concerned can take only %(elsewhere)s.")
            if figures.elsewhere
            else _("But none of the lists concerned has votes and can take a seat.")
        )
        return [Message(template, **values) for template in templates]
    if parties:
        templates += [
            _("Outside %(others)s, the lists concerned can take only %(elsewhere)s.")
            if figures.elsewhere
            else _("The lists concerned can take seats only in %(others)s."),
            _("But no more than %(offered)s can be filled there."),
        ]
    else:
        templates += [
            _("Parties other than %(others)s can take only %(elsewhere)s there.")
            if figures.elsewhere
            else _("Only %(others)s can take seats there."),
            _("But no more than %(offered)s in all can go to %(others)s."),
        ]
    if figures.reserved:
        templates.append(_("Of these, other lists must get at least %(reserved)s."))
    return [Message(template, **values) for template in templates]
