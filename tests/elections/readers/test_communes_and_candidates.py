"""Communes and candidates in our workbooks and in OneGov's export."""

import io
import json
import random
from contextlib import suppress

import pytest
from django.utils import translation
from openpyxl import load_workbook

from allocation import Election, allocate
from allocation.values.parts import LANGUAGES
from elections import records
from elections.readers.intake import read_election
from elections.readers.outcome import Options, Refusal
from elections.writers.election_workbook import election_workbook, table_to_fill_in
from elections.writers.result_workbook import result_workbook
from elections.writers.text_writers import write_csv
from tests.builders import DETAILED, DETAILED_LOT
from tests.shared import SHARED, needs_shared, shared_files

ELECTION = Election.from_dict(DETAILED | {"lots": [{"stage": "candidates", "drawn": DETAILED_LOT}]})
HEADINGS = (
    "election_title_de_CH,election_mandates,election_status,entity_name,entity_id,entity_counted,"
    "entity_eligible_voters,entity_received_ballots,list_name,list_id,list_votes,"
    "candidate_first_name,candidate_family_name,candidate_id,candidate_votes,"
    "candidate_year_of_birth,candidate_address"
)
ONEGOV = [
    HEADINGS,
    *(
        f"North,2,final,{commune},A,1,{total},Candidate,{number},{number},{votes},1961,Street 9"
        for commune, total, counts in [
            ("Hill,1,True,90,40", 70, (30, 35)),
            ("Lake,2,True,50,20", 38, (20, 11)),
        ]
        for number, votes in zip((102, 101), counts, strict=True)
    ),
]


def edited(content, edit):
    book, file = load_workbook(io.BytesIO(content)), io.BytesIO()
    edit(book)
    book.save(file)
    return file.getvalue()


def with_cells(content, sheet, **cells):
    return edited(
        content, lambda book: [setattr(book[sheet][at], "value", v) for at, v in cells.items()]
    )


def read(content):
    return read_election(
        "\n".join(content).encode() if isinstance(content, list) else content, "file"
    )


@pytest.mark.parametrize("language", LANGUAGES)
def test_both_workbooks_import_again(language):
    record = records.build_record(ELECTION, allocate(ELECTION), language=language)
    with translation.override(language):
        files = election_workbook(ELECTION), result_workbook(record)
    assert [read(content).election for content in files] == [ELECTION, ELECTION]


@needs_shared
@pytest.mark.parametrize("path", shared_files("counts", "[cgmp]*.json"))
def test_reference_counts_come_back_from_a_workbook(path):
    election = Election.from_dict(json.loads(path.read_text("utf-8")))
    again = read(election_workbook(election)).election
    assert (again.candidates, again.candidate_lots) == (
        election.candidates,
        election.candidate_lots,
    )
    assert again.communes == tuple(sorted(election.communes, key=lambda each: each.district))


@pytest.mark.parametrize("name", ["=1+1", "Total", "007", " x\x1b", "Seats", "-", "'a"])
def test_any_name_comes_back(name):
    document = json.loads(json.dumps(DETAILED).replace('"Hill"', json.dumps(name)))
    document["candidates"][0] |= {"name": name, "details": name, "number": name}
    election = Election.from_dict(document)
    assert read(election_workbook(election)).election == election


def test_the_blank_table_takes_its_sums_from_the_communes():
    blank = table_to_fill_in(ELECTION)
    assert read(blank).not_final == ("North", "South")
    hill = dict(
        zip(
            (f"E{row}" for row in range(7, 19)),
            [900, 612, 2, 5, 350, 420, 370, 1200, 310, 240, 600, 15],
            strict=True,
        )
    )
    reading = read(with_cells(blank, "Communes", **hill))
    assert reading.election.communes[0] == ELECTION.communes[0]
    assert [row[0] for row in reading.election.votes] == [1200, 600]
    assert [each.votes for each in reading.election.candidates[:2]] == [350, 420]
    assert reading.not_final == ("North", "South")


