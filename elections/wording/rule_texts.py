"""Each rule of an election in one plain sentence, for the set-up, the result and the report."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocation import Election
from allocation.presets import PRESETS
from allocation.rules import Quorum, Rules
from allocation.values.fields import Span
from elections.wording.formatting import format_number, say

METHOD_NAMES = {
    "webster": gettext_lazy("Webster (Sainte-Laguë)"),
    "jefferson": gettext_lazy("Jefferson (D’Hondt)"),
    "adams": gettext_lazy("Adams"),
    "dean": gettext_lazy("Dean"),
    "hill": gettext_lazy("Hill (Huntington)"),
}
POPULATION_METHODS = {
    "largest-remainder": gettext_lazy("Largest remainder"),
    "largest-remainder-staged": gettext_lazy("Largest remainder, in stages"),
}
METHOD_SENTENCES = {
    "webster": gettext_lazy(
        "Quotients are rounded to the nearest whole number: 2.4 gives 2 seats and 2.6 gives 3."
    ),
    "jefferson": gettext_lazy("Quotients are rounded down: 2.9 gives 2 seats."),
    "adams": gettext_lazy(
        "Quotients are rounded up: 2.1 gives 3 seats, and any votes at all give a seat."
    ),
    "dean": gettext_lazy(
        "Quotients are rounded at the harmonic mean of the two nearest whole numbers "
        "(2.4 between 2 and 3), and any votes at all give a seat."
    ),
    "hill": gettext_lazy(
        "Quotients are rounded at the geometric mean of the two nearest whole numbers "
        "(about 2.45 between 2 and 3), and any votes at all give a seat."
    ),
}
VOTES_PER_VOTER = {
    "one": gettext_lazy("Each voter has one vote, so a party’s votes are simply added up."),
    "district_seats": gettext_lazy(
        "Each voter has as many votes as the district has seats, so a list’s votes are divided "
        "by those seats to give its voter number."
    ),
}
VOTER_NUMBERS = {
    "exact": gettext_lazy("Voter numbers are added up exactly, without rounding."),
    "rounded": gettext_lazy(
        "Each list’s voter number is rounded to a whole number, halves up, before they are added."
    ),
}
DISTRICT_WINNER = gettext_lazy(
    "In each district, the strongest list that takes part is guaranteed a seat, as far as the "
    "totals allow."
)
WINNER_TIES = {
    "none": gettext_lazy(
        "If more lists tie for strongest than the district has seats, none is guaranteed a seat."
    ),
    "lot": gettext_lazy(
        "If more lists tie for strongest than the district has seats, a lot picks those that count."
    ),
}
CANDIDATE_TIES = {
    "lot": gettext_lazy(
        "A list’s seats go to its candidates with the most votes. Between equal votes, a lot "
        "decides."
    ),
    "list_order": gettext_lazy(
        "A list’s seats go to its candidates with the most votes. Between equal votes, the order "
        "of the list decides."
    ),
}


def method_name(method: str) -> str:
    if method in METHOD_NAMES:
        return str(METHOD_NAMES[method])
    return _("Stationary (%(point)s)") % {"point": method.partition(":")[2]}


def method_sentence(method: str) -> str:
    if method in METHOD_SENTENCES:
        return str(METHOD_SENTENCES[method])
    return _(
        "Quotients are rounded up if they exceed a whole number by more than %(point)s, "
        "and down if by less."
    ) % {"point": method.partition(":")[2]}


def quorum_sentence(quorum: Quorum | None) -> str:
    if quorum is None:
        return _("There is no quorum: every party takes part.")
    of_votes = quorum.overall_basis == "votes"
    if quorum.overall is None:
        sentence = _("A party takes part if it has at least %(district)s of a district’s votes.")
    elif quorum.district is None and of_votes:
        sentence = _("A party takes part if it has at least %(overall)s of all votes.")
    elif quorum.district is None:
        sentence = _("A party takes part if it has at least %(overall)s of all voters.")
    elif quorum.combine == "any" and of_votes:
        sentence = _(
            "A party takes part if it has at least %(district)s of a district’s votes "
            "or at least %(overall)s of all votes."
        )
    elif quorum.combine == "any":
        sentence = _(
            "A party takes part if it has at least %(district)s of a district’s votes "
            "or at least %(overall)s of all voters."
        )
    elif of_votes:
        sentence = _(
            "A party takes part if it has both at least %(district)s of a district’s votes "
            "and at least %(overall)s of all votes."
        )
    else:
        sentence = _(
            "A party takes part if it has both at least %(district)s of a district’s votes "
            "and at least %(overall)s of all voters."
        )
    return sentence % {
        "district": f"{format_number(quorum.district)}%",
        "overall": f"{format_number(quorum.overall)}%",
    }


def span_text(seats: Span) -> str:
    ends = {"low": format_number(seats.low), "high": format_number(seats.high)}
    if seats.is_fixed:
        return ends["low"]
    if seats.high is None:
        return _("at least %(low)s") % ends if seats.low else _("any number")
    return _("%(low)s to %(high)s") % ends if seats.low else _("at most %(high)s") % ends


def preset_sentences(name: str) -> list[str]:
    return _calculated_seats(Rules.from_dict(PRESETS[name].rules))


def rule_sentences(election: Election) -> list[str]:
    """All that governs this election, in the order in which it is applied."""
    if election.party_seats_given:
        sentences = [
            _("The parties’ seats are given, so there is no quorum and no upper apportionment."),
            _method(_("Method: %(name)s. %(rounding)s"), election.rules.method.name),
        ]
    else:
        sentences = _calculated_seats(election.rules)
    if not all(district.seats.is_fixed for district in election.districts):
        sentences.append(
            _("Where a district’s seats are a range, the votes decide; the total is %(total)s.")
            % {"total": format_number(election.total_seats)}
        )
    if election.list_bounds:
        sentences.append(_("Some lists have a minimum or a maximum number of seats."))
    if election.candidates:
        sentences.append(str(CANDIDATE_TIES[election.rules.candidate_ties]))
    return sentences


def _calculated_seats(rules: Rules) -> list[str]:
    sentences = [str(VOTES_PER_VOTER[rules.votes_per_voter])]
    if rules.votes_per_voter != "one" or rules.voter_numbers != "exact":
        sentences.append(str(VOTER_NUMBERS[rules.voter_numbers]))
    sentences.append(quorum_sentence(rules.quorum))
    lower, upper = rules.method.name, rules.method_for_parties.name
    if upper == lower:
        sentences.append(_method(_("Method: %(name)s. %(rounding)s"), lower))
    else:
        sentences.append(_method(_("Upper apportionment: %(name)s. %(rounding)s"), upper))
        sentences.append(_method(_("Lower apportionment: %(name)s. %(rounding)s"), lower))
    if rules.district_winner:
        sentences.append(str(DISTRICT_WINNER))
        sentences += [str(WINNER_TIES["lot"])] * (rules.winner_ties == "lot")
    else:
        sentences.append(_("The strongest list of a district is not guaranteed a seat."))
    return sentences


def _method(sentence: str, method: str) -> str:
    return sentence % {"name": method_name(method), "rounding": method_sentence(method)}


# By their keys in a document.
RULE_LABELS = {
    "method": gettext_lazy("Method"),
    "upper_method": gettext_lazy("Method of the upper apportionment"),
    "votes_per_voter": gettext_lazy("Votes per voter"),
    "voter_numbers": gettext_lazy("Voter numbers"),
    "quorum": gettext_lazy("Quorum"),
    "district_winner": gettext_lazy("District winner’s guarantee"),
    "winner_ties": gettext_lazy("Tie for a district’s strongest list"),
    "candidate_ties": gettext_lazy("Equal votes of candidates"),
}


def preset_in_force(name: str, rules: Mapping[str, Any]) -> str:
    """The preset's name, provided that the stored rules are still exactly its own."""
    unchanged = name in PRESETS and Rules.from_dict(PRESETS[name].rules) == Rules.from_dict(rules)
    return name if unchanged else ""


def preset_warning(name: str, rules: Mapping[str, Any]) -> str:
    """Stored rules never follow their preset by themselves, so say how it now differs."""
    if name not in PRESETS or preset_in_force(name, rules):
        return ""
    own, now = (Rules.from_dict(each) for each in (rules, PRESETS[name].rules))
    before, after = (
        [*_calculated_seats(r), str(CANDIDATE_TIES[r.candidate_ties])] for r in (own, now)
    )
    sentence = _(
        "The preset “%(title)s” has changed since these rules were taken from it. They stay as "
        "they are, unless you choose it again."
    )
    return " ".join(
        [sentence % {"title": say(PRESETS[name].title)}, _("It now says:")]
        + [each for each in after if each not in before]
    )
