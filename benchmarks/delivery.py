"""Reading an election as a pair of eCH-0252 files, and giving a second opinion on it.

    python benchmarks/delivery.py ELECTION.json

Exits with 1 if reading takes over 3 s, or if the result does not agree.
"""

import json
import os
import statistics
import sys
import time
from dataclasses import replace
from pathlib import Path

import django

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.deliveries import delivery_of

TARGET_SECONDS, RUNS = 3, 5


def main() -> int:
    os.environ["DJANGO_SETTINGS_MODULE"] = "elections.settings_offline"
    django.setup()
    from allocation.rules import Rules
    from elections.analysis.opinion_report import opinion_on, verdict
    from elections.readers.intake import read_election

    document = json.loads(Path(sys.argv[1]).read_bytes())
    information, result = delivery_of(document)
    times = []
    for _run in range(RUNS):
        started = time.perf_counter()
        reading = read_election(result, "result.xml", other=("information.xml", information))
        times.append(time.perf_counter() - started)
    election = replace(reading.election, rules=Rules.from_dict(document["rules"]))
    started = time.perf_counter()
    opinion = opinion_on(replace(reading, election=election))
    seconds, megabytes = statistics.median(times), len(information + result) / 2**20
    print(f"{len(election.communes)} communes, {len(election.candidates)} candidates")
    print(f"Reading {megabytes:.1f} MB: {seconds:.2f} s, the median of {RUNS} runs")
    print(f"Comparing: {time.perf_counter() - started:.2f} s. {verdict(opinion)}")
    return 0 if seconds <= TARGET_SECONDS and opinion.agrees else 1


if __name__ == "__main__":
    sys.exit(main())
