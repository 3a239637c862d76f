from datetime import timedelta
from fractions import Fraction

import pytest
from django.utils import timezone

from elections.models import AuditEntry, Draft
from elections.workflow.changes import drafts
from elections.workflow.changes.errors import Conflict, Implausible, NotAllowed, Refused
from elections.workflow.changes.figures import DOES_NOT_STAND, NOT_ENTERED
from elections.workflow.counting import differences, entry, plausibility
from elections.workflow.outcome import results
from tests.builders import (
    change_setup,
    enter,
    make_contest,
    make_team,
    setup_of,
    states,
    table,
    type_in_grid,
)
from tests.shared import shared_election


@pytest.fixture
def contest():
    return make_contest(entered=False)


@pytest.fixture
def team(contest):
    return make_team(contest)


def test_zero_a_dash_and_a_blank_stay_three_things(contest, team):
    figures = {("A", "North"): 0, ("B", "North"): DOES_NOT_STAND, ("A", "South"): Fraction(25, 2)}
    assert type_in_grid(team.admin, contest, figures | {("B", "South"): NOT_ENTERED}) == 3
    assert table(contest) == [["0", "12.5"], ["-", ""]]
    status = results.status_of(contest)
    assert (status.code, status.missing) == ("provisional", ["South"])
    proceedings = results.current_record(team.observer, contest)["proceedings"]
    assert proceedings["status"] == "provisional"
    assert proceedings["missing"] == [{"district": "South", "parties": ["B"], "communes": []}]


def test_a_complete_grid_is_final_under_single_entry(contest, team):
    type_in_grid(team.admin, contest, {(p, d): 9 for p in "AB" for d in ("North", "South")})
    assert results.status_of(contest).code == "complete"


@pytest.mark.parametrize("count", [-1, 10**40, Fraction(1, 10**40)])
def test_an_impossible_count_spoils_the_whole_save(contest, team, count):
    with pytest.raises(Refused, match="B in South"):
        type_in_grid(team.admin, contest, {("A", "North"): 1, ("B", "South"): count})
    assert states(contest) == ["empty", "empty"]


def test_observers_change_nothing(contest, team):
    with pytest.raises(NotAllowed):
        type_in_grid(team.observer, contest, {("A", "North"): 1})
    with pytest.raises(NotAllowed):
        enter(team.observer, contest, "North", [10, 20])
    with pytest.raises(NotAllowed):
        drafts.save_draft(team.observer, contest, "grid", {}, 0)


def test_two_people_in_different_cells_both_keep_their_figures(contest, team):
    opened = contest.revision
    type_in_grid(team.clerk1, contest, {("A", "North"): 1, ("B", "North"): NOT_ENTERED}, opened)
    type_in_grid(team.clerk2, contest, {("A", "North"): NOT_ENTERED, ("B", "North"): 2}, opened)
    assert table(contest) == [["1", ""], ["2", ""]]


def test_the_second_person_in_one_cell_is_shown_the_difference(contest, team):
    opened = contest.revision
    type_in_grid(team.clerk1, contest, {("A", "North"): 1, ("A", "South"): 5}, opened)
    mine = {("A", "North"): 2, ("A", "South"): NOT_ENTERED, ("B", "North"): 3}
    with pytest.raises(Conflict) as conflict:
        type_in_grid(team.clerk2, contest, mine, opened)
    [clash] = conflict.value.clashes
    assert (clash.party, clash.district, clash.by) == ("A", "North", "clerk1")
    assert (clash.theirs, clash.yours) == (1, 2)
    assert table(contest) == [["1", "5"], ["", ""]]

    type_in_grid(team.clerk1, contest, {("A", "North"): 7})
    with pytest.raises(Conflict) as again:
        type_in_grid(team.clerk2, contest, mine, opened, overrule=conflict.value.revision)
    type_in_grid(team.clerk2, contest, mine, opened, overrule=again.value.revision)
    assert table(contest) == [["2", "5"], ["3", ""]]


def test_two_entries_of_one_district_do_not_overwrite_each_other(contest, team):
    opened = contest.revision
    enter(team.clerk1, contest, "North", [100, 200], opened)
    enter(team.clerk2, contest, "South", [100, 200], opened)
    with pytest.raises(Conflict) as conflict:
        enter(team.clerk2, contest, "North", [100, 201], opened)
    assert [(clash.theirs, clash.yours) for clash in conflict.value.clashes] == [(200, 201)]
    enter(team.clerk2, contest, "North", [100, 201], conflict.value.revision)
    assert table(contest) == [["100", "100"], ["201", "200"]]


def test_the_protocols_total_must_agree(contest, team):
    with pytest.raises(Refused, match=r"add up to 300, but .* 301") as refusal:
        enter(team.clerk1, contest, "North", [100, 200], check_total=301)
    assert refusal.value.field == "check_total"
    assert enter(team.clerk1, contest, "North", [100, 200], check_total=300) == "final"


