"""No text escapes translation, and a report is in its election's language."""

import inspect
import io
import re
from html import unescape
from html.parser import HTMLParser

import pytest
from django import forms
from django.contrib.auth import password_validation
from django.core import validators
from django.template import Context, Template
from django.utils import translation
from django.utils.translation import trans_real
from openpyxl import load_workbook
from pypdf import PdfReader

from allocation import Election
from allocation.values.parts import LANGUAGES
from elections.analysis import tasks
from elections.readers.intake import read_election
from elections.reports.html import render_body
from elections.wording import django_texts
from elections.wording.formatting import format_number
from elections.workflow.outcome import certification
from elections.writers.result_workbook import result_workbook
from elections.writers.text_writers import write_csv
from tests import builders
from tests.builders import blank_pdf
from tests.elections import tour
from tests.elections.reports import cases
from tests.office import ROOT

SHOWN_ATTRIBUTES = {"title", "alt", "aria-label", "placeholder"}
UNSHOWN_ELEMENTS = {"script", "style", "code", "kbd", "pre"}
# Names that are the same in any language, and the tests' accounts.
NAMES = {
    "Seatproof",
    "SHA",
    "English",
    "Deutsch",
    "Fran",
    "ais",
    "Italiano",
    "en",
    "fr",
    "it",
    "admin",
    "clerk",
}
CODED = {"status", "stage", "kind"}
FINAL = ["PLAIN", "LIST_LOT", "GUARANTEE", "NO_WINNER", "RANGES"]
UNCERTIFIED = ["LIST_TIE", "PARTY_TIE", "WAIVER_LOT", "UNDER_ADAMS"]


class Words(HTMLParser):
    """The Latin words that a reader of this HTML meets. Digests are no words."""

    def __init__(self, html):
        super().__init__()
        self.found, self.inside = set(), None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.inside = tag if tag in UNSHOWN_ELEMENTS else self.inside
        for name, value in attributes:
            if name in SHOWN_ATTRIBUTES:
                self.handle_data(value or "")

    def handle_endtag(self, tag):
        self.inside = None if tag == self.inside else self.inside

    def handle_data(self, text):
        if not self.inside:
            self.found |= set(re.findall("[A-Za-z]{2,}", re.sub(r"\b[0-9a-f]{4,}\b", "", text)))


def unmarked_words(html):
    return Words(html).found - NAMES


@pytest.fixture
def wordless_german(monkeypatch):
    """German with nothing but the placeholders of each message, so all that shows is unmarked."""
    german = trans_real.translation("de")

    def wordless(text):
        return " ".join(["·", *re.findall(r"%\(\w+\)[sd]|</?code>", text)])

    def gettext(text, real=german.gettext):
        return wordless(real(text)) if german._catalog.get(text) else text

    def ngettext(one, many, count, real=german.ngettext):
        return wordless(real(one, many, count))

    monkeypatch.setattr(german, "gettext", gettext)
    monkeypatch.setattr(german, "ngettext", ngettext)
    with translation.override("de"):
        yield


def test_the_search_finds_text_that_is_not_marked(wordless_german):
    source = '{% load i18n %}<a title="Hint">{% translate "Seats" %} left</a>'
    assert unmarked_words(Template(source).render(Context())) == {"Hint", "left"}


def test_no_template_holds_text_that_is_not_marked():
    marked = r"{% (blocktranslate|comment).*?{% end\1 %}|{%.*?%}|{{.*?}}|{#.*?#}"
    found = {
        str(file.relative_to(ROOT)): words
        for file in (ROOT / "templates").rglob("*.html")
        if (words := unmarked_words(re.sub(marked, " ", file.read_text("utf-8"), flags=re.DOTALL)))
    }
    assert found == {}


def test_no_script_holds_a_sentence():
    sentence = re.compile(r"""["'`][A-Z][a-z]+ [a-z]+[^"'`\n]*["'`]""")
    scripts = [file.read_text("utf-8") for file in (ROOT / "static/js").rglob("*.js")]
    assert scripts and [text for script in scripts for text in sentence.findall(script)] == []


