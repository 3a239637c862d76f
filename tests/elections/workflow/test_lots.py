from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from elections.models import Lot
from elections.workflow.changes.errors import Conflict, NotAllowed, Refused
from elections.workflow.outcome import lots, results
from tests.builders import (
    TIED,
    TIED_OUTCOME,
    change_setup,
    draw_lot,
    make_contest,
    make_team,
    setup_of,
    type_in_grid,
)

MINUTES = lots.Minutes(timezone.now(), "Slips from an urn", "Returning officer", ["Witness 1"])


@pytest.fixture
def contest():
    return make_contest(TIED)


@pytest.fixture
def team(contest):
    return make_team(contest)


def result_of(team, contest):
    return results.current_record(team.officer, contest)["result"]


def test_a_lot_decides_the_tie_and_keeps_its_minutes(contest, team):
    assert result_of(team, contest)["status"] == "tie"
    draw_lot(team.officer, contest)
    record = results.current_record(team.officer, contest)
    assert (record["result"]["status"], record["result"]["seats"]) == ("decided", [[1, 0], [0, 1]])
    [minutes] = record["proceedings"]["lots"]
    assert (minutes["witnesses"], minutes["recorded_by"]) == (["Witness 1"], "officer")
    with pytest.raises(Refused, match="already"):
        draw_lot(team.officer, contest)


@pytest.mark.parametrize(
    ("stage", "drawn"),
    [
        ("lists", []),
        ("lists", [{"party": "A", "district": "North"}, {"party": "A", "district": "South"}]),
        ("lists", [{"party": "Z", "district": "North"}]),
        ("parties", [{"party": "A"}]),
        ("dice", TIED_OUTCOME),
    ],
)
def test_an_invalid_outcome_is_refused(contest, team, stage, drawn):
    with pytest.raises(Refused):
        draw_lot(team.officer, contest, drawn, stage)
    assert not Lot.objects.exists()


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("manner", " "),
        ("drawn_by", ""),
        ("witnesses", [" "]),
        ("witnesses", ["returning officer"]),
        ("at", timezone.now() + timedelta(days=1)),
    ],
)
def test_the_minutes_must_be_complete(contest, team, field, value):
    minutes = replace(MINUTES, **{field: value})
    with pytest.raises(Refused) as refusal:
        lots.record_lot(team.officer, contest, "lists", TIED_OUTCOME, minutes, contest.revision)
    assert refusal.value.field == field


def test_only_an_officer_records_and_only_on_the_final_figures_that_were_shown(contest, team):
    with pytest.raises(NotAllowed):
        draw_lot(team.clerk1, contest)
    shown = contest.revision
    type_in_grid(team.clerk1, contest, {(p, d): 200 for p in "AB" for d in ("North", "South")})
    with pytest.raises(Conflict):
        lots.record_lot(team.officer, contest, "lists", TIED_OUTCOME, MINUTES, shown)
    with pytest.raises(Refused, match="final"):
        draw_lot(team.admin, make_contest(TIED, four_eyes=True))


def test_a_lot_stays_void_even_if_the_figure_changes_back(contest, team):
    draw_lot(team.officer, contest)
    type_in_grid(team.clerk1, contest, {("A", "North"): 101})
    type_in_grid(team.clerk1, contest, {("A", "North"): 100})
    record = results.current_record(team.officer, contest)
    assert record["result"]["status"] == "tie"
    assert [lot["void"] for lot in record["proceedings"]["lots"]] == [True]


@pytest.mark.parametrize(
    "edit",
    [
        lambda old: {"rules": {"method": "jefferson"}},
        lambda old: {"districts": [replace(each, seats=3) for each in old.districts]},
        lambda old: {"list_bounds": [{"party": "A", "district": "North", "max": 5}]},
        lambda old: {"parties": old.parties[1:]},
    ],
)
def test_a_change_of_rules_makes_a_lot_void(contest, team, edit):
    draw_lot(team.officer, contest)
    change_setup(team.officer, contest, **edit(setup_of(contest)))
    [minutes] = results.current_record(team.officer, contest)["proceedings"]["lots"]
    assert minutes["void"] and minutes["drawn"] == TIED_OUTCOME


def test_names_colours_and_order_leave_a_lot_standing(contest, team):
    draw_lot(team.officer, contest)
    a, b = setup_of(contest).parties
    parties = [b, replace(a, name="Alpha", colour="#123456")]
    same_rules = {"voter_numbers": "exact", "district_winner": False}
    change_setup(team.officer, contest, name="Renamed", parties=parties, rules=same_rules)
    assert result_of(team, contest)["seats"] == [[0, 1], [1, 0]]


def test_a_wrongly_recorded_lot_is_withdrawn_with_a_reason(contest, team):
    lot = draw_lot(team.officer, contest)
    lots.withdraw_lot(team.officer, contest, lot, "Wrong outcome ticked")
    assert result_of(team, contest)["status"] == "tie"
    draw_lot(team.officer, contest)
    assert [each.void_reason for each in contest.lots.all()] == ["Wrong outcome ticked", ""]


@pytest.mark.parametrize("saves", [[("B", "A")], [("X", "B"), ("X", "a"), ("B", "a")]])
def test_swapping_names_does_not_hand_a_lot_to_the_loser(contest, team, saves):
    draw_lot(team.officer, contest)
    for names in saves:
        parties = zip(setup_of(contest).parties, names, strict=True)
        change_setup(team.officer, contest, parties=[replace(p, name=n) for p, n in parties])
    record = results.current_record(team.officer, contest)
    assert record["result"]["status"] == "tie"
    assert record["proceedings"]["lots"][0]["drawn"] == TIED_OUTCOME


def test_a_name_may_be_changed_and_changed_back(contest, team):
    draw_lot(team.officer, contest)
    a, b = setup_of(contest).parties
    for name in ("Alpha", "A"):
        change_setup(team.officer, contest, parties=[replace(a, name=name), b])
    assert result_of(team, contest)["status"] == "decided"


def test_a_draw_long_before_the_election_is_a_slip(contest, team):
    change_setup(team.officer, contest, date=timezone.localdate())
    minutes = replace(MINUTES, at=timezone.now() - timedelta(days=365))
    with pytest.raises(Refused, match="year"):
        lots.record_lot(team.officer, contest, "lists", TIED_OUTCOME, minutes, contest.revision)
