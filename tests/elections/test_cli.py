import json

import pytest

from elections import __version__, cli
from tests.builders import SMALL, TIED
from tests.office import ROOT, Office


@pytest.fixture
def office(tmp_path):
    # File commands must not even look at the database's address.
    return Office(tmp_path, DATABASE_URL="nonsense")


def write(office, name, document):
    (office.folder / name).write_text(json.dumps(document), "utf-8")
    return name


@pytest.mark.parametrize("arguments", [[], ["--help"], ["help"]])
def test_the_overview_lists_seatproofs_commands(office, arguments):
    overview = office.run(*arguments)
    own = {file.stem for file in (ROOT / "elections/management/commands").glob("[a-z]*.py")}
    assert all(f"  {name} " in overview for name in own - {"migrate"})
    assert "startproject" not in overview
    assert not office.data.exists()


def test_version_and_unknown_commands(office):
    assert office.run("--version").strip() == f"Seatproof {__version__}"
    assert "no command 'alocate'" in office.run("alocate", status=2)
    assert not office.data.exists()


@pytest.mark.parametrize("name", [*cli.FILE_COMMANDS, *cli.SITE_COMMANDS])
def test_every_command_explains_itself_and_is_in_the_manual(office, name):
    explanation = office.run(name, "--help", DATABASE_URL="")
    assert explanation.startswith(f"usage: manage.py {name} ")
    assert "--pythonpath" not in explanation
    assert not office.data.exists()
    manual = (ROOT / "docs/commands.md").read_text("utf-8")
    options = {word.strip("[],") for word in explanation.split() if word.lstrip("[")[:2] == "--"}
    assert [word for word in [name, *options - {"--help"}] if word not in manual] == []


def test_file_commands_need_no_data_folder(office):
    office.run("allocate", write(office, "small.json", SMALL), "--record", "record.json")
    office.run("verify", "record.json")
    office.run("convert", "small.json", "small.csv")
    office.run("fit", "small.json")
    assert not office.data.exists()


def test_the_exit_status_tells_the_outcome(office):
    office.run("allocate", write(office, "tied.json", TIED), status=3)
    office.run("allocate", "tied.json", "--method", "adams", status=4)
    office.run("allocate", write(office, "bad.json", SMALL | {"votes": []}), status=2)
    for arguments in (["allocate"], ["fit"], ["verify"], ["convert", "absent.csv"]):
        assert "absent" in office.run(*arguments, "absent.json", status=2)


def test_a_console_without_a_names_letters_still_gets_the_table(office):
    election = write(office, "names.json", SMALL | {"parties": [{"name": "Łódź"}, {"name": "緑"}]})
    assert "North" in office.run("allocate", election, PYTHONIOENCODING="cp850")
    assert "Łódź" in office.run("allocate", election, LC_ALL="C", PYTHONCOERCECLOCALE="0")


def test_a_plain_allocation_loads_neither_networkx_nor_openpyxl(office):
    imported = office.run(
        "allocate", ROOT / "fixtures/zurich-2006.json", PYTHONPROFILEIMPORTTIME="1"
    )
    assert "numpy" in imported and "networkx" not in imported and "openpyxl" not in imported
