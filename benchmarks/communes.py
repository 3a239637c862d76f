"""An election with communes and candidates: the engine, the pages, and fifty clerks on its forms.

    python benchmarks/communes.py FILE

FILE is an election whose communes give their candidates' votes. The tenfold election has each
district ten times. Exit status 1: a target was missed.
"""

import json
import statistics
import sys
import time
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


def median_ms(action: Callable[[], object], before: Callable[[], object] = bool) -> float:
    times = []
    for _run in range(RUNS + 1):
        before()
        started = time.perf_counter()
        action()
        times.append((time.perf_counter() - started) * 1000)
    return statistics.median(times[1:])


def measure(admin: Any, document: dict[str, Any]) -> tuple[Any, dict[str, float]]:
    from allocation import Election, allocate
    from elections import checker, records
    from elections.models import StoredRecord
    from elections.workflow.counting import imports

    def prove() -> None:
        election = Election.from_dict(document)
        checker.check(records.build_record(election, allocate(election)))

    started = time.perf_counter()
    contest = imports.import_new(admin, imports.Upload(Election.from_dict(document)))
    times = {"Import (once, no target)": (time.perf_counter() - started) * 1000}
    reader = signed_in(Clerk(f"reader{contest.pk}", contest.pk, 0, []), admin, contest)

    def page(path: str) -> Callable[[], object]:
        return lambda: reader.request(f"/elections/{contest.pk}/{path}", 200)

    names = [commune["district"] for commune in document["communes"]]
    largest = max(document["districts"], key=lambda district: names.count(district["name"]))
    times[ENGINE] = median_ms(prove)
    with serving([reader]):
        return contest, times | {
            "Board": median_ms(page("board/")),
            "Result": median_ms(page("result/")),
            "Result, first after a change": median_ms(
                page("result/"), StoredRecord.objects.all().delete
            ),
            "District with the most communes": median_ms(
                page(f"result/districts/{document['districts'].index(largest) + 1}/")
            ),
        }


class CommuneClerk(Clerk):
    """Every save changes every count of the protocol, and passes its checks."""

    def __init__(self, commune: Any, parties: list[Any]) -> None:
        from elections.workflow.changes.lines import Lines

        super().__init__(f"clerk{commune.pk}", commune.contest_id, commune.district_id, [])
        self.path = f"/elections/{commune.contest_id}/communes/{commune.pk}/"
        self.lines = Lines(commune, parties).all

    def typed(self) -> dict[str, str]:
        counts = {"candidate": self.sent, "votes": 1000 + 100 * self.sent}
        return {line.field: str(counts.get(line.kind, "")) for line in self.lines}


def main() -> int:
    document = json.loads(Path(sys.argv[1]).read_bytes())
    with empty_site() as admin:
        contest, own = measure(admin, document)
        print(f"{len(document['communes'])} communes, {len(document['candidates'])} candidates")
        parties, communes = list(contest.parties.all()), list(contest.communes.order_by("pk"))
        chosen = communes[:: max(len(communes) // CLERKS, 1)][:CLERKS]
        clerks = [signed_in(CommuneClerk(each, parties), admin, contest) for each in chosen]
        print(f"{len(clerks)} clerks, each saving a commune's form every 0.5 to 2.5 s")
        with serving(clerks):
            faults = type_protocols(clerks, DRAFTS_PER_PROTOCOL)
        tenfold = measure(admin, multiplied(document, FACTOR))[1]
    print(f"Medians of {RUNS} runs, and the same with {FACTOR} times as much")
    for name, ms in own.items():
        print(f"  {name:<34}{ms:>7.0f} ms{tenfold[name]:>8.0f} ms{tenfold[name] / ms:>6.1f} x")
        if "no target" not in name:
            limit = ENGINE_MS if name == ENGINE else TARGET_MS
            faults += [f"{name}: not under {limit} ms"] * (ms >= limit)
            faults += [f"{name}: grows over {MOST_GROWTH} x"] * (tenfold[name] > MOST_GROWTH * ms)
    for fault in faults:
        print(f"FAILED: {fault}")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
