"""Entry by district over HTTP: the form, its draft, the board, and the officer's part."""

import pytest
from django.urls import reverse

from elections.models import Draft
from tests.builders import enter, make_contest, make_team

pytestmark = pytest.mark.django_db


class Desk:
    """One person's browser, at the districts of one election."""

    def __init__(self, client, contest, user):
        self.client, self.contest = client, contest
        client.force_login(user)
        self.fields = [f"party-{party.pk}" for party in contest.parties.all()]

    def url(self, route="district_entry", district="North"):
        return reverse(route, args=[self.contest.pk, self.district(district).pk])

    def district(self, name="North"):
        return self.contest.districts.get(name=name)

    def stored(self, name="North"):
        figures = self.district(name).figures
        return [figures.get(field.removeprefix("party-")) for field in self.fields]

    def revision(self):
        self.contest.refresh_from_db()
        return self.contest.revision

    def send(self, texts, route="district_entry", district="North", **more):
        data = {"revision": self.revision(), **dict(zip(self.fields, texts, strict=False)), **more}
        return self.client.post(self.url(route, district), data)

    def board(self):
        return self.client.get(reverse("election_board", args=[self.contest.pk])).text


@pytest.fixture
def night(client):
    def begin(who, **options):
        contest = make_contest(**{"entered": False} | options)
        team = make_team(contest)
        return Desk(client, contest, getattr(team, who)), team

    return begin


def test_a_finished_district_leads_to_the_next_and_the_last_to_the_board(night):
    desk, _ = night("clerk1")
    assert desk.send(["5'100", "–"], check_total="5 100").url == desk.url(district="South")
    assert desk.stored() == ["5100", "-"]
    assert desk.send(["0", "4400"], district="South").url.endswith("/board/")
    assert desk.stored("South") == ["0", "4400"]


@pytest.mark.parametrize(
    ("texts", "total", "field", "cause"),
    [
        (["5100", "6O00"], "", 1, "“6O00” is not a count"),
        (["11.471", "6000"], "", 0, "can be read in two ways"),
        (["5100", ""], "", 1, "or a dash if the list does not stand"),
        (["5100", "6000"], "11000", None, "add up to 11\u202f100"),
    ],
)
def test_a_fault_is_shown_at_its_field_and_the_typing_is_kept(night, texts, total, field, cause):
    desk, _ = night("clerk1")
    errors = desk.send(texts, check_total=total).context["form"].errors
    name = "check_total" if field is None else desk.fields[field]
    assert list(errors) == [name]
    assert cause in errors[name][0]
    assert desk.stored() == [None, None]
    form = desk.client.get(desk.url()).context["form"]
    assert [form[name].value() for name in desk.fields] == texts


def test_an_implausible_entry_needs_its_own_acceptance(night):
    desk, _ = night("clerk1")
    assert "No list has any votes" in desk.send(["0", "0"]).text
    assert desk.send(["0", "0"], accepted="high_total").status_code == 200
    assert desk.stored() == [None, None]
    desk.send(["0", "0"], accepted="no_votes")
    assert desk.stored() == ["0", "0"]


def test_the_second_of_two_editors_is_shown_the_difference(night):
    desk, team = night("clerk2")
    opened = desk.revision()
    enter(team.clerk1, desk.contest, "North", [5100, 6000])
    page = desk.send(["5100", "6001"], revision=opened).context
    [(clash, theirs, yours)] = page["clashes"]
    assert (clash.party, clash.by, theirs, yours) == ("B", "clerk1", "6\u202f000", "6\u202f001")
    assert desk.stored() == ["5100", "6000"]
    # Loading the page again is no way round the question.
    assert desk.client.get(desk.url()).context["form"]["revision"].value() == opened
    desk.send(["5100", "6001"], revision=opened, overrule=page["conflict"].revision)
    assert desk.stored() == ["5100", "6001"]


def test_a_second_entry_is_blind(night):
    desk, team = night("clerk2", four_eyes=True)
    enter(team.clerk1, desk.contest, "North", [517, 383], check_total=900)
    form = desk.client.get(desk.url()).context
    assert form["task"].kind == "second"
    assert form["total"] == "0"
    assert not any(form["form"][name].value() for name in [*desk.fields, "check_total"])
    desk.send(["517", "384"])
    assert desk.district().state == "differs"
    assert "the two entries differ" in desk.board()
    assert '<input type="text"' not in desk.client.get(desk.url()).text
    assert desk.client.get(desk.url("district_differences")).status_code == 403


