"""Deliveries and unknown tables on the import pages, and the second opinion."""

import copy

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elections.models import AuditEntry, Contest, LastImport
from elections.workflow.outcome.integrity import check_log
from tests import builders
from tests.deliveries import BIRTH, delivery_of
from tests.elections.analysis.test_second_opinion import TABLE
from tests.elections.reports.reading import pages_of
from tests.elections.views.test_imports import admin, send, text_of, upload

__all__ = ["admin"]
pytestmark = pytest.mark.django_db

UNKNOWN = "ZONA,SIGLA,CIFRA\nNorth,A,{}\nNorth,B,6000\nSouth,A,980\nSouth,B,4400\n"
ROLES = {"column-1": "district", "column-2": "party", "column-3": "votes"}
BY_ORDER = builders.DETAILED | {
    "rules": builders.DETAILED["rules"] | {"candidate_ties": "list_order"}
}


def files(*contents):
    return [SimpleUploadedFile(f"{n}.xml", content) for n, content in enumerate(contents)]


def test_an_unknown_table_takes_the_elections_seats_and_its_choices_are_remembered(admin):
    contest = builders.make_contest(entered=False)
    page = upload(admin, UNKNOWN.format(5100), contest)
    assert "SIGLA" in text_of(page) and "What each column is" in text_of(page)
    assert send(send(page, **ROLES), confirm="").status_code == 302
    assert builders.table(contest) == [["5100", "980"], ["6000", "4400"]]

    page = upload(admin, UNKNOWN.format(5101), contest)
    assert "choices made for the last one" in text_of(page)
    assert send(page, confirm="").status_code == 302
    assert builders.table(contest)[0] == ["5101", "980"]
    page = upload(admin, "Party,North,South\nA,5102,980\nB,6000,4400\n", contest)
    assert "choices made for the last one" not in text_of(page)
    assert "1 stored figure will be replaced" in text_of(page)


def test_the_preview_offers_to_change_a_guess(admin):
    page = upload(admin, "Party,North,Old\nSeats,7,5\nA,5100,980\nB,6000,4400\n", preset="uri")
    page = send(send(page, columns=""), **{"column-3": "skip"})
    assert [district.name for district in page.context["reading"].election.districts] == ["North"]


def test_a_later_result_delivery_updates_the_election(admin):
    early = copy.deepcopy(BY_ORDER)
    hill, lake = early["communes"]
    lake["counted"] = False
    for row, votes in zip(early["votes"], hill["votes"], strict=True):
        row[0] = votes
    for candidate, votes in zip(early["candidates"], hill["candidate_votes"], strict=False):
        candidate["votes"] = votes
    information, result = delivery_of(early, states_result=False)
    page = admin.post(reverse("import_new"), {"file": files(information), "preset": "nidwalden"})
    assert "electionResultDelivery" in text_of(page)
    carried = {field.name: field.value() for field in page.context["half"] if field.value()}
    page = admin.post(reverse("import_new"), carried | {"file": files(result)})
    group = page.context["form"].parts()["group"][1]
    assert "cannot have two lists" in text_of(send(page, confirm="", **{group.name: "A"}))
    assert not Contest.objects.exists()
    assert send(send(page, **{group.name: "Bee"}), confirm="").status_code == 302
    contest = Contest.objects.get()
    assert (builders.states(contest)[1], contest.sources.count()) == ("final", 2)

    page = upload(admin, delivery_of(BY_ORDER)[1], contest, "later.xml")
    assert send(page, confirm="").status_code == 302
    assert [party.name for party in contest.parties.all()] == ["A", "Bee"]
    assert builders.table(contest) == [["2000", "300"], ["1000", "500"]]
    assert builders.states(contest) == ["final", "final"]
    certification = text_of(admin.get(reverse("election_certify", args=[contest.pk])))
    assert "All 5 seats and all 5 elected agree." in certification
    stored = [LastImport.objects.get().text, *AuditEntry.objects.values_list("content", flat=True)]
    assert BIRTH not in "".join(stored) and not check_log().problems


def test_a_difference_is_shown_before_certifying_and_survives_a_rename(admin):
    contest = builders.make_contest(entered=False)
    assert send(upload(admin, TABLE.format(4, 1, 3, 4), contest), confirm="").status_code == 302
    contest.parties.filter(name="A").update(name="Renamed")
    page = text_of(admin.get(reverse("election_certify", args=[contest.pk])))
    assert "states another result" in page and "Renamed in North" in page


def test_a_second_opinion_stores_nothing_and_gives_a_pdf(client):
    client.force_login(builders.make_user("outsider"))
    halves = delivery_of(BY_ORDER, is_test=True)
    page = client.post(reverse("opinion"), {"file": files(*halves)})
    assert "Choose those that apply" in text_of(page) and "Test delivery" in text_of(page)
    page = send(page, preset="nidwalden")
    assert "All 5 seats and all 5 elected agree." in text_of(page)
    pdf = builders.arrival(client.get(send(page, pdf="").url)).content
    assert "TEST DELIVERY" in pages_of(pdf)[0] and "all 5 elected agree" in pages_of(pdf)[0]
    assert not Contest.objects.exists() and not AuditEntry.objects.exists()
    assert client.get(reverse("opinion_pdf") + "?for=x").status_code == 404


def test_a_table_without_a_result_leads_to_its_columns(admin):
    file = SimpleUploadedFile("v.csv", b"Party,North\nSeats,7\nA,5100\nB,6000\n")
    page = text_of(admin.post(reverse("opinion"), {"file": file}))
    assert "states no result" in page and "Say which column holds the seats won" in page
