"""An eCH-0252 delivery: its two halves, joined by their identifiers."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext as _

from allocation.values.parts import FORMAT, given
from elections.readers.formats import ech_xml
from elections.readers.formats.ech_information import (
    Grouping,
    Json,
    chosen_parliament,
    circle_of,
    information_of,
    told_apart,
)
from elections.readers.formats.ech_xml import INFORMATION, RESULT, Node, each, is_true, one, text
from elections.readers.limits import MAX_CELLS, check_table_size, too_many_cells
from elections.readers.outcome import (
    Delivery,
    Draft,
    HalfMissing,
    Options,
    Published,
    Refusal,
    located,
    some_of,
)
from elections.wording.counts import shorten

_BALLOTS = {
    "received": "countOfReceivedBallots",
    "blank": "countOfBlankBallots",
    "invalid": "countOfInvalidBallots",
}
_EMPTY_VOTES = "countOfBlankVotesOfChangedBallotsWithoutListDesignation"
_OF_A_LIST = "countOfCandidateVotes", "countOfAdditionalVotes"
_OF_A_CANDIDATE = "countOfVotesFromChangedBallots", "countOfVotesFromUnchangedBallots"


def read_delivery(files: Sequence[tuple[str, Sequence[bytes]]], options: Options) -> Draft:
    """`files` holds the name of each XML file, and its bytes in pieces."""
    halves: dict[str, Node] = {}
    for name, chunks in files:
        try:
            kind, half = ech_xml.parse_half(chunks)
        except Refusal as refusal:
            faults = (located(shorten(name), fault) for fault in refusal.faults)
            raise Refusal(*faults if len(files) > 1 else refusal.faults) from None
        if halves.setdefault(kind, half) is not half:
            cause = _("Two of the files are the same half of a delivery (%(kind)s). %(needed)s")
            raise Refusal(cause % {"kind": kind, "needed": ech_xml.needed()})
    if RESULT not in halves:
        raise HalfMissing(
            _(
                "This is the information delivery of eCH-0252, with names and seats. Its result "
                "delivery (electionResultDelivery), with the counts, is needed too."
            )
        )
    information = information_of(halves[INFORMATION]) if INFORMATION in halves else None
    if not (information := information or options.information):
        raise HalfMissing(
            _(
                "This is the result delivery of eCH-0252, with the counts. Its information "
                "delivery (electionInformationDelivery), with names and seats, is needed too."
            )
        )
    return _Reader(information, halves[RESULT], options).draft(is_recalled=len(halves) == 1)


class _Reader:
    def __init__(self, information: Json, result: Node, options: Options) -> None:
        self.information, self.result = information, result
        self.parliament = chosen_parliament(information, options)
        districts = self.parliament["districts"]
        check_table_size(max(len(each["lists"]) for each in districts) - 1, len(districts))
        names = told_apart([district["names"] for district in districts])
        self.districts: dict[str, Json] = dict(zip(names, districts, strict=True))
        self.faults: list[str] = []
        self.grouping = Grouping(self.districts, options.groups)
        self.parties = list(self.grouping.numbers)
        check_table_size(len(self.parties), len(districts))
        self.document: dict[str, Any] = {"communes": [], "candidates": []}
        self.seats: dict[tuple[str, str | None], int] = {}
        self.elected: set[tuple[str, str, int]] = set()
        # The places of each kind of warning.
        self.absent: list[str] = []
        self.pending: list[str] = []
        self.counts = 0

    def draft(self, *, is_recalled: bool) -> Draft:
        results = self._by_id(
            each(self.result, "electionGroupResult", "electionResult"), "electionIdentification"
        )
        days = {self.information["day"], text(self.result, "pollingDay")[:10]}
        if len(days) > 1 or not any(each["id"] in results for each in self.districts.values()):
            cause = _(
                "The result delivery is not of “%(name)s”. The information delivery that belongs "
                "to it is needed."
            ) % {"name": shorten(self.parliament["name"])}
            raise HalfMissing(cause) if is_recalled else Refusal(cause)
        draft = Draft(self.document, empty_means_not_entered=True)
        columns = [
            self._district(draft, name, results.get(district["id"], {}))
            for name, district in self.districts.items()
        ]
        seats = [
            self._whole(d["seats"], name, "numberOfMandates") for name, d in self.districts.items()
        ]
        if self.faults or not self.parties:
            raise Refusal(*self.faults or [_("This eCH-0252 delivery holds no election by lists.")])
        numbers = self.grouping.numbers
        self.document |= {
            "format": FORMAT,
            "name": self.parliament["name"],
            "parties": [
                given({"name": party, "number": min(own) or None if len(own) == 1 else None})
                for party, own in numbers.items()
            ],
            "districts": [
                {"name": d, "seats": n} for d, n in zip(self.districts, seats, strict=True)
            ],
            "votes": [list(row) for row in zip(*columns, strict=True)],
        }
        with suppress(ValueError):
            self.document["date"] = datetime.date.fromisoformat(days.pop()).isoformat()
        is_test = self.information["is_test"] or is_true(self.result, "testDeliveryFlag")
        draft.delivery = Delivery(self.information, self.grouping.kinds, is_test)
        draft.published = Published(self.seats, frozenset(self.elected))
        draft.warnings += self._warnings(is_test, is_recalled)
        draft.open_options |= {"parliament"} if len(self.information["parliaments"]) > 1 else set()
        return draft

    def _warnings(self, is_test: bool, is_recalled: bool) -> list[str]:
        grouped = _(
            "eCH-0252 does not say which lists form a party. Unless you said otherwise, those with "
            "the same number and short name do: %(names)s."
        )
        listed = {
            grouped: [
                label if label.endswith(party) else f"{label} → {party}"
                for label, (party, _districts) in self.grouping.kinds.items()
            ],
            _("The delivery has no such lists: %(names)s."): self.grouping.unknown,
            _("These have no figure, which was read as 0 votes: %(names)s."): self.absent,
            _("The delivery says that a lot is pending in %(names)s."): self.pending,
        }
        warnings = [test_warning()] * is_test
        if is_recalled:
            warnings.append(_("Names and seats are those of the earlier information delivery."))
        return warnings + [
            t % {"names": some_of(names, 20)} for t, names in listed.items() if names
        ]

    def _by_id(
        self, nodes: Iterable[Node], key: str, known: Iterable[str] | None = None
    ) -> dict[str, Node]:
        found: dict[str, Node] = {}
        for node in nodes:
            if found.setdefault(text(node, key), node) is not node:
                cause = _("“%(name)s” appears twice.") % {"name": shorten(text(node, key))}
                self.faults.append(located(key, cause))
        for name in sorted(found.keys() - known) if known is not None else ():
            cause = _("“%(name)s” is not in the information delivery, or not in this place.")
            self.faults.append(located(key, cause % {"name": shorten(name)}))
        return found

    def _whole(self, figure: str, place: str, element: str) -> int:
        digits = figure.removeprefix("+")
        if digits.isascii() and digits.isdigit() and len(digits) < 16:
            return int(digits)
        cause = _("“%(text)s” is not a whole number.") % {"text": shorten(figure)}
        self.faults.append(located(f"{shorten(place, 120)}, {element}", cause))
        return 0

    def _sum(self, node: Node | None, elements: Sequence[str], place: str) -> int:
        if node is None:
            self.absent.append(place)
            return 0
        return sum(self._whole(text(node, element), place, element) for element in elements)

    def _district(self, draft: Draft, name: str, result: Node) -> list[int | None]:
        """Returns its column of votes."""
        district, d = self.districts[name], list(self.districts).index(name)
        own = {self.grouping.party_of(e): e for e in district["lists"] if not e["is_empty"]}
        lists = {party: own[party] for party in self.parties if party in own}
        circles = {code: (title, Node()) for code, title in district["communes"]}
        nodes = [one(n, "countingCircle") | n for n in each(result, "countingCircleResult")]
        for node in self._by_id(nodes, "countingCircleId").values():
            code, title = circle_of(node)
            circles[code] = title, one(node, "resultData")
        self.counts += len(circles) * (
            len(self.parties) + sum(len(e["candidates"]) for e in own.values())
        )
        if self.counts > 2 * MAX_CELLS:
            raise too_many_cells()
        titles = told_apart([[title or code] for code, (title, _data) in circles.items()])
        communes = [
            self._commune({"name": title, "district": name, "id": code or None}, data, lists)
            for title, (code, (_title, data)) in zip(titles, circles.items(), strict=True)
        ]
        counted = [commune for commune in communes if commune["counted"]]
        self.document["communes"] += communes
        self._candidates(name, lists, counted)
        self._published(name, lists, result)
        if not counted:
            draft.empty |= {(p, d) for p, party in enumerate(self.parties) if party in lists}
        return [
            sum(commune["votes"][p] for commune in counted) if party in lists else None
            for p, party in enumerate(self.parties)
        ]

    def _commune(self, entry: dict[str, Any], data: Node, lists: Mapping[str, Json]) -> Json:
        place, figures = entry["name"], one(data, "electionResult", "proportionalElection")
        if not figures:
            return given(entry | {"counted": False, "votes": [None] * len(self.parties)})
        stated = {key: (data, element) for key, element in _BALLOTS.items()}
        stated["eligible"] = one(data, "countOfVotersInformation"), "countOfVotersTotal"
        stated["empty_votes"] = figures, _EMPTY_VOTES
        for key, (node, element) in stated.items():
            entry[key] = self._sum(node, [element], place) if element in node else None
        known = [each["id"] for each in self.districts[entry["district"]]["lists"]]
        results = self._by_id(each(figures, "listResults"), "listIdentification", known)
        votes, persons = {}, []
        for party, about in lists.items():
            node = results.get(about["id"], {})
            votes[party] = self._sum(node or None, _OF_A_LIST, f"{party}, {place}")
            names = {person["id"]: person["name"] for person in about["candidates"]}
            found = self._by_id(each(node, "candidateResults"), "candidateIdentification", names)
            persons += [
                self._sum(found.get(key), _OF_A_CANDIDATE, f"{name}, {place}")
                for key, name in names.items()
            ]
        entry |= {"votes": list(map(votes.get, self.parties)), "candidate_votes": persons or None}
        return given(entry | {"counted": is_true(data, "isFullyCounted")})

    def _candidates(self, district: str, lists: Mapping[str, Json], counted: list[Json]) -> None:
        standing = [(party, each) for party, about in lists.items() for each in about["candidates"]]
        for k, (party, person) in enumerate(standing):
            if not person["name"]:
                cause = _("“%(name)s” is not in the information delivery, or not in this place.")
                self.faults.append(
                    located("candidateIdentification", cause % {"name": shorten(person["id"])})
                )
            position = self._whole(person["position"], f"{party}, {district}", "positionOnList")
            entry = {"party": party, "district": district, "position": position}
            entry |= {"name": person["name"], "number": person["number"] or None}
            entry["votes"] = sum(commune["candidate_votes"][k] for commune in counted)
            self.document["candidates"].append(given(entry))

    def _published(self, district: str, lists: Mapping[str, Json], result: Node) -> None:
        known = [each["id"] for each in self.districts[district]["lists"]]
        stated = each(result, "elected", "proportionalElection", "list")
        found = self._by_id(stated, "listIdentification", known)
        for party, about in lists.items() if found else ():
            node, place = found.get(about["id"], {}), f"{party}, {district}"
            positions = {person["id"]: person["position"] for person in about["candidates"]}
            named = self._by_id(
                each(node, "electedCandidate"), "candidateIdentification", positions
            )
            self.seats[party, district] = (
                self._sum(node, ["countOfSeatsGained"], place)
                if "countOfSeatsGained" in node
                else len(named)
            )
            self.elected |= {
                (party, district, self._whole(positions[key], place, "positionOnList"))
                for key in named.keys() & positions.keys()
            }
        draws = one(result, "drawElection", "proportionalElection")
        if any(is_true(draw, "isDrawPending") for kind in draws for draw in each(draws, kind)):
            self.pending.append(district)


def test_warning() -> str:
    return _("This is a test delivery (testDeliveryFlag). Its figures are no real result.")