def test_an_entry_that_comes_too_late_is_still_shown(night):
    desk, team = night("clerk2", four_eyes=True)
    enter(team.officer, desk.contest, "North", [5100, 6000])
    enter(team.clerk1, desk.contest, "North", [5100, 6000])
    page = desk.send(["5100", "6'007"]).text
    assert "yours differs" in page
    assert "6&#x27;007" in page


def test_a_draft_answers_with_sum_and_faults_and_ignores_a_delayed_request(night):
    desk, _ = night("clerk1")
    answer = desk.send(["5100", "x"], "district_draft", page="one", sequence=2).json()
    assert answer["total"] == "5\u202f100"
    assert list(answer["errors"]) == [desk.fields[1]]
    desk.send(["5", ""], "district_draft", page="one", sequence=1)
    desk.send([], "district_draft", page="two", sequence=1, claim=1)
    assert Draft.objects.get().content["typed"][desk.fields[0]] == "5100"
    desk.send(["77", ""], "district_draft", page="two", sequence=2)
    assert Draft.objects.get().content["typed"][desk.fields[0]] == "77"
    assert desk.stored() == [None, None]


@pytest.mark.parametrize("bad", [{"revision": "x"}, {"revision": "9" * 30}, {"sequence": "-1"}])
def test_a_malformed_draft_is_refused(night, bad):
    desk, _ = night("clerk1")
    assert desk.send(["1", "2"], "district_draft", **bad).status_code == 400
    assert not Draft.objects.exists()


def test_leaving_frees_a_district_unless_something_was_typed(night):
    desk, _ = night("clerk1")
    desk.send([], "district_draft", page="one", claim=1)
    assert ">clerk1</td>" in desk.board()
    desk.send([], "district_discard", release="an earlier page")
    assert Draft.objects.exists()
    desk.send([], "district_discard", release="one")
    assert ">clerk1</td>" not in desk.board()
    desk.send(["5"], "district_draft", page="two")
    desk.send([], "district_discard", release="two")
    assert "Continue with North" in desk.board()
    desk.send([], "district_discard")
    assert not Draft.objects.exists()


def test_the_next_protocol_is_not_one_that_someone_else_has(night, client):
    desk, team = night("clerk1")
    desk.send([], "district_draft", page="one", claim=1)
    assert "Start with South" in Desk(client, desk.contest, team.clerk2).board()


@pytest.fixture
def differing(night):
    desk, team = night("officer", four_eyes=True)
    enter(team.clerk1, desk.contest, "North", [5100, 6000])
    enter(team.clerk2, desk.contest, "North", [5100, 6600])
    return desk


def settle(desk, choice, other="", reason="Read again", **more):
    other = {desk.fields[1].replace("party", "other"): other}
    choice = {desk.fields[1]: choice}
    return desk.send([], "district_differences", reason=reason, **choice, **other, **more)


def test_the_officer_sees_only_the_differences(differing):
    page = differing.client.get(differing.url("district_differences")).text
    assert "6\u202f000" in page
    assert "6\u202f600" in page
    assert "5\u202f100" not in page
    assert " checked" not in page


@pytest.mark.parametrize(
    ("choice", "other", "right"),
    [
        ("first", "", "6000"),
        ("second", "", "6600"),
        ("other", "6'060", "6060"),
        ("other", "-", "-"),
    ],
)
def test_a_difference_is_settled(differing, choice, other, right):
    settle(differing, choice, other)
    assert differing.stored() == ["5100", right]
    assert differing.district().state == "final"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"choice": ""}, "Choose the figure"),
        ({"choice": "other"}, "Enter the votes"),
        ({"choice": "first", "other": "6060"}, "Keep only one"),
        ({"choice": "first", "reason": " "}, "Give a reason"),
        ({"choice": "first", "revision": 1}, "was changed after you opened this page"),
    ],
)
def test_an_unclear_or_stale_settlement_is_refused(differing, arguments, cause):
    assert cause in settle(differing, **arguments).text
    assert differing.district().state == "differs"


def test_a_district_is_reopened_with_a_reason(night):
    desk, _ = night("officer", entered=True)
    assert "Give a reason" in desk.send([], "district_reopen").text
    assert desk.stored() == ["5100", "6000"]
    desk.send([], "district_reopen", reason="Recount")
    assert desk.district().state == "empty"
