"""eCH-0252."""

import json
import re
from contextlib import suppress

import pytest

from elections.readers.intake import read_election
from elections.readers.outcome import HalfMissing, Options, Question, Refusal
from tests.builders import DETAILED
from tests.deliveries import BIRTH, delivery_of, tag
from tests.elections.readers.vote_files import mutations, read, refusal_of, warnings_of, zipped
from tests.shared import SHARED, needs_shared

INFORMATION, RESULT = delivery_of(DETAILED)


def read_pair(information=INFORMATION, result=RESULT, **options):
    return read_election(information, "a.xml", Options(**options), ("b.xml", result))


def facts(election):
    """In any order of parties and communes."""
    parties, districts = [p["name"] for p in election["parties"]], election["districts"]
    return (
        districts,
        dict(zip(parties, election["votes"], strict=True)),
        sorted(
            [c[key] for key in ("party", "district", "position", "name", "votes")]
            for c in election["candidates"]
        ),
        {
            c["name"]: [
                dict(zip(parties, c["votes"], strict=True)),
                *map(c.get, ("eligible", "empty_votes")),
            ]
            for c in election["communes"]
            if "received" in c
        },
    )


def test_the_halves_are_read_in_either_order_or_from_a_zip():
    archive = zipped({"x/r.xml": RESULT, "x/i.XML": INFORMATION, "__MACOSX/._r.xml": b"\0"})
    for reading in (read_pair(), read_pair(RESULT, INFORMATION), read(archive, "both.zip")):
        assert facts(reading.election.to_dict()) == facts(DETAILED)
        assert (reading.election.name, str(reading.election.date)) == ("Detailed", "2031-03-09")
        assert not reading.not_final and not reading.delivery.is_test
        assert BIRTH not in repr(reading)
    assert [name for name, _sha256 in read_pair().sources] == ["a.xml", "b.xml"]


@needs_shared
def test_the_pair_of_zug_is_its_election():
    halves = (SHARED / f"foreign/ech-zug-2018-{half}.xml" for half in ("information", "result"))
    reading = read_pair(*(path.read_bytes() for path in halves))
    expected = json.loads((SHARED / "counts/zug-2018.json").read_bytes())
    assert facts(reading.election.to_dict()) == facts(expected)
    assert reading.delivery.is_test and "test delivery" in warnings_of(reading)


def test_a_commune_without_a_result_or_not_fully_counted_stays_out():
    interim = RESULT.replace(b"<isFullyCounted>true", b"<isFullyCounted>false", 2)
    reading = read_pair(result=interim)
    assert reading.not_final == ("North", "South")
    assert [row[0] for row in reading.election.votes] == [800, 400]
    assert reading.not_entered == {(0, 1), (1, 1)}
    absent = re.sub(rb"<resultData>.*?</resultData>", b"", RESULT, count=2)
    assert read_pair(result=absent).election.votes == reading.election.votes


def test_a_name_printed_twice_is_one_candidate_and_the_empty_list_is_no_party():
    twice = tag("candidatePosition", positionOnList=9, candidateIdentification="person-0").encode()
    empty = (
        b"<list><listIdentification>e</listIdentification><isEmptyList>true</isEmptyList></list>"
    )
    information = INFORMATION.replace(b"<candidatePosition>", twice + b"<candidatePosition>", 1)
    reading = read_pair(information.replace(b"<list>", empty + b"<list>", 1))
    assert facts(reading.election.to_dict()) == facts(DETAILED)


def test_the_grouping_is_proposed_and_can_be_changed():
    head, _name, tail = INFORMATION.rpartition(b">A<")
    information = head + b">Young A<" + tail
    proposed = read_pair(information)
    assert proposed.delivery.groups["01 Young A"] == ("Young A", ["South"])
    assert len(proposed.election.parties) == 3
    joined = read_pair(information, groups={"01 young a": "A"})
    assert facts(joined.election.to_dict()) == facts(DETAILED)
    with pytest.raises(Refusal, match="“A” cannot have two lists in North: 01 A, 02 B"):
        read_pair(groups={"02 B": "A"})
    with pytest.raises(Refusal, match="“B” cannot have two lists"):
        read_pair(groups={"01 A": "B"})


def test_of_several_parliaments_one_is_chosen():
    other = delivery_of(DETAILED | {"name": "Other"}, parliament="other")[0]
    body = re.search(rb"<electionAssociation>.*</electionGroupInfo>", other)[0]
    both = INFORMATION.replace(b"<electionAssociation>", body + b"<electionAssociation>", 1)
    with pytest.raises(Question) as raised:
        read_pair(both)
    assert [name for name, _label in raised.value.choices] == ["Other", "Detailed"]
    assert read_pair(both, parliament="detailed").election.name == "Detailed"
    with pytest.raises(Refusal, match="is not of “Other”"):
        read_pair(both, parliament="Other")


def test_a_result_alone_needs_the_information_or_its_memory():
    for half, needed in (
        (RESULT, "electionInformationDelivery"),
        (INFORMATION, "electionResultDelivery"),
    ):
        with pytest.raises(HalfMissing, match=needed):
            read(half, "half.xml")
    information = json.loads(json.dumps(read_pair().delivery.information))
    assert read(RESULT, "r.xml", information=information).election == read_pair().election


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"eCH-0252/2", b"eCH-0252/1", "eCH-0252, version 1"),
        (b"eCH-0252/2", b"eCH-0110/4", "eCH-0110, version 4"),
        (b"isFullyCounted", b"fullyCountedTrue", "draft"),
        (b"electionResultDelivery", b"voteBaseDelivery", "referendum"),
        (b"electionResultDelivery", b"electionInformationDelivery", "the same half"),
        (b"\n<delivery", b'<!DOCTYPE d [<!ENTITY e SYSTEM "e.txt">]><delivery', "entities"),
        (b"</delivery>", b"", "b.xml: Line 2: The XML is damaged"),
        (b"2031-03-09", b"2027-03-09", "is not of"),
        (b">person-7<", b">person-0<", "“person-0” is not in the information delivery"),
        (b">list-1-0<", b">list-0-0<", "“list-0-0” appears twice"),
        (b"Votes>60<", b"Votes>-60<", "A, Hill, countOfAdditionalVotes: “-60”"),
    ],
)
def test_a_refusal_says_what_the_file_is(old, new, cause):
    with pytest.raises(Refusal, match=re.escape(cause)):
        read_pair(result=RESULT.replace(old, new))


def test_other_markup_and_json_are_refused_by_name():
    assert "<results>" in refusal_of('<?xml version="1.0"?><results/>', "r.xml")
    assert "no “format”, but kantone" in refusal_of('{"kantone": []}', "r.json")
    with pytest.raises(Refusal, match="Only the two halves"):
        read_pair(result=b"Party,North\nSeats,1\nA,2\n")


def test_a_mutated_delivery_is_refused_or_keeps_its_sums():
    read_ones = 0
    pairs = [(each, RESULT) for each in mutations(INFORMATION, 300)]
    pairs += [(INFORMATION, each) for each in mutations(RESULT, 300)]
    for half in (INFORMATION, RESULT):  # Whole elements too, which leaves the XML well-formed.
        for element in re.finditer(rb"(?=(<(\w+)>.*?</\2>))", half):
            for times in (0, 2):
                changed = half[: element.start(1)] + element[1] * times + half[element.end(1) :]
                pairs.append((changed, RESULT if half is INFORMATION else INFORMATION))
    for pair in pairs:
        with suppress(Refusal):
            read_ones += bool(read_pair(*pair).election.votes)
    assert 0 < read_ones < len(pairs)
