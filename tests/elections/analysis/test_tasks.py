"""The parts of the analysis page and the annex, made without a server."""

import html
import json
from io import BytesIO

import pytest
from django.core.management import call_command
from django.utils.html import strip_tags
from openpyxl import load_workbook

from allocation import Election, allocate
from elections.analysis import tasks
from elections.records import build_record
from elections.reports.html import render_body
from tests.builders import SMALL, TIED, TIED_OUTCOME
from tests.shared import shared_election

# C has exactly the 10% that it needs, and one seat.
ON_THE_QUORUM = SMALL | {
    "parties": [{"name": "A"}, {"name": "B"}, {"name": "<i>C</i>"}],
    "districts": [{"name": "North", "seats": 10}],
    "votes": [[530], [370], [100]],
    "rules": {"quorum": {"overall": "10"}},
}


def record_of(document):
    election = Election.from_dict(document)
    return build_record(election, allocate(election))


def words(task, document):
    content = task(record_of(document), lambda percent: None).decode()
    assert "<i>" not in content
    return " ".join(html.unescape(strip_tags(content)).split())


def test_a_party_on_the_quorum_is_the_closest_call():
    text = words(tasks.closest_calls, ON_THE_QUORUM)
    assert "With 1 vote more for A in North:" in text
    assert "<i>C</i> would fall below the quorum." in text
    assert "The parties’ totals would change: A 5 → 6, <i>C</i> 1 → 0." in text


def test_a_result_decided_by_lot_hangs_on_one_vote():
    text = words(tasks.closest_calls, TIED | {"lots": [{"stage": "lists", "drawn": TIED_OUTCOME}]})
    assert "With 1 vote" in text
    assert "2 seats would move. In North from A to B. In South from B to A." in text


def test_an_inversion_is_explained_from_the_divisors():
    districts = [{"name": name, "seats": 1} for name in ("North", "South", "West")]
    document = ON_THE_QUORUM | {
        "districts": districts,
        "votes": [[70, 60, 65], [0, 0, 0], [30, 40, 35]],
    }
    text = words(tasks.comparisons, document)
    assert (
        "In South, A has more votes than <i>C</i> (60 against 40) but fewer seats (0 against 1)."
    ) in text
    assert "The party divisor of A is larger" in text


def test_progress_is_reported():
    seen = []
    tasks.closest_calls(record_of(SMALL), seen.append)
    assert seen and seen == sorted(seen) and seen[-1] < 100


def test_the_command_adds_the_annex(tmp_path):
    source, page, book = (tmp_path / name for name in ("in.json", "out.html", "out.xlsx"))
    source.write_text(json.dumps(ON_THE_QUORUM), "utf-8")
    call_command("allocate", str(source), "--annex", "--html", str(page), "--xlsx", str(book))
    assert "&lt;i&gt;C&lt;/i&gt; would fall below the quorum." in page.read_text("utf-8")
    rows = [row[:5] for row in load_workbook(book)["Closest calls"].values]
    assert ("<i>C</i>", "North", 100, -1, "Quorum") in rows


@pytest.mark.parametrize(
    "name",
    [
        "uri-2020",
        "bounded-totals",
        "impossible-empty-block",
        "impossible-under-adams",
        "near-tie-beyond-floats",
        "tie-between-parties",
        "tie-twice-decided",
        "tie-under-hill",
        "winner-waiver-decided",
        "winner-waiver-tie",
    ],
)
def test_every_kind_of_result_has_an_analysis(name):
    document = shared_election(name)
    record = record_of(document)
    has_margins = record["result"]["status"] in ("unique", "decided")
    assert ("The margins of all lists" in words(tasks.closest_calls, document)) == has_margins
    assert "Gallagher index" in words(tasks.comparisons, document)
    assert ("Margins in votes" in render_body(record, annex=tasks.annex)) == has_margins
    book = load_workbook(BytesIO(tasks.workbook_with_annex(record, lambda percent: None)))
    assert book.sheetnames[-2:] == ["Closest calls", "Fair shares"]
