"""Double entry, and every way round it that must stay closed."""

from dataclasses import replace

import pytest

from allocation import Election
from elections.models import Role
from elections.workflow.administration import roles
from elections.workflow.changes import access
from elections.workflow.changes.errors import Conflict, NotAllowed, Refused
from elections.workflow.changes.figures import DOES_NOT_STAND
from elections.workflow.changes.lines import Lines
from elections.workflow.counting import differences, entry, imports
from elections.workflow.outcome import results
from elections.workflow.preparation.setup import PartySetup
from tests.builders import (
    SMALL,
    change_setup,
    enter,
    make_contest,
    make_team,
    setup_of,
    states,
    table,
    type_in_grid,
)

VOTES = {"North": [5100, 6000], "South": [980, 4400]}


@pytest.fixture
def contest():
    return make_contest(four_eyes=True, entered=False)


@pytest.fixture
def team(contest):
    return make_team(contest)


@pytest.fixture
def final(contest, team):
    for clerk in (team.clerk1, team.clerk2):
        for district, votes in VOTES.items():
            enter(clerk, contest, district, votes)


def north(contest):
    return contest.districts.get(name="North")


def settle(user, contest, party, figure, reason="Checked against the protocol"):
    figures = {contest.parties.get(name=party).pk: figure}
    differences.settle(user, contest, north(contest), figures, reason, contest.revision)


def import_again(user, contest, document=SMALL, **options):
    upload = imports.Upload(Election.from_dict(document), "votes.csv", "0" * 64, **options)
    imports.apply_import(user, contest, upload, imports.Matching(), contest.revision)


def test_two_equal_entries_make_a_district_final(contest, team):
    assert enter(team.clerk1, contest, "North", [5100, 6000], check_total=11100) == "entered"
    assert entry.task_for(team.clerk2, contest, north(contest)) == entry.Task(
        "second", is_blind=True
    )
    assert enter(team.clerk2, contest, "North", [5100, 6000]) == "final"
    recorded = results.current_record(team.officer, contest)["proceedings"]["districts"][0]
    assert (recorded["entered"]["by"], recorded["confirmed"]["by"]) == ("clerk1", "clerk2")


def test_the_same_person_twice_is_one_entry(contest, team):
    enter(team.clerk1, contest, "North", [5100, 6000])
    assert enter(team.clerk1, contest, "North", [5100, 6000]) == "entered"
    assert enter(team.clerk1, contest, "North", [5100, 6001]) == "entered"


def test_someone_who_can_see_the_first_entry_cannot_be_the_second(contest, team):
    enter(team.clerk1, contest, "North", [5100, 6000])
    assert enter(team.officer, contest, "North", [5100, 6000]) == "entered"
    assert enter(team.admin, contest, "North", [5100, 6000]) == "entered"
    with pytest.raises(Refused, match="own role"):
        roles.set_role(team.officer, contest, team.officer, Role.CLERK)


def test_an_author_who_becomes_a_clerk_is_still_the_author(contest, team):
    import_again(team.officer, contest)
    roles.set_role(team.admin, contest, team.officer, Role.CLERK)
    assert enter(team.officer, contest, "North", [5100, 6000]) == "entered"


def test_the_slower_of_two_first_entries_becomes_the_second(contest, team):
    opened = contest.revision
    enter(team.clerk1, contest, "North", [5100, 6000], opened)
    assert enter(team.clerk2, contest, "North", [5100, 6090], opened) == "differs"


def test_the_officer_sees_only_differences_and_settles_them_with_a_reason(contest, team):
    enter(team.clerk1, contest, "North", [5100, 6000])
    enter(team.clerk2, contest, "North", [5100, 6090])
    [found] = differences.differences_of(team.officer, contest, north(contest))
    assert (str(found.line), found.first, found.second) == ("B", 6000, 6090)
    with pytest.raises(NotAllowed):
        differences.differences_of(team.clerk2, contest, north(contest))
    with pytest.raises(NotAllowed):
        settle(team.clerk2, contest, "B", 6090)
    with pytest.raises(Refused, match="reason"):
        settle(team.officer, contest, "B", 6090, reason=" ")
    with pytest.raises(Refused, match="Only figures"):
        both = {party.pk: 1 for party in contest.parties.all()}
        differences.settle(team.officer, contest, north(contest), both, "Why", contest.revision)
    settle(team.officer, contest, "B", 6090)
    assert (states(contest)[0], table(contest)[1][0]) == ("final", "6090")
    recorded = results.current_record(team.officer, contest)["proceedings"]["districts"][0]
    assert recorded["settlements"][0]["reason"] == "Checked against the protocol"


def test_zero_and_a_dash_differ(contest, team):
    enter(team.clerk1, contest, "North", [5100, 0])
    assert enter(team.clerk2, contest, "North", [5100, None]) == "differs"


def test_a_difference_cannot_be_guessed_or_typed_away(contest, team):
    enter(team.clerk1, contest, "North", [5100, 6000])
    enter(team.clerk2, contest, "North", [5100, 6090])
    for attempt in (
        lambda: enter(team.clerk2, contest, "North", [5100, 6000]),
        lambda: enter(team.clerk1, contest, "North", [5100, 6090]),
        lambda: type_in_grid(team.officer, contest, {("B", "North"): 6090}),
        lambda: import_again(team.officer, contest, {**SMALL, "votes": [[5100, 1], [6090, 1]]}),
    ):
        with pytest.raises(Refused, match="differ"):
            attempt()
    assert states(contest) == ["differs", "empty"]


