import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from tests.builders import SMALL

TABLE = {
    "format": "seatproof-table/1",
    "name": "Example",
    "weights": [[1, 4], [1, 1]],
    "rows": [3, 3],
    "columns": [3, 3],
}


@pytest.fixture
def run(tmp_path):
    def run_fit(content, *options, name="input.json"):
        path, output = tmp_path / name, StringIO()
        path.write_text(content if isinstance(content, str) else json.dumps(content), "utf-8")
        try:
            call_command("fit", str(path), *options, stdout=output, stderr=StringIO())
        except SystemExit as stop:
            return stop.code, output.getvalue()
        except CommandError as error:
            return error.returncode, str(error)
        return 0, output.getvalue()

    return run_fit


@pytest.mark.parametrize("options", [(), ("--epsilon", "1e-7")])
def test_a_table_is_printed_as_json(run, options):
    status, output = run(TABLE, "--json", *options)
    assert status == 0
    assert json.loads(output)["matrix"] == [pytest.approx([1, 2]), pytest.approx([2, 1])]


def test_totals_that_cannot_be_met_show_both_limits(run):
    status, output = run(TABLE | {"weights": [[1, 1], [1, 0]], "rows": [1, 5]})
    assert status == 4
    assert "Limit with the rows fitted" in output
    assert "Block 1: rows 1; columns 0" in output
    assert "Vanishing cells (1): (0, 0)" in output


def test_an_election_in_a_csv_file_has_fair_shares(run):
    status, output = run("Party,North,South\nA,400,100\nB,100,400\nSeats,5,5\n", name="votes.csv")
    assert status == 0
    assert ["A", "4.000000", "1.000000", "5.000000"] in map(str.split, output.splitlines())


def test_an_open_tie_between_parties_is_reported(run):
    tied = SMALL | {"votes": [[5], [5]], "districts": [{"name": "North", "seats": 1}]}
    status, output = run(tied, "--json")
    assert (status, json.loads(output)["matrix"]) == (3, [pytest.approx([0.5])] * 2)


@pytest.mark.parametrize(
    ("content", "options", "named"),
    [
        (TABLE | {"rows": [3]}, (), "rows"),
        (TABLE, ("--epsilon", "0"), "epsilon"),
        (TABLE, ("--method", "adams"), "--method"),
        ('{"format": ', (), "JSON"),
    ],
)
def test_bad_input_is_named(run, content, options, named):
    status, message = run(content, *options)
    assert status == 2
    assert named in message
