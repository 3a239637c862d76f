"""An election with communes and candidates: the engine, the pages, and fifty clerks on its forms.

    python benchmarks/communes.py FILE

FILE is an election whose communes give their candidates' votes. The tenfold election has each
district ten times. Exit status 1: a target was missed.
"""

import json
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from election_night import CLERKS, TARGET_MS, Clerk, empty_site, serving, signed_in, type_protocols

RUNS, FACTOR, MOST_GROWTH = 7, 10, 12
ENGINE = "Read, allocate, seal and check"
ENGINE_MS = 200
# At this pace a protocol of a hundred figures is typed in 20 s, far faster than people can.
DRAFTS_PER_PROTOCOL = 12


def multiplied(document: dict[str, Any], factor: int) -> dict[str, Any]:
    def copies(entries: list[dict[str, Any]], key: str) -> list[dict[str, Any]]:
        return [each | {key: f"{each[key]} {n}"} for n in range(factor) for each in entries]

    # One vote more for each copy keeps the copies' lists from being tied.
    communes = copies(document["communes"], "district")
    districts = copies(document["districts"], "name")
    for number, commune in enumerate(communes):
        commune["votes"] = [n and n + number * (i + 1) % 97 for i, n in enumerate(commune["votes"])]
    sums = {district["name"]: [0] * len(document["parties"]) for district in districts}
    for commune in communes:
        for i, votes in enumerate(commune["votes"]):
            sums[commune["district"]][i] += votes or 0
    return document | {
        "districts": districts,
        "votes": [[n or None for n in row] for row in zip(*sums.values(), strict=True)],
        "candidates": copies(document["candidates"], "district"),
        "communes": communes,
    }


def timed(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return (time.perf_counter() - started) * 1000


class Subject:
    """An election on the site, with what is measured of it."""

    def __init__(self, admin: Any, document: dict[str, Any]) -> None:
        from allocation import Election
        from elections.workflow.counting import imports

        self.document = document
        self.contest = imports.import_new(admin, imports.Upload(Election.from_dict(document)))
        self.reader = signed_in(Clerk(f"reader{self.contest.pk}", 0, 0, []), admin, self.contest)

    def prove(self) -> None:
        from allocation import Election, allocate
        from elections import checker, records

        election = Election.from_dict(self.document)
        checker.check(records.build_record(election, allocate(election)))

    def page(self, path: str) -> float:
        return timed(lambda: self.reader.request(f"/elections/{self.contest.pk}/{path}", 200))

    def run(self) -> dict[str, float]:
        from elections.models import StoredRecord

        names = [district["name"] for district in self.document["districts"]]
        largest = Counter(each["district"] for each in self.document["communes"]).most_common(1)
        StoredRecord.objects.all().delete()
        return {
            ENGINE: timed(self.prove),
            "Board": self.page("board/"),
            "Result, first after a change": self.page("result/"),
            "Result": self.page("result/"),
            "District with the most communes": self.page(
                f"result/districts/{names.index(largest[0][0]) + 1}/"
            ),
        }


class CommuneClerk(Clerk):
    """Every save changes every count of the protocol, and passes its checks."""

    def __init__(self, commune: Any, parties: list[Any]) -> None:
        from elections.workflow.changes.lines import Lines

        super().__init__(f"clerk{commune.pk}", commune.contest_id, commune.district_id, [])
        self.path = f"/elections/{commune.contest_id}/communes/{commune.pk}/"
        lines = Lines(commune, parties)
        self.lines, self.absent = lines.all, lines.presumed()

    def typed(self) -> dict[str, str]:
        counts = {"candidate": self.sent, "votes": 1000 + 100 * self.sent}
        return {
            line.field: "-" if line.key in self.absent else str(counts.get(line.kind, ""))
            for line in self.lines
        }


def main() -> int:
    document = json.loads(Path(sys.argv[1]).read_bytes())
    with empty_site() as admin:
        subjects = [Subject(admin, each) for each in (document, multiplied(document, FACTOR))]
        with serving([subject.reader for subject in subjects]):
            # In turns, so that a slow minute falls on both. The first round warms the server up.
            runs = [[subject.run() for subject in subjects] for _run in range(RUNS + 1)][1:]
        contest = subjects[0].contest
        parties, communes = list(contest.parties.all()), list(contest.communes.order_by("pk"))
        chosen = communes[:: max(len(communes) // CLERKS, 1)][:CLERKS]
        clerks = [signed_in(CommuneClerk(each, parties), admin, contest) for each in chosen]
        print(f"{len(document['communes'])} communes, {len(document['candidates'])} candidates")
        print(f"{len(clerks)} clerks, each saving a commune's form every 0.5 to 2.5 s")
        with serving(clerks):
            faults = type_protocols(clerks, DRAFTS_PER_PROTOCOL)
    print(f"Medians of {RUNS} runs, and the same with {FACTOR} times as much")
    for name in runs[0][0]:
        ms, tenfold = (statistics.median(run[side][name] for run in runs) for side in (0, 1))
        print(f"  {name:<34}{ms:>7.0f} ms{tenfold:>8.0f} ms{tenfold / ms:>6.1f} x")
        limit = ENGINE_MS if name == ENGINE else TARGET_MS
        faults += [f"{name}: not under {limit} ms"] * (ms >= limit)
        faults += [f"{name}: grows over {MOST_GROWTH} x"] * (tenfold > MOST_GROWTH * ms)
    for fault in faults:
        print(f"FAILED: {fault}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