def test_an_entry_needs_every_party(contest, team):
    north, a = contest.districts.first(), contest.parties.first()
    with pytest.raises(Refused, match="B: Enter the votes"):
        entry.submit_entry(team.clerk1, contest, north, {a.pk: 5}, contest.revision)


def test_an_entry_into_a_removed_district_is_refused(contest, team):
    north = contest.districts.first()
    change_setup(team.officer, contest, districts=setup_of(contest).districts[1:])
    drafts.save_draft(team.clerk1, contest, north, {}, 0)
    with pytest.raises(Refused, match="removed"):
        entry.submit_entry(team.clerk1, contest, north, {}, 0)
    assert not Draft.objects.exists()


@pytest.mark.parametrize(
    ("votes", "code"),
    [([0, None], "no_votes"), ([50, 60], "low_total"), ([5000, 60000], "high_total")],
)
def test_an_implausible_entry_needs_explicit_acceptance(contest, team, votes, code):
    enter(team.clerk1, contest, "North", [5100, 6000])
    with pytest.raises(Implausible) as refusal:
        enter(team.clerk1, contest, "South", votes, accepted=["something else"])
    assert list(refusal.value.warnings) == [code]
    assert enter(team.clerk1, contest, "South", votes, accepted=[code]) == "final"
    assert AuditEntry.objects.last().data["accepted"] == [code]


@pytest.mark.parametrize("name", ["zurich-canton-2023", "zug-2018", "aargau-2020", "uri-2020"])
def test_real_districts_raise_no_warning(name):
    contest = make_contest(shared_election(name))
    for district in contest.districts.all():
        assert plausibility.warnings_for(contest, district, Fraction(district.total)) == {}


def test_a_draft_keeps_raw_text_for_its_author_and_shows_who_has_the_district(contest, team):
    north, typed = contest.districts.first(), {"1": "12'3o\0\ud800"}
    drafts.save_draft(team.clerk1, contest, north, typed, contest.revision)
    assert drafts.draft_of(team.clerk1, contest, north).content == typed
    assert drafts.draft_of(team.clerk2, contest, north) is None
    assert [row.holders for row in entry.board(contest)] == [["clerk1"], []]
    drafts.discard_draft(team.clerk1, contest, north)
    assert [row.holders for row in entry.board(contest)] == [[], []]


def test_a_draft_outlives_a_refusal_but_not_a_save(contest, team, monkeypatch):
    now = timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now)
    north, opened = contest.districts.first(), contest.revision
    drafts.save_draft(team.clerk1, contest, north, {"1": "100"}, opened)
    with pytest.raises(Refused):
        enter(team.clerk1, contest, "North", [100, 200], check_total=1)
    assert Draft.objects.count() == 1
    enter(team.clerk1, contest, "North", [100, 200])
    drafts.save_draft(team.clerk1, contest, north, {"1": "a straggler"}, opened)
    assert not Draft.objects.exists()
    now += timedelta(minutes=1)
    drafts.save_draft(team.clerk1, contest, north, {"1": "in another window"}, opened)
    assert Draft.objects.count() == 1


def test_the_next_protocol_is_ones_own_or_else_a_free_one(contest, team):
    north, south = contest.districts.all()
    assert entry.next_protocol(team.clerk1, contest) == north
    assert entry.next_protocol(team.clerk1, contest, after=south) == north
    drafts.save_draft(team.clerk2, contest, south, {}, contest.revision)
    assert entry.next_protocol(team.clerk2, contest) == south
    enter(team.clerk1, contest, "North", [100, 200])
    assert entry.next_protocol(team.clerk1, contest) is None
    assert entry.next_protocol(team.observer, contest) is None


def test_a_slipped_comma_needs_acceptance(contest, team):
    votes = [Fraction("5100.45"), 6000]
    with pytest.raises(Implausible) as refusal:
        enter(team.clerk1, contest, "North", votes)
    assert list(refusal.value.warnings) == ["decimals"]
    assert enter(team.clerk1, contest, "North", votes, accepted=["decimals"]) == "final"


def test_a_draft_from_before_a_recount_is_known_as_such(contest, team):
    enter(team.clerk1, contest, "North", [5100, 6000])
    north = contest.districts.get(name="North")
    drafts.save_draft(team.clerk2, contest, north, {"typed": {}}, contest.revision)
    draft = drafts.draft_of(team.clerk2, contest, north)
    assert not drafts.predates_reopening(contest, draft)
    differences.clear_protocol(team.officer, contest, north, "Recount", contest.revision)
    assert drafts.predates_reopening(contest, draft)


def test_a_closed_account_holds_no_district(contest, team):
    north = contest.districts.get(name="North")
    drafts.save_draft(team.clerk2, contest, north, {"typed": {}}, contest.revision)
    assert entry.next_protocol(team.clerk1, contest) != north
    team.clerk2.is_active = False
    team.clerk2.save()
    assert entry.board(contest)[0].holders == []
    assert entry.next_protocol(team.clerk1, contest) == north
