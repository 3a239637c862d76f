"""Tables as people lay them out: read rightly, or refused by name."""

import unicodedata

import pytest

from tests.elections.readers.vote_files import (
    CSV,
    assert_usual,
    question_of,
    read,
    refusal_of,
    table_of,
    warnings_of,
)

BODY = "Red,15100,980|Green,6001,2345|Blue,1200,4007"
HEAD = "Party,North,Süd|Seats,7,5"
TURNED = "North,7,15100,6001,1200|Süd,5,980,2345,4007"
LISTS = (
    "North,Red,15100,7|North,Green,6001,7|North,Blue,1200,7|"
    "Süd,Red,980,5|Süd,Green,2345,5|Süd,Blue,4007,5"
)


def lines(text):
    return text.replace("|", "\n") + "\n"


LAYOUTS = {
    "French": f"PARTI,North,Süd|Nombre de sièges,7,5|{BODY}",
    "Italian": f"Lista,North,Süd|{BODY}|Totale,22301,7332|Seggi,7,5",
    "German": f"Listengruppe,North,Süd|Zu vergebende Mandate,7,5|{BODY}|Summe,22301,7332",
    "corner names both": f"Partei / Wahlkreis,North,Süd|Sitze,7,5|{BODY}",
    "corner names the headings": f"Wahlkreis,North,Süd|Sitze,7,5|{BODY}",
    "unknown corner": f"Wahl 2020,North,Süd|Sitze,7,5|{BODY}",
    "seats above": f"Seats,7,5|Party,North,Süd|{BODY}",
    "seats with their unit": f"Party,North,Süd|Seats,7 seats,5 seats|{BODY}",
    "seats in the headings": f"Party,North (7 Sitze),Süd (5 Sitze)|{BODY}",
    "seats unlabelled, last": f",North,Süd|{BODY}|,7,5",
    "seats unlabelled, first": f",North,Süd|,7,5|{BODY}",
    "seats and total unlabelled": f",North,Süd|{BODY}|,22301,7332|,7,5",
    "titles and notes": f"Election|Year,2020||{HEAD}||{BODY}||Source: office|Stand,8.3.2020",
    "note right below": f"{HEAD}|{BODY}|Provisional figures",
    "note with a remark": f"{HEAD}|{BODY}||Checked by,Witness 1",
    "title in every cell": f",Districts,Districts|{HEAD}|{BODY}",
    "district numbers above": f"District no.,1,2|{HEAD}|{BODY}",
    "headings in two rows": f"Partei,Wahlkreis,|,North,Süd|Sitze,7,5|{BODY}",
    "units": f"Party,North,Süd|,Votes,Votes|Seats,7,5|{BODY}",
    "repeated headings": f"{HEAD}|Red,15100,980|Party,North,Süd|Green,6001,2345|Blue,1200,4007",
    "turnout and blanks": f"{HEAD}|Stimmberechtigte,9000,4000|{BODY}|Leere Stimmen,10,20"
    "|Total,22311,7352|Wahlbeteiligung,45.1%,50%",
    "other figures": f"{HEAD}|Wahlberechtigte Personen,9000,4000|Ballots received,50,60|{BODY}",
    "valid votes": f"{HEAD}|{BODY}|Gültige Stimmen,22301,7332",
    "total under another name": f"{HEAD}|{BODY}|Alle zusammengezählt,22301,7332",
    "subtotal": f"{HEAD}|Red,15100,980|Green,6001,2345|Subtotal,21101,3325|Blue,1200,4007"
    "|Total,22301,7332",
    "canton as total": "Party,Canton,North,Süd|Seats,12,7,5|Red,16080,15100,980"
    "|Green,8346,6001,2345|Blue,5207,1200,4007",
    "list numbers": "Nr.,Party,North,Süd|,Seats,7,5|1,Red,15100,980|2,Green,6001,2345"
    "|5,Blue,1200,4007",
    "list numbers under List": "Liste,Partei,North,Süd|,Sitze,7,5|1,Red,15100,980"
    "|2,Green,6001,2345|5,Blue,1200,4007",
    "index of a data frame": ",Party,North,Süd|0,Seats,7,5|1,Red,15100,980|2,Green,6001,2345"
    "|3,Blue,1200,4007",
    "percent columns": "Party,North,%,Süd,Süd in %|Seats,7,,5,|Red,15100,67.7,980,13.4"
    "|Green,6001,26.9,2345,32.0|Blue,1200,5.4,4007,54.7",
    "votes, share and seats under each name": "Party,North,,,Süd,,|,Votes,%,Seats,Votes,%,Seats"
    "|Red,15100,67.7,5,980,13.4,1|Green,6001,26.9,2,2345,32,1|Blue,1200,5.4,0,4007,54.7,3"
    "|Seats,7,,,5,,",
    "remarks": "Party,North,Süd,Leader|Seats,7,5,|Red,15100,980,x|Green,6001,2345,y"
    "|Blue,1200,4007,",
    "names last": "North,Süd,Party|7,5,Seats|15100,980,Red|6001,2345,Green|1200,4007,Blue",
    "districts in rows": f"Circonscription,Sièges,Red,Green,Blue|{TURNED}",
    "districts in rows, total": f"Kreis,Sitze,Red,Green,Blue|{TURNED}|Total,12,16080,8346,5207",
    "districts in rows, seats unlabelled": ",Red,Green,Blue,|North,15100,6001,1200,7"
    "|Süd,980,2345,4007,5",
    "districts in rows, other figures": "BFS-Nr.,Gemeinde,Wahlberechtigte,Mandate,Red,Green,Blue"
    "|1201,North,9000,7,15100,6001,1200|1205,Süd,4000,5,980,2345,4007",
    "districts in rows, seats won": "District,Seats,Red votes,Red seats,Green votes,Green seats,"
    "Blue votes,Blue seats|North,7,15100,5,6001,2,1200,0|Süd,5,980,1,2345,1,4007,3",
    "lists": f"Wahlkreis,Liste,Parteistimmen,Sitze|{LISTS}",
    "lists with title and total": f"Result||district,party,votes,seats|{LISTS}|Total,,29633,12"
    "||Source: office",
    "lists, district named once": "Circondario,Partito,Voti,Seggi|North,Red,15100,7|,Green,6001,"
    "|,Blue,1200,|,Total,22301,|Süd,Red,980,5|,Green,2345,|,Blue,4007,|,Total,7332,",
    "lists, spelled variously": "district,party,votes,seats|"
    + LISTS.replace("Süd,Blue", " SU\u0308D ,BLUE"),
    "lists, seats in rows": "district,party,votes|North,Seats,7|North,Red,15100|North,Green,6001"
    "|North,Blue,1200|Süd,Seats,5|Süd,Red,980|Süd,Green,2345|Süd,Blue,4007",
    "lists by party": "Party,List no.,District,District seats,Votes,Share|Red,1,North,7,15100,9%"
    "|Red,1,Süd,5,980,9%|Green,2,North,7,6001,9%|Green,2,Süd,5,2345,9%|Blue,3,North,7,1200,9%"
    "|Blue,3,Süd,5,4007,9%",
    "quoted thousands": f'{HEAD}|Red,"15,100",980|Green,"6,001","2,345"|Blue,"1,200","4,007"',
    "thousands proved by a total": f"{HEAD}|Red,15.100,980|Green,6.001,2.345|Blue,1.200,4.007"
    "|Total,22.301,7.332",
    "kept as text": f'{HEAD}|Red,="15100",\'980|Green,6001.0,2345|Blue,1200,4007',
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_layout_gives_the_same_table(layout, separator):
    text = lines(LAYOUTS[layout])
    assert_usual(read(text if '",' in text else text.replace(",", separator)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    assert_usual(read(CSV.replace("\n", line_end).encode(encoding)))


def test_decomposed_letters_and_a_declared_separator():
    assert_usual(read("sep=;\n" + unicodedata.normalize("NFD", CSV).replace(",", ";")))


def test_decimal_commas_do_not_pass_for_separators():
    text = (
        "Partei;North;Süd\nSitze;7,0;5,0\nRed;15.100,00;980,0\nGreen;6.001;2345,0\nBlue;1200;4007"
    )
    assert_usual(read(text))


def test_another_code_page_is_asked_about():
    data = CSV.encode("macintosh")
    assert question_of(data).option == "encoding"
    assert_usual(read(data, encoding="macintosh"))


def test_numbers_may_be_names():
    expected = (["10", "20"], [("1", 3), ("2", 4)], [[500, 600], [700, 800]])
    assert table_of(read(lines("Party,1,2|Seats,3,4|10,500,600|20,700,800"))) == expected
    assert table_of(read(lines(",1,2|Seats,3,4|10,500,600|20,700,800"))) == expected


@pytest.mark.parametrize(
    "name", ["List A", "Liste 1", "No", "ID", "The 99%", "Die Liste", "Votes for Women"]
)
def test_a_name_near_a_label_stays_a_name(name):
    assert table_of(read(CSV.replace("Green", name)))[0] == ["Red", name, "Blue"]


FAULTS = {
    "total": (f"{HEAD}|{BODY}|Total,22301,7333", ["C6", "Süd", "7333", "7332"]),
    "total of seats": (f"District,Seats,Red,Green,Blue|{TURNED}|Total,13,,,", ["B4", "13"]),
    "total of lists": (f"district,party,votes,seats|{LISTS}|Süd,Total,1,", ["C8", "Süd"]),
    "unlabelled wrong total": (f"{HEAD}|{BODY}|,22301,7333", ["B6", "no heading"]),
    "unlabelled party": (f",North,Süd|{BODY}|,1900,2000", ["B5", "seats are missing"]),
    "party twice": (f"{HEAD}|{BODY}| RED,1,2", ["A6", "RED", "A3"]),
    "district twice": (f"Party,North,north|Seats,7,5|{BODY}", ["C1", "twice"]),
    "list twice": (f"district,party,votes,seats|{LISTS}|Süd,Red,1,5", ["B8", "Red, Süd"]),
    "two spellings": (
        "district,party,votes,seats|" + LISTS.replace("Süd,Blue", "Sued.,Blue"),
        ["Line 7", "Sued.", "Süd"],
    ),
    "no seats": (f"Party,North,Süd|{BODY}", ["seats"]),
    "no seats for lists": ("district,party,votes|North,Red,5", ["seats"]),
    "one district without seats": (f"Party,North,Süd|Seats,7,|{BODY}", ["C2", "Süd"]),
    "half a seat": (f"Party,North,Süd|Seats,7,5.5|{BODY}", ["C2", "5.5"]),
    "seats won": ("district,party,votes,seats|North,Red,50,3|North,Blue,20,1", ["D3", "has won"]),
    "two rows of seats": (f"{HEAD}|{BODY}|Mandate,7,6", ["C6", "C2"]),
    "two columns of votes": ("district,party,votes,Stimmen,seats|N,Red,5,6,1", ["D1"]),
    "a field lost": (f"{HEAD}|Red,15100|Green,6001,2345", ["Line 3", "2 fields"]),
    "unquoted thousands": (f"{HEAD}|Red,15,100,980|Green,6001,2345", ["D3", "980"]),
    "unquoted thousands in a list": ("district,party,seats,votes|N,Red,7,15,100", ["E2"]),
    "a row of words": ("Party,North,Süd|Red,many,few|Blue,1,2|Seats,7,5", ["many", "few"]),
    "a last row of words": (f"{HEAD}|{BODY}|Grey,n/a,n/a", ["B6", "C6"]),
    "a column of words": ("Kreis,Sitze,Red,Blue|North,7,10,n/a|Süd,5,20,n/a", ["D2", "D3"]),
    "a stray figure": (f"{HEAD}|{BODY}||Polling stations,12,", ["A7"]),
    "a second table": (f"{HEAD}|{BODY}||Party,East,West|Grey,1,2", ["A7", "second table"]),
    "a second table without a corner": (f"{HEAD}|{BODY}||,East,West|Grey,1,2", ["second table"]),
    "a wider second table": (f"{HEAD}|{BODY}||Party,E,W,X|Seats,1,1,1|Grey,1,2,3", ["Red"]),
    "tables side by side": (
        "Party,North,,Party,Süd|Seats,7,,Seats,5|Red,10,,Blue,20|Blue,30,,Red,40",
        ["D1", "second table"],
    ),
    "an error value": (f"{HEAD}|Red,#REF!,#NV", ["B3", "#REF!", "#NV", "error value"]),
    "an open quotation": (f'{HEAD}|"Red,1,2|Blue,3,4', ["Line 3", "quotation"]),
    "shares": (f"{HEAD}|Red,60%,30%|Blue,40%,70%", ["60%", "percentage"]),
    "no parties": (HEAD, ["at least one party"]),
    "no table": ("Dear colleagues|see you tonight", ["No vote table"]),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named(fault):
    text, words = FAULTS[fault]
    refusal = refusal_of(lines(text))
    assert [word for word in words if word not in refusal] == []


def test_all_faults_are_listed_at_once():
    refusal = refusal_of(lines("Party,North,Süd|Seats,7,|Red,9A6,-4|Red,1.234,2|Total,3,x"))
    assert [cell for cell in ("C2", "B3", "C3", "A4", "C5") if cell not in refusal] == []


def test_dots_are_asked_about():
    text = lines(f"{HEAD}|Red,15.100,980|Green,6.001,2.345|Blue,1.200,4.007")
    question = question_of(text)
    assert (question.option, "15.100" in question.text) == ("decimal", True)
    assert_usual(read(text, decimal="comma"))
    assert table_of(read(text, decimal="point"))[2][0] == ["15.1", 980]


def test_a_lost_zero_does_not_prove_decimals():
    text = lines(f"{HEAD}|Red,15.1,980|Green,6.001,2.345")
    assert question_of(text).option == "decimal"
    assert "15.1" in refusal_of(text, decimal="comma")


def test_a_table_that_could_lie_either_way_is_asked_about():
    text = lines(f"Party,Seats,Red,Green,Blue|{TURNED}")
    assert question_of(text).option == "rows"
    assert_usual(read(text, rows="districts"))
    assert "seats are missing" in refusal_of(text, rows="parties")


def test_seats_per_party_are_never_votes():
    text = lines(
        "Party,North,Süd,Seats|Seats,7,5,12|Red,15100,980,6|Green,6001,2345,4|Blue,1200,4007,2"
    )
    reading = read(text)
    assert_usual(reading)
    assert [party.seats.low for party in reading.election.parties] == [6, 4, 2]
    assert "seats per party" in warnings_of(reading)
    assert not read(text, party_seats="ignore").election.party_seats_given
    assert question_of(text, preset="uri").option == "party_seats"


def test_dash_zero_and_empty_differ():
    text = lines("Party,North,South,East|Seats,1,1,1|Red,-,0,|Blue,5,,")
    reading = read(text)
    assert table_of(reading)[2] == [[None, 0, None], [5, None, None]]
    assert (reading.not_entered, reading.not_final) == ({(0, 2), (1, 2)}, ("East",))
    assert "1 empty cell was read as “does not stand”: Blue / South" in warnings_of(reading)
    assert read(text, empty_cells="not-entered").not_entered == {(0, 2), (1, 2), (1, 1)}
    assert table_of(read(text, empty_cells="zero"))[2] == [[None, 0, 0], [5, 0, 0]]


def test_a_party_with_one_count_is_no_note():
    parties, _districts, votes = table_of(read(CSV + "List 7: Pirates,,300\n"))
    assert (parties[-1], votes[-1]) == ("List 7: Pirates", [None, 300])


def test_what_is_passed_over_is_said():
    assert "A6 “Provisional figures”" in warnings_of(read(lines(LAYOUTS["note right below"])))
    assert "C1 “%”" in warnings_of(read(lines(LAYOUTS["percent columns"])))


def test_a_plain_table_has_no_rules_until_a_preset_gives_them():
    assert not read(CSV).has_rules
    assert "no rules" in warnings_of(read(CSV))
    rules = read(CSV, preset="zug", method="hill").election.rules
    assert (rules.district_winner, rules.method.name) == (True, "hill")
