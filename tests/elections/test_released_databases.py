"""Every later release must open the databases in released/ whole. Add to them; never remake one.

Each holds two elections. The first had a tie, a lot and a certified version, then a correction
that voided the lot, and a second version. The second, under four eyes, is in mid-count.
From 0.3.0 on, a third has communes, candidates, a letterhead and a predecessor, and a fourth is its
rehearsal.
"""

import json
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from tests.office import PASSWORD, Office, Visitor

RELEASED = sorted((Path(__file__).parent / "released").glob("*.sqlite3"))
LOG = "SELECT digest FROM elections_auditentry ORDER BY number"
VERSIONS = (
    "SELECT number, pdf, record_text FROM elections_version WHERE contest_id = 1 ORDER BY number"
)

pytestmark = [pytest.mark.sqlite, pytest.mark.parametrize("file", RELEASED, ids=lambda f: f.stem)]


def rows(file, query):
    with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as database:
        return database.execute(query).fetchall()


def test_it_restores_as_a_backup(file, tmp_path):
    office = Office(tmp_path)
    office.run("restore", file)
    office.run("check_audit")
    log = rows(file, LOG)
    assert rows(office.data / "seatproof.sqlite3", LOG)[: len(log)] == log


def test_it_opens_as_a_sites_database_and_work_goes_on(file, tmp_path):
    office = Office(tmp_path)
    office.data.mkdir()
    shutil.copyfile(file, office.data / "seatproof.sqlite3")
    with office.serving() as server:
        officer = Visitor()
        officer.submit(f"{server.address}/sign-in/", username="officer", password=PASSWORD)

        def page(path):
            return officer.get(f"{server.address}/elections/{path}")

        seats = {}
        for number, pdf, record in rows(file, VERSIONS):
            assert page(f"1/report.pdf?version={number}") == pdf
            served = json.loads(page(f"1/record.json?version={number}"))
            assert served == json.loads(record)
            seats[number] = served["result"]["seats"]
            (tmp_path / "certified.pdf").write_bytes(pdf)
            office.run("verify", "certified.pdf")
        assert seats == {1: [[1, 0], [0, 1]], 2: [[0, 1], [1, 0]]}
        assert json.loads(page("1/election.json"))["votes"] == [[99, 100], [101, 100]]
        assert b"Witness 1" in page("1/lots/")
        # The report is rendered in the background, and its page shows progress meanwhile.
        while b"<progress" in (report := page("1/report/?version=1")):
            time.sleep(0.2)
        assert b"Witness 1" in report
        assert b"Recount in North" in page("1/versions/2/")
        differences = page("2/districts/3/differences/").decode().replace("\u202f", "")
        assert "5100" in differences and "5010" in differences

        officer.submit(f"{server.address}/elections/1/certify/correction/", reason="Court ruling")
        assert b"Court ruling" in page("1/audit/")
        for contest, number, pdf in rows(
            file, "SELECT contest_id, number, pdf FROM elections_version"
        ):
            assert page(f"{contest}/report.pdf?version={number}") == pdf
    office.run("check_audit")
