"""The German catalogue is complete, Swiss, and compiled."""

import re
import subprocess
from collections import Counter

import polib
import pytest

from tests.office import ROOT

FOLDER = ROOT / "elections/locale/de/LC_MESSAGES"
CATALOGUE = polib.pofile(FOLDER / "django.po")
# What a program reads in a message: placeholders of Python and of the scripts, and markup.
CODE = re.compile(r"%\(\w+\)[sd]|%%|\{\w+\}|</?\w+>")


def pairs():
    """Each English text with its German."""
    for entry in CATALOGUE:
        if entry.msgid_plural:
            yield entry.msgid, entry.msgstr_plural[0]
            yield entry.msgid_plural, entry.msgstr_plural[1]
        else:
            yield entry.msgid, entry.msgstr


def contents(catalogue):
    return {(e.msgctxt, e.msgid, e.msgid_plural): e.msgstr or e.msgstr_plural for e in catalogue}


def test_it_holds_exactly_the_texts_of_the_sources(tmp_path):
    subprocess.run([ROOT / "scripts/translations", tmp_path], check=True)
    fresh = polib.pofile(tmp_path / "django.po")
    assert contents(fresh).keys() ^ contents(CATALOGUE).keys() == set(), "Run scripts/translations"


def test_no_entry_is_empty_or_a_guess():
    assert [entry.msgid for entry in CATALOGUE if not entry.translated()] == []


def test_the_compiled_file_is_up_to_date():
    assert contents(polib.mofile(str(FOLDER / "django.mo"))) == contents(CATALOGUE)


def test_placeholders_and_markup_are_kept():
    def code(text):
        return Counter(CODE.findall(text))

    assert [german for english, german in pairs() if code(english) != code(german)] == []


def test_no_sentence_is_left_in_english():
    def words(text):
        return re.findall(r"\b[a-z]{2,}", CODE.sub("", text))

    assert [en for en, german in pairs() if en == german and len(words(en)) > 1] == []


@pytest.mark.parametrize(
    "foreign",
    [
        pytest.param("ß", id="sharp s"),
        pytest.param('["„“”]', id="quotation marks"),
        pytest.param(r"(?<![.0-9])[0-9]+,[0-9]", id="comma in a number"),
        pytest.param(r"\b([Dd]u|[Dd]ein\w*)\b", id="familiar address"),
        pytest.param(r"\bPartei(en)?\b|[Ee]rwahr|[Zz]ertifiz|[Uu]nentschieden", id="other terms"),
    ],
)
def test_usage_is_swiss_and_uniform(foreign):
    assert [german for _, german in pairs() if re.search(foreign, german)] == []
