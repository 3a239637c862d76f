"""The lots of a document. Whether one is an outcome of its tie shows only in the calculation."""

from collections.abc import Sequence
from typing import Any

from allocation.document.candidates import read_place
from allocation.document.names import Known, read_cell, read_position
from allocation.values.fields import MAX_CANDIDATES, read_choice, read_list, read_object, refusal
from allocation.values.messages import _
from allocation.values.parts import CANDIDATE_STAGE, STAGES, Candidate, Lot, Rival


def read_lots(value: object, known: Known, candidates: Sequence[Candidate]) -> dict[str, Any]:
    lots, orders = {}, {}
    places = {(c.party, c.district, c.position): k for k, c in enumerate(candidates)}
    peers: dict[object, set[int]] = {}
    for k, candidate in enumerate(candidates):
        peers.setdefault(_claim(candidate), set()).add(k)
    for index, item in enumerate(read_list(value, "lots", MAX_CANDIDATES)):
        field = f"lots[{index}]"
        entry = read_object(item, field, ("stage", "drawn"))
        stage = read_choice(entry["stage"], f"{field}.stage", (*STAGES, CANDIDATE_STAGE))
        if stage == CANDIDATE_STAGE:
            order = _read_order(entry["drawn"], f"{field}.drawn", known, places)
            claim = _claim(candidates[order[0]]) if order else None
            if len(order) < 2 or sorted(order) != sorted(peers[claim]):
                template = _(
                    "A lot between candidates names all those of one list who have the same "
                    "votes, each of them once."
                )
                raise refusal(f"{field}.drawn", template)
            if claim in orders:
                raise refusal(field, _("There are two lots between the same candidates."))
            orders[claim] = order
        elif stage in lots:
            template = _("There are two lots for the stage %(value)s.")
            raise refusal(f"{field}.stage", template, stage)
        else:
            lots[stage] = Lot(stage, _read_drawn(entry["drawn"], f"{field}.drawn", stage, known))
    return {"lots": tuple(lots.values()), "candidate_lots": tuple(orders.values())}


def _claim(candidate: Candidate) -> object:
    return candidate.party, candidate.district, candidate.votes


def _read_order(
    value: object, field: str, known: Known, places: dict[tuple[int, int, int], int]
) -> tuple[int, ...]:
    order = []
    for index, item in enumerate(read_list(value, field, MAX_CANDIDATES)):
        place = f"{field}[{index}]"
        entry = read_object(item, place, ("party", "district", "position"))
        key = *read_cell(entry, place, known), read_place(entry, place)
        if key not in places:
            template = _("%(party)s in %(district)s has no candidate at position %(position)s.")
            raise refusal(place, template, **entry)
        order.append(places[key])
    return tuple(order)


def _read_drawn(value: object, field: str, stage: str, known: Known) -> tuple[Rival, ...]:
    drawn: dict[Rival, None] = {}
    keys = ("party",) if stage == "parties" else ("party", "district")
    for index, item in enumerate(read_list(value, field)):
        place = f"{field}[{index}]"
        entry = read_object(item, place, keys)
        party = read_position(entry, place, "party", known)
        district = read_position(entry, place, "district", known) if len(keys) > 1 else None
        if (party, district) in drawn:
            raise refusal(place, _("This entry is drawn twice."))
        drawn[party, district] = None
    return tuple(drawn)
