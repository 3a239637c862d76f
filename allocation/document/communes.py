"""The communes of a document, whose counts must add up to those of their districts."""

from collections.abc import Mapping, Sequence
from typing import Any

from allocation.document.names import Known, read_name, read_position
from allocation.values import fields
from allocation.values.fields import read_count, read_label, read_list, read_object, refusal
from allocation.values.messages import Message, _
from allocation.values.numerals import Number
from allocation.values.parts import BALLOTS, Commune, by_district, name_key

_OPTIONAL = ("id", "counted", "candidate_votes", *BALLOTS)


def read_communes(value: object, known: Known, election: Mapping[str, Any]) -> tuple[Commune, ...]:
    """`election` holds the fields that have been read so far."""
    standing = by_district(election["candidates"])
    communes, size = {}, 0
    for index, item in enumerate(read_list(value, "communes", fields.MAX_COMMUNES)):
        field = f"communes[{index}]"
        entry = read_object(item, field, ("name", "district", "votes"), _OPTIONAL)
        name, district = read_name(entry, field), read_position(entry, field, "district", known)
        if (district, name_key(name)) in communes:
            raise refusal(f"{field}.name", _("The name %(value)s appears twice."), name)
        parties, candidates = len(election["parties"]), len(standing.get(district, ()))
        size += parties + candidates * ("candidate_votes" in entry)
        if size > fields.MAX_COMMUNE_COUNTS:
            template = _("The communes have more counts than the limit of %(most)s.")
            raise refusal("communes", template, most=fields.MAX_COMMUNE_COUNTS)
        communes[district, name_key(name)] = Commune(
            name,
            district,
            _read_counts(entry, field, "votes", parties),
            {key: read_count(entry[key], f"{field}.{key}") for key in BALLOTS if key in entry},
            _read_counts(entry, field, "candidate_votes", candidates)
            if "candidate_votes" in entry
            else None,
            fields.read_truth(entry.get("counted", True), f"{field}.counted"),
            read_label(entry["id"], f"{field}.id") if "id" in entry else None,
        )
    found = tuple(communes.values())
    for district, members in by_district(found).items():
        counted = {k: found[k] for k in members if found[k].counted}
        _check_lists(election, district, list(counted.values()))
        _check_candidates(election, standing.get(district, []), counted)
    return found


def _read_counts(entry: Mapping[str, Any], field: str, key: str, size: int) -> tuple[Any, ...]:
    field, of_lists = f"{field}.{key}", key == "votes"
    if len(counts := read_list(entry[key], field)) != size:
        template = (
            _("Expected one count per party (%(expected)s), found %(found)s.")
            if of_lists
            else _(
                "Expected one count per candidate of the district (%(expected)s), found %(found)s."
            )
        )
        raise refusal(field, template, expected=size, found=len(counts))
    limit = fields.NUMBER_LIMIT
    return tuple(
        n
        if (type(n) is int and 0 <= n < limit) or (n is None and of_lists)
        else read_count(n, f"{field}[{k}]")
        for k, n in enumerate(counts)
    )


def _check_lists(election: Mapping[str, Any], district: int, counted: Sequence[Commune]) -> None:
    for i, party in enumerate(election["parties"]):
        found = sum(commune.votes[i] or 0 for commune in counted)
        if found != (stated := election["votes"][i][district] or 0):
            names = {"party": party.name, "district": election["districts"][district].name}
            name = Message(_("%(party)s in %(district)s"), **names)
            raise _wrong_sum(f"votes[{i}][{district}]", name, stated, found)


def _check_candidates(
    election: Mapping[str, Any], standing: Sequence[int], counted: Mapping[int, Commune]
) -> None:
    rows = [c.candidate_votes for c in counted.values() if c.candidate_votes is not None]
    if not (rows and standing):
        return
    for index, commune in counted.items():
        if commune.candidate_votes is None:
            template = _(
                "%(name)s lacks the candidates' votes, which other communes of its district give."
            )
            raise refusal(f"communes[{index}].candidate_votes", template, name=commune.name)
    for k, found in zip(standing, map(sum, zip(*rows, strict=True)), strict=True):
        if found != (candidate := election["candidates"][k]).votes:
            raise _wrong_sum(f"candidates[{k}].votes", candidate.name, candidate.votes, found)


def _wrong_sum(field: str, name: Message | str, stated: Number, found: Number) -> Exception:
    template = _("%(name)s has %(stated)s votes, but the counted communes add up to %(found)s.")
    return refusal(field, template, name=name, stated=stated, found=found)
