"""JSON, BAZI and OneGov."""

import json

import pytest

from elections.readers.formats.strict_json import parse_json, table_document
from tests.elections.readers.vote_files import (
    CSV,
    assert_usual,
    question_of,
    read,
    refusal_of,
    table_of,
    warnings_of,
)

JSON = json.dumps(read(CSV).election.to_dict())
BAZI = """=TITLE= Council
=method= DivAbr
=INPUT= List, Votes, ---
=DISTRICTOPTION= NZZ
=DISTRICT= North
=SEATS= 7
=DATA=
Red 15100
"Green"\t6001
Blue   1200
=DISTRIKT= "Süd"
=MANDATE= 5
=DATEN=
Red 980
Green 2345
Blue 4007
=INFO=
Any text, =even= this
=END=
"""
ONEGOV = """\
election_title_de_CH,election_mandates,entity_id,entity_counted,list_name,list_id,list_votes
North,7,1,True,Green,2,6000
North,7,1,True,Red,1,15000
North,7,1,True,Red,1,15000
North,7,1,True,Blue,10,600
North,7,1,True,Blank,999,77
North,7,2,True,Red,1,100
North,7,2,True,Green,2,1
North,7,2,True,Blue,10,600
Süd,5,3,True,Red,1,980
Süd,5,3,True,Green,2,2345
Süd,5,3,True,Blue,10,4007
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_in_any_unicode(encoding):
    assert_usual(read(JSON.encode(encoding)))


def test_json_numbers_never_pass_through_a_float():
    assert parse_json("[0.1, 9007199254740993.0, 1e2, 25E-1]") == ["0.1", 2**53 + 1, 100, "2.5"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (JSON.replace('"votes":', '"votes": [], "votes":'), "“votes” appears twice"),
        (JSON.replace("980", "NaN"), "NaN"),
        (JSON.replace("980", "1e999999999"), "40 digits"),
        (JSON.replace("980", "9" * 5000), "40 digits"),
        (JSON.replace("Red", "\\ud800"), "half a character"),
        (JSON.replace('"rules"', '"ruels"'), "ruels"),
        (JSON[:-1], "Line 1"),
        ("[" * 100_000, "too deeply"),
        ("[1]", "not an election"),
        ('{"format": "seatproof-record/1"}', "record is damaged"),
    ],
    ids=lambda value: value[-20:],
)
def test_faulty_json_is_refused(text, cause):
    assert cause in refusal_of(text, "votes.json")


def test_every_faulty_count_in_json_is_listed():
    refusal = refusal_of(JSON.replace("980", "-980").replace("4007", '"4OO7"'))
    assert "votes[0][1]" in refusal
    assert "votes[2][1]" in refusal


def test_a_table_for_scaling_is_told_from_an_election():
    assert table_document(b'{"format": "seatproof-table/1"}') == {"format": "seatproof-table/1"}
    assert table_document(JSON.encode()) is None
    assert table_document(CSV.encode()) is None


@pytest.mark.parametrize(
    "data", [BAZI.encode("latin-1"), f"=ENCODING= UTF-8\n{BAZI}".encode(), BAZI.encode("utf-16")]
)
def test_bazi(data):
    reading = read(data)
    assert_usual(reading)
    assert reading.election.name == "Council"
    assert reading.election.rules.to_dict() == {
        "method": "jefferson",
        "votes_per_voter": "district_seats",
        "voter_numbers": "rounded",
    }


def test_a_list_absent_from_bazi_does_not_stand():
    parties, _districts, votes = table_of(read(BAZI.replace("Red 15100\n", "")))
    assert (parties, votes[0]) == (["Red", "Green", "Blue"], [None, 980])


@pytest.mark.parametrize(
    ("kind", "third", "ends"),
    [("min", "2", {"min": 2}), ("max", "0", {"max": 0}), ("min..max", "1..oo", {"min": 1})],
)
def test_bazi_bounds(kind, third, ends):
    text = BAZI.replace("---", kind).replace("Blue 4007", f"Blue 4007 {third}")
    bounds = read(text).election.to_dict()["list_bounds"]
    assert bounds == [{"party": "Blue", "district": "Süd", **ends}]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("NZZ", "separat", "separat"),
        ("=DISTRICTOPTION= NZZ", "", "separate"),
        ("DivAbr", "HaQgrR", "“HaQgrR” is a quota method"),
        ("Blue 4007", "+Blue 4007", "alliance"),
        ("Blue 4007", "Blue 4 007", "two numbers"),
        ("Blue 4007", "Sky Blue 4007", "Line 16"),
        ("Blue 4007", "Green 4007", "twice"),
        ("Blue 4007", "Blue", "Line 16"),
        ("=MANDATE= 5", "", "seats of “Süd”"),
        ("=MANDATE= 5", "=MANDATE= 5..7", "several sizes"),
        ("=DATEN=", "=DATN=", "DATN"),
        ("=END=", "", "cut short"),
    ],
)
def test_faulty_bazi_is_refused(old, new, cause):
    assert cause in refusal_of(BAZI.replace(old, new))


def test_several_bazi_methods_are_asked_about():
    text = BAZI.replace("DivAbr", "DivStd, DivGeo")
    assert [value for value, _label in question_of(text).choices] == ["webster", "hill"]
    assert read(text, method="hill").election.rules.method.name == "hill"


@pytest.mark.parametrize("separator", [",", ";"])
def test_onegov_counts_a_list_once_per_commune(separator):
    reading = read(ONEGOV.replace(",", separator))
    assert_usual(reading)
    assert reading.not_final == ()


def test_an_uncounted_commune_leaves_its_district_not_final():
    reading = read(ONEGOV + "Süd,5,4,False,Red,1,0\nEast,2,5,False,,,\n")
    assert reading.not_final == ("Süd", "East")
    assert reading.not_entered == {(0, 2), (1, 2), (2, 2)}
    assert "not final: Süd, East" in warnings_of(reading)


def test_onegov_lists_numbered_anew_in_each_district_are_joined_by_name():
    assert_usual(read(ONEGOV.replace("Red,1,980", "Red,2,980").replace("2,2345", "1,2345")))


def test_onegov_spellings_of_one_list_are_joined():
    reading = read(ONEGOV.replace("Green,2,2345", "Verdi,2,2345"))
    assert_usual(reading)
    assert "Green, Verdi" in warnings_of(reading)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ONEGOV + "Süd,5,3,True,Red,1,981\n", "981 here, but 980 in line 10"),
        (ONEGOV + "Süd,6,4,True,Red,1,1\n", "6 seats"),
        (ONEGOV + "Süd,5,4,perhaps,Red,1,1\n", "perhaps"),
        (ONEGOV + "Süd,5,4,True,Red,1,9A6\n", "9A6"),
        (ONEGOV + "Süd,5,4,Tr", "Line 13"),
        (ONEGOV.replace("list_votes", "votes"), "list_votes"),
    ],
    ids=lambda value: value[-20:],
)
def test_faulty_onegov_is_refused(text, cause):
    assert cause in refusal_of(text)
