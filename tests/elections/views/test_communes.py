"""The pages for communes and candidates, as a browser without scripts sends them."""

import html
import json
import random
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elections.models import Contest
from elections.views.common.protocols import address
from tests import builders
from tests.builders import DETAILED, PAPERS, enter_protocol, protocol_named
from tests.elections.readers.test_communes_and_candidates import with_cells
from tests.elections.views.test_imports import send, upload

pytestmark = pytest.mark.django_db


@pytest.fixture
def admin(client):
    client.force_login(builders.make_user("admin", administrator=True))
    return client


def words(page):
    text = html.unescape(re.sub(r"<[^>]+>", " ", page.text))
    return re.sub(r"\s+", " ", text.replace("\u202f", ""))


def read(client, contest, route, *more):
    return words(client.get(reverse(route, args=[contest.pk, *more])))


def paste(client, contest, kind, text, **more):
    contest.refresh_from_db()
    fields = {"revision": contest.revision, "text": text, **more}
    return client.post(reverse(f"election_{kind}", args=[contest.pk]), fields, follow=True)


def listed(contest):
    return list(
        contest.candidates.order_by("party", "place").values_list(
            "party__name", "place", "name", "details"
        )
    )


def test_a_plain_table_meets_nothing_of_this(admin):
    contest = builders.make_contest()
    pages = [
        read(admin, contest, f"election_{page}")
        for page in ("result", "board", "grid", "lots", "certify")
    ]
    pages.append(read(admin, contest, "district_entry", contest.districts.first().pk))
    assert not re.search("ommune|andidate|allot|urnout|elected", " ".join(pages))


def test_candidates_are_pasted_and_pasting_them_again_adds_none(admin):
    contest = builders.make_contest(entered=False)
    text = "North; A; Candidate 1; 1980, teacher\nnorth; a; Candidate 2\nNorth; B; Candidate 2"
    assert "New: 3" in words(paste(admin, contest, "candidates", text))
    assert "New: 1. Known already: 3" in words(
        paste(admin, contest, "candidates", text + "\nNorth;A;Candidate 3")
    )
    assert listed(contest) == [
        ("A", 1, "Candidate 1", "1980, teacher"),
        ("A", 2, "Candidate 2", ""),
        ("A", 3, "Candidate 3", ""),
        ("B", 1, "Candidate 2", ""),
    ]


def test_a_file_with_headings_loses_its_personal_columns(admin):
    contest = builders.make_contest(builders.SMALL | {"parties": DETAILED["parties"]})
    text = "Geburtsdatum;Vorname;Nachname;Liste;Wahlkreis;Listenplatz;Adresse;Beruf\n"
    text += "01.02.1961;Candidate;Ä;1;South;4;Street 9;teacher\n"
    file = SimpleUploadedFile("list.csv", text.encode("cp1252"))
    assert "not stored: Geburtsdatum, Adresse" in words(
        paste(admin, contest, "candidates", "", file=file)
    )
    assert listed(contest) == [("A", 4, "Candidate Ä", "teacher")]


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("communes", "North;Moor\nEast;Ford", "Line 2, cell A2: “East” is not in the set-up"),
        ("communes", "North;Moor\nNorth;moor", "two communes called"),
        ("communes", "South;Moor", "deletes entered figures (5) of South"),
        ("communes", "", "Either paste"),
        ("candidates", "North;A;Candidate 9;teacher;01.02.1961", "cell E1"),
        ("candidates", "North;A", "name is missing"),
        (
            "candidates",
            "District;Party;Name;Position\nNorth;A;Candidate 9;2",
            "position of “Candidate 2”",
        ),
        (
            "candidates",
            "District;Party;Name;Position\nNorth;A;X;7\nNorth;A;Y;7",
            "both “X” and “Y”",
        ),
    ],
)
def test_a_faulty_list_is_refused_whole_and_stays_in_the_form(admin, kind, text, cause):
    contest = builders.make_contest(DETAILED)
    page = paste(admin, contest, kind, text)
    assert cause in words(page) and html.escape(text) in page.text
    assert (contest.communes.count(), contest.candidates.count()) == (2, 8)


def test_a_mutated_list_never_breaks_the_page(admin):
    chance, contest = random.Random(4), builders.make_contest(entered=False)
    text = (
        "District;Party;Name;Position;Number\nNorth;A;Candidate 1;1;01.01\nSouth;B;Candidate 2;2;x"
    )
    for _ in range(40):
        at, sign = chance.randrange(len(text)), chance.choice([*';\n"\t9\x00²', "", "9" * 30])
        assert (
            paste(admin, contest, "candidates", text[:at] + sign + text[at + 1 :]).status_code
            == 200
        )
    assert contest.candidates.exists()


def test_one_districts_candidates_are_corrected_in_a_table(admin):
    contest = builders.make_contest(DETAILED)
    rows = list(contest.candidates.filter(district__name="South").order_by("pk"))
    fields = {
        "revision": contest.revision,
        "member-id": [row.pk for row in rows],
        "member-party": [row.party_id for row in rows],
        "member-place": [1, 2, 1],
        "member-name": ["Candidate Six", "Candidate 7", "Candidate 8"],
    }
    page = reverse("district_candidates", args=[contest.pk, rows[0].district_id])
    assert admin.post(page, fields).status_code == 302
    assert "1. Candidate 8 260 1. Elected 2. Candidate 7 200 2. Substitute" in read(
        admin, contest, "district_result", 2
    )
    assert "was changed after" in words(admin.post(page, fields))


def filled_sheet(client, protocol, figures):
    blank = client.get(address(protocol, "sheet")).content
    return with_cells(blank, "Protocol", **{f"E{row}": n for row, n in enumerate(figures, 5)})


