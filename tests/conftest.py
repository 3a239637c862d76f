"""What all tests share. tests/settings.py gives them a temporary data folder and a fast hasher."""

import gc
import json
import os
import re
import threading

import hypothesis
import pytest
from django.db import connection, transaction
from django.db.backends.base.operations import BaseDatabaseOperations
from django.utils import translation
from django.utils.module_loading import import_string

from elections.reports import jobs
from tests.shared import SHARED

hypothesis.settings.register_profile(
    "quick",
    max_examples=50,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("quick")

ONE_RENDERING = threading.Lock()
ENGINES = {"sqlite", "postgresql"}
WITHOUT_REFERENCE_DATA = re.compile("reference data is absent|empty parameter set")


def pytest_collection_modifyitems(config, items):
    """A test marked `sqlite` or `postgresql` is selected on that engine only; it is not a skip."""
    foreign = ENGINES - {connection.vendor}
    dropped = [item for item in items if any(map(item.get_closest_marker, foreign))]
    config.hook.pytest_deselected(items=dropped)
    items[:] = [item for item in items if item not in dropped]
    gc.freeze()  # What is loaded by now stays, so no collection need search it.


def pytest_sessionfinish(session):
    """In CI a skipped test fails the run: it would hide a missing tool."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    reasons = [report.longrepr[2] for report in reporter.stats.get("skipped", [])]
    if not SHARED.is_dir():
        # The reference data is no part of the repository, so a bare clone cannot install it.
        reasons = [reason for reason in reasons if not WITHOUT_REFERENCE_DATA.search(reason)]
    if os.environ.get("CI") and reasons and session.exitstatus == 0:
        reporter.write_line("\nNo test may be skipped in CI.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(autouse=True)
def _english():
    """A request in German leaves its language active in the thread."""
    yield
    translation.deactivate()


@pytest.fixture(autouse=True)
def _work_without_a_process(request, monkeypatch):
    """A report's own process takes a second to start. Tests marked `worker` get a real one."""

    def work(job, arguments):
        with ONE_RENDERING:
            return import_string(arguments[0])(json.loads(job.record), lambda percent: None)

    if not request.node.get_closest_marker("worker"):
        monkeypatch.setattr(jobs, "_work", work)


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_triggers():
    """Django empties all tables after a test that commits; the append-only ones refuse that."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def flush_all(operations, statements):
        with transaction.atomic(), connection.cursor() as cursor:
            triggers = []
            if connection.vendor == "postgresql":
                cursor.execute("SET LOCAL session_replication_role = replica")
            else:
                cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
                triggers = cursor.fetchall()
            for name, _ in triggers:
                cursor.execute(f'DROP TRIGGER "{name}"')
            flush(operations, statements)
            for _, definition in triggers:
                cursor.execute(definition)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", flush_all)
        yield
