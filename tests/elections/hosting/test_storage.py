"""A full disk, and a folder that cannot be written."""

import os
import sqlite3
import stat
import time
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from django.db import OperationalError, connection
from django.urls import reverse

from elections.hosting import folders, idle, storage
from elections.management.arguments import write_bytes
from tests import builders
from tests.office import Office

pytestmark = pytest.mark.django_db
SCRIPT = {"X-Requested-With": "fetch"}


@contextmanager
def failing_writes(code=sqlite3.SQLITE_FULL):
    def execute(execute, statement, *arguments):
        if statement.split()[0] not in ("INSERT", "UPDATE", "DELETE"):
            return execute(statement, *arguments)
        cause = sqlite3.OperationalError("cannot write")
        cause.sqlite_errorcode = code
        raise OperationalError from cause

    with connection.execute_wrapper(execute):
        yield


@pytest.fixture
def contest(client):
    contest = builders.make_contest()
    client.force_login(builders.make_user("admin"))
    return contest


def test_pages_that_only_read_keep_working_all_night(client, contest, monkeypatch):
    client.get("/")
    with failing_writes():
        for minutes, page in enumerate(["result/", "votes/", "board/", "certify/", "report/"], 1):
            now = time.time() + 20 * 60 * minutes
            monkeypatch.setattr(idle, "time", SimpleNamespace(time=lambda now=now: now))
            assert (
                builders.arrival(client.get(f"/elections/{contest.pk}/{page}")).status_code == 200
            )


@pytest.mark.parametrize(
    ("code", "cause"),
    [(sqlite3.SQLITE_FULL, "The disk is full"), (sqlite3.SQLITE_READONLY, "is read-only")],
)
def test_a_save_names_the_cause_and_can_be_sent_again(client, contest, settings, code, cause):
    address = reverse("district_entry", args=[contest.pk, contest.districts.first().pk])
    form = {f"party-{party.pk}": "5555" for party in contest.parties.all()}
    form["revision"] = contest.revision
    with failing_writes(code):
        page, draft = (
            client.post(address, form),
            client.post(f"{address}draft/", form, headers=SCRIPT),
        )
    assert (page.status_code, draft.status_code) == (507, 507)
    for text in (page.text, draft.json()["error"]):
        assert cause in text and str(settings.DATA_DIR) in text
    assert builders.table(contest)[0][0] == "5100"
    client.post(address, dict(page.context["carried"]))
    assert builders.table(contest)[0][0] == "5555"


def test_another_fault_is_not_blamed_on_the_disk(client, contest):
    with failing_writes(sqlite3.SQLITE_CORRUPT), pytest.raises(OperationalError):
        client.post("/people/", {"username": "clerk1", "display_name": "Clerk 1"})


@pytest.mark.sqlite
def test_administrators_are_warned_before(client, contest, monkeypatch):
    monkeypatch.setattr(storage, "free_bytes", lambda: 9000 * 2**20)
    assert "MB are free" not in client.get("/").text
    monkeypatch.setattr(storage, "free_bytes", lambda: 40 * 2**20)
    assert "Only 40 MB are free" in client.get("/").text
    client.force_login(builders.make_team(contest).clerk1)
    assert "MB are free" not in client.get("/").text


def test_serve_names_a_folder_that_it_cannot_write(tmp_path):
    office = Office(tmp_path)
    (office.data / "serving.lock").mkdir(parents=True)
    assert f"The data folder {office.data} " in office.run("serve", "--port", 0, status=2)


def test_a_file_is_made_beside_its_target_and_so_has_the_folders_rights(tmp_path, monkeypatch):
    moves, replace = [], os.replace
    monkeypatch.setattr(os, "replace", lambda *paths: moves.append(paths) or replace(*paths))
    write_bytes(tmp_path / "result.pdf", b"%PDF-")
    (tmp_path / "plain").touch()
    assert [os.path.dirname(source) for source, _target in moves] == [str(tmp_path)]
    assert len({stat.S_IMODE(file.stat().st_mode) for file in tmp_path.iterdir()}) == 1


def test_a_file_that_fails_leaves_nothing_behind(tmp_path):
    with pytest.raises(OSError), folders.replacing(tmp_path / "copy") as draft:
        draft.with_name(f"{draft.name}-journal").touch()
        raise OSError
    assert list(tmp_path.iterdir()) == []
