import io
import json
from random import Random

import pytest
from django.core.management import CommandError, call_command

TABLE = "Gemeinde;Einwohner\nNorth;7'000\nSouth;2,000\nEast;905\nWest;95\nTotal;10000\n"


@pytest.fixture
def run(tmp_path):
    def run(text, *options):
        (tmp_path / "file").write_bytes(text if isinstance(text, bytes) else text.encode())
        output = io.StringIO()
        try:
            call_command("apportion", str(tmp_path / "file"), *options, stdout=output)
        except CommandError as error:
            return error.returncode, str(error)
        except SystemExit as end:
            return end.code, output.getvalue()
        return 0, output.getvalue()

    return run


def test_a_table_takes_the_presets_method(run):
    status, printed = run(TABLE, "--seats", "10", "--preset", "schwyz", "--json")
    assert (status, json.loads(printed)["seats"]) == (0, [6, 2, 1, 1])
    assert "Raised to the minimum: East and West" in run(TABLE, "--seats=10", "--preset=schwyz")[1]
    assert "divisor" in run(TABLE, "--seats", "10", "--method", "hill")[1]


def test_the_exit_status_tells_a_tie_a_contradiction_and_bad_input(run):
    assert run("A;5\nB;5\n", "--seats=1", "--method=webster")[0] == 3
    assert run("A;5\nB;5\n", "--seats=1", "--method=adams")[0] == 4
    assert run(TABLE) == (2, "A table needs --seats N, and either --preset NAME or --method M.")
    status, said = run("A;5\nB;5.5\n", "--seats=1", "--method=adams")
    assert status == 2 and "5.5" in said
    assert run('{"format": "seatproof-election/1"}')[0] == 2


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A;1O0\nB;200\nC;300", "1O0"),
        ("Residents\nGemeinde;Einwohner\nA;n/a\nB;200\nC;300", "n/a"),
        ("Gemeinde;Einwohner\nA;ca. 100\nB;200\nC;300", "ca. 100"),
        ("Gemeinde;Einwohner\nA;\nB;200\nC;300", "one figure"),
        ("A;100\nB;200\nC;50\nCanton;350", "“Canton” is the sum"),
    ],
)
def test_no_row_is_dropped_or_counted_twice_in_silence(run, rows, words):
    status, said = run(rows, "--seats=10", "--preset=zug")
    assert status == 2 and words in said


def test_a_year_in_the_heading_is_no_district(run):
    printed = run("Gemeinde;2024\nA;1000\nB;3000", "--seats=8", "--method=webster", "--json")[1]
    assert json.loads(printed)["seats"] == [2, 6]


def test_the_question_about_the_encoding_can_be_answered(run):
    rows = "Zürich;1000\nKüsnacht;3000".encode("macintosh")
    assert "--encoding macintosh" in run(rows, "--seats=8", "--method=webster")[1]
    assert "Küsnacht" in run(rows, "--seats=8", "--method=webster", "--encoding=macintosh")[1]


def test_a_mutated_table_is_read_or_refused(run):
    random = Random(0)
    for _ in range(150):
        at = random.randrange(len(TABLE))
        text = (
            TABLE[:at] + random.choice(["", ";", "\n", '"', "-", "x", "\0", "{"]) + TABLE[at + 1 :]
        )
        assert run(text, "--seats=10", "--preset=zug")[0] in (0, 2, 3, 4)
