"""A result that a file states, held against our own: what differs, and the likeliest reason."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any

from django.utils.translation import gettext as _

from allocation import Election, InvalidInput, Result, allocate
from allocation.lots import Draw
from allocation.presets import PRESETS
from allocation.rules import Rules
from allocation.steps.explanations import explain_conflict
from allocation.values.parts import Lot, Rival
from elections.readers.outcome import Published, some_of
from elections.wording import rule_texts
from elections.wording.formatting import enumeration, say

MOST_OUTCOMES_TRIED = 8


@dataclass(frozen=True)
class Stated:
    """A `Published` result by the indices of an election."""

    seats: Mapping[Rival, int]
    elected: frozenset[int]

    @classmethod
    def of(cls, election: Election, published: Published) -> "Stated":
        seats = {
            election.rival({"party": party} | ({"district": district} if district else {})): number
            for (party, district), number in published.seats.items()
        }
        decided = {district for _party, district in seats}
        lists = [(i, j) for i in range(len(election.parties)) for j in decided]
        lists.sort(key=lambda rival: (rival[1] is None, rival[1], rival[0]))
        elected = (
            election.candidate({"party": party, "district": district, "position": position})
            for party, district, position in published.elected
        )
        return cls({rival: seats.get(rival, 0) for rival in lists}, frozenset(elected))


class Opinion:
    """A calculated value is None where there is none, or where a lot has yet to decide."""

    def __init__(self, result: Result, stated: Stated) -> None:
        self.result, self.election, self.stated = result, result.election, stated
        self.seats = [
            (rival, number, ours)
            for rival, number in stated.seats.items()
            if (ours := self.calculated(rival)) != number
        ]
        named_in = {self.election.candidates[k].district for k in stated.elected}
        named_in |= {j for _party, j in stated.seats if stated.elected and j is not None}
        self.candidates = [
            (k, k in stated.elected, ours)
            for j in sorted(named_in)
            for k in self.election.candidates_in.get(j, ())
            for ours in [self._is_elected(k)]
            if bool(ours) != (k in stated.elected)
        ]

    def calculated(self, rival: Rival) -> int | None:
        (party, district), result = rival, self.result
        if district is None and result.upper:
            return result.upper.seats[party]
        if result.seats is None:
            return None
        return sum(result.seats[party]) if district is None else result.seats[party][district]

    def _is_elected(self, k: int) -> bool | None:
        outcome = self.result.candidates[k].outcome if self.result.candidates else "tie"
        return None if outcome == "tie" else outcome == "elected"

    @property
    def agrees(self) -> bool:
        return not (self.seats or self.candidates)

    def to_dict(self) -> dict[str, Any]:
        election = self.election
        return {
            "seats": [
                {"party": None, "district": None}
                | election.names(rival)
                | {"published": theirs, "calculated": ours}
                for rival, theirs, ours in self.seats
            ],
            "candidates": [
                election.place(k)
                | {"name": election.candidates[k].name, "published": theirs, "calculated": ours}
                for k, theirs, ours in self.candidates
            ],
        }

    def reasons(self, not_final: Sequence[str] = ()) -> list[str]:
        """The likeliest first. Each rule that is named would make everything agree."""
        if self.agrees:
            return []
        found = []
        if self._is_a_lots_outcome:
            return [
                _(
                    "There is a tie, and the file’s result is one of its valid outcomes. It was "
                    "probably decided by lot: ask for the minutes of the draw."
                )
            ]
        if not_final:
            sentence = _(
                "The count in the file is not complete, so its result may rest on other figures. "
                "Not final: %(names)s."
            )
            found.append(sentence % {"names": some_of(not_final, 20)})
        found += self._impossibilities() or self._other_rules()
        if not not_final and (conflict := explain_conflict(self.election, self.result)):
            found.append(" ".join([_("No allocation meets the rules."), *map(say, conflict)]))
        return found or [
            _(
                "No other preset, single rule or lot explains this. Check that the votes and the "
                "result in the file are of the same moment, and then ask whoever made it."
            )
        ]

    def _impossibilities(self) -> list[str]:
        """What no rule could give."""
        election, stated = self.election, self.stated
        sums: dict[int | None, int] = {}
        for (_party, district), number in stated.seats.items():
            sums[district] = sums.get(district, 0) + number
        wrong = [
            district.name
            for j, district in enumerate(election.districts)
            if district.seats.is_fixed and sums.get(j, district.seats.low) != district.seats.low
        ]
        overtaken = [
            election.candidates[k].name
            for members in election.candidates_on.values()
            if (least := [election.candidates[k].votes for k in members if k in stated.elected])
            for k in members
            if (k, False, True) in self.candidates and election.candidates[k].votes > min(least)
        ]
        found = {
            _("The seats that the file gives to the lists are not those of %(names)s."): wrong,
            _(
                "These are not elected in the file, but have more votes than someone on their "
                "list who is: %(names)s. They may have declined, or be barred from the seat."
            ): overtaken,
        }
        return [text % {"names": some_of(names, 20)} for text, names in found.items() if names]

    def _other_rules(self) -> list[str]:
        election, fits = self.election, dict[Rules, bool]()

        def would_agree(document: Mapping[str, Any]) -> bool:
            with suppress(InvalidInput):
                rules = Election.from_dict(self._bare | {"rules": document}).rules
                if rules not in fits and rules != election.rules:
                    other = replace(election, rules=rules, lots=(), candidate_lots=(), communes=())
                    fits[rules] = _can_give(other, self.stated)
                return fits.get(rules, False)
            return False

        sentence = _("Everything would agree under this rule instead: %(rule)s")
        found = [
            sentence % {"rule": words}
            for change, words in _single_changes(election.rules)
            if would_agree(election.rules.to_dict() | change)
        ]
        if titles := [say(each.title) for each in PRESETS.values() if would_agree(each.rules)]:
            sentence = _("Everything would agree under the rules of: %(names)s.")
            found.append(sentence % {"names": enumeration(titles)})
        return found

    @cached_property
    def _bare(self) -> dict[str, Any]:
        return replace(self.election.lists_only(), lots=()).to_dict()

    @property
    def _is_a_lots_outcome(self) -> bool:
        is_tied = self.result.ties or self.result.candidate_ties
        undrawn = replace(self.election, lots=(), candidate_lots=(), communes=())
        return bool(is_tied) and _can_give(undrawn, self.stated)


def _single_changes(rules: Rules) -> Iterator[tuple[dict[str, Any], str]]:
    for method in rule_texts.METHOD_NAMES:
        yield {"method": method}, f"{rule_texts.method_name(method)}."
    for key, sentences in (
        ("votes_per_voter", rule_texts.VOTES_PER_VOTER),
        ("voter_numbers", rule_texts.VOTER_NUMBERS),
        ("winner_ties", rule_texts.WINNER_TIES),
        ("candidate_ties", rule_texts.CANDIDATE_TIES),
    ):
        yield from (({key: value}, str(words)) for value, words in sentences.items())
    yield {"district_winner": True}, str(rule_texts.DISTRICT_WINNER)
    yield (
        {"district_winner": False},
        _("The strongest list of a district is not guaranteed a seat."),
    )
    yield {"quorum": {}}, rule_texts.quorum_sentence(None)
    if (quorum := rules.quorum) and quorum.overall is not None:
        other = replace(
            quorum, overall_basis="voters" if quorum.overall_basis == "votes" else "votes"
        )
        yield {"quorum": other.to_dict()}, rule_texts.quorum_sentence(other)


def _can_give(election: Election, stated: Stated) -> bool:
    """Whether the stated result is this election's, or would be after some lots."""
    try:
        result = allocate(election)
    except InvalidInput:
        return False
    opinion = Opinion(result, stated)
    if opinion.agrees:
        return True
    if tie := result.open_tie:
        others = islice(Draw(election, tie.stage).outcomes(), MOST_OUTCOMES_TRIED)
        return any(
            _can_give(replace(election, lots=(*election.lots, Lot(tie.stage, drawn))), stated)
            for drawn in dict.fromkeys(chain([_drawn_for(opinion)], others))
        )
    ties = [t for t in result.candidate_ties if not stated.elected.isdisjoint(t.between)]
    tied = {k for tie in ties for k in tie.between}
    return (
        not opinion.seats
        and all(k in tied for k, _theirs, _ours in opinion.candidates)
        and all(len(stated.elected.intersection(tie.between)) == tie.seats for tie in ties)
    )


def _drawn_for(opinion: Opinion) -> tuple[Rival, ...]:
    """The lot that the stated seats point to."""
    tie, seats = opinion.result.open_tie, dict(opinion.stated.seats)
    assert tie
    for (party, district), number in opinion.stated.seats.items():
        if district is not None and (party, None) not in opinion.stated.seats:
            seats[party, None] = seats.get((party, None), 0) + number
    if tie.stage == "waiver":
        return tuple(rival for rival in tie.between if not seats.get(rival))
    return tuple(r for r in tie.between if seats.get(r, 0) > (opinion.calculated(r) or 0))
