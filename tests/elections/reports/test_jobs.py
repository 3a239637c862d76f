import pytest

from elections.records import sealed
from elections.reports import jobs
from elections.reports.spare import Spare
from tests.elections.reports import cases

pytestmark = pytest.mark.worker
BODY = "elections.reports.tasks.body"


def test_what_was_made_once_needs_no_second_process(monkeypatch):
    record = cases.record_of(cases.PLAIN | {"name": "Kept"})
    first = jobs.request_task(record, BODY, wait=None).content
    monkeypatch.setattr("sys.executable", "absent-python")
    assert b"Kept" in first and jobs.request_task(record, BODY, wait=0).content == first
    assert jobs.kept_record(record["digest"]) == record


def test_a_refusal_reaches_the_site_in_words():
    record = sealed({"language": "en", "election": {"parties": [0] * 200, "districts": [0] * 200}})
    with pytest.raises(jobs.RenderingFailed, match=r"^A PDF holds at most"):
        jobs.wait_for_pdf(record)


def test_work_that_nobody_asks_after_is_dropped(monkeypatch):
    monkeypatch.setattr(jobs, "ABANDONED_AFTER_SECONDS", -1)
    job = jobs.request_task(cases.record_of(cases.PLAIN | {"name": "Dropped"}), BODY, wait=0)
    assert job.finished.wait(600) and (job.content, job.error) == (None, None)


def test_a_process_that_waits_ready_does_the_next_job(monkeypatch):
    monkeypatch.setattr(jobs, "_spare", spare := Spare())
    spare.keep_warm()
    ready = spare._waiting
    content = jobs.request_task(
        cases.record_of(cases.PLAIN | {"name": "Warm"}), BODY, wait=None
    ).content
    assert b"Warm" in content and ready.returncode == 0
    with spare.take() as following:
        following.communicate()
    assert following is not ready and following.returncode == 0
