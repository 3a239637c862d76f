from dataclasses import replace
from fractions import Fraction

import pytest

from elections.models import AuditEntry, Contest, District, Role
from elections.workflow.administration import roles
from elections.workflow.changes import access
from elections.workflow.changes.errors import Conflict, NotAllowed, Refused
from elections.workflow.outcome import snapshot
from elections.workflow.preparation import contests, setup
from elections.workflow.preparation.setup import DistrictSetup, PartySetup, Setup
from tests.builders import (
    SMALL,
    change_setup,
    make_contest,
    make_team,
    make_user,
    setup_of,
    states,
    table,
    type_in_grid,
)


@pytest.fixture
def contest():
    return make_contest()


@pytest.fixture
def team(contest):
    return make_team(contest)


def test_an_election_may_begin_with_only_a_name():
    contest = contests.create_contest(make_user("admin", True), Setup("Council"))
    assert (contest.name, contest.rules) == ("Council", {"method": "webster"})
    assert snapshot.take(contest).election is None


def test_only_administrators_create_elections(team):
    with pytest.raises(NotAllowed):
        contests.create_contest(team.officer, Setup("Council"))
    assert Contest.objects.count() == 1


def test_every_field_of_a_document_survives():
    document = {
        **SMALL,
        "date": "2031-03-09",
        "language": "de",
        "parties": [
            {"name": "A", "seats": {"min": 3}, "colour": "#112233"},
            {"name": "B", "seats": {"max": 9}},
        ],
        "districts": [{"name": "N", "seats": {"min": 1, "max": 8}}, {"name": "S", "seats": 5}],
        "votes": [[10**40 - 1, "12.5"], ["1/3", None]],
        "total_seats": 12,
        "list_bounds": [{"party": "A", "district": "S", "min": 1}],
    }
    election = snapshot.take(make_contest(document)).election
    assert election.to_dict() == document
    assert election.votes[1][0] == Fraction(1, 3)


def test_reordering_and_swapping_names_leaves_figures_with_their_lines(contest, team):
    a, b = setup_of(contest).parties
    north, south = setup_of(contest).districts
    parties = [replace(b, name="A"), replace(a, name="B")]
    change_setup(team.officer, contest, parties=parties, districts=[south, north])
    assert [party.name for party in contest.parties.all()] == ["A", "B"]
    assert table(contest) == [["4400", "6000"], ["980", "5100"]]
    assert states(contest) == ["final", "final"]


def test_adding_and_removing_disturbs_no_other_figure(contest, team):
    before = setup_of(contest)
    change_setup(
        team.officer,
        contest,
        parties=[PartySetup("C"), before.parties[1]],
        districts=[*before.districts, DistrictSetup("East", 3)],
    )
    assert table(contest) == [["", "", ""], ["6000", "4400", ""]]
    assert states(contest) == ["partial", "partial", "empty"]
    missing = [(each.district, each.parties) for each in snapshot.take(contest).missing]
    assert missing == [("North", ["C"]), ("South", ["C"]), ("East", ["C", "B"])]


def test_saving_an_unchanged_setup_logs_nothing(contest, team):
    entries = AuditEntry.objects.count()
    change_setup(team.officer, contest)
    assert AuditEntry.objects.count() == entries


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"name": " "}, "name"),
        ({"parties": [PartySetup("A"), PartySetup(" a")]}, "parties[1].name"),
        ({"parties": [PartySetup("A\0")]}, "parties[0].name"),
        ({"districts": [DistrictSetup("N", {"min": 1})]}, "total_seats"),
        ({"districts": [], "rules": {"method": "magic"}}, "rules.method"),
        ({"entry_mode": "six_eyes"}, "entry_mode"),
    ],
)
def test_a_faulty_setup_names_its_field_and_changes_nothing(contest, team, fields, field):
    before = snapshot.take(contest).election
    with pytest.raises(Refused) as refusal:
        change_setup(team.officer, contest, **fields)
    assert refusal.value.field == field
    assert snapshot.take(contest).election == before


def test_more_than_twenty_thousand_cells_are_sent_to_the_command_line(contest, team):
    parties = [PartySetup(f"P{n}") for n in range(100)]
    districts = [DistrictSetup(f"D{n}", 1) for n in range(201)]
    with pytest.raises(Refused, match="seatproof allocate"):
        change_setup(team.officer, contest, parties=parties, districts=districts)
    change_setup(team.officer, contest, parties=parties, districts=districts[:200])
    assert contest.districts.count() == 200


def test_the_second_of_two_setups_is_shown_the_difference(contest, team):
    opened, revision = setup_of(contest), contest.revision
    change_setup(team.admin, contest, name="Theirs")
    with pytest.raises(Conflict) as conflict:
        setup.save_setup(team.officer, contest, replace(opened, name="Mine"), revision)
    assert conflict.value.changes == ["admin changed the set-up.", "Name: was Example, now Theirs"]
    setup.save_setup(team.officer, contest, replace(opened, name="Mine"), conflict.value.revision)
    assert contest.name == "Mine"


def test_new_figures_stop_only_a_setup_that_would_remove_them(contest, team):
    opened, revision = setup_of(contest), contest.revision
    type_in_grid(team.clerk1, contest, {("A", "South"): 1})
    with pytest.raises(Conflict):
        shorter = replace(opened, districts=opened.districts[:1])
        setup.save_setup(team.officer, contest, shorter, revision)
    setup.save_setup(team.officer, contest, replace(opened, name="Mine"), revision)
    assert table(contest)[0] == ["5100", "1"]


def test_the_log_of_a_deleted_election_keeps_its_figures(contest, team):
    with pytest.raises(NotAllowed):
        contests.delete_contest(team.officer, contest)
    contests.delete_contest(team.admin, contest)
    assert not Contest.objects.exists() and not District.objects.exists()
    last = AuditEntry.objects.last()
    assert (last.kind, last.contest_id) == ("election.deleted", contest.pk)
    assert '["5100",null]' in last.content


def test_a_role_holds_in_one_election_and_can_be_withdrawn(contest, team):
    other = make_contest()
    assert access.role_of(team.clerk1, contest) == Role.CLERK
    assert access.role_of(team.clerk1, other) is None
    assert list(access.visible_contests(team.clerk1)) == [contest]
    with pytest.raises(NotAllowed):
        roles.set_role(team.clerk1, contest, team.clerk1, Role.OFFICER)
    with pytest.raises(Refused):
        roles.set_role(team.officer, contest, team.clerk1, Role.ADMINISTRATOR)
    roles.set_role(team.officer, contest, team.clerk1, None)
    assert not access.may_see_figures(team.clerk1, contest)