def send_sheet(client, protocol, content):
    revision = Contest.objects.get().revision
    fields = {"upload": 1, "revision": revision, "sheet": SimpleUploadedFile("hill.xlsx", content)}
    return client.post(address(protocol), fields, follow=True)


def test_uploading_a_communes_sheet_is_its_entry_but_not_twice(client):
    contest = builders.make_contest(DETAILED, four_eyes=True, entered=False)
    team, hill = builders.make_team(contest), protocol_named(contest, "Hill")
    client.force_login(team.clerk1)
    content = filled_sheet(client, hill, PAPERS["Hill"])
    assert "it holds: Hill (North)" in words(
        send_sheet(client, protocol_named(contest, "Lake"), content)
    )
    assert "Hill is saved" in words(send_sheet(client, hill, content))
    client.force_login(team.clerk2)
    assert "This file was the first entry" in words(send_sheet(client, hill, content))
    assert enter_protocol(team.clerk2, contest, "Hill", PAPERS["Hill"]) == "final"
    assert contest.sources.get().name == "hill.xlsx"


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"E18": 51}, "36 too many"),
        ({"E9": None}, "0 if there are none"),
        ({"E9": "35O"}, "cell E9"),
        ({"C9": "Candidate 2"}, "where the set-up now has"),
        ({"B9": 7}, "no such line"),
    ],
)
def test_a_sheet_with_a_slip_is_not_saved(admin, cells, cause):
    hill = protocol_named(builders.make_contest(DETAILED, entered=False), "Hill")
    content = with_cells(filled_sheet(admin, hill, PAPERS["Hill"]), "Protocol", **cells)
    assert cause in words(send_sheet(admin, hill, content))
    hill.refresh_from_db()
    assert hill.state == "empty"


def test_an_import_asks_for_the_reason_of_a_failed_check(admin):
    document = json.loads(json.dumps(DETAILED))
    document["communes"][1]["empty_votes"] = 51
    page = upload(admin, json.dumps(document), name="count.json")
    assert "Lake: The valid ballots hold 1215 votes" in words(page)
    assert send(page, confirm="").status_code == 200
    token = page.context["failed"].token
    assert send(page, confirm="", failed_checks=token, excuse="So on the paper").status_code == 302
    assert "So on the paper" in read(admin, Contest.objects.get(), "election_result")


def test_while_the_count_runs_the_result_shows_what_is_in(admin):
    quorum = {"rules": DETAILED["rules"] | {"quorum": {"overall": "35"}}}
    contest = builders.make_contest(DETAILED | quorum, entered=False)
    user = builders.make_user("admin")
    enter_protocol(user, contest, "Hill", PAPERS["Hill"])
    page = read(admin, contest, "election_result")
    for shown in "counted: 1 of 3", "so far: 68.00%", "66.67%", "Below the quorum so far":
        assert shown in page.replace(" :", ":")
    assert "North Not final 1 of 2" in page and "South No figures yet" in page
    assert not re.search("No allocation|are missing|must be filled|Seats by party|a tie", page)
    enter_protocol(user, contest, "South", PAPERS["South"])
    assert "Seats by party" in read(admin, contest, "election_result")
    contest.refresh_from_db()
    assert (
        admin.get(
            reverse("election_result", args=[contest.pk]), {"shown": contest.revision}
        ).status_code
        == 204
    )


def test_an_unfilled_seat_is_stated_with_the_cantons_law(admin):
    contest = builders.make_contest(DETAILED | {"candidates": DETAILED["candidates"][:5]})
    assert "Your law says how it is filled" in read(admin, contest, "election_elected")
    builders.change_setup(builders.make_user("admin"), contest, preset="zug")
    for page in (
        read(admin, contest, "election_elected"),
        read(admin, contest, "district_result", 2),
    ):
        assert "B in South has no candidate for 1 of its seats" in page
        assert "Zug: The seat is filled in a by-election (131.1, § 52f)" in page


def test_a_lot_may_order_equal_substitutes(admin):
    person = {"party": "B", "district": "South", "position": 3, "name": "Candidate 9", "votes": 20}
    candidates = [
        *DETAILED["candidates"][5:],
        person,
        person | {"position": 4, "name": "Candidate 10"},
    ]
    contest = builders.make_contest(DETAILED | {"candidates": candidates, "communes": []})
    lots = reverse("election_lots", args=[contest.pk])
    [(key, names)] = admin.get(lots).context["equals"]
    assert names == "B in South: Candidate 9 and Candidate 10"
    minutes = {"date": "2026-01-01", "time": "20:00", "manner": "Urn", "drawn_by": "Officer"}
    minutes |= {"witnesses": "Witness 1", "revision": contest.revision}
    twice = admin.post(f"{lots}?order={key}", minutes | {"place-1": 4, "place-2": 4})
    assert "drawn already" in words(twice)
    admin.post(f"{lots}?order={key}", minutes | {"place-1": 4, "place-2": 3})
    assert "4. Candidate 10 20 3. Substitute 3. Candidate 9 20 4." in read(
        admin, contest, "district_result", 2
    )


def test_the_invented_example_names_the_elected_in_one_click(admin):
    page = admin.post(reverse("election_example"), {"example": "invented"}, follow=True)
    assert "See all the elected" in page.text
    elected = read(admin, Contest.objects.get(), "election_elected")
    assert len(re.findall(r"Candidate \d+ Party", elected)) == 20


def test_an_unfilled_sheet_is_refused(admin):
    hill = protocol_named(builders.make_contest(DETAILED, entered=False), "Hill")
    content = admin.get(address(hill, "sheet")).content
    assert "holds no figures" in words(send_sheet(admin, hill, content))
