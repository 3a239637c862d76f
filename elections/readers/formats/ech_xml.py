"""One half of an eCH-0252 delivery as a tree of the elements that we use.

All others are dropped while they are parsed, and with them birth dates, addresses and the like.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from elections.readers.cells.markup import Attributes, DeclaresEntities, Malformed, parse_xml
from elections.readers.limits import MAX_TAGS, too_many_cells
from elections.readers.names import read_text
from elections.readers.outcome import Refusal, at_line
from elections.wording.counts import shorten

# By name: the children, which are nodes or texts.
Node = dict[str, list[Any]]

INFORMATION, RESULT = "electionInformationDelivery", "electionResultDelivery"
_ELEMENTS = f"""
    delivery deliveryHeader testDeliveryFlag pollingDay language countingCircle countingCircleId
    countingCircleName electionIdentification listIdentification candidateIdentification list

    {INFORMATION} electionAssociation electionAssociationId electionAssociationDescription
    electionGroupInfo electionGroup domainOfInfluence domainOfInfluenceName electionInformation
    election typeOfElection electionDescription electionDescriptionInfo electionDescriptionShort
    numberOfMandates referencedElectionAssociationId candidate familyName firstName callName
    listIndentureNumber listDescription listDescriptionInfo listDescriptionShort isEmptyList
    candidatePosition positionOnList candidateReferenceOnPosition

    {RESULT} electionGroupResult electionResult countingCircleResult resultData isFullyCounted
    countOfVotersInformation countOfVotersTotal countOfReceivedBallots countOfBlankBallots
    countOfInvalidBallots proportionalElection listResults countOfCandidateVotes
    countOfAdditionalVotes countOfBlankVotesOfChangedBallotsWithoutListDesignation
    candidateResults countOfVotesFromChangedBallots countOfVotesFromUnchangedBallots elected
    electedCandidate countOfSeatsGained drawElection listOrListUnionDrawElection
    candidateDrawElectionOnList isDrawPending
"""
_KEPT = frozenset(_ELEMENTS.split())
_STANDARD = re.compile(r"www\.ech\.ch/xmlns/(eCH-[0-9]{4})/([0-9]+)")


def parse_half(chunks: Sequence[bytes]) -> tuple[str, Node]:
    """Which half it is, and its tree with the header's elements added."""
    if sum(chunk.count(b"<") for chunk in chunks) > MAX_TAGS:
        raise too_many_cells()
    stack: list[Node] = [{}]
    skipped = 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal skipped
        if len(stack) == 1 and not skipped:
            _check_root(tag, attributes)
        if tag == "fullyCountedTrue":
            raise _draft_version()
        if skipped or tag not in _KEPT:
            skipped += 1
        else:
            stack.append({})

    def end(tag: str, text: str) -> None:
        nonlocal skipped
        if skipped:
            skipped -= 1
        else:
            node = stack.pop()
            stack[-1].setdefault(tag, []).append(node or text.strip())

    try:
        parse_xml(chunks, start, end)
    except Malformed as fault:
        cause = _("The XML is damaged or cut short here. Export it again.")
        raise Refusal(at_line(fault.line, cause)) from None
    except DeclaresEntities:
        raise _other_markup(_("a document type or entities")) from None
    delivery = one(stack[0], "delivery")
    for kind in (INFORMATION, RESULT):
        if kind in delivery:
            return kind, one(delivery, kind) | one(delivery, "deliveryHeader")
    raise Refusal(
        _("This eCH-0252 delivery holds no election; it may be of a referendum. %(needed)s")
        % {"needed": needed()}
    )


def needed() -> str:
    return _(
        "Of eCH-0252, version 2.0 is read: the information delivery together with the result "
        "delivery."
    )


def _check_root(tag: str, attributes: Attributes) -> None:
    spaces = " ".join(value for key, value in attributes.items() if key.startswith("xmlns"))
    standards = _STANDARD.findall(f"{attributes.get('xmlns', '')} {spaces}")
    if tag == "delivery" and ("eCH-0252", "2") in standards:
        return
    if not standards:
        raise _other_markup(f"<{shorten(tag)}>")
    name, version = next((each for each in standards if each[0] == "eCH-0252"), standards[0])
    cause = _("This file follows %(standard)s, version %(version)s. %(needed)s")
    raise Refusal(cause % {"standard": name, "version": version[:9], "needed": needed()})


def _other_markup(content: str) -> Refusal:
    cause = _(
        "This is an XML or HTML file with %(content)s, which cannot be imported. Use a workbook, "
        "a CSV, JSON or BAZI file, or a delivery in eCH-0252, version 2.0."
    )
    return Refusal(cause % {"content": content})


def _draft_version() -> Refusal:
    cause = _("This file follows a draft of eCH-0252 from 2023 (fullyCountedTrue). %(needed)s")
    return Refusal(cause % {"needed": needed()})


def each(node: Node, *path: str) -> Iterator[Node]:
    """The nodes at the end of this path."""
    for child in node.get(path[0], ()):
        if isinstance(child, dict):
            yield from each(child, *path[1:]) if len(path) > 1 else [child]


def one(node: Node, *path: str) -> Node:
    return next(each(node, *path), {})


def text(node: Node, name: str) -> str:
    found = node.get(name, [""])[0]
    return found if isinstance(found, str) else ""


def name_in(node: Node, name: str) -> str:
    return read_text(text(node, name))


def is_true(node: Node, name: str) -> bool:
    return text(node, name) in ("true", "1")


def in_german(node: Node, *path: str) -> Node:
    """Of a text in several languages. The counting systems go by the German one."""
    return min(each(node, *path), key=lambda info: text(info, "language") != "de", default={})
