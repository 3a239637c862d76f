"""Small vote files, built in memory."""

import io
import json
import random
import re
import zipfile

import openpyxl
import pytest

from elections.readers.intake import read_election
from elections.readers.outcome import Options, Question, Refusal
from tests.shared import SHARED, shared_election

MANIFEST = json.loads((SHARED / "files/manifest.json").read_bytes()) if SHARED.is_dir() else {}

PARTIES = ["Red", "Green", "Blue"]
DISTRICTS = [("North", 7), ("Süd", 5)]
VOTES = [[15100, 980], [6001, 2345], [1200, 4007]]
ROWS = [
    ["Party", "North", "Süd"],
    ["Seats", 7, 5],
    *([party, *votes] for party, votes in zip(PARTIES, VOTES, strict=True)),
]
CSV = "".join(",".join(map(str, row)) + "\n" for row in ROWS)


def read(content, name="votes.csv", **options):
    data = content.encode() if isinstance(content, str) else content
    return read_election(data, name, Options(**options))


def table_of(reading):
    document = reading.election.to_dict()
    return (
        [party["name"] for party in document["parties"]],
        [(district["name"], district["seats"]) for district in document["districts"]],
        document["votes"],
    )


def assert_usual(reading):
    assert table_of(reading) == (PARTIES, DISTRICTS, VOTES)


def warnings_of(reading):
    return " ".join(reading.warnings)


def refusal_of(content, name="votes.csv", **options):
    with pytest.raises(Refusal) as raised:
        read(content, name, **options)
    assert not isinstance(raised.value, Question), raised.value
    return str(raised.value)


def question_of(content, name="votes.csv", **options):
    with pytest.raises(Question) as raised:
        read(content, name, **options)
    return raised.value


def workbook(rows=ROWS, change=None, **more_sheets):
    book = openpyxl.Workbook()
    book.active.title = "Votes"
    for title, sheet_rows in {"Votes": rows, **more_sheets}.items():
        sheet = book[title] if title in book else book.create_sheet(title)
        for row in sheet_rows:
            sheet.append(row)
    if change:
        change(book["Votes"])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def rewritten(data, pattern, replacement, part="xl/worksheets/sheet1.xml"):
    """A workbook with its XML changed as no library would write it."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            content = source.read(name)
            if name == part:
                content, found = re.subn(pattern, lambda _: replacement, content, count=1)
                assert found
            target.writestr(name, content)
    return file.getvalue()


def assert_as_in_manifest(name, document=None, refusal=None):
    entry = MANIFEST[name]
    if refusal is not None:
        assert (entry.get("refused_naming") or entry["or_refused_naming"]) in refusal
        return
    expected = shared_election(entry.get("reads_as") or entry["same_counts_as"])
    if "reads_as" in entry:
        assert all(document[key] == expected[key] for key in ("parties", "districts", "votes"))
    else:
        assert _counts_by_district(document) == _counts_by_district(expected)


def _counts_by_district(document):
    columns = zip(document["districts"], zip(*document["votes"], strict=True), strict=True)
    return sorted((district["seats"], sorted(filter(None, votes))) for district, votes in columns)


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def mutations(data, count=150):
    """The bytes with a piece dropped, doubled or replaced, in the same way on every run."""
    chance = random.Random(len(data))
    for _mutation in range(count):
        start = chance.randrange(len(data))
        end = start + chance.choice([1, 1, 2, 9, 60])
        pieces = [b"", data[start:end] * 2, *(bytes([sign]) for sign in b"7-,;<\n\0\xff")]
        yield data[:start] + chance.choice(pieces) + data[end:]
