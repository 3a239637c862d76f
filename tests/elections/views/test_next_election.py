"""Seats from population, copies, rehearsals, and the election before."""

import io
import json
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from elections.models import Contest, Role
from elections.readers.intake import read_election
from elections.records import Issuer
from elections.workflow.administration import roles
from elections.workflow.counting import imports
from elections.workflow.outcome import certification, integrity, results
from elections.workflow.preparation.letterhead import issuer_of, save_letterhead
from tests import builders
from tests.elections.reports.reading import pages_of, text_of

pytestmark = pytest.mark.django_db


@pytest.fixture
def admin(client):
    user = builders.make_user("admin", administrator=True)
    client.force_login(user)
    return user


def post(client, name, contest, query="", /, **values):
    contest.refresh_from_db()
    address = reverse(name, args=[contest.pk]) + query
    return client.post(address, {"revision": contest.revision, **values})


def seats_of(contest):
    return dict(contest.districts.values_list("name", "seats"))


def test_only_the_seats_that_were_shown_are_taken(client, admin):
    contest = builders.make_contest()
    typed = {"populations": "south\t3 000\nNorth\t6000\nEast\t1000", "total_seats": 20}
    typed |= {"method": "webster", "minimum": 0}
    shown = post(client, "election_population", contest, **typed).context["shown"]
    post(client, "election_population", contest, **typed | {"total_seats": 30}, take=shown)
    assert seats_of(contest) == {"North": 7, "South": 5}
    post(client, "election_population", contest, **typed, take=shown)
    assert seats_of(contest) == {"North": 12, "South": 6, "East": 2}
    assert builders.table(contest)[0] == ["5100", "980", ""]


@pytest.mark.parametrize(
    ("populations", "words"),
    [("North; 5\nSouth; 5", "the same claim"), ("North; 5", "not in the list: South")],
)
def test_a_tie_or_a_missing_district_changes_nothing(client, admin, populations, words):
    contest = builders.make_contest()
    typed = {"populations": populations, "total_seats": 3, "method": "webster", "minimum": 0}
    shown = post(client, "election_population", contest, **typed).context["shown"]
    assert words in post(client, "election_population", contest, **typed, take=shown).text
    assert seats_of(contest) == {"North": 7, "South": 5}


def copied(client, contest, **values):
    post(client, "election_copy", contest, name="Next", **values)
    return Contest.objects.first()


@pytest.mark.parametrize("candidates", ["on", ""])
def test_a_copy_has_the_set_up_and_no_figure(client, admin, candidates):
    bounds = [{"party": "B", "district": "South", "max": 1}]
    original = builders.make_contest(builders.DETAILED | {"list_bounds": bounds})
    save_letterhead(admin, original, Issuer("Chancellery"), original.revision)
    before = builders.table(original)
    copy = copied(client, original, purpose="real", candidates=candidates)
    assert (
        builders.setup_of(copy).document() | {"name": "Detailed"}
        == builders.setup_of(original).document()
    )
    assert (copy.communes.count(), copy.candidates.count()) == (2, 8 * bool(candidates))
    assert not copy.candidates.exclude(party__contest=copy).exists()
    assert results.status_of(copy).code == "empty" and not copy.is_rehearsal
    assert issuer_of(copy).authority == "Chancellery" and builders.table(original) == before
    assert not integrity.check_log().problems


def test_a_rehearsal_is_marked_on_every_page_and_download(client, admin):
    copy = copied(client, builders.make_contest(), purpose="rehearsal")
    builders.enter(admin, copy, "North", [5100, 6000])
    builders.enter(admin, copy, "South", [980, 4400])
    version = certification.certify(admin, copy, copy.revision)
    assert all("REHEARSAL" in page for page in pages_of(bytes(version.pdf)))
    for name in "setup", "grid", "board", "result", "certify", "audit", "people":
        assert ">Rehearsal<" in client.get(reverse(f"election_{name}", args=[copy.pk])).text
    for name in "pdf", "record", "json", "workbook", "template", "publication":
        answer = builders.arrival(client.get(reverse(f"election_{name}", args=[copy.pk])))
        assert "rehearsal" in answer["Content-Disposition"]
        if name in ("workbook", "template"):
            book = load_workbook(io.BytesIO(answer.content))
            assert all("REHEARSAL" in str(next(sheet.values)) for sheet in book)


def test_a_rehearsals_file_stays_one(client, admin):
    real = builders.make_contest(entered=False)
    file = json.dumps(builders.SMALL | {"name": "PROVA: Example"}).encode()
    sent = {"file": SimpleUploadedFile("votes.json", file)}
    page = client.post(reverse("election_import", args=[real.pk]), sent, follow=True).text
    assert "comes from a rehearsal" in page
    election = read_election(file, "votes.json").election
    made = imports.import_new(admin, imports.Upload(election, is_rehearsal=True))
    assert (made.name, made.marked_name) == ("Example", "REHEARSAL: Example")


FORMER = builders.SMALL | {"name": "Former", "parties": [{"name": name} for name in "ACDE"]}
FORMER |= {"votes": [[5000, 1000], [2000, 1000], [1000, 1000], [600, 400]]}


def test_gains_and_losses_follow_the_officers_matching(client, admin):
    former, contest = builders.make_contest(FORMER), builders.make_contest()
    query = f"?previous={former.pk}"
    form = client.get(reverse("election_predecessor", args=[contest.pk]) + query).context["form"]
    a, b = contest.parties.all()
    assert [field.initial for field in form.visible_fields()] == [a.pk, "none", "none", "none"]
    chosen = zip((f.name for f in form.visible_fields()), [a.pk, b.pk, b.pk, "none"], strict=True)
    post(client, "election_predecessor", contest, query, **dict(chosen))
    text = text_of(results.current_record(admin, contest))
    assert "A 4 6 −2 36.89% 50.00% −13.11 B (before: C and D) 8 5 +3 63.11% 41.67% +21.44" in text
    assert "E – 1 −1 – 8.33% −8.33" in text
    assert re.search("C → B", client.get(reverse("election_audit", args=[contest.pk])).text)
    assert not integrity.check_log().problems
    post(client, "election_predecessor", contest, query, remove="1")
    assert "Gains and losses" not in text_of(results.current_record(admin, contest))


def test_an_election_that_one_may_not_see_is_no_predecessor(client, admin):
    former, contest = builders.make_contest(FORMER), builders.make_contest()
    roles.set_role(admin, contest, officer := builders.make_user("officer"), Role.OFFICER)
    client.force_login(officer)
    address = reverse("election_predecessor", args=[contest.pk])
    assert "Former" not in client.get(f"{address}?previous={former.pk}").text


def test_the_lots_tab_appears_with_a_tie(client, admin):
    for document, is_shown in (builders.SMALL, False), (builders.TIED, True):
        contest = builders.make_contest(document)
        page = client.get(reverse("election_result", args=[contest.pk])).text
        assert (">Lots</a>" in page) == is_shown
