"""The lots page over HTTP."""

import pytest
from django.urls import reverse

from elections.workflow.outcome import results
from tests.builders import TIED, draw_lot, enter, make_contest, make_team
from tests.shared import shared_election

pytestmark = pytest.mark.django_db

MINUTES = {
    "date": "2024-03-03",
    "time": "21.05",
    "manner": "Slips from an urn",
    "drawn_by": "Returning officer",
    "witnesses": "Witness 1\r\n\r\nWitness 2",
}


def election(votes, seats):
    return TIED | {
        "parties": [{"name": f"P{number}"} for number in range(len(votes))],
        "districts": [{"name": f"D{number}", "seats": each} for number, each in enumerate(seats)],
        "votes": votes,
    }


def all_equal(size):
    return election([[100] * size] * size, [1] * size)


class Office:
    def __init__(self, client, document, who="officer"):
        self.client, self.contest = client, make_contest(document)
        self.team = make_team(self.contest)
        client.force_login(getattr(self.team, who))
        self.url = reverse("election_lots", args=[self.contest.pk])

    def open(self):
        return self.client.get(self.url)

    def send(self, page, url="", **data):
        shown = {"revision": page.context["contest"].revision, "drawn": page.context["mark"]}
        return self.client.post(self.url + url, shown | data, follow=True)

    def record(self, page, *outcomes, **minutes):
        chosen = {f"outcome-{index}": outcome for index, outcome in enumerate(outcomes)}
        return self.send(page, **chosen, **MINUTES | minutes)

    @property
    def result(self):
        return results.current_result(self.team.officer, self.contest)[1]


def test_a_lot_is_recorded_with_its_minutes(client):
    office = Office(client, TIED)
    page = office.record(office.open(), 1)
    assert office.result.seats == ((0, 1), (1, 0))
    assert "03.03.2024, 21:05" in page.text
    assert office.contest.lots.get().witnesses == ["Witness 1", "Witness 2"]


@pytest.mark.parametrize(
    ("outcomes", "minutes", "field"),
    [
        ([], {}, "outcome-0"),
        ([2], {}, "outcome-0"),
        ([0], {"witnesses": "returning officer"}, "witnesses"),
        ([0], {"date": "2999-01-01"}, "time"),
        ([0], {"time": "25:00"}, "time"),
        ([0], {"manner": ""}, "manner"),
    ],
)
def test_an_invalid_outcome_or_poor_minutes_are_refused(client, outcomes, minutes, field):
    office = Office(client, TIED)
    page = office.record(office.open(), *outcomes, **minutes)
    assert list(page.context["form"].errors) == [field]
    assert not office.contest.lots.exists()


def test_an_outcome_from_a_stale_page_is_refused_and_must_be_chosen_again(client):
    office = Office(client, TIED)
    stale = office.open()
    for district in ("North", "South"):
        enter(office.team.clerk1, office.contest, district, [101, 101])
    page = office.record(stale, 0)
    assert "was changed after you opened this page" in page.text
    assert " checked" not in page.text
    assert "Slips from an urn" in page.text
    enter(office.team.clerk1, office.contest, "North", [102, 101])
    assert "Nothing was recorded" in office.record(page, 0).text
    assert not office.contest.lots.exists()


def test_a_change_of_figures_leaves_the_lot_void_and_the_tie_open(client):
    office = Office(client, TIED)
    draw_lot(office.team.officer, office.contest)
    for district in ("North", "South"):
        enter(office.team.clerk1, office.contest, district, [101, 101])
    page = office.open().text
    assert "A lot is never carried over" in page
    assert "Record the lot" in page
    assert " checked" not in page


def test_independent_groups_are_drawn_apart(client):
    pair, other = [100, 100, None, None], [None, None, 100, 100]
    office = Office(client, election([pair, pair, other, other], [1] * 4))
    page = office.open()
    assert [len(outcomes) for _, outcomes in page.context["groups"]] == [2, 2]
    office.record(page, 0, 1)
    assert [row.index(1) for row in office.result.seats] == [0, 1, 3, 2]


def test_a_lot_between_parties_may_open_a_tie_between_lists(client):
    office = Office(client, election([[100, 100]] * 3, [1, 1]))
    page = office.open()
    assert page.context["tie"]["stage"] == "parties"
    page = office.record(page, 2)
    assert "has a tie of its own" in page.text
    assert page.context["tie"]["stage"] == "lists"
    office.record(page, 0)
    assert office.result.seats == ((0, 0), (1, 0), (0, 1))


def test_an_observer_sees_the_outcomes_but_no_form(client):
    page = Office(client, TIED, "observer").open().text
    assert "A in North; B in South" in page
    assert "Record the lot" not in page


def test_thirty_equal_parties_in_thirty_districts_can_be_drawn(client):
    office = Office(client, all_equal(30))
    page = office.open()
    for left in range(30, 1, -1):
        assert len(page.context["choices"]) == left
        page = office.send(page, "draw/", choice=left - 1)
    office.record(page)
    assert [row.index(1) for row in office.result.seats] == list(range(29, -1, -1))


def test_a_draw_refuses_a_repeated_step_an_early_end_and_a_changed_election(client):
    office = Office(client, all_equal(5))
    first = office.open()
    second = office.send(first, "draw/", choice=0)
    assert "The draw has moved on" in office.send(first, "draw/", choice=0).text
    assert "Choose the outcome" in office.send(second, "draw/", choice=4).text
    assert "The draw has moved on" in office.record(second).text
    assert office.open().context["picks"] == [("P0 in D0", True)]
    for district in range(5):
        enter(office.team.clerk1, office.contest, f"D{district}", [101] * 5)
    page = office.open()
    assert "These lots do not count: P0 in D0." in page.text
    assert page.context["picks"] == []
    assert not office.contest.lots.exists()


@pytest.mark.parametrize("name", ["tie-between-parties", "tie-under-hill", "winner-waiver-tie"])
def test_the_reference_ties_can_be_decided(client, name):
    office = Office(client, shared_election(name))
    page = office.open()
    assert office.result.status == "tie"
    while page.context["tie"]:
        if page.context["choices"]:
            page = office.send(page, "draw/", choice=0)
        else:
            page = office.record(page, *[0] * len(page.context["groups"]))
            assert "The lot is recorded" in page.text
    assert office.result.status == "decided"
