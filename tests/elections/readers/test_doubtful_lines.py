"""Figures that are no votes never become a party or a district without a word."""

import re

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from elections.writers.text_writers import write_csv
from tests.elections.readers.test_layouts import BODY, HEAD, LISTS, TURNED, lines
from tests.elections.readers.vote_files import (
    CSV,
    ROWS,
    assert_usual,
    question_of,
    read,
    refusal_of,
    table_of,
    warnings_of,
    workbook,
)

LIST_HEAD = "district,party,votes,seats"


def with_column(heading, *cells):
    """The table with a row per list, and one more column."""
    rows = zip([LIST_HEAD, *LISTS.split("|")], [heading, *cells], strict=True)
    return "|".join(f"{cell},{row}" for row, cell in rows)


@pytest.mark.parametrize(
    "label",
    [
        *("Stimmber.", "Stimberechtigte", "Wähler/innen", "Aventi diritto di voto", "Abstentions"),
        *("davon brieflich", "Rejected papers", "Absolutes Mehr", "Quorum 5%", "PLZ", "Jahr"),
        *("Gültige", "Zusatzstimmen", "Ausgezählte Gemeinden", "Gewählte", "+/-"),
    ],
)
def test_statistics_are_left_out_with_a_warning(label):
    reading = read(f"{CSV}{label},903,411\n")
    assert_usual(reading)
    assert label in warnings_of(reading)


@pytest.mark.parametrize(
    "name",
    [
        *("Einwohnerverein", "Ensemble à Gauche", "Zusammen für Uri", "Freie Wähler"),
        *("Liste für Bürgerbeteiligung", "Population et Santé", "Fair Share", "Stimmrecht"),
    ],
)
def test_a_party_may_have_a_label_s_word_in_its_name(name):
    assert table_of(read(CSV.replace("Blue", name)))[0] == ["Red", "Green", name]


def test_a_district_may_be_called_leer():
    assert table_of(read(CSV.replace("Süd", "Leer")))[1] == [("North", 7), ("Leer", 5)]


DOUBTFUL = {
    "Stibe": f"Party,North,Süd|Stibe,9000,4000|Seats,7,5|{BODY}",
    "Berecht": f"{HEAD}|{BODY}|Total,22301,7332|Berecht,9000,4000",
    "Urne": f"{HEAD}|{BODY}|Stimmberechtigte,9000,4000|Urne,800,300",
    "Postal votes": f"{HEAD}|{BODY}|Postal votes,800,300",
    "Left": f"{HEAD}|Red,15100,980|Green,6001,2345|Left,21101,3325|Blue,1200,4007",
    "Uri": f"{LIST_HEAD}|{LISTS}|Uri,Red,16080,12|Uri,Green,8346,12|Uri,Blue,5207,12",
    "Voti contestati": f"{LIST_HEAD}|{LISTS}|Süd,Voti contestati,8,5",
}


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubtful_line_is_asked_about(name):
    text = lines(DOUBTFUL[name])
    question = question_of(text)
    assert (question.option, f": {name}." in question.text) == ("doubtful", True)
    reading = read(text, doubtful="skip")
    assert_usual(reading)
    assert name in warnings_of(reading)
    assert "doubtful" in reading.open_options


def test_an_answer_or_a_total_confirms_a_doubtful_party():
    text = lines(DOUBTFUL["Left"])
    parties = ["Red", "Green", "Left", "Blue"]
    assert table_of(read(text, doubtful="include"))[0] == parties
    assert table_of(read(text + "Total,43402,10657\n"))[0] == parties


@pytest.mark.parametrize("name", ["Neues Mandat", "Young Voters"])
def test_a_party_that_sounds_like_a_statistic_is_asked_about_but_not_in_our_own_export(name):
    text = CSV.replace("Blue", name)
    assert question_of(text).option == "doubtful"
    exported, _warnings = write_csv(read(text, doubtful="include").election)
    assert table_of(read(exported))[0] == ["Red", "Green", name]


@pytest.mark.parametrize(
    "rows", ["A,900,800,700|B,500,610,420|C,33,44,55|All in,1450,1470,1190", "1,2,3,4|A,90,80,70"]
)
def test_votes_cast_and_column_numbers_are_asked_about(rows):
    assert question_of(lines(f"Party,N,S,W|Seats,1,2,3|{rows}")).option == "doubtful"


