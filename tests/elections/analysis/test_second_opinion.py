"""`compare`: the result that a file states, held against the calculation."""

import io
import json

import pytest
from django.core.management import CommandError, call_command

from allocation import Election, allocate
from elections.analysis.second_opinion import Opinion, Stated
from elections.readers.outcome import Published
from elections.records import build_record, canonical_json
from elections.writers.result_workbook import result_workbook
from tests.builders import DETAILED, DETAILED_LOT, SMALL, TIED
from tests.elections.readers.vote_files import rewritten
from tests.elections.reports.reading import pages_of
from tests.elections.test_released_files import RELEASED
from tests.shared import SHARED, needs_shared

DECIDED = DETAILED | {"lots": [{"stage": "candidates", "drawn": DETAILED_LOT}]}
TABLE = """Party,North,,South,
,Votes,Seats,Votes,Seats
A,5100,{},980,{}
B,6000,{},4400,{}
Seats,7,,5,
"""


@pytest.fixture
def compare(tmp_path):
    def compare(content, *options):
        (path := tmp_path / "file").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        output, status = io.StringIO(), 0
        try:
            call_command(
                "compare", str(path), *map(str, options), stdout=output, stderr=io.StringIO()
            )
        except CommandError as error:
            return error.returncode, str(error)
        except SystemExit as stop:
            status = stop.code
        return status, " ".join(output.getvalue().split())

    return compare


def record_of(document, **options):
    election = Election.from_dict(document)
    return build_record(election, allocate(election), **options)


def opinion_of(document, seats, elected=()):
    election = Election.from_dict(document)
    cells = {
        (party.name, district.name): number
        for party, row in zip(election.parties, seats, strict=True)
        for district, number in zip(election.districts, row, strict=True)
    }
    return Opinion(allocate(election), Stated.of(election, Published(cells, frozenset(elected))))


@needs_shared
def test_onegovs_grisons_agrees_until_two_persons_are_exchanged(compare):
    content = (SHARED / "files/onegov-grisons-2022.csv").read_text("utf-8")
    assert compare(content, "--preset", "grisons") == (
        0,
        "All 120 seats and all 120 elected agree.",
    )
    rows = [line.split(",") for line in content.splitlines()]
    first = next(row for row in rows if row[40] == "True" and row[6] == "Chur")
    other = next(r for r in rows if r[40] == "False" and (r[6], r[32]) == (first[6], first[32]))
    exchanged = {(first[6], first[39]): "False", (other[6], other[39]): "True"}
    changed = "\n".join(
        ",".join([*r[:40], exchanged.get((r[6], r[39]), r[40]), *r[41:]]) for r in rows
    )
    status, text = compare(changed, "--preset", "grisons", "--json")
    found = json.loads(text)
    assert (status, found["seats"]) == (1, [])
    assert sorted((c["published"], c["calculated"]) for c in found["candidates"]) == [
        (False, True),
        (True, False),
    ]
    assert (
        "have more votes than someone on their list" in compare(changed, "--preset", "grisons")[1]
    )


@needs_shared
def test_the_pair_of_zug_agrees_and_other_rules_point_to_its_preset(compare):
    result = (SHARED / "foreign/ech-zug-2018-result.xml").read_bytes()
    other = "--with", SHARED / "foreign/ech-zug-2018-information.xml"
    assert compare(result, *other, "--preset", "zug") == (
        0,
        "All 80 seats and all 80 elected agree.",
    )
    status, text = compare(result, *other)
    assert status == 1 and "under the rules of" in text and "Zug." in text
    assert "--with" in compare(result)[1]