@pytest.mark.parametrize(
    ("sheet", "cells", "named"),
    [
        ("Communes", {"E11": "35O"}, "cell E11"),
        ("Communes", {"E11": None}, "cell E11"),
        (
            "Communes",
            {"E11": 351},
            "Candidate 1 has 600 votes, but the counted communes add up to 601",
        ),
        ("Communes", {"G11": 5}, "under no commune"),
        ("Communes", {"C11": "Candidate 2"}, "cell C11"),
        ("Communes", {"B11": 2}, "appears twice"),
        ("Communes", {"D11": None}, "cell D11"),
        ("Communes", {"E6": "perhaps"}, "yes or no"),
        ("Candidates", {"B5": "C"}, "cell B5"),
        ("Candidates", {"F5": "first"}, "cell F5"),
        ("Candidates", {"G10": None}, "cell G10"),
        ("Votes", {"B6": 2001}, "A in North has 2"),
    ],
)
def test_a_slip_in_a_workbook_is_named(sheet, cells, named):
    with pytest.raises(Refusal, match=named):
        read(with_cells(election_workbook(ELECTION), sheet, **cells))


def test_a_mutated_workbook_is_refused_or_keeps_its_sums():
    chance, content, accepted = random.Random(2), election_workbook(ELECTION), 0
    for _ in range(60):
        at = f"{chance.choice('ABCDEFG')}{chance.randint(4, 19)}"
        value = chance.choice([None, 0, 3, "-", "x", "commune", "North", "=A1", 1.5])
        with suppress(Refusal):
            found = read(
                with_cells(content, chance.choice(["Communes", "Candidates"]), **{at: value})
            )
            assert found.election.votes == ELECTION.votes
            accepted += 1
    assert 0 < accepted < 60


def test_a_format_without_them_says_so():
    warnings = " ".join(write_csv(ELECTION)[1])
    assert "(candidates)" in warnings and "(communes)" in warnings


def test_onegov_keeps_communes_ballots_and_candidates_and_nothing_personal():
    document = read(ONEGOV).election.to_dict()
    assert [(c["position"], c["name"], c["votes"]) for c in document["candidates"]] == [
        (1, "Candidate 101", 46),
        (2, "Candidate 102", 50),
    ]
    assert document["communes"][1] == {"name": "Lake", "district": "North", "id": "2"} | {
        "eligible": 50,
        "received": 20,
        "votes": [38],
        "candidate_votes": [11, 20],
    }
    assert "1961" not in json.dumps(document) and "Street" not in json.dumps(document)


def test_onegov_tells_of_rows_that_disagree_or_are_missing():
    with pytest.raises(Refusal, match="Line 3"):
        read([*ONEGOV[:2], ONEGOV[2].replace(",90,", ",91,"), *ONEGOV[3:]])
    assert any("no figure in Lake" in warning for warning in read(ONEGOV[:-1]).warnings)


def test_a_mutated_export_is_read_or_refused():
    chance, outcomes = random.Random(3), set()
    for _ in range(400):
        rows = [line.split(",") for line in ONEGOV]
        chance.choice(rows[1:])[chance.randrange(15)] = chance.choice(
            ["", "0", "x", "False", "999", "²²", "101"]
        )
        try:
            outcomes.add(allocate(read([",".join(row) for row in rows]).election).status)
        except Refusal:
            outcomes.add("refused")
    assert outcomes >= {"refused", "unique"}


@needs_shared
def test_grisons_export_gives_the_really_elected():
    content = (SHARED / "files" / "onegov-grisons-2022.csv").read_bytes()
    election = read_election(content, "export.csv", Options(preset="grisons")).election
    result = allocate(election).to_dict()
    expected = json.loads((SHARED / "counts" / "grisons-2022.json").read_text("utf-8"))["expected"]
    found = [each for each in result["candidates"] if each["outcome"] == "elected"]
    assert sorted(tuple(each.values())[:3] for each in found) == sorted(
        tuple(each.values()) for each in expected["elected"]
    )
    assert (len(election.communes), result["failed_checks"]) == (101, [])
