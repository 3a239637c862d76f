"""The command, and the reference files through it."""

import io
import json

import pytest
from django.core.management import CommandError, call_command

from tests.elections.readers.vote_files import (
    CSV,
    MANIFEST,
    assert_as_in_manifest,
    assert_usual,
    read,
)
from tests.shared import SHARED


def convert(*arguments):
    errors = io.StringIO()
    call_command("convert", *map(str, arguments), stderr=errors)
    return errors.getvalue()


@pytest.fixture
def source(tmp_path):
    (tmp_path / "votes.csv").write_text(CSV, "utf-8")
    return tmp_path / "votes.csv"


@pytest.mark.parametrize("suffix", [".json", ".xlsx", ".CSV", ".bazi"])
def test_every_format_is_written(source, suffix):
    target = source.with_name(f"out{suffix}")
    assert "no rules" in convert(source, target)
    assert_usual(read(target.read_bytes()))


def test_a_preset_gives_rules_and_a_warning_names_those_that_are_lost(source):
    assert convert(source, source.with_suffix(".json"), "--preset", "grisons") == ""
    assert json.loads(source.with_suffix(".json").read_bytes())["rules"]["district_winner"]
    assert "quorum" in convert(source.with_suffix(".json"), source.with_suffix(".bazi"))


@pytest.mark.parametrize(
    ("content", "target", "cause"),
    [
        (CSV.replace("980", "1.980"), "out.json", "--decimal comma"),
        (CSV.replace("980", "98O"), "out.json", "98O"),
        (CSV, "out.pdf", ".xlsx"),
        (CSV, "absent/out.json", "No such file"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(source, content, target, cause):
    source.write_text(content, "utf-8")
    with pytest.raises(CommandError, match=cause) as raised:
        convert(source, source.parent / target)
    assert raised.value.returncode == 2
    assert list(source.parent.iterdir()) == [source]


@pytest.mark.parametrize("name", MANIFEST)
def test_a_reference_file_behaves_as_its_manifest_says(name, tmp_path):
    try:
        convert(SHARED / "files" / name, tmp_path / "out.json")
    except CommandError as error:
        assert_as_in_manifest(name, refusal=str(error))
    else:
        assert_as_in_manifest(name, document=json.loads((tmp_path / "out.json").read_bytes()))


def test_a_workbook_does_not_state_rules_that_nobody_chose(source):
    target = source.with_suffix(".xlsx")
    convert(source, target)
    assert not read(target.read_bytes()).names_rules
    convert(source, target, "--method", "webster")
    assert read(target.read_bytes()).names_rules
