"""Tables whose columns a person names."""

import io
import json
from contextlib import suppress

import pytest
from django.core.management import CommandError, call_command

from elections.readers.figures.seats import read_district_seats
from elections.readers.intake import read_sheets
from elections.readers.outcome import Refusal
from tests.elections.readers.vote_files import (
    CSV,
    assert_usual,
    mutations,
    question_of,
    read,
    refusal_of,
    table_of,
    warnings_of,
    workbook,
)
from tests.shared import SHARED

FOREIGN = SHARED / "foreign"
MANIFEST = json.loads((FOREIGN / "manifest.json").read_bytes()) if SHARED.is_dir() else {}
SEATS = {"north": 7, "süd": 5}
LONG = """ZONA;SIGLA;CIFRA
North;Red;15100
;Green;6001
;Blue;1200
Süd;Red;980
;Green;2345
;Blue;4007
"""
BY_PERSON = """Zone,Place,Group,Sum,Won,Who,Got,In
North,Hill,A,100,2,One,60,yes
North,Hill,A,100,2,Two,30,gewählt
North,Hill,B,50,0,Three,45,nicht gewählt
North,Lake,A,10,2,Two,7,yes
North,Lake,A,,2,One,2,yes
North,Lake,B,5,0,Three,5,
"""
PERSON_ROLES = "district=A commune=B party=C votes=D seats-won=E candidate=F candidate-votes=G"


def named(text):
    return [tuple(each.split("=")) for each in text.split()]


@pytest.mark.parametrize("name", MANIFEST)
def test_a_foreign_file_behaves_as_its_manifest_says(name, tmp_path, monkeypatch):
    monkeypatch.chdir(FOREIGN)
    entry, target = MANIFEST[name], tmp_path / "out.json"
    command = ["convert", name, str(target), *entry.get("options", ())]
    if "refused_naming" in entry:
        with pytest.raises(CommandError, match=entry["refused_naming"]) as raised:
            call_command(*command)
        assert (FOREIGN / name).read_text()[:6] in str(raised.value)
        return
    call_command(*command, stderr=io.StringIO())
    document = json.loads(target.read_bytes())
    assert entry["reads_as"] == {
        "parties": [party["name"] for party in document["parties"]],
        "districts": [district["name"] for district in document["districts"]],
        "seats": [district["seats"] for district in document["districts"]],
        "votes": document["votes"],
    }


@pytest.mark.parametrize(
    ("content", "roles"),
    [
        (LONG, "district=zona party=SIGLA votes=CIFRA"),
        (LONG, "district=A party=b votes=C"),
        (LONG.partition("\n")[2], "district=A party=B votes=C"),
        ("Title 2031\n" + LONG + "1) A note\n", "district=A party=B votes=C"),
        (
            "X;V\nNorth\nRed;15100\nGreen;6001\nBlue;1200\nSüd\nRed;980\nGreen;2345\nBlue;4007\n",
            "party=X votes=V",
        ),
        (
            "Z;L;V;L;V;L;V\nNorth;Red;15100;Green;6001;Blue;1200\nSüd;Blue;4007;Red;980;Green;2345\n",
            "district=Z party=L votes=V",
        ),
        (
            "X;Red;Green;Blue;All\n;V;V;V;V\nNorth;15100;6001;1200;9\nSüd;980;2345;4007;9\n",
            "district=X votes=V skip=E",
        ),
        (LONG.replace("ZONA", "District"), "party=SIGLA votes=CIFRA"),
        (LONG.replace("CIFRA", "Votes"), "district=ZONA party=SIGLA"),
        ("X,Red,Green,Blue\nNorth,15100,6001,1200\nSüd,980,2345,4007\n", "district=X"),
        (
            "X,North,Süd\nRed,15100,980\nGreen,6001,2345\nBlue,1200,4007\n",
            "party=X votes=B votes=C",
        ),
        (
            "X;Red;;Green;;Blue;\n;Urn;Post;Urn;Post;Urn;Post\n"
            "North;15000;100;6000;1;1200;\nSüd;900;80;2345;0;7;4000\n",
            "district=X votes=Urn votes=Post",
        ),
    ],
)
def test_any_layout_gives_the_same_table(content, roles):
    reading = read(content, columns=named(roles), district_seats=SEATS)
    assert_usual(reading)
    assert list(reading.seatless) == ["North", "Süd"]


