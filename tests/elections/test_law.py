"""Zug's lot between strongest lists, and what the statutes say of special cases."""

import json
from random import Random

import pytest
from django.urls import reverse

from allocation import Election, InvalidInput, allocate
from allocation.lots import Draw
from allocation.margins import margins
from allocation.presets import PRESETS
from elections import checker
from elections.records import Missing, Proceedings
from elections.workflow.outcome import certification
from tests import builders
from tests.elections.reports import cases
from tests.elections.reports.cases import election, lot, record_of
from tests.elections.reports.reading import text_of
from tests.elections.test_checker import assert_accepts_only_the_truth
from tests.shared import shared_files

RULES = {"district_winner": True, "winner_ties": "lot"}
CROWDED = election([[50, 900], [50, 800], [50, 500], [49, 610]], [2, 10], rules=RULES)


@pytest.mark.parametrize("path", shared_files("law", "strongest-*.json"))
def test_the_reference_files(path):
    document = json.loads(path.read_text("utf-8"))
    found, expected = record_of(document)["result"], document["expected"]
    found["ties"] = [{k: v for k, v in tie.items() if k != "groups"} for tie in found["ties"]]
    assert {key: found[key] for key in expected} == expected
    assert_accepts_only_the_truth(document)


def test_those_drawn_get_the_seats_and_no_other_lot_is_taken():
    decided = Election.from_dict(CROWDED | {"lots": [lot("winners", "A D1", "C D1")]})
    assert [row[0] for row in allocate(decided).seats] == [1, 0, 1, 0]
    assert margins(decided)[0].fewer.votes == 1
    for drawn in ["A D1"], ["A D1", "D D1"], ["A D1", "B D1", "C D1"]:
        with pytest.raises(InvalidInput):
            allocate(Election.from_dict(CROWDED | {"lots": [lot("winners", *drawn)]}))
    assert not record_of(CROWDED | {"rules": cases.WINNER})["result"]["ties"]


def test_the_checker_follows_every_lot_of_small_tables():
    random, stages = Random(0), set()
    for _ in range(40):
        votes = [[random.choice([0, 5, 5, 5, 4]) for _ in range(3)] for _ in range(4)]
        document = election(votes, [random.randint(1, 3) for _ in range(3)], rules=RULES, lots=[])
        while tie := allocate(read := Election.from_dict(document)).open_tie:
            assert checker.check(record_of(document))
            drawn = random.choice(list(Draw(read, tie.stage).outcomes()))
            document["lots"].append({"stage": tie.stage, "drawn": list(map(read.names, drawn))})
            stages.add(tie.stage)
        assert checker.check(record_of(document))
    assert {"winners", "waiver"} <= stages


@pytest.mark.django_db
def test_the_lots_page_leads_through_it_to_the_report(client):
    contest, admin = builders.make_contest(CROWDED), builders.make_user("admin")
    client.force_login(admin)
    page = client.get(reverse("election_lots", args=[contest.pk])).text
    assert "Counted as strongest: A in D1; B in D1" in page
    builders.draw_lot(admin, contest, lot("winners", "B D1", "C D1")["drawn"], "winners")
    version = certification.certify(admin, contest, contest.revision)
    assert "Counted as strongest B in D1; C in D1" in text_of(version.record)


@pytest.mark.django_db
def test_an_open_election_keeps_its_rules_and_is_told_of_its_preset(client):
    former = {key: value for key, value in PRESETS["zug"].rules.items() if key != "winner_ties"}
    contest = builders.make_contest(builders.SMALL | {"rules": former})
    type(contest).objects.update(preset="zug")
    client.force_login(builders.make_user("admin"))
    for name in "election_result", "election_setup", "election_certify":
        page = client.get(reverse(name, args=[contest.pk])).text
        assert "has changed since" in page and "It now says: If more lists tie" in page
    assert "winner_ties" not in client.get(reverse("election_json", args=[contest.pk])).text


def said(preset, votes, seats, missing=()):
    status = "provisional" if missing else "uncertified"
    proceedings = Proceedings(status, missing=[Missing(name) for name in missing], preset=preset)
    return text_of(record_of(election(votes, seats, rules=PRESETS[preset].rules), proceedings))


EMPTY_DISTRICT = [[900, None], [800, None]], [9, 5]


@pytest.mark.parametrize(
    ("preset", "table", "words"),
    [
        ("zug", ([[900, None], [None, 10]], [2, 9]), "§ 52g)"),
        ("schwyz", EMPTY_DISTRICT, "D2: A commune without lists"),
        ("uri", EMPTY_DISTRICT, "Art. 27"),
        ("uri", ([[900, 300], [800, 200]], [9, 4]), "D2: Only communes with five"),
        ("valais", ([[900, 300], [800, None]], [9, 2]), "D2: A district with no list, or only one"),
        ("valais", ([[10], [10]], [1]), "The lot is borrowed"),
        ("schaffhausen", ([[900], [800]], [9]), "borrowed from Grisons and Zug"),
        ("zurich-canton", ([[900], [800]], [9]), "Bill 5951"),
        ("grisons", ([[97, 700], [97, 300]], [1, 9]), "Rheinwald"),
    ],
)
def test_the_statutes_own_way_out_is_named(preset, table, words):
    text = said(preset, *table)
    assert words in text and "no votes are missing" not in text


def test_but_only_where_and_when_it_applies():
    assert "no votes are missing" in said("aargau", *EMPTY_DISTRICT)
    assert "without lists" not in said("schwyz", *EMPTY_DISTRICT, missing=["D2"])
    assert "52g)" not in said("zug", [[900], [800]], [9])
