"""The letterhead, the signing key and the publication, as an office uses them."""

import csv
import io
import re
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader

from elections.models import AuditEntry, Contest, SigningKey
from elections.proof.keys import Key, fingerprint, read_certificate
from elections.proof.verdict import judge
from elections.reports import jobs
from elections.workflow.administration import signing
from elections.workflow.outcome import certification, integrity, results
from elections.workflow.outcome.preparing import QUIET_LOOKS, Preparer
from elections.workflow.preparation.contests import delete_contest
from tests import builders
from tests.elections.reports.reading import pages_of

pytestmark = pytest.mark.django_db
LETTERHEAD = {
    "authority": "Canton of the Lakes\nChancellery",
    "appeal": "Appeals go to the <b>court</b> within three days.",
    "signatories": "President\nSecretary\nTeller",
}


@pytest.fixture
def admin(client):
    user = builders.make_user("admin", administrator=True)
    client.force_login(user)
    return user


def picture(kind):
    file = io.BytesIO()
    Image.effect_mandelbrot((900, 1200), (-2, -1.5, 1, 1.5), 50).save(file, kind)
    return SimpleUploadedFile("crest", file.getvalue())


def save_letterhead(client, contest, **values):
    contest.refresh_from_db()
    address = reverse("election_letterhead", args=[contest.pk])
    return client.post(address, {"revision": contest.revision, **values})


def certified(admin, contest):
    contest.refresh_from_db()
    return certification.certify(admin, contest, contest.revision)


def test_the_letterhead_is_printed_logged_and_certified(client, admin):
    contest = builders.make_contest()
    assert save_letterhead(client, contest, **LETTERHEAD, crest=picture("JPEG")).status_code == 302
    save_letterhead(client, contest, **LETTERHEAD, legal_basis="Election Act, § 5")
    pdf = bytes(certified(admin, contest).pdf)
    text = " ".join(" ".join(pages_of(pdf)).split())
    for words in "Canton of the Lakes", "Election Act, § 5", "<b>court</b>", "Secretary", "Teller":
        assert words in text
    assert PdfReader(io.BytesIO(pdf)).pages[0].images[0].image.size == (225, 300)
    assert not judge(pdf).faults and not integrity.check_log().problems
    assert b"is certified" in save_letterhead(client, contest, authority="Other").content
    contest.letterheads.update(crest="")
    assert "Crest" in integrity.check_log().problems[0]


def test_a_crest_that_is_no_picture_saves_nothing(client, admin):
    contest = builders.make_contest()
    for file in picture("GIF"), SimpleUploadedFile("a.png", picture("PNG").read()[:200]):
        assert b"no picture" in save_letterhead(client, contest, **LETTERHEAD, crest=file).content
    assert not contest.letterheads.exists()


def test_an_election_with_a_letterhead_can_be_deleted(client, admin):
    contest = builders.make_contest()
    save_letterhead(client, contest, **LETTERHEAD)
    delete_contest(admin, contest)
    assert not integrity.check_log().problems


def test_the_example_credits_its_source(client, admin):
    result = client.post(reverse("election_example")).url
    contest = Contest.objects.get(pk=re.search("[0-9]+", result)[0])
    pdf = jobs.wait_for_pdf(results.current_record(admin, contest))
    assert "City of Zurich" in pages_of(pdf)[0]


def test_a_change_of_key_is_logged_and_leaves_the_old_certificate(client, admin):
    first = certified(admin, builders.make_contest())
    key = Key.generate("Chancellery")
    for password, status in ("wrong", 200), ("secret", 302):
        sent = {"file": SimpleUploadedFile("k.p12", key.written("secret")), "password": password}
        assert client.post(reverse("signing_key"), sent).status_code == status
    second = certified(admin, builders.make_contest())
    assert not judge(bytes(second.pdf), key.chain[0]).faults
    old = client.get(reverse("certificate", args=[first.record["proceedings"]["signer"]])).content
    assert not judge(bytes(first.pdf), read_certificate(old)).faults
    logged = AuditEntry.objects.filter(kind="key_changed")
    assert len(logged) == 2 and logged[1].data["certificate"] == fingerprint(key.chain[0])
    assert [bool(row.sealed) for row in SigningKey.objects.all()] == [False, True]
    assert b"Chancellery" in client.get(reverse("signing_key")).content


def test_a_key_that_cannot_be_opened_is_announced_and_replaced(admin, settings):
    lost = signing.key_for_certifying(admin)
    settings.SECRET_KEY = "that of another computer"
    assert "cannot be opened" in signing.key_warning()
    signer = certified(admin, builders.make_contest()).record["proceedings"]["signer"]
    assert signer != fingerprint(lost.chain[0]) and not signing.key_warning()


def test_the_publication_stands_alone(client, admin):
    document = builders.DETAILED | {
        "rules": builders.DETAILED["rules"] | {"candidate_ties": "list_order"}
    }
    document["candidates"] = [c | {"name": "=" + c["name"]} for c in document["candidates"]]
    contest = builders.make_contest(document)
    address = reverse("election_publication", args=[contest.pk])
    assert client.get(address).status_code == 302
    version = certified(admin, contest)
    jobs.request_task(version.record, "elections.writers.publication.publication_task", wait=None)
    files = zipfile.ZipFile(io.BytesIO(client.get(address).content))
    assert files.read("report.pdf") == bytes(version.pdf)
    assert not judge(
        files.read("report.pdf"), read_certificate(files.read("certificate.pem"))
    ).faults
    for page in "index.html", "report.html":
        html = files.read(page).decode()
        assert "<script" not in html
        assert set(re.findall(r'(?:href|src)="(?!data:)([^"]+)', html)) <= set(files.namelist())

    def rows(name):
        return list(csv.DictReader(io.StringIO(files.read(name).decode("utf-8-sig"))))

    elected = [row for row in rows("candidates.csv") if row["outcome"] == "elected"]
    assert sum(int(row["seats"]) for row in rows("lists.csv")) == len(elected) > 0
    assert all(row["name"].startswith("'=") for row in elected + rows("commune-candidates.csv"))


def test_the_pdf_is_prepared_once_all_districts_are_final(client, admin):
    preparer = Preparer()
    contest = builders.make_contest(builders.SMALL | {"name": "Prepared ahead"})
    record = results.current_record(admin, contest)
    for _look in range(QUIET_LOOKS + 1):
        assert not jobs.kept_record(record["digest"])
        preparer.look()
    assert jobs.kept_record(record["digest"])
    jobs.wait_for_pdf(record)
    answer = client.get(
        reverse("election_pdf", args=[contest.pk]), headers={"Accept-Language": "de"}
    )
    assert answer.content.startswith(b"%PDF")
