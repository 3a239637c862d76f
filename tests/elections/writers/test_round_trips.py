"""Whatever is written comes back the same; whatever is damaged is refused without a traceback."""

import io
import random
import zipfile
from contextlib import suppress
from fractions import Fraction

import openpyxl
import pytest
from django.utils import translation
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from allocation import Election
from allocation.presets import PRESETS
from allocation.values.parts import FORMAT, name_key
from elections.readers.outcome import Refusal
from elections.writers.election_workbook import election_workbook
from elections.writers.text_writers import write_bazi, write_csv, write_json
from tests import builders
from tests.elections.readers.test_layouts import LAYOUTS, lines
from tests.elections.readers.test_other_formats import BAZI, JSON, ONEGOV
from tests.elections.readers.vote_files import CSV, read, table_of, workbook

SEEDED = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
ODD_NAMES = [
    *["Total", "Seats", "Party", "District", "Votes", "Sitze 2020", "%", "Source: x", "Leere"],
    *["=1+1", "+41", "-", "@home", "'", "'Total", "''=x", "'s-Gravenhage", "12", "1.234", "#N/A"],
    *["a\x00b", "\x1b[31m", "two\nlines", "tab\there", " padded ", "_x0041_", 'say "no"', "a;b,c"],
    *["u\u0308", "\ufeffmark", "{", "=ENDE=", "sep=;", "\uffff", "荤汇", "Ã¼", "North (7 seats)"],
]
NAMES = st.sampled_from(ODD_NAMES) | st.text(min_size=1, max_size=6).filter(name_key)
COUNTS = (
    st.none()
    | st.integers(0, 20_000)
    | st.integers(0, 10**40 - 1)
    | st.builds(Fraction, st.integers(0, 10**6), st.sampled_from([2, 3, 1000, 10**20]))
)
SPANS = st.integers(0, 30) | st.fixed_dictionaries(
    {}, optional={"min": st.integers(0, 5), "max": st.integers(6, 40)}
)


@st.composite
def elections(draw, counts=COUNTS, *, plain=False):
    parties, districts = (
        draw(st.lists(NAMES, min_size=1, max_size=4, unique_by=name_key)) for _ in range(2)
    )
    document = {
        "format": FORMAT,
        "name": draw(NAMES | st.just("")),
        "parties": [{"name": name} for name in parties],
        "districts": [{"name": name, "seats": draw(st.integers(0, 30))} for name in districts],
        "votes": [[draw(counts) for _ in districts] for _ in parties],
    }
    if plain:
        return Election.from_dict(document)
    if draw(st.booleans()):
        document["rules"] = draw(st.sampled_from(list(PRESETS.values()))).rules
    else:
        document["rules"] = {"method": draw(st.sampled_from(["hill", "stationary:1/3"]))}
        document["districts"][0]["seats"], document["total_seats"] = {"min": 1}, 50
        if draw(st.booleans()):
            for party in document["parties"]:
                party["seats"] = draw(SPANS)
            document["parties"][0]["seats"] = {}
    if draw(st.booleans()):
        cell = {"party": parties[-1], "district": districts[0]}
        document["parties"][0]["colour"] = "#1f62b0"
        document["list_bounds"] = [cell | draw(st.sampled_from([{}, {"max": 0}, {"min": 2}]))]
        document["lots"] = [{"stage": "lists", "drawn": [cell]}, {"stage": "parties", "drawn": []}]
        document |= {"date": "2024-02-29", "language": "de"}
    return Election.from_dict(document)


@SEEDED
@given(elections(), st.sampled_from(["en", "de"]))
def test_a_workbook_and_json_hold_everything(election, language):
    with translation.override(language):
        data = election_workbook(election)
    assert read(data).election == election
    assert read(write_json(election)).election == election


@SEEDED
@given(elections(), st.sampled_from(["en", "de"]))
def test_csv_holds_the_table(election, language):
    with translation.override(language):
        again = read(write_csv(election)[0]).election
    assert (again.districts, again.votes) == (election.districts, election.votes)
    assert [(p.name, p.seats) for p in again.parties] == [
        (p.name, p.seats) for p in election.parties
    ]
    assert again.total_seats == election.total_seats


@SEEDED
@given(elections(st.integers(0, 10**40 - 1) | st.just(Fraction(11471, 1000)), plain=True))
def test_bazi_holds_a_plain_election(election):
    data, warnings = write_bazi(election)
    assert (read(data).election, warnings) == (election, [])


def test_bazi_keeps_the_order_of_parties_that_never_meet():
    table = read("Party,North,South\nSeats,1,1\nRed,-,5\nBlue,7,-\n")
    assert table_of(read(write_bazi(table.election)[0])) == table_of(table)


def odd_election():
    return Election.from_dict(
        {
            "format": FORMAT,
            "name": "=HYPERLINK(1)",
            "parties": [{"name": name} for name in ODD_NAMES],
            "districts": [{"name": name, "seats": 2} for name in ODD_NAMES],
            "votes": [[7] * len(ODD_NAMES)] * len(ODD_NAMES),
        }
    )


def test_odd_names_are_harmless_in_every_export():
    election = odd_election()
    book = openpyxl.load_workbook(io.BytesIO(data := election_workbook(election)))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n"}
    assert "=1+1" in [cell.value for cell in cells]
    texts = [write_csv(election)[0], write_bazi(election)[0], write_json(election)]
    assert not any(b"\x1b" in text or b"\x00" in text for text in texts)
    assert b'"\'=1+1"' in texts[0]
    for content in (data, *texts):
        assert table_of(read(content))[0] == ODD_NAMES


def test_a_format_says_what_it_cannot_hold():
    election = read(CSV, preset="zug").election
    for _data, warnings in (write_csv(election), write_bazi(election)):
        assert all(key in " ".join(warnings) for key in ("quorum", "district_winner"))
    assert "rounds voter numbers" in " ".join(write_bazi(election)[1])
    with pytest.raises(Refusal, match="1/3"):
        write_bazi(read(CSV.replace("980", "1/3")).election)


def damage(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(data) or 1)
        pieces = [b"", b'"', b"\n", b",", b"-", b"=", b"<", b"9", b"..", chance.randbytes(2)]
        data[start : start + chance.choice([0, 1, 1, 5, 40])] = chance.choice(pieces)
    return bytes(data)


def damage_inside(data, chance):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
        victim = chance.choice([name for name in source.namelist() if "theme" not in name])
        for name in source.namelist():
            target.writestr(
                name, damage(source.read(name), chance) if name == victim else source.read(name)
            )
    return file.getvalue()


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_file_is_read_or_refused(seed):
    chance = random.Random(seed)
    texts = [text.encode() for text in (*map(lines, LAYOUTS.values()), *[BAZI, JSON, ONEGOV] * 8)]
    books = [workbook(), election_workbook(read(CSV, preset="zug").election)]
    files = [damage(text, chance) for text in texts * 5 + books * 30]
    files += [damage_inside(book, chance) for book in books * 30]
    accepted = 0
    for data in files:
        with suppress(Refusal):
            accepted += bool(read(data).election.parties)
    assert 0 < accepted < len(files)


def test_a_workbook_holds_decimals_digit_for_digit():
    counts = ["9.95", "8.2", "0.07", "81234.1"]
    document = builders.SMALL | {"votes": [counts[:2], counts[2:]]}
    workbook = zipfile.ZipFile(io.BytesIO(election_workbook(Election.from_dict(document))))
    cells = workbook.read("xl/worksheets/sheet1.xml").decode()
    assert all(f"<v>{count}</v>" in cells for count in counts)