def test_a_moved_seat_is_reported(compare):
    assert compare(TABLE.format(3, 1, 4, 4)) == (0, "All 12 seats agree.")
    status, text = compare(TABLE.format(4, 1, 3, 4), "--json")
    assert status == 1
    assert json.loads(text) == {
        "seats": [
            {"party": "A", "district": "North", "published": 4, "calculated": 3},
            {"party": "B", "district": "North", "published": 3, "calculated": 4},
        ],
        "candidates": [],
    }
    assert "are not those of South" in compare(TABLE.format(3, 1, 4, 5))[1]
    assert compare(TABLE.format(3, 0, 4, 0))[0] == 1
    waiting = TABLE.format(3, "", 4, "").replace("980", "").replace("4400", "")
    assert compare(waiting)[1].startswith("No seats can be calculated")


def test_the_parties_totals_can_be_compared_alone(compare):
    table = "Party,North,South,Seats\nSeats,7,5,12\nA,5100,980,{}\nB,6000,4400,{}\n"
    options = "--party-seats", "ignore", "--json"
    assert compare(table.format(4, 8), *options)[0] == 0
    first = json.loads(compare(table.format(5, 7), *options)[1])["seats"][0]
    assert first == {"party": "A", "district": None, "published": 5, "calculated": 4}


@pytest.mark.parametrize("content", [json.dumps(SMALL), TABLE.format(0, 0, 0, 0)])
def test_a_file_that_states_no_result_is_bad_input(compare, content):
    status, text = compare(content)
    assert status == 2 and "states no result" in text


@pytest.mark.parametrize("language", ["en", "de"])
def test_our_own_records_and_workbooks_state_theirs(compare, language):
    record = record_of(DECIDED, language=language)
    for content in (canonical_json(record), result_workbook(record)):
        assert compare(content) == (0, "All 5 seats and all 5 elected agree.")
    record["result"]["seats"][0][0] += 1
    assert compare(canonical_json(record))[0] == 1
    book = result_workbook(record_of(SMALL, language=language))
    assert compare(rewritten(book, b"<v>3</v>", b"<v>2</v>", "xl/worksheets/sheet2.xml"))[0] == 1


@pytest.mark.parametrize(
    "name", ["0.1.0-result-en.xlsx", "0.1.0-result-de.xlsx", "0.1.0-record.json"]
)
def test_released_results_agree(compare, name):
    assert compare((RELEASED / name).read_bytes())[0] == 0


def test_a_tie_is_the_reason_only_for_one_of_its_outcomes():
    assert "decided by lot" in opinion_of(TIED, [[0, 1], [1, 0]]).reasons()[0]
    assert "decided by lot" not in " ".join(opinion_of(TIED, [[1, 1], [0, 0]]).reasons())
    seats, certain = [[2, 1], [1, 1]], [("A", "North", 2), ("B", "North", 1)]
    certain += [("A", "South", 1), ("B", "South", 2)]
    assert (
        "decided by lot" in opinion_of(DETAILED, seats, [*certain, ("A", "North", 3)]).reasons()[0]
    )
    both = [*certain, ("A", "North", 1), ("A", "North", 3)]
    assert "decided by lot" not in " ".join(opinion_of(DETAILED, seats, both).reasons())


def test_a_single_rule_or_an_unfinished_count_is_named():
    document = SMALL | {"votes": [[5100, 980], [300, 160]]}
    election = Election.from_dict(document | {"rules": {"method": "jefferson"}})
    opinion = opinion_of(document, allocate(election).seats)
    assert not opinion.agrees
    assert opinion.reasons() == [
        "Everything would agree under this rule instead: Jefferson (D’Hondt)."
    ]
    assert "Not final: South" in opinion.reasons(["South"])[0]


def test_the_pdf_is_short_and_names_the_file(compare, tmp_path):
    assert compare(TABLE.format(4, 1, 3, 4), "--pdf", tmp_path / "out.pdf")[0] == 1
    [page] = pages_of((tmp_path / "out.pdf").read_bytes())
    assert "The seats differ in 2 places." in page and "A in North 4 3" in page
    assert "SHA-256" in page and "Page 1 of 1" in page