def test_a_last_line_after_a_gap_is_pointed_out():
    assert "“Stibe” was read as one party" in warnings_of(read(CSV + "\nStibe,9000,4000\n"))


def test_a_total_under_another_name_is_checked():
    text = lines(f"District,Seats,Red,Green,Blue|{TURNED}|Uri,12,16080,8346,5297")
    assert re.search("E4.*5297.*5207", refusal_of(text))


def test_a_party_that_is_struck_through_is_asked_about():
    data = workbook([*ROWS, ["Grey", 5, 6]], lambda s: setattr(s["A6"], "font", Font(strike=True)))
    assert question_of(data).option == "doubtful"
    assert_usual(read(data, doubtful="skip"))


def test_a_raised_footnote_mark_is_no_digit():
    marked = CellRichText("980", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    assert "980¹" in refusal_of(workbook(change=lambda s: setattr(s["C3"], "value", marked)))


HEADINGS = {
    "footnote marks": f"Party,North,Süd|Sitze1),7,5|{BODY}|Total¹,22301,7332",
    "seats with a remark": f"Party,North,Süd|Sitze (Total 12),7,5|{BODY}",
    "deputies": f"Parti,North,Süd|Députés à élire,7,5|{BODY}|Tous les partis,22301,7332",
    "seats in headings": f'Party,"North\n7 Sitze",Süd [seats: 5]|{BODY}',
    "absolute and percent": "Party,North,,Süd,|,absolut,in %,absolut,in %|Red,15100,68,980,13"
    "|Green,6001,27,2345,32|Blue,1200,5,4007,55|Seats,7,,5,",
    "votes and share": "District,Seats,Red_votes,Red_share,Green_votes,Green_share,Blue_votes"
    "|North,7,15100,68,6001,27,1200|Süd,5,980,13,2345,32,4007",
    "numbers over names": f"Kreis,Sitze,Liste 1,Liste 2,Liste 3|,,Red,Green,Blue|{TURNED}",
    "numbers before names": "Liste,Partei,North,Süd|,Sitze,7,5|Liste 1,Red,15100,980"
    "|Liste 2,Green,6001,2345|Liste 3,Blue,1200,4007",
    "numbers after names": "Partei,Liste,North,Süd|Sitze,,7,5|Red,1,15100,980"
    "|Green,2,6001,2345|Blue,5,1200,4007",
    "lists of cantons": f"Kanton,Partei,Stimmen,AnzahlSitze|{LISTS}",
    "lists with their totals": f"Gemeinde,Partei,Total Stimmen,Mandate|{LISTS}",
    "lists and their parties": with_column("Liste", *"UVWXYZ"),
    "lists and valid votes": with_column("Valid votes", *[22301] * 3, *[7332] * 3),
    "lists closed by totals": f"{LIST_HEAD}|"
    + LISTS.replace("Süd,Red", "Total North,,22301,|Süd,Red")
    + "|Süd,Gültige Stimmen,7332,",
}


@pytest.mark.parametrize("layout", HEADINGS)
def test_headings_as_offices_write_them(layout):
    assert_usual(read(lines(HEADINGS[layout])))


def test_a_list_s_total_beside_its_votes_is_not_passed_over():
    assert "second column" in refusal_of(lines(with_column("Total", *range(20001, 20007))))


def test_old_seats_are_not_taken_for_the_new_ones():
    assert "B3" in refusal_of(lines(f"Party,North,Süd|Sitze 2016,6,6|Sitze neu,7,5|{BODY}"))


def test_a_slip_does_not_make_one_district_two():
    text = lines(f"{LIST_HEAD}|Schattdorf,Red,50,9|Schatdorf,Blue,60,9")
    assert "another spelling" in refusal_of(text)


def test_two_onegov_elections_of_one_title_are_not_added_up():
    head = "election_id,election_title_de_CH,election_mandates,entity_id,list_id,list_name"
    text = lines(f"{head},list_votes|a,Landrat,5,1,1,Red,70|b,Landrat,5,2,1,Red,80")
    assert "Line 3: “Landrat” appears twice" in refusal_of(text)
    assert table_of(read(text.replace("b,", "a,")))[2] == [[150]]


def test_a_onegov_commune_is_not_counted_under_two_spellings():
    head = "election_title_de_CH,election_mandates,entity_id,list_id,list_name,list_votes"
    assert "another spelling" in refusal_of(lines(f"{head}|Zug.,5,1,1,Red,70|Zug,5,1,1,Red,70"))
