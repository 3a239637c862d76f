import pytest

from elections.reports import jobs
from elections.workflow.outcome.integrity import check_log
from tests.builders import blank_pdf


@pytest.fixture(autouse=True)
def _log_stays_intact(db):
    """Whatever a test did through the workflow, replaying the log must reproduce the database."""
    yield
    assert check_log().problems == []


@pytest.fixture
def quick_pdf(monkeypatch):
    """Rendering takes seconds; one test of certification does it for real."""
    monkeypatch.setattr(jobs, "wait_for_pdf", blank_pdf)
