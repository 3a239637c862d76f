"""Reading workbooks up to the largest election, and refusing files past the limits.

    python benchmarks/reading.py

Exits with 1 if a target is missed or a table is read wrongly.
"""

import io
import os
import random
import sys
import time
import tracemalloc
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from itertools import repeat
from pathlib import Path

import django
import openpyxl

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from elections.readers.intake import read_election
from elections.readers.outcome import Refusal

SIZES = ((50, 250), (100, 500), (200, 500), (200, 1000))
READING_SECONDS = 5
MOST_GROWTH_PER_CELL = 2
REFUSAL_SECONDS = 2
REFUSAL_MEGABYTES = 100
# Its parties can be told from its totals and notes only once it is read.
JUST_TOO_LARGE = "201 × 1,000 in a workbook"
SHEET = "xl/worksheets/sheet1.xml"


def invented_votes(parties: int, districts: int) -> list[list[int]]:
    chance = random.Random(parties)
    return [[chance.randrange(100_000) for _ in range(districts)] for _ in range(parties)]


def workbook(votes: list[list[int]]) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    sheet.append(["Party", *(f"District {d}" for d in range(len(votes[0]))), "Total"])
    sheet.append(["Seats", *[5] * len(votes[0])])
    for p, row in enumerate(votes):
        sheet.append([f"Party {p}", *row, sum(row)])
    sheet.append(["Total", *map(sum, zip(*votes, strict=True))])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_sheet(pieces: Iterable[bytes]) -> bytes:
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook([[1]]))) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in set(source.namelist()) - {SHEET}:
            target.writestr(name, source.read(name))
        with target.open(SHEET, "w") as part:
            for piece in (b"<worksheet>", *pieces, b"</worksheet>"):
                part.write(piece)
    return file.getvalue()


def past_the_limits() -> dict[str, bytes]:
    row = b"<row>" + b"<c><v>1</v></c>" * 5 + b"</row>"
    wide_row = b"<row>" + b"<c><v>1</v></c>" * 1000 + b"</row>"
    return {
        "21 MB": b"1," * (21 * 2**19),
        "250 MB unpacked": with_sheet(repeat(b" " * 2**20, 250)),
        "a million rows, filled": with_sheet(repeat(row * 1000, 1000)),
        "1,000 × 1,000 cells": with_sheet(repeat(wide_row, 1000)),
        "a million lines of CSV": b"A,1,2\n" * 10**6,
        JUST_TOO_LARGE: workbook(invented_votes(201, 1000)),
    }


def measure_reading() -> bool:
    per_cell, good = [], True
    for parties, districts in SIZES:
        votes = invented_votes(parties, districts)
        data = workbook(votes)
        start = time.process_time()
        election = read_election(data, "votes.xlsx").election
        seconds = time.process_time() - start
        per_cell.append(seconds / (parties * districts))
        good &= election.counts == votes and seconds <= READING_SECONDS
        print(f"read {parties} × {districts}: {seconds:.2f} s, {per_cell[-1] * 1e6:.1f} µs a cell")
    return good and per_cell[-1] <= MOST_GROWTH_PER_CELL * per_cell[0]


def is_refused(data: bytes) -> bool:
    with suppress(Refusal):
        read_election(data, "votes")
        return False
    return True


def measure_refusals() -> bool:
    good = True
    for name, data in past_the_limits().items():
        start = time.process_time()
        good &= is_refused(data)
        seconds = time.process_time() - start
        tracemalloc.start()  # In a second run, as tracing slows it down.
        is_refused(data)
        megabytes = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        allowed = READING_SECONDS if name == JUST_TOO_LARGE else REFUSAL_SECONDS
        good &= seconds <= allowed and megabytes <= REFUSAL_MEGABYTES
        print(f"refuse {name}: {seconds:.2f} s, {megabytes:.0f} MB")
    return good


def main() -> int:
    os.environ["DJANGO_SETTINGS_MODULE"] = "elections.settings_offline"
    django.setup()
    print("CPU time; memory is the peak that Python allocates.")
    good = all([measure_reading(), measure_refusals()])
    print("All targets are met." if good else "A target is missed.")
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