@pytest.mark.django_db
def test_no_page_shows_text_that_is_not_marked(client, wordless_german, monkeypatch):
    # Reports and analyses are made in another process, which has the real catalogue.
    monkeypatch.setattr(certification.jobs, "wait_for_pdf", blank_pdf)
    made_elsewhere = {"election_report", "election_analysis"}
    german = {"Accept-Language": "de"}
    found = {"first": unmarked_words(client.get(tour.first_visit(), headers=german).text)}
    for name, user, address in tour.visits():
        client.force_login(user) if user else client.logout()
        if name not in made_elsewhere:
            found[address] = unmarked_words(client.get(address, headers=german).text)
    laws = {"Gesetz", "ber", "die", "politischen", "Rechte", "Art"}
    assert {address: words - laws for address, words in found.items() if words - laws} == {}


@pytest.mark.parametrize("case", FINAL + UNCERTIFIED)
def test_no_report_or_analysis_shows_text_that_is_not_marked(wordless_german, case):
    document = getattr(cases, case)
    lots = [cases.minutes("lists", "A D1", "B D2")] * (case == "LIST_LOT")
    proceedings = cases.corrected(document, lots) if case in FINAL else None
    record = cases.record_of(document, proceedings, "de")
    html = render_body(record, annex=tasks.annex)
    for part in (tasks.closest_calls, tasks.comparisons):
        html += part(record, lambda percent: None).decode()
    typed = unmarked_words(repr([record["election"]["name"], _texts(record["proceedings"])]))
    assert unmarked_words(html) - typed == set()


def _texts(value):
    """What people typed into the proceedings: all but the values that are codes."""
    if isinstance(value, dict):
        return [_texts(item) for key, item in value.items() if key not in CODED]
    return [_texts(item) for item in value] if isinstance(value, list) else value


def test_the_messages_taken_over_from_django_are_still_its_own():
    modules = (forms.fields, validators, password_validation)
    source = re.sub(r'"\s+"', "", "".join(map(inspect.getsource, modules)))
    texts = [text for text in django_texts.TEXTS if isinstance(text, str)]
    assert [text for text in texts if text not in source] == []


def test_djangos_own_output_is_swiss():
    with translation.override("de"):
        assert Template("{{ x }}").render(Context({"x": 1234.5})) == "1234.5"
        with pytest.raises(forms.ValidationError, match="muss mindestens 0 betragen"):
            forms.IntegerField(min_value=0).clean("-1")


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("language", "viewer", "own", "foreign", "link"),
    [
        ("de", "en", ["Wahlkreis", "5'100"], "District", "Back to the result"),
        ("en", "de", ["District", "5\u202f100"], "Wahlkreis", "Zurück zum Ergebnis"),
    ],
)
def test_a_report_is_in_its_elections_language(client, language, viewer, own, foreign, link):
    contest = builders.make_contest(builders.SMALL | {"language": language})
    admin = builders.make_user("admin")
    client.force_login(admin)

    def get(name):
        address = f"/elections/{contest.pk}/{name}"
        headers = {"Accept-Language": viewer}
        return builders.arrival(client.get(address, headers=headers), headers=headers)

    with translation.override(viewer):
        certification.certify(admin, contest, contest.revision)
    report = get("report/?version=1")
    shown = unescape(report.text)
    assert [word for word in [*own, link] if word not in shown] == [] and foreign not in shown
    pdf = " ".join(p.extract_text() for p in PdfReader(io.BytesIO(get("report.pdf").content)).pages)
    workbook = load_workbook(io.BytesIO(get("result.xlsx").content))
    cells = " ".join(str(value) for sheet in workbook for row in sheet.values for value in row)
    for text in (pdf, cells):
        assert own[0] in text and foreign not in text


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_workbook_imports_again_in_every_language(language):
    document = builders.DETAILED | {"language": language}
    document["candidates"] = [
        c | {"number": "7", "details": "1970"} for c in document["candidates"]
    ]
    record = cases.record_of(document)
    election = Election.from_dict(record["election"])
    with translation.override(language):
        files = {"a.xlsx": result_workbook(record), "b.csv": write_csv(election)[0]}
        assert format_number(1234.5, 1) == ("1\u202f234.5" if language == "en" else "1'234.5")
        assert Template("{{ x }}").render(Context({"x": 0.5})) == "0.5"
    assert read_election(files["a.xlsx"], "a.xlsx").election == election
    assert read_election(files["b.csv"], "b.csv").election.votes == election.votes
