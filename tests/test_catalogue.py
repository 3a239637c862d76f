"""Every catalogue is complete, Swiss, and compiled."""

import re
import subprocess
from collections import Counter
from functools import cache

import polib
import pytest

from allocation.values.parts import LANGUAGES
from tests.office import ROOT

FOLDER = ROOT / "elections/locale"
# What a program reads in a message: placeholders of Python and of the scripts, and markup.
CODE = re.compile(r"%\(\w+\)[sd]|%%|\{\w+\}|</?\w+>")
each_language = pytest.mark.parametrize("language", LANGUAGES[1:])


@cache
def catalogue(language, folder=FOLDER):
    return polib.pofile(folder / language / "LC_MESSAGES/django.po")


def pairs(language):
    """Each English text with its translation."""
    for entry in catalogue(language):
        if entry.msgid_plural:
            yield entry.msgid, entry.msgstr_plural[0]
            yield entry.msgid_plural, entry.msgstr_plural[1]
        else:
            yield entry.msgid, entry.msgstr


def contents(entries):
    return {(e.msgctxt, e.msgid, e.msgid_plural): e.msgstr or e.msgstr_plural for e in entries}


def test_they_hold_exactly_the_texts_of_the_sources(tmp_path):
    subprocess.run([ROOT / "scripts/translations", tmp_path], check=True)
    for language in LANGUAGES[1:]:
        fresh, kept = contents(catalogue(language, tmp_path)), contents(catalogue(language))
        assert fresh.keys() ^ kept.keys() == set(), "Run scripts/translations"


@each_language
def test_no_entry_is_empty_or_a_guess(language):
    assert [entry.msgid for entry in catalogue(language) if not entry.translated()] == []


@each_language
def test_the_compiled_file_is_up_to_date(language):
    compiled = polib.mofile(str(FOLDER / language / "LC_MESSAGES/django.mo"))
    assert contents(compiled) == contents(catalogue(language))


@each_language
def test_placeholders_and_markup_are_kept(language):
    def code(text):
        return Counter(CODE.findall(text))

    assert [own for english, own in pairs(language) if code(english) != code(own)] == []


@each_language
def test_no_sentence_is_left_in_english(language):
    def words(text):
        return re.findall(r"\b[a-z]{2,}", CODE.sub("", text))

    assert [en for en, own in pairs(language) if en == own and len(words(en)) > 1] == []


@pytest.mark.parametrize(
    ("language", "foreign"),
    [
        *((language, '["„“”]') for language in LANGUAGES[1:]),
        *((language, r"(?<![.0-9])[0-9]+,[0-9]") for language in LANGUAGES[1:]),
        ("de", "ß"),
        ("de", r"\b([Dd]u|[Dd]ein\w*)\b"),
        (
            "de",
            r"\bPartei(en)?\b|[Ee]rwahr|[Zz]ertifiz|[Uu]nentschieden|[Bb]eglaubig|\bBericht(e?s)?\b",
        ),
    ],
)
def test_usage_is_swiss_and_uniform(language, foreign):
    assert [own for _, own in pairs(language) if re.search(foreign, own)] == []
