"""The names and seats of an eCH-0252 information delivery, as plain values that can be kept."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.readers.formats.ech_xml import Node, each, in_german, is_true, name_in, one, text
from elections.readers.outcome import Options, Question, Refusal, some_of
from elections.wording.counts import shorten

Json = Mapping[str, Any]
_PROPORTIONAL = "1"


def information_of(delivery: Node) -> Json:
    """Every parliament that is elected by lists. A district that belongs to none is its own."""
    titles = {
        text(association, "electionAssociationId"): name_in(
            in_german(association, "electionAssociationDescription"),
            "electionAssociationDescription",
        )
        for association in each(delivery, "electionAssociation")
    }
    parliaments: dict[str, dict[str, Any]] = {}
    for group in each(delivery, "electionGroupInfo"):
        for information in each(group, "electionGroup", "electionInformation"):
            if text(one(information, "election"), "typeOfElection") == _PROPORTIONAL:
                district = _district(group, information)
                key = text(information, "referencedElectionAssociationId") or district["id"]
                entry = {"id": key, "name": titles.get(key) or district["names"][0] or key}
                parliaments.setdefault(key, entry | {"districts": []})["districts"].append(district)
    if not parliaments:
        raise Refusal(_("This eCH-0252 delivery holds no election by lists."))
    return {
        "day": text(delivery, "pollingDay")[:10],
        "is_test": is_true(delivery, "testDeliveryFlag"),
        "parliaments": list(parliaments.values()),
    }


def _district(group: Node, information: Node) -> dict[str, Any]:
    election = one(information, "election")
    words = in_german(election, "electionDescription", "electionDescriptionInfo")
    domain = one(group, "electionGroup", "domainOfInfluence")
    people = {
        text(person, "candidateIdentification"): " ".join(
            filter(
                None,
                [
                    name_in(person, "callName") or name_in(person, "firstName"),
                    name_in(person, "familyName"),
                ],
            )
        )
        for person in each(information, "candidate")
    }
    return {
        "id": text(election, "electionIdentification"),
        "names": [
            name_in(words, "electionDescriptionShort"),
            name_in(domain, "domainOfInfluenceName"),
            name_in(words, "electionDescription"),
        ],
        "seats": text(election, "numberOfMandates"),
        "lists": [_list(node, people) for node in each(information, "list")],
        "communes": [circle_of(node) for node in each(group, "countingCircle")],
    }


def circle_of(node: Node) -> list[str]:
    return [name_in(node, "countingCircleId"), name_in(node, "countingCircleName")]


def _list(node: Node, people: Mapping[str, str]) -> Json:
    words = in_german(node, "listDescription", "listDescriptionInfo")
    candidates: dict[str, Json] = {}
    places = [(text(at, "positionOnList"), at) for at in each(node, "candidatePosition")]
    # A name that is printed twice has the first of its places.
    for position, place in sorted(places, key=lambda pair: (len(pair[0]), pair[0])):
        key = text(place, "candidateIdentification")
        number = name_in(place, "candidateReferenceOnPosition")
        entry = {"id": key, "position": position, "name": people.get(key), "number": number}
        candidates.setdefault(key, entry)
    return {
        "id": text(node, "listIdentification"),
        "number": name_in(node, "listIndentureNumber"),
        "short": name_in(words, "listDescriptionShort") or name_in(words, "listDescription"),
        "long": name_in(words, "listDescription"),
        "is_empty": is_true(node, "isEmptyList"),
        "candidates": list(candidates.values()),
    }


def chosen_parliament(information: Json, options: Options) -> Json:
    parliaments: list[Json] = information["parliaments"]
    names = told_apart([[each["name"]] for each in parliaments])
    for name, parliament in zip(names, parliaments, strict=True):
        if len(names) == 1 or name_key(options.parliament or "") == name_key(name):
            return parliament
    label = _("%(name)s (districts: %(count)s)")
    raise Question(
        "parliament",
        _("The delivery holds several elections. Which parliament is meant?"),
        [
            (name, label % {"name": name, "count": len(each["districts"])})
            for name, each in zip(names, parliaments, strict=True)
        ],
    )


def told_apart(spellings: Sequence[Sequence[str]]) -> list[str]:
    """Each entry has several names. The first kind that tells all apart; or else, numbered."""
    for names in zip(*spellings, strict=True):
        if all(names) and len(set(map(name_key, names))) == len(names):
            return list(names)
    firsts = [next(filter(None, names), "?") for names in spellings]
    keys = list(map(name_key, firsts))
    return [
        name if keys.count(key) == 1 else f"{name} ({number})"
        for number, (name, key) in enumerate(zip(firsts, keys, strict=True), 1)
    ]


class Grouping:
    """Which lists form a party. The standard does not say, so a proposal can be overruled.

    Lists of one *kind* have the same number and names. `kinds` gives each its party and districts.
    """

    def __init__(self, districts: Mapping[str, Json], chosen: Mapping[str, str]) -> None:
        found: dict[tuple[str, str, str], list[str]] = {}
        for name, district in districts.items():
            for entry in district["lists"]:
                if not entry["is_empty"]:
                    found.setdefault(_kind(entry), []).append(name)
        kinds = sorted(found, key=lambda kind: (len(kind[0]), kind))
        numbers: dict[str, set[str]] = {}
        for number, short, _long in kinds:
            numbers.setdefault(name_key(short), set()).add(number.lstrip("0"))
        brief = [f"{number} {short}".strip() for number, short, _long in kinds]
        labels = [
            label if brief.count(label) == 1 else f"{label}: {kind[2]}"
            for label, kind in zip(brief, kinds, strict=True)
        ]
        wanted = {name_key(label): party.strip() for label, party in chosen.items()}
        self.unknown = [label for label in chosen if name_key(label) not in map(name_key, labels)]
        self.kinds: dict[str, tuple[str, Sequence[str]]] = {}
        self.numbers: dict[str, set[str]] = {}
        self._parties: dict[tuple[str, str, str], str] = {}
        spelling, taken = dict[str, str](), dict[tuple[str, str], str]()
        proposed: set[tuple[str, str]] = set()
        for label, kind in zip(labels, kinds, strict=True):
            number, short, _long = kind
            party = short if len(numbers[name_key(short)]) == 1 else f"{short} ({number})"
            if not party or any((name_key(party), name) in proposed for name in found[kind]):
                party = label or "?"
            proposed |= {(name_key(party), name) for name in found[kind]}
            party = wanted.get(name_key(label)) or party
            party = self._parties[kind] = spelling.setdefault(name_key(party), party)
            self.kinds[label] = party, found[kind]
            self.numbers.setdefault(party, set()).add(number)
            for name in found[kind]:
                if (name_key(party), name) in taken:
                    raise _two_lists([taken[name_key(party), name], label], party, name)
                taken[name_key(party), name] = label

    def party_of(self, entry: Json) -> str:
        return self._parties[_kind(entry)]


def _kind(entry: Json) -> tuple[str, str, str]:
    return entry["number"], entry["short"], entry["long"]


def _two_lists(labels: list[str], party: str, district: str) -> Refusal:
    cause = _("“%(party)s” cannot have two lists in %(district)s: %(lists)s.")
    values = {"party": shorten(party), "district": shorten(district), "lists": some_of(labels)}
    return Refusal(cause % values)