def test_a_stale_settlement_is_a_conflict(contest, team):
    enter(team.clerk1, contest, "North", [5100, 6000])
    enter(team.clerk2, contest, "North", [5100, 6090])
    opened = contest.revision
    settle(team.admin, contest, "B", 6000)
    with pytest.raises(Conflict):
        differences.clear_protocol(team.officer, contest, north(contest), "Again", opened)


def test_the_grid_and_an_import_together_are_still_one_entry(contest, team):
    type_in_grid(team.officer, contest, {("A", "North"): 5100, ("B", "North"): 6000})
    import_again(team.admin, contest)
    assert states(contest) == ["entered", "entered"]
    assert enter(team.clerk1, contest, "North", [5100, 6000]) == "final"


def test_changing_a_final_district_needs_a_new_second_entry(contest, team, final):
    with pytest.raises(NotAllowed):
        type_in_grid(team.clerk1, contest, {("A", "North"): 1})
    with pytest.raises(Refused, match="tell the returning officer"):
        enter(team.clerk1, contest, "North", [5101, 6000])
    type_in_grid(team.officer, contest, {("A", "North"): 5101})
    type_in_grid(team.officer, contest, {("A", "North"): 5100})
    assert states(contest) == ["entered", "final"]
    assert enter(team.clerk2, contest, "North", [5100, 6000]) == "final"


def test_an_import_reopens_only_the_districts_that_it_changes(contest, team, final):
    import_again(team.officer, contest, {**SMALL, "votes": [[5100, 981], [6000, 4400]]})
    assert states(contest) == ["final", "entered"]


def test_a_new_party_needs_two_entries_too(contest, team, final):
    parties = [*setup_of(contest).parties, PartySetup("C")]
    change_setup(team.officer, contest, parties=parties)
    assert states(contest) == ["partial", "partial"]
    type_in_grid(team.officer, contest, {("C", "South"): 7})
    assert enter(team.clerk2, contest, "North", [5100, 6000, 9]) == "entered"
    assert enter(team.clerk2, contest, "North", [5100, 6000, 9]) == "entered"
    assert enter(team.clerk1, contest, "North", [5100, 6000, 9]) == "final"
    assert states(contest) == ["final", "entered"]


def test_a_clerk_completes_a_district_without_seeing_or_overwriting_its_counts(contest, team):
    type_in_grid(team.officer, contest, {("A", "North"): 5100, ("A", "South"): DOES_NOT_STAND})
    parties = list(contest.parties.all())
    tasks = {d: entry.task_for(team.clerk1, contest, d) for d in contest.districts.all()}
    shown = [task.visible(Lines(district, parties)) for district, task in tasks.items()]
    assert shown == [{}, {str(parties[0].pk): "-"}]
    assert enter(team.clerk1, contest, "North", [5110, 6000]) == "differs"
    settle(team.officer, contest, "A", 5110)
    assert enter(team.clerk1, contest, "North", [5110, 6000]) == "entered"
    assert enter(team.clerk2, contest, "North", [5110, 6000]) == "final"


def test_the_protocol_replaces_an_interim_count_as_first_entry(contest, team):
    import_again(team.officer, contest, not_final=["north"])
    assert states(contest) == ["counting", "entered"]
    assert enter(team.clerk1, contest, "North", [5200, 6100]) == "entered"
    assert enter(team.clerk2, contest, "North", [5200, 6100]) == "final"


def test_a_cleared_district_starts_again(contest, team, final):
    differences.clear_protocol(team.officer, contest, north(contest), "Recount", contest.revision)
    assert enter(team.clerk2, contest, "North", [5000, 6000]) == "entered"
    assert enter(team.clerk1, contest, "North", [5000, 6000]) == "final"


def test_four_eyes_cannot_be_lifted_once_it_has_been_used(contest, team):
    enter(team.clerk1, contest, "North", [5100, 6000])
    with pytest.raises(Refused) as refusal:
        change_setup(team.admin, contest, entry_mode="single")
    assert refusal.value.field == "entry_mode"


def test_switching_four_eyes_on_asks_for_second_entries_and_can_be_undone_at_once():
    contest = make_contest()
    team = make_team(contest)
    change_setup(team.officer, contest, entry_mode="four_eyes")
    assert states(contest) == ["entered", "entered"]
    change_setup(team.officer, contest, entry_mode="single")
    assert states(contest) == ["final", "final"]


def test_renaming_keeps_districts_final(contest, team, final):
    a, b = setup_of(contest).parties
    change_setup(team.officer, contest, parties=[b, replace(a, name="Alpha")])
    assert states(contest) == ["final", "final"]


def test_clerks_see_figures_only_while_all_districts_are_final(contest, team, final):
    assert access.may_see_figures(team.clerk2, contest)
    type_in_grid(team.officer, contest, {("A", "North"): 5101})
    seeing = {name for name, user in vars(team).items() if access.may_see_figures(user, contest)}
    assert seeing == {"admin", "officer", "observer"}
    with pytest.raises(NotAllowed):
        results.current_record(team.clerk2, contest)


@pytest.mark.parametrize("kind", ["parties", "districts"])
def test_swapping_names_needs_a_new_second_entry(contest, team, final, kind):
    first, second = getattr(setup_of(contest), kind)
    swapped = [replace(first, name=second.name), replace(second, name=first.name)]
    change_setup(team.officer, contest, **{kind: swapped})
    assert states(contest) == ["entered", "entered"]
