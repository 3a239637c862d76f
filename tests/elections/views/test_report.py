import json
import threading
from functools import partial
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from elections import checker
from elections.records import canonical_json, sealed
from elections.reports import jobs
from elections.workflow.outcome import certification
from tests.builders import arrival, make_contest, make_team, type_in_grid

pytestmark = pytest.mark.django_db


@pytest.fixture
def contest(client):
    contest = make_contest()
    contest.team = make_team(contest)
    client.force_login(contest.team.observer)
    return contest


def certify(contest):
    contest.refresh_from_db()
    return certification.certify(contest.team.officer, contest, contest.revision)


def verdict(client, data):
    return client.post("/verify/", {"file": SimpleUploadedFile("upload", data)}).text


def test_page_download_pdf_and_record_are_of_one_record(client, contest):
    base = f"/elections/{contest.pk}"
    record = json.loads(client.get(f"{base}/record.json").content)
    assert checker.check(record)
    pdf = arrival(client.get(f"{base}/report.pdf"))
    assert checker.read_record(pdf.content) == record
    assert pdf["Content-Disposition"] == 'attachment; filename="example-not-certified.pdf"'
    page, download = (
        arrival(client.get(f"{base}/report/{query}")).text for query in ("", "?download=1")
    )
    assert f"SHA-256 {record['digest'][:4]} " in page
    assert "<style" not in page and "style=" not in page and "/static/css/report.css" in page
    assert "data:font/woff" in download and 'href="/' not in download


def test_a_superseded_version_is_marked_and_its_pdf_unchanged(client, contest):
    first = bytes(certify(contest).pdf)
    assert "byte for byte the PDF of version 1" in verdict(client, first)
    certification.begin_correction(contest.team.officer, contest, "Recount")
    type_in_grid(contest.team.officer, contest, {("A", "North"): 5101})
    second = certify(contest)
    base = f"/elections/{contest.pk}"
    old = client.get(f"{base}/report.pdf?version=1")
    assert old.content == first and "version-1-superseded.pdf" in old["Content-Disposition"]
    assert client.get(f"{base}/report.pdf").content == bytes(second.pdf)
    assert "This version is superseded" in arrival(client.get(f"{base}/report/?version=1")).text
    assert "This version is superseded" in verdict(client, first)
    assert "changed after it was signed" in verdict(client, first + b"\n")
    assert "This site certified this record" in verdict(client, canonical_json(second.record))
    assert [client.get(f"{base}/report/?version={v}").status_code for v in ("3", "x")] == [404] * 2


def test_the_check_of_files_that_were_never_certified(client, contest):
    record = json.loads(client.get(f"/elections/{contest.pk}/record.json").content)
    page = verdict(client, canonical_json(record))
    assert "did not certify this file" in page and "Every quotient is rounded correctly" in page
    record["result"]["seats"][0][0] += 1
    assert "The file is rejected" in verdict(client, canonical_json(sealed(record)))
    assert "neither a Seatproof record" in verdict(client, b"Party;North")
    assert "limit of 20 MB" in verdict(client, b" " * (20 * 2**20 + 1))


def test_the_checker_can_be_downloaded(client, contest):
    assert client.get("/checker.py").content == Path(checker.__file__).read_bytes()


@pytest.mark.parametrize("route", ["report/", "report.pdf", "record.json"])
def test_a_clerk_who_is_to_enter_blind_sees_nothing(client, route):
    contest = make_contest(four_eyes=True)
    client.force_login(make_team(contest).clerk2)
    assert client.get(f"/elections/{contest.pk}/{route}").status_code == 403


def test_progress_leads_to_the_file_although_figures_change_meanwhile(client, contest, monkeypatch):
    go, work = threading.Event(), jobs._work
    monkeypatch.setattr(jobs, "_work", lambda *arguments: go.wait() and work(*arguments))
    type_in_grid(contest.team.officer, contest, {("A", "North"): 5555})
    page = client.get(f"/elections/{contest.pk}/report/?download=1")
    assert page.status_code == 202 and "<progress" in page.text
    type_in_grid(contest.team.officer, contest, {("A", "North"): 5666})
    running = list(jobs._jobs.values())
    go.set()
    assert all(job.finished.wait(600) for job in running)
    ready = client.get(page["Refresh"].partition("url=")[2])
    assert "The report is ready" in ready.text
    assert "5\u202f555" in client.get(ready["Refresh"].partition("url=")[2]).text


@pytest.mark.worker
def test_a_failure_is_said_and_the_next_request_tries_again(client, contest, monkeypatch):
    type_in_grid(contest.team.officer, contest, {("A", "North"): 5777})
    address = f"/elections/{contest.pk}/report/"
    with monkeypatch.context() as patch:
        patch.setattr("sys.executable", "absent-python")
        page = arrival(client.get(address))
    assert page.status_code == 503 and "No figures are lost" in page.text
    assert arrival(client.get(address)).status_code == 200


@pytest.mark.parametrize("route", ["report/", "report.pdf", "result.xlsx?annex=1", "analysis/"])
def test_no_request_waits_for_background_work(client, contest, monkeypatch, route):
    go, waited, wait = threading.Event(), [], threading.Event.wait
    monkeypatch.setattr(jobs, "_work", lambda *arguments: wait(go) and None)
    monkeypatch.setattr(jobs, "_jobs", {})

    class Watched(threading.Event):
        def wait(self, timeout=None):
            waited.append(timeout)
            return wait(self, 0)

    monkeypatch.setattr(jobs, "Job", partial(jobs.Job, finished=Watched()))
    assert "<progress" in client.get(f"/elections/{contest.pk}/{route}").text
    go.set()
    assert set(waited) == {0}


@pytest.mark.worker
def test_a_rendering_that_fails_leaves_nothing_behind(contest, settings):
    before = set(settings.DATA_DIR.rglob("*"))
    job = jobs.request_task({"digest": "0", "language": "en"}, jobs.PDF, wait=None)
    assert "could not be made" in job.error
    assert set(settings.DATA_DIR.rglob("*")) == before
