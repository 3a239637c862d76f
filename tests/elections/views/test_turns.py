"""The board says who can act next, and the record says what each person did."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from elections.models import Draft, Role
from elections.reports.html import render_body
from elections.workflow.administration import roles
from elections.workflow.counting import differences
from elections.workflow.outcome import certification, results
from elections.workflow.preparation.setup import PartySetup
from tests.builders import change_setup, enter, make_contest, make_team, make_user, setup_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def contest(client):
    contest = make_contest(four_eyes=True, entered=False)
    contest.team = make_team(contest)
    client.force_login(contest.team.observer)
    return contest


def board(client, contest):
    return client.get(reverse("election_board", args=[contest.pk])).text


def settle(contest, figure):
    north, party = contest.districts.first(), contest.parties.first()
    contest.refresh_from_db()
    differences.settle(
        contest.team.officer, contest, north, {party.pk: figure}, "Read", contest.revision
    )


def test_the_board_names_who_can_take_each_step(client, contest):
    team = contest.team
    assert "Enter votes: any clerk or returning officer" in board(client, contest)
    enter(team.clerk1, contest, "North", [5100, 6000])
    assert "Second entry: clerk2<" in board(client, contest)
    enter(team.clerk2, contest, "North", [5010, 6000])
    assert "Settle differences: officer, admin" in board(client, contest)
    settle(contest, 5100)
    for clerk in (team.clerk1, team.clerk2):
        enter(clerk, contest, "South", [980, 4400])
    assert "Certify the result: officer, admin" in board(client, contest)
    certification.certify(team.officer, contest, contest.revision)
    assert "Confirm the certification: clerk1, clerk2, admin" in board(client, contest)


def test_the_board_shows_the_way_out_of_a_dead_end(client, contest):
    team = contest.team
    for clerk in (team.clerk1, team.clerk2):
        enter(clerk, contest, "North", [5100, 6000])
    change_setup(team.officer, contest, parties=[*setup_of(contest).parties, PartySetup("C")])
    enter(team.clerk2, contest, "North", [5010, 6000, 300])
    settle(contest, 5100)
    assert "Nobody can make the second entry of North, because every" in board(client, contest)

    roles.set_role(team.officer, contest, make_user("clerk3"), Role.CLERK)
    assert "Nobody can" not in board(client, contest)
    assert "Second entry: clerk3<" in board(client, contest)
    assert enter(make_user("clerk3"), contest, "North", [5100, 6000, 300]) == "final"


def test_an_election_without_clerks_is_a_dead_end_too(client):
    contest = make_contest(four_eyes=True)
    client.force_login(make_user("admin"))
    assert "this election has none" in board(client, contest)


def test_a_clerk_whose_entry_differed_has_confirmed_nothing(contest):
    team = contest.team
    for clerk, first in ((team.clerk1, 5100), (team.clerk2, 5010)):
        enter(clerk, contest, "North", [first, 6000])
        enter(clerk, contest, "South", [980, 4400])
    settle(contest, 5100)
    record = results.current_record(team.officer, contest)
    north, south = record["proceedings"]["districts"]
    assert (north["second_entry"]["by"], north["confirmed"]) == ("clerk2", None)
    assert south["confirmed"] == south["second_entry"]
    report = render_body(record)
    assert "Confirmed by" not in report
    assert report.index("Second entry by") < report.index(">differed<") < report.index(">agreed<")


@pytest.mark.parametrize(("shift", "status"), [(-3600, 200), (1, 409), (60, 200)])
def test_a_draft_is_acknowledged_only_if_it_is_kept(client, contest, monkeypatch, shift, status):
    north, revision, start = contest.districts.first(), contest.revision, timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: start)
    enter(contest.team.clerk1, contest, "North", [5100, 6000])
    monkeypatch.setattr(timezone, "now", lambda: start + timedelta(seconds=shift))
    client.force_login(contest.team.clerk1)
    form = {"revision": revision, f"party-{contest.parties.first().pk}": "77"}
    answer = client.post(reverse("district_draft", args=[contest.pk, north.pk]), form)
    assert (answer.status_code, Draft.objects.exists()) == (status, status == 200)
