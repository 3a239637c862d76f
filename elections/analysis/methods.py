"""The result beside Adams, Webster and Jefferson, as a whole and district by district."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from allocation import Election, Result
from allocation.analysis.comparisons import (
    Move,
    Outcome,
    districts_alone,
    gallagher_range,
    list_moves,
    outcome_of,
    party_moves,
    seats_moved,
    under_method,
)
from allocation.values.methods import ADAMS, JEFFERSON, WEBSTER
from elections.analysis.differences import change_text, seats_text, signed, unsettled_sentences
from elections.reports.chart import swatch
from elections.reports.colours import party_colours
from elections.wording.counts import DASH
from elections.wording.formatting import format_number
from elections.wording.rule_texts import method_name

METHODS = (ADAMS, WEBSTER, JEFFERSON)


@dataclass(frozen=True)
class Variant:
    """An outcome, and how it differs from the result."""

    election: Election
    result: Outcome
    outcome: Outcome
    name: str = ""
    title: str = ""

    @property
    def seats(self) -> list[tuple[str, str]]:
        """For each party its seats, and its gain or loss."""
        if self.outcome.parties is None:
            return [(DASH, "")] * len(self.election.parties)
        gains = {move.party: move.gain for move in party_moves(self.result, self.outcome) or ()}
        parties = enumerate(self.outcome.parties)
        return [(seats_text(seats), signed(gains.get(i, 0))) for i, seats in parties]

    @property
    def gallagher(self) -> str:
        if (ends := gallagher_range(self.election, self.outcome)) is None:
            return DASH
        low, high = (format_number(end, 2) for end in ends)
        return low if low == high else _("%(low)s to %(high)s") % {"low": low, "high": high}

    @property
    def moved_between_parties(self) -> str:
        return _moved(party_moves(self.result, self.outcome))

    @property
    def moved_between_lists(self) -> str:
        return _moved(list_moves(self.result, self.outcome))

    @property
    def moves(self) -> list[tuple[str, list[str]]]:
        """For each district in which seats move, the parties concerned."""
        districts: dict[int, list[str]] = {}
        for move in list_moves(self.result, self.outcome) or ():
            name = self.election.parties[move.party].name
            text = f"{name} {change_text(seats_text(move.before), seats_text(move.after))}"
            districts.setdefault(move.district or 0, []).append(text)
        return [(self.election.districts[j].name, districts[j]) for j in sorted(districts)]

    @property
    def remarks(self) -> list[str]:
        return unsettled_sentences(self.outcome)


def party_rows(election: Election, variants: list[Variant]) -> list[dict[str, Any]]:
    seats = zip(*(variant.seats for variant in variants), strict=True)
    return [
        {"name": party.name, "swatch": swatch(colour), "seats": row}
        for party, colour, row in zip(election.parties, party_colours(election), seats, strict=True)
    ]


def methods_context(result: Result, progress: Callable[[int], None]) -> dict[str, Any]:
    election, own = result.election, outcome_of(result)
    variants = [Variant(election, own, own)]
    for title, allocation in (
        (_("%(method)s, biproportional"), under_method),
        (_("%(method)s, each district on its own"), districts_alone),
    ):
        for method in METHODS:
            name = method_name(method.name)
            outcome = allocation(result, method)
            variants.append(Variant(election, own, outcome, name, title % {"method": name}))
            progress(100 * len(variants) // (2 * len(METHODS) + 2))
    return {"variants": variants, "parties": party_rows(election, variants)}


def _moved(moves: list[Move] | None) -> str:
    if moves is None:
        return DASH
    count = format_number(seats_moved(moves))
    is_certain = all(move.before.is_fixed and move.after.is_fixed for move in moves)
    return count if is_certain else _("at least %(low)s") % {"low": count}
