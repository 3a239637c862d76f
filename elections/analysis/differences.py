"""How two outcomes differ, in sentences."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from allocation import Election, Result
from allocation.analysis.comparisons import Outcome, list_moves, outcome_of, seats_moved
from allocation.margins import Move
from allocation.result import Tie
from allocation.steps.explanations import explain_conflict
from allocation.values.fields import Span
from elections.wording.formatting import enumeration, format_number, say

MOST_EXPLAINED = 3


def name_of(election: Election, party: int, district: int | None) -> str:
    if district is None:
        return election.parties[party].name
    return _("%(party)s in %(district)s") % election.names((party, district))


def signed(change: int) -> str:
    return ("+" if change > 0 else "−") + format_number(abs(change)) if change else ""


def unsettled_sentences(outcome: Outcome) -> list[str]:
    """What keeps an outcome from being a result: a tie, or a contradiction."""
    parts = sorted(outcome.unsettled, key=lambda result: result.conflict is None)
    sentences = list(map(_why_unsettled, parts[:MOST_EXPLAINED]))
    if (others := len(parts) - MOST_EXPLAINED) > 0:
        sentence = ngettext(
            "There is a tie or a contradiction in %(count)s further district.",
            "There is a tie or a contradiction in %(count)s further districts.",
            others,
        )
        sentences.append(sentence % {"count": format_number(others)})
    return sentences


def _why_unsettled(result: Result) -> str:
    if tie := result.open_tie:
        return tie_sentence(result.election, tie)
    return say(explain_conflict(result.election, result)[0])


def tie_sentence(election: Election, tie: Tie) -> str:
    names = {"names": enumeration([name_of(election, *rival) for rival in tie.between])}
    if tie.stage == "waiver":
        return _("A lot would have to decide whose guarantee is waived, among %(names)s.") % names
    return _("A lot would have to decide among %(names)s.") % names


def verdict_sentences(before: Result, after: Result) -> list[str]:
    """What would be different if `after` were the result, in short."""
    lists = list_moves(outcome_of(before), outcome_of(after))
    sentences = quorum_sentences(before, after.excluded)
    if lists == []:
        sentences.insert(0, _("No seat would move."))
    elif moved := seats_moved(lists or []):
        sentence = ngettext(
            "%(count)s seat would go to another list.",
            "%(count)s seats would go to other lists.",
            moved,
        )
        sentences.insert(0, sentence % {"count": format_number(moved)})
    return sentences + _status_sentences(before, after)


def move_sentences(result: Result, moves: Sequence[Move]) -> list[str]:
    """The parties whose totals change; then, district by district, who gives a seat to whom."""
    election, seats = result.election, result.seats or ()
    parties: Counter[int] = Counter()
    districts: defaultdict[int, list[Move]] = defaultdict(list)
    for move in moves:
        parties[move.party] += move.change
        districts[move.district].append(move)
    moved = sum(max(move.change, 0) for move in moves)
    sentence = ngettext("%(count)s seat would move.", "%(count)s seats would move.", moved)
    sentences = [sentence % {"count": format_number(moved)}]

    def side(district: int, sign: int) -> str:
        return enumeration(
            [
                election.parties[move.party].name + (f" ({size})" if size > 1 else "")
                for move in districts[district]
                if (size := sign * move.change) > 0
            ]
        )

    for district in sorted(districts):
        losers, winners = side(district, -1), side(district, 1)
        if losers and winners:
            sentence = _("In %(district)s from %(losers)s to %(winners)s.")
        elif winners:
            sentence = _("In %(district)s to %(winners)s.")
        else:
            sentence = _("In %(district)s away from %(losers)s.")
        name = election.districts[district].name
        sentences.append(sentence % {"district": name, "losers": losers, "winners": winners})
    if totals := [
        f"{election.parties[party].name} {change_text(sum(seats[party]), sum(seats[party]) + gain)}"
        for party, gain in parties.most_common()
        if gain
    ]:
        sentence = _("The parties’ totals would change: %(moves)s.")
        sentences.append(sentence % {"moves": ", ".join(totals)})
    return sentences


def seats_text(seats: Span) -> str:
    """Seats that depend on a lot read "0 to 1"."""
    ends = {"low": format_number(seats.low), "high": format_number(seats.high)}
    return ends["low"] if seats.is_fixed else _("%(low)s to %(high)s") % ends


def change_text(before: object, after: object) -> str:
    return "\N{NO-BREAK SPACE}".join([format_number(before), "→", format_number(after)])


def quorum_sentences(before: Result, excluded: Sequence[int]) -> list[str]:
    sentences = []
    for party in sorted(set(before.excluded) ^ set(excluded)):
        if party in excluded:
            sentence = _("%(party)s would fall below the quorum.")
        else:
            sentence = _("%(party)s would no longer be below the quorum.")
        sentences.append(sentence % before.election.names((party, None)))
    return sentences


def _status_sentences(before: Result, after: Result) -> list[str]:
    sentences = unsettled_sentences(outcome_of(after))
    if after.conflict:
        sentences.insert(0, _("The seats could not be allocated."))
    elif before.conflict:
        sentences.insert(0, _("The contradiction would be gone."))
    elif before.ties and not after.ties:
        sentences.append(_("No lot would be needed."))
    return sentences
