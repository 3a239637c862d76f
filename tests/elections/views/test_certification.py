"""The certification pages over HTTP."""

import threading

import pytest
from django.urls import reverse

from elections.reports import jobs
from elections.workflow.changes import drafts
from elections.workflow.counting import differences
from tests.builders import (
    SMALL,
    TIED,
    TIED_OUTCOME,
    arrival,
    blank_pdf,
    enter,
    make_contest,
    make_team,
)

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def _quick_pdf(monkeypatch):
    """The browser test renders real ones."""
    monkeypatch.setattr(jobs, "wait_for_pdf", blank_pdf)


class Office:
    def __init__(self, client, document=SMALL, **options):
        self.client, self.contest = client, make_contest(document, **options)
        self.team = make_team(self.contest)
        self.url = reverse("election_certify", args=[self.contest.pk])
        self.sign_in("officer")

    def sign_in(self, who):
        self.client.force_login(getattr(self.team, who))

    def send(self, url="", **data):
        self.contest.refresh_from_db()
        data = {"revision": self.contest.revision, "checked": "on"} | data
        return arrival(self.client.post(self.url + url, data, follow=True))

    def version(self, number):
        return self.client.get(reverse("election_version", args=[self.contest.pk, number]))


@pytest.mark.parametrize(
    ("document", "entered", "cause"),
    [
        (SMALL, False, "2 districts are not final"),
        (TIED, True, "A tie is open"),
        (TIED | {"rules": {"method": "adams"}}, True, "No allocation satisfies the rules"),
    ],
)
def test_what_blocks_certification_is_named(client, document, entered, cause):
    office = Office(client, document, entered=entered)
    page = client.get(office.url).text
    assert cause in page
    assert 'id="certify"' not in page
    assert cause in office.send().text
    assert not office.contest.versions.exists()


def test_certifying_needs_the_tick_an_officer_and_a_fresh_page(client):
    office = Office(client)
    assert "Tick the box" in office.send(checked="").text
    assert "was changed after you opened this page" in office.send(revision=0).text
    office.sign_in("clerk1")
    assert office.send().status_code == 403
    assert "No certification is awaiting" in office.send(confirm=1).text
    assert not office.contest.versions.exists()
    office.sign_in("officer")
    assert "Version 1 is certified." in office.send().text
    office.send()
    assert office.contest.versions.count() == 1
    assert office.version(2).status_code == 404


def test_a_failed_rendering_certifies_nothing(client, monkeypatch):
    def fail(record):
        raise jobs.RenderingFailed("The disk is full.")

    monkeypatch.setattr(jobs, "wait_for_pdf", fail)
    office = Office(client)
    assert "The disk is full." in office.send().text
    assert not office.contest.versions.exists()


def test_under_four_eyes_a_second_person_confirms(client):
    office = Office(client, four_eyes=True)
    enter(office.team.clerk1, office.contest, "North", [5100, 6000])
    enter(office.team.clerk1, office.contest, "South", [980, 4400])
    assert "Certified by officer" in office.send().text
    assert office.send(confirm=1).status_code == 403
    assert "Certify the result" in office.send("withdraw/").text
    office.send()
    office.sign_in("clerk2")
    assert office.send(confirm=1).context["confirmed"].startswith("clerk2")
    log = client.get(reverse("election_audit", args=[office.contest.pk])).text
    assert "officer certified the result, for a second person to confirm." in log
    assert "clerk2 confirmed version 1, certified by officer." in log
    assert "clerk2 certified" not in log


def test_no_request_waits_while_the_pdf_is_made(client, monkeypatch):
    go = threading.Event()
    monkeypatch.setattr(jobs, "wait_for_pdf", lambda record: go.wait(60) and blank_pdf(record))
    office = Office(client)
    form = {"revision": office.contest.revision, "checked": "on"}
    for _click in range(2):
        progress = client.post(office.url, form, follow=True)
    assert progress.status_code == 202 and not office.contest.versions.exists()
    go.set()
    assert "Version 1 is certified." in arrival(progress).text
    assert office.contest.versions.count() == 1


def test_a_change_while_the_pdf_is_made_is_shown(client, monkeypatch):
    go = threading.Event()
    monkeypatch.setattr(jobs, "wait_for_pdf", lambda record: go.wait(60) and blank_pdf(record))
    office = Office(client)
    form = {"revision": office.contest.revision, "checked": "on"}
    progress = client.post(office.url, form, follow=True)
    enter(office.team.clerk1, office.contest, "North", [5101, 6000])
    go.set()
    assert "was changed after you opened this page" in arrival(progress).text
    assert not office.contest.versions.exists()


def test_a_correction_has_a_reason_and_shows_what_changed(client):
    office = Office(client)
    office.send()
    assert "Give a reason" in office.send("correction/").text
    office.send("correction/", reason="A slip")
    assert "The correction is cancelled" in office.send("correction/cancel/").text
    office.send("correction/", reason="<b>Recount</b>")
    enter(office.team.clerk1, office.contest, "North", [5101, 6000])
    change = ["Votes", "A in North", "5\u202f100", "5\u202f101"]
    assert client.get(office.url).context["changes"]["rows"] == [change]
    assert "Certify the correction instead" in office.send("correction/cancel/").text
    assert "Superseded" not in office.version(1).text
    assert office.send().context["changes"]["rows"] == [change]
    old = office.version(1)
    assert "Superseded" in old.text
    assert "&lt;b&gt;Recount" in old.text
    assert old.context["summary"]["votes"] == 16480


def test_unsaved_figures_are_pointed_out(client):
    office = Office(client)
    assert "typed but not saved" not in client.get(office.url).text
    north = office.contest.districts.first()
    drafts.save_draft(office.team.clerk1, office.contest, north, {"typed": {}}, 0)
    assert "Ask: clerk1." in client.get(office.url).text


def test_a_stray_decimal_is_pointed_out(client):
    office = Office(client, SMALL | {"votes": [[5100, "9.80"], [6000, 4400]]})
    assert "may be slips: A in South." in client.get(office.url).text


def test_a_lot_from_a_file_is_pointed_out(client):
    office = Office(client, TIED | {"lots": [{"stage": "lists", "drawn": TIED_OUTCOME}]})
    assert "no witnesses on record" in client.get(office.url).text


def test_settling_ones_own_entry_is_pointed_out(client):
    office = Office(client, four_eyes=True)
    contest, team = office.contest, office.team
    enter(team.clerk1, contest, "North", [5100, 6001])
    enter(team.clerk1, contest, "South", [980, 4400])
    figures = {contest.parties.get(name="B").pk: 6000}
    north = contest.districts.get(name="North")
    differences.settle(team.admin, contest, north, figures, "The protocol", contest.revision)
    assert "also made the first entry in North." in client.get(office.url).text
