"""Time the engine beside biprop and votelib, and check that the seats agree.

    python benchmarks/engine.py [--election FILE] [--no-peers]

Seatproof's time covers the whole call, from the document to the result with its ties and
divisors. The peers get their input prepared. Each timing runs in a process of its own.
"""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
from invented import ROOT, Document, banded, equal, ranged, real_election, realistic, regions

sys.path.insert(0, str(ROOT))

from allocation import Election, allocate

PEER_LIMIT = 60
Seats = list[list[int]]
Call = Callable[[], Seats | None]


def seatproof(document: Document) -> Call:
    return lambda: allocate(Election.from_dict(document)).to_dict()["seats"]


def with_biprop(document: Document) -> Call:
    import biprop

    result = allocate(Election.from_dict(document))
    assert result.upper
    party_seats = np.array(result.upper.seats)
    seated = party_seats > 0
    votes = np.array(result.election.counts, float)
    district_seats = np.array([district["seats"] for district in document["districts"]])

    def call() -> Seats:
        seats = np.zeros(votes.shape, int)
        peer = biprop.Election(votes[seated])
        with redirect_stdout(None):
            seats[seated] = peer.lower_apportionment(party_seats[seated], district_seats)
        return seats.tolist()

    return call


def with_votelib(document: Document) -> Call:
    from votelib.evaluate.proportional import BiproportionalEvaluator

    parties = [party["name"] for party in document["parties"]]
    seats = {district["name"]: district["seats"] for district in document["districts"]}
    votes = {
        district: dict(zip(parties, column, strict=True))
        for district, column in zip(seats, zip(*document["votes"], strict=True), strict=True)
    }

    def call() -> Seats:
        found = BiproportionalEvaluator("sainte_lague").evaluate(votes, seats)
        return [[found[district].get(party, 0) for district in seats] for party in parties]

    return call


@dataclass
class Timing:
    seconds: float = 0
    megabytes: float = 0
    seats: Seats | None = None
    failure: str = ""

    def __str__(self) -> str:
        return self.failure or f"{self.seconds * 1000:,.1f} ms"


def _time(prepare: Callable[[Document], Call], document: Document, pipe: Connection) -> None:
    """The median of as many calls as fit into two seconds."""
    times: list[float] = []
    try:
        call = prepare(document)
        while sum(times) < 2:
            start = time.perf_counter()
            seats = call()
            times.append(time.perf_counter() - start)
    except Exception as error:
        pipe.send(Timing(failure=f"fails ({type(error).__name__})"))
        return
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    pipe.send(Timing(statistics.median(times), peak, seats))


def measure(prepare: Callable[[Document], Call], document: Document) -> Timing:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.Process(target=_time, args=(prepare, document, sender))
    process.start()
    finished = receiver.poll(PEER_LIMIT)
    timing = receiver.recv() if finished else Timing(failure=f"stopped after {PEER_LIMIT} s")
    process.kill()
    process.join()
    return timing


COMPARED = {
    "30 × 100, 2,000 seats": partial(realistic, 30, 100, 20),
    "100 × 400, 10,000 seats": partial(realistic, 100, 400, 25),
}
ALONE = {
    "200 × 1,000, 25,000 seats": partial(realistic, 200, 1000, 25),
    "30 × 100, a million seats": partial(realistic, 30, 100, 10_000),
    "30 × 100, nearly a billion seats": partial(realistic, 30, 100, 9_000_000),
    "100 × 400, Jefferson": partial(realistic, 100, 400, 25, method="jefferson"),
    "100 × 400, Hill": partial(realistic, 100, 400, 2500, method="hill"),
    "100 × 400, Adams, impossible": partial(realistic, 100, 400, 25, method="adams"),
    "100 × 400, 400 seats, winners": partial(realistic, 100, 400, 1, district_winner=True),
    "100 × 400, ranges": partial(ranged, 100, 400, 25),
    "100 × 400, ranges, 800 million seats": partial(ranged, 100, 400, 2_000_000),
    "100 × 400, sparse": partial(banded, 100, 400, 25),
    "100 × 400, sparse, 800 million seats": partial(banded, 100, 400, 2_000_000),
    "100 × 400, a weakly linked chain": partial(banded, 100, 400, 2500, elsewhere=10),
    "100 × 400, four weakly linked regions": partial(regions, 100, 400, 25),
    "100 × 400, regions, 800 million seats": partial(regions, 100, 400, 2_000_000),
    "30 × 30, all tied": partial(equal, 30, 30, 1),
    "100 × 400, all tied": partial(equal, 100, 400, 25),
    "100 × 400, one vote in 10^17 apart": partial(equal, 100, 400, 25, jitter=1),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--election", type=Path, help="a real election to time first")
    parser.add_argument("--no-peers", action="store_true")
    options = parser.parse_args()
    real = real_election(options.election)
    faults = 0
    for name, build in {real["name"]: lambda: real, **COMPARED, **ALONE}.items():
        document = build()
        ours = measure(seatproof, document)
        faults += bool(ours.failure)
        line = f"{name:<40}{ours!s:>13}{ours.megabytes:6.0f} MB"
        peers = {} if options.no_peers or name in ALONE else {"biprop": with_biprop}
        # votelib derives the party totals from the raw votes.
        if peers and document["rules"].get("votes_per_voter", "one") == "one":
            peers["votelib"] = with_votelib
        for peer, prepare in peers.items():
            theirs = measure(prepare, document)
            line += f" | {peer} {theirs}"
            if not (theirs.failure or ours.failure):
                agree = theirs.seats == ours.seats
                faults += not agree
                line += f", {theirs.seconds / ours.seconds:,.2f} × ours"
                line += ", same seats" if agree else ", OTHER SEATS"
        print(line, flush=True)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
