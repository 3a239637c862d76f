import io
import json
import subprocess
import sys

import openpyxl
import pytest
from django.core.management import CommandError, call_command

from elections.hosting.folders import RESOURCE_DIR
from elections.records import canonical_json, sealed
from tests.elections.reports import cases


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in a folder that holds the election as in.json; gives status and text."""
    monkeypatch.chdir(tmp_path)

    def run(line, document=cases.PLAIN):
        (tmp_path / "in.json").write_text(json.dumps(document), "utf-8")
        output = io.StringIO()
        try:
            call_command(*line.split(), stdout=output)
        except CommandError as error:
            return error.returncode, str(error)
        except SystemExit as stop:
            return stop.code, output.getvalue()
        return 0, output.getvalue()

    return run


def test_prints_a_seat_table(run):
    status, text = run("allocate in.json")
    rows = [line.split()[:4] for line in text.splitlines()]
    assert status == 0
    assert ["Party", "D1", "D2", "Total"] in rows and ["B", "4", "–", "4"] in rows


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("LIST_LOT", 0, "The lot decided"),
        ("LIST_TIE", 3, "A lot must decide"),
        ("PARTY_TIE", 3, "0+?"),
        ("WAIVER_TIE", 3, "must be waived"),
        ("UNDER_ADAMS", 4, "at least one"),
    ],
)
def test_exit_status_and_a_record_that_verifies(run, name, status, words):
    document = getattr(cases, name)
    found, text = run("allocate in.json --record r.json", document)
    assert found == status and words in " ".join(text.split())
    assert run("verify r.json")[0] == 0
    found, text = run("allocate in.json --json", document)
    assert (found, json.loads(text)) == (status, cases.record_of(document)["result"])


def test_writes_every_file_asked_for(run, tmp_path):
    files = "--pdf r.pdf --html r.html --xlsx r.xlsx --record r.json"
    assert run(f"allocate in.json {files} --preset zug --method jefferson --language de")[0] == 0
    record = json.loads((tmp_path / "r.json").read_bytes())
    rules = record["election"]["rules"]
    assert (record["language"], rules["method"], rules["district_winner"]) == (
        "de",
        "jefferson",
        True,
    )
    assert record["proceedings"]["sources"][0]["name"] == "in.json"
    assert record["digest"][:4] + " " + record["digest"][4:8] in (tmp_path / "r.html").read_text(
        "utf-8"
    )
    assert openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames
    (status, of_pdf), (_, of_record) = run("verify r.pdf"), run("verify r.json")
    assert status == 0 and of_pdf.partition("Pages:")[0] == of_record.partition("Pages:")[0]
    assert "Pages: confirmed\n" in of_pdf and "Pages: not present" in of_record


def test_the_annex_is_added_on_request(run, tmp_path):
    for name, option in ("plain", ""), ("annex", "--annex"):
        assert run(f"allocate in.json --html {name}.html --xlsx {name}.xlsx {option}")[0] == 0
    plain, annexed = (
        (tmp_path / f"{n}.html").read_text("utf-8").lower() for n in ("plain", "annex")
    )
    assert "closest calls" in annexed and "closest calls" not in plain
    plain, annexed = (openpyxl.load_workbook(tmp_path / f"{n}.xlsx") for n in ("plain", "annex"))
    assert set(plain.sheetnames) < set(annexed.sheetnames)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--pdf nowhere/r.pdf", "no folder"),
        ("--pdf .", "is a folder"),
        ("--html in.json", "the file that is read"),
        ("--html r.json", "the file for --html"),
        ("--method nearest", "nearest"),
    ],
)
def test_a_refusal_writes_nothing(run, tmp_path, options, words):
    status, text = run(f"allocate in.json --record r.json {options}")
    assert status == 2 and words in text
    assert [path.name for path in tmp_path.iterdir()] == ["in.json"]


def test_an_invalid_lot_is_bad_input(run):
    document = cases.LIST_TIE | {"lots": [cases.lot("lists", "A D1", "A D2")]}
    assert run("allocate in.json", document)[0] == 2


def test_a_name_cannot_steer_the_terminal(run):
    assert "\x1b" not in run("allocate in.json", cases.PLAIN | {"name": "\x1b[2J"})[1]


def test_verify_tells_a_false_record_from_no_record(run, tmp_path):
    record = cases.record_of(cases.PLAIN)
    record["result"]["seats"][0][0] += 1
    (tmp_path / "r.json").write_bytes(canonical_json(sealed(record)))
    status, text = run("verify r.json")
    assert status == 1 and "A in D1" in text
    assert [run(f"verify {name}")[0] for name in ("in.json", "absent.json", ".")] == [2, 2, 2]


def test_weasyprint_is_loaded_only_for_a_pdf(run, tmp_path):
    run("allocate in.json")
    command = [sys.executable, "-X", "importtime", str(RESOURCE_DIR / "manage.py"), "allocate"]
    done = subprocess.run([*command, "in.json", "--html", "r.html"], capture_output=True, text=True)
    assert done.returncode == 0 and "django" in done.stderr and "weasyprint" not in done.stderr
