"""The import pages and the downloads, as a browser without scripts sends them."""

import hashlib
import html
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from allocation import allocate
from elections.models import Contest, District
from elections.workflow.outcome import snapshot
from tests import builders
from tests.elections.readers.test_other_formats import BAZI
from tests.elections.readers.vote_files import CSV, MANIFEST, assert_as_in_manifest, read
from tests.shared import SHARED, needs_shared

pytestmark = pytest.mark.django_db

UPDATE = "Party,North,South\nSeats,7,5\na,5101,980\nBee,6000,-\n"
STORED = [["5100", "980"], ["6000", "4400"]]


@pytest.fixture
def admin(client):
    client.force_login(builders.make_user("admin", administrator=True))
    return client


def upload(client, content, contest=None, name="votes.csv", **fields):
    address = reverse("election_import", args=[contest.pk]) if contest else reverse("import_new")
    data = content.encode() if isinstance(content, str) else content
    return client.post(address, {"file": SimpleUploadedFile(name, data), **fields})


def send(page, **fields):
    """Send the form of this page, with these fields changed."""
    data = {"shown": page.context.get("shown") or ""}
    for form in filter(None, map(page.context.get, ("form", "names", "details", "rules"))):
        data |= {field.html_name: field.value() for field in form if field.value()}
    return page.client.post(page.request["PATH_INFO"], data | fields)


def text_of(page):
    return html.unescape(page.content.decode())


def test_a_new_election_is_previewed_and_then_created(admin):
    page = upload(admin, CSV, preset="zug")
    assert "29\u202f633" in text_of(page)
    assert not Contest.objects.exists()
    assert send(page, confirm="", name="Council").status_code == 302
    contest = Contest.objects.get()
    assert (contest.name, contest.preset, contest.rules["district_winner"]) == (
        "Council",
        "zug",
        True,
    )
    assert builders.table(contest)[0] == ["15100", "980"]
    source = contest.sources.get()
    assert (source.name, source.sha256) == ("votes.csv", hashlib.sha256(CSV.encode()).hexdigest())


def test_a_question_is_asked_and_its_answer_kept(admin):
    page = upload(admin, CSV.replace("15100", "15.100"))
    assert "“15.100” can be read in two ways" in text_of(page)
    assert "can be read in two ways" in text_of(send(page))
    send(send(page, decimal="comma"), confirm="", preset="uri")
    assert builders.table(Contest.objects.get())[0] == ["15100", "980"]


def test_a_doubtful_line_is_left_out_once_the_official_says_so(admin):
    page = upload(admin, CSV + "Postal votes,800,300\n")
    assert "not parties or districts: Postal votes." in text_of(page)
    send(send(page, doubtful="skip"), confirm="", preset="uri")
    assert [row[0] for row in builders.table(Contest.objects.get())] == ["15100", "6001", "1200"]


def test_a_changed_choice_is_shown_before_it_is_confirmed(admin):
    page = send(
        upload(admin, CSV.replace("980", ""), preset="uri"), confirm="", empty_cells="not-entered"
    )
    assert not Contest.objects.exists()
    send(page, confirm="")
    assert builders.table(Contest.objects.get())[0] == ["15100", ""]


def test_names_are_matched_and_differences_shown(admin):
    contest = builders.make_contest()
    match = {"parties-1": contest.parties.get(name="B").pk}
    page = send(upload(admin, UPDATE, contest), **match)
    assert page.context["differences"] == [
        ("A", "North", "5\u202f100", "5\u202f101"),
        ("B", "South", "4\u202f400", "does not stand"),
    ]
    assert builders.table(contest) == STORED
    send(page, confirm="", accepted=list(page.context["warnings"]))
    assert builders.table(contest) == [["5101", "980"], ["6000", "-"]]


def test_a_stale_preview_is_not_applied(admin):
    contest = builders.make_contest()
    page = upload(admin, UPDATE.replace("Bee", "B"), contest)
    builders.type_in_grid(builders.make_team(contest).officer, contest, {("A", "South"): 999})
    page = send(page, confirm="")
    assert "have changed since the last preview" in text_of(page)
    assert builders.table(contest)[0] == ["5100", "999"]
    assert ("A", "South", "999", "980") in page.context["differences"]


def test_an_impossible_match_changes_nothing(admin):
    contest = builders.make_contest()
    stored = contest.parties.get(name="B").pk
    page = upload(admin, UPDATE + "Sea,1,2\n", contest)
    page = send(page, confirm="", **{"parties-1": stored, "parties-2": stored})
    assert "Both “Bee” and “Sea”" in text_of(page)
    assert builders.table(contest) == STORED


def test_a_file_may_leave_the_rules_alone(admin):
    contest = builders.make_contest({**builders.SMALL, "rules": {"method": "dean"}})
    exported = admin.get(reverse("election_json", args=[contest.pk])).content
    page = upload(admin, exported.replace(b"dean", b"hill"), contest)
    send(send(page, keep_rules="on"), confirm="")
    contest.refresh_from_db()
    assert (contest.rules["method"], contest.sources.count()) == ("dean", 1)


