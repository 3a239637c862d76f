"""No name steers the text around it, and none is printed as a box without a word."""

import io
import re

import pytest
from django.core.management import call_command
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from allocation import Election
from elections.readers.intake import read_election
from elections.reports.lettering import font_warnings
from elections.wording.inert import inert, inert_html, visible
from elections.writers.text_writers import write_json
from tests import builders

OVERRIDE, MARK = "\u202e", "\u200e"
# For private use, so that no font has it.
GLYPHLESS = "\U0010fffd"
STEERING = builders.SMALL | {
    "name": f"Council{OVERRIDE}",
    "parties": [{"name": f"Alpha{OVERRIDE}"}, {"name": "שלום עולם"}],
    "districts": [{"name": "North\u2067", "seats": 7}, {"name": "South\x1b[31m", "seats": 5}],
}
PAGES = ["result/", "board/", "audit/", "certify/", "report/", "analysis/what-if/"]


def assert_inert(text):
    assert "Alpha" in text and not re.search("[\u202e\u2067\x1b]", text)
    assert text.count("שלום") == text.count(f"{MARK}שלום עולם{MARK}")


def test_markup_and_what_a_form_sends_back_stay_as_they_are():
    kept = f'<input value="A{OVERRIDE}"><textarea>שלום</textarea>'
    assert inert_html(f"{kept}<p>A{OVERRIDE}: 12</p>") == f"{kept}<p>A: 12</p>"
    assert inert(inert("שלום: 12")) == f"{MARK}שלום{MARK}: 12"


@pytest.mark.django_db
@pytest.mark.parametrize("path", PAGES)
def test_a_page_is_not_steered(client, path):
    contest = builders.make_contest(STEERING)
    client.force_login(builders.make_user("admin"))
    page = builders.arrival(client.get(f"/elections/{contest.pk}/{path}")).text
    assert_inert("Alpha" + re.sub("<[^>]*>", " ", page))


def test_the_terminal_and_the_workbook_are_not_steered(tmp_path):
    election = Election.from_dict(STEERING)
    (tmp_path / "in.json").write_bytes(write_json(election))
    printed = io.StringIO()
    call_command("allocate", tmp_path / "in.json", xlsx=tmp_path / "out.xlsx", stdout=printed)
    assert_inert(printed.getvalue())
    assert load_workbook(tmp_path / "out.xlsx").active["A1"].value.startswith("Council: ")
    assert read_election((tmp_path / "out.xlsx").read_bytes(), "out.xlsx").election == election


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        (f"\ufeffAl\u200bpha{OVERRIDE} \x07", "Alpha"),
        ("A\u200dB\u3164", "AB"),
        ("می\u200cخواهم", "می\u200cخواهم"),
        ("Two\nlines", "Two\nlines"),
    ],
)
def test_typed_text_loses_only_what_cannot_be_seen(typed, kept):
    assert visible(typed) == kept


@pytest.mark.django_db
def test_typed_names_lose_invisible_characters_and_stored_ones_keep_them(client):
    contest = builders.make_contest(STEERING)
    client.force_login(builders.make_user("admin"))
    address = reverse("election_setup", args=[contest.pk])
    form = client.get(address).context["form"]
    data = {field.name: field.value() or "" for field in form} | {"name": f"New{OVERRIDE}"}
    for kind, lines in (("party", form.parties), ("district", form.districts)):
        data |= {
            f"{kind}-{key}": [getattr(x, key) for x in lines] for key in ("key", "name", "seats")
        }
    data["party-name"][1] = f"Be\u200bta{OVERRIDE}{GLYPHLESS}"
    page = client.post(address, data, follow=True).text
    contest.refresh_from_db()
    names = [contest.name, *map(str, contest.parties.all())]
    assert names == ["New", f"Alpha{OVERRIDE}", f"Beta{GLYPHLESS}"]
    for text in (page, client.get(reverse("election_certify", args=[contest.pk])).text):
        assert "invisible characters (U+" in text and "has the characters U+10FFFD" in text

    client.post("/people/", {"username": "clerk9", "display_name": f"Clerk{OVERRIDE} 9"})
    assert builders.make_user("clerk9").name == "Clerk 9"


def test_a_character_that_no_font_has_is_named_by_the_command_and_in_the_pdf(tmp_path):
    document = builders.SMALL | {"parties": [{"name": f"A{GLYPHLESS}"}, {"name": "Ωμέγα"}]}
    (tmp_path / "in.json").write_bytes(write_json(Election.from_dict(document)))
    errors, pdf = io.StringIO(), tmp_path / "out.pdf"
    call_command("allocate", tmp_path / "in.json", pdf=pdf, stdout=io.StringIO(), stderr=errors)
    assert "U+10FFFD" in errors.getvalue() and "Ωμέγα" not in errors.getvalue()
    assert "U+10FFFD" in PdfReader(pdf).pages[0].extract_text()
    assert font_warnings(["Zürich", "שלום"]) == []