def test_a_heading_wins_over_a_letter_but_a_party_below_does_not():
    content = "Z,B,A,S\nNorth,10,20,3\n"
    reading = read(content, columns=named("district=Z votes=A votes=B seats=S"))
    assert table_of(reading) == (["B", "A"], [("North", 3)], [[10], [20]])
    content = "Z,P,V,S\nNorth,A,10,3\nNorth,B,20,3\n"
    reading = read(content, columns=named("district=A party=B votes=C seats=D"))
    assert table_of(reading) == (["A", "B"], [("North", 3)], [[10], [20]])


def test_headings_that_are_numbers_need_their_row():
    columns = named("district=A seats=B votes=C votes=D")
    reading = read("Z,S,1,2\nNorth,3,10,20\n", columns=columns, heading_row=1)
    assert table_of(reading) == (["1", "2"], [("North", 3)], [[10], [20]])


@pytest.mark.parametrize(
    "roles", ["district=ZONA party=SIGLA votes=CIFRA", "district=A party=B votes=C"]
)
@pytest.mark.parametrize("figure", ["n/a", "NaN", "#DIV/0!", "about 15100"])
def test_an_unreadable_first_row_is_no_heading(roles, figure):
    said = refusal_of(LONG.replace("15100", figure), columns=named(roles), district_seats=SEATS)
    assert "C2" in said


def test_a_skipped_column_leaves_the_usual_checks():
    content = "Party,North,Süd,Old,Total\nSeats,7,5,,12\nA,100,10,555,110\nB,200,20,777,221\n"
    assert "given as 221" in refusal_of(content, columns=named("skip=Old"))
    assert table_of(read(content.replace("221", "220"), columns=named("skip=Old")))[2] == [
        [100, 10],
        [200, 20],
    ]


def test_repeated_rows_are_added_only_on_request():
    content = "District,Party,Votes,Seats\nN,A,10,3\nN,A,5,3\nN,B,7,3\n"
    assert "appears twice" in refusal_of(content)
    assert "appears twice" in refusal_of(content, columns=named("district=A party=B votes=C"))
    assert table_of(read(content, repeated="add")) == (["A", "B"], [("N", 3)], [[15], [7]])


def test_communes_and_candidates_are_kept_and_a_list_counts_once_in_each():
    reading = read(BY_PERSON, columns=named(PERSON_ROLES + " elected=In"))
    document = reading.election.to_dict()
    assert table_of(reading) == (["A", "B"], [("North", 2)], [[110], [55]])
    assert [c["candidate_votes"] for c in document["communes"]] == [[60, 30, 45], [2, 7, 5]]
    assert [(c["name"], c["votes"]) for c in document["candidates"]][:2] == [
        ("One", 62),
        ("Two", 37),
    ]
    assert reading.published.elected == {("A", "North", 1), ("A", "North", 2)}
    assert reading.published.seats == {("A", "North"): 2, ("B", "North"): 0}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("A,100,2,Two", "A,101,2,Two", "cell D3: This list has 101 here, but 100 in D2"),
        ("A,10,2,Two", "A,10,1,Two", "cell E6: This list has 2 here, but 1 in E5"),
        ("Two,30", "One,30", "appears twice"),
        ("Two,30", "Two,3O", "cell G3"),
        ("North,Hill,A,100,2,One", ",Hill,A,100,2,One", "cell A2: The row has votes"),
    ],
)
def test_faults_name_their_cell(old, new, cause):
    assert cause in refusal_of(BY_PERSON.replace(old, new), columns=named(PERSON_ROLES))


def test_totals_are_left_out_and_a_wrong_one_is_named():
    content = LONG.replace("Süd;", ";Blank votes;44\n;Total;22301\nSüd;") + "Total;;29634\n"
    reading = read(content, columns=named("district=A party=B votes=C"), district_seats=SEATS)
    assert_usual(reading)
    assert "not the sum of the votes that were read: C10." in warnings_of(reading)


def test_a_sum_under_another_name_is_asked_about():
    content = (
        "X,Red,Green,Blue\nNorth,15100,6001,1200\nSüd,980,2345,4007\nAll of it,16080,8346,5207\n"
    )
    options = {"columns": named("district=A votes=B votes=C votes=D"), "district_seats": SEATS}
    assert question_of(content, **options).option == "doubtful"
    assert_usual(read(content, doubtful="skip", **options))