@pytest.mark.parametrize("fields", [{"content": "!!"}, {"content": "eJw="}, {"preset": "nowhere"}])
def test_a_tampered_form_is_refused(admin, fields):
    assert "was not imported" in text_of(send(upload(admin, CSV), confirm="", **fields))
    assert not Contest.objects.exists()


def test_a_table_too_large_for_the_site_points_to_the_command_line(admin):
    rows = ["Party" + "".join(f",D{n}" for n in range(201)), "Seats" + ",1" * 201]
    page = upload(admin, "\n".join(rows + [f"P{n}" + ",5" * 201 for n in range(100)]))
    assert "command" in page.context["faults"][0]


def test_a_clerk_who_enters_blind_gets_no_figure(client):
    contest = builders.make_contest(four_eyes=True)
    client.force_login(builders.make_team(contest).clerk2)
    for name in ("election_import", "election_workbook", "election_json"):
        assert client.get(reverse(name, args=[contest.pk])).status_code == 403
    assert upload(client, UPDATE, contest).status_code == 403
    blank = read(client.get(reverse("election_template", args=[contest.pk])).content)
    assert len(blank.not_entered) == 4


def test_json_is_withheld_while_counts_are_missing(admin):
    contest = builders.make_contest(entered=False)
    assert admin.get(reverse("election_json", args=[contest.pk])).status_code == 302


def test_an_exported_election_imports_again_with_its_lot(admin):
    contest = builders.make_contest(builders.TIED)
    builders.draw_lot(builders.make_team(contest).officer, contest)
    exported = admin.get(reverse("election_workbook", args=[contest.pk]), follow=True)
    send(upload(admin, exported.content, name="result.xlsx"), confirm="")
    copy = Contest.objects.exclude(pk=contest.pk).get()
    assert snapshot.take(copy).election == snapshot.take(contest).election


@pytest.mark.parametrize("name", MANIFEST)
def test_a_reference_file_behaves_as_its_manifest_says(admin, name):
    page = upload(admin, (SHARED / "files" / name).read_bytes(), name=name)
    if "reading" not in page.context:
        assert_as_in_manifest(name, refusal=text_of(page))
        return
    send(page, confirm="", preset="uri")
    assert_as_in_manifest(name, document=snapshot.take(Contest.objects.get()).election.to_dict())


def test_a_plain_table_gets_its_report_in_the_language_of_the_visitor(admin):
    admin.cookies["django_language"] = "de"
    send(upload(admin, CSV), confirm="", preset="uri")
    assert Contest.objects.get().language == "de"


@pytest.mark.parametrize("name", ["votes.csv", "votes.json"])
def test_a_file_without_rules_creates_nothing_until_they_are_chosen(admin, name):
    document = {key: value for key, value in builders.SMALL.items() if key != "rules"}
    page = upload(admin, CSV if name == "votes.csv" else json.dumps(document), name=name)
    assert "Choose a preset" not in text_of(page)
    for fields in ({}, {"preset": ""}):
        page = send(page, confirm="", **fields)
        assert "Choose a preset, or rules of your own" in text_of(page)
    assert not Contest.objects.exists()
    send(page, confirm="", preset="own", **{"own-method": "dean", "own-quorum_district": "5"})
    assert Contest.objects.get().rules == {"method": "dean", "quorum": {"district": "5"}}


def test_a_document_without_rules_leaves_those_of_the_election(admin):
    contest = builders.make_contest(builders.SMALL | {"rules": {"method": "dean"}})
    document = {key: value for key, value in builders.SMALL.items() if key != "rules"}
    send(upload(admin, json.dumps(document), contest, "votes.json"), confirm="")
    contest.refresh_from_db()
    assert (contest.rules["method"], contest.sources.count()) == ("dean", 1)


@pytest.mark.parametrize("is_new", [True, False])
def test_an_unlikely_figure_in_a_file_must_be_accepted(admin, is_new):
    contest = None if is_new else builders.make_contest()
    text = "Party,North,South,East\nSeats,7,5,5\nA,5100,980980,900\nB,6000,4400,4000\n"
    page = send(upload(admin, text, contest), confirm="", preset="aargau" if is_new else "")
    assert "far above what the seats suggest in South (votes: 985\u202f380" in text_of(page)
    assert not District.objects.filter(name="East").exists()
    send(page, confirm="", accepted=list(page.context["warnings"]))
    certification = admin.get(reverse("election_certify", args=[Contest.objects.get().pk]))
    assert "seats: 5). Accepted by admin" in text_of(certification)


@needs_shared
def test_grisons_gets_its_seats_or_a_warning(admin):
    export = (SHARED / "files/onegov-grisons-2022.csv").read_bytes()
    page = send(upload(admin, export), confirm="", preset="own")
    assert not Contest.objects.exists()
    assert "look as if each had as many votes" in text_of(page)
    page = send(page, update="", preset="grisons")
    assert not page.context["rule_warning"] and not page.context["warnings"]
    send(page, confirm="")
    seats = allocate(snapshot.take(Contest.objects.get()).election).upper.seats
    assert sorted(seats)[-3:] == [27, 27, 34]


def test_the_fields_for_own_rules_do_not_touch_those_of_a_file(admin):
    send(upload(admin, BAZI), confirm="")
    assert Contest.objects.get().rules["method"] == "jefferson"