def test_seats_come_from_elsewhere_only_where_the_file_has_none():
    assert_usual(read(CSV.replace("Seats,7,5\n", ""), district_seats=SEATS))
    reading = read(CSV.replace("7,5", "7,"), district_seats={"north": 9, "süd": 5})
    assert_usual(reading)
    assert "other seats for North" in warnings_of(reading)
    with pytest.raises(Refusal, match="The seats of “Süd” are missing") as raised:
        read(CSV.replace("Seats,7,5\n", ""), district_seats={"north": 7})
    assert list(raised.value.seatless) == ["North", "Süd"]


@pytest.mark.parametrize(
    "content",
    [
        "North;7\nSüd;5\n",
        "Title\nZona,Seggi\nNorth,7\nSüd,5\nTotal,12\n",
        "No,Seats,District\n1,7,North\n2,5,Süd\n",
    ],
)
def test_a_table_of_seats(content):
    assert read_district_seats(*read_sheets(content.encode())) == SEATS


@pytest.mark.parametrize(
    "content", ["North,7\nnorth,5\n", "North,7\nSüd,x\n", "North,7,8\n", "North\n"]
)
def test_a_faulty_table_of_seats_is_refused(content):
    with pytest.raises(Refusal):
        read_district_seats(*read_sheets(content.encode()))


def test_the_sheet_with_the_headings_is_found():
    rows = [line.split(";") for line in LONG.splitlines()]
    content = workbook([["Cover", 2031], ["Pages", 2]], Figures=rows)
    assert_usual(
        read(content, columns=named("district=ZONA party=SIGLA votes=CIFRA"), district_seats=SEATS)
    )


def test_what_cannot_be_named_is_said():
    assert "the letter “Q”" in refusal_of(LONG, columns=named("votes=Q"))
    assert "both party and votes" in refusal_of(LONG, columns=named("party=B votes=SIGLA"))
    assert "Say which column" in refusal_of(LONG, columns=named("votes=C"))
    assert "only in a table" in refusal_of('{"format": 1}', columns=named("votes=C"))


def test_a_mutated_table_is_read_or_refused():
    read_ones = 0
    for content in mutations(BY_PERSON.encode(), 400):
        with suppress(Refusal):
            read_ones += bool(
                read(content, columns=named(PERSON_ROLES + " elected=H")).election.votes
            )
        with suppress(Refusal):
            read(content, columns=named("district=A votes=D votes=G seats-won=E"), repeated="add")
        with suppress(Refusal):
            read_district_seats(*read_sheets(content[40:]))
    assert 0 < read_ones < 400


@pytest.mark.parametrize(
    ("row", "roles"),
    [("Canton;x;{};{}", "district=A"), ("N;N;4100;2900", "district=A commune=B")],
)
def test_even_a_small_sum_is_asked_about(row, roles):
    rows = ["N;a;4000;2000", "N;b;100;900"] if "commune" in roles else ["N;x;4100;2900"]
    content = "\n".join(["Z;C;P;Q", *rows, "S;c;1300;2250", row.format(5400, 5150)])
    options = {"columns": named(f"{roles} votes=P votes=Q"), "district_seats": {"n": 4, "s": 3}}
    assert question_of(content, **options).option == "doubtful"
    assert table_of(read(content, doubtful="skip", **options))[2] == [[4100, 1300], [2900, 2250]]


def test_rows_can_be_left_out_by_number_or_by_their_text():
    content = LONG.replace("Süd;Red;980", ";;22301\nSüd;;7332\n;Red;980") + "Old;Red;5\n"
    options = {"columns": named("district=A party=B votes=C"), "district_seats": SEATS}
    assert "this name is missing" in refusal_of(content, **options)
    assert_usual(read(content, skip_rows=["SIGLA=", "a = old"], **options))
    reading = read(CSV + "Old,1,2\n", skip_rows=["6"])
    assert_usual(reading)
    assert "A6 “Old”" in warnings_of(reading)
    assert "names no row" in refusal_of(CSV, skip_rows=["A=Nobody"])


def test_a_list_without_votes_of_its_own_has_those_of_its_candidates():
    roles = named(PERSON_ROLES.replace("votes=D ", "", 1))
    assert table_of(read(BY_PERSON, columns=roles))[2] == [[99], [50]]


def test_a_footnote_mark_that_parts_a_party_is_named():
    content = LONG.replace("Süd;Red", "Süd;Red 1)")
    reading = read(content, columns=named("district=A party=B votes=C"), district_seats=SEATS)
    assert "different ones: Red, Red 1)" in warnings_of(reading)
