"""Invented elections and proceedings for the tests of records, the checker and reports."""

import json
from datetime import datetime, timedelta, timezone
from random import Random

from allocation import Election, allocate
from elections import records
from elections.hosting.folders import RESOURCE_DIR

NIGHT = datetime(2027, 3, 7, 21, 5, tzinfo=timezone(timedelta(hours=1)))


def election(votes, seats, parties=None, rules=None, **more):
    """Parties are A, B, …, districts D1, D2, …; `parties` gives the parties' seats."""
    names = [chr(ord("A") + i) if len(votes) <= 26 else f"P{i + 1}" for i in range(len(votes))]
    return {
        "format": "seatproof-election/1",
        "name": "Council",
        "parties": [
            {"name": name, "seats": parties[i]} if parties else {"name": name}
            for i, name in enumerate(names)
        ],
        "districts": [{"name": f"D{j + 1}", "seats": n} for j, n in enumerate(seats)],
        "votes": votes,
        "rules": rules or {},
        **more,
    }


def lot(stage, *drawn):
    entries = [dict(zip(("party", "district"), name.split(), strict=False)) for name in drawn]
    return {"stage": stage, "drawn": entries}


def record_of(document, proceedings=None, language=None):
    read = Election.from_dict(document)
    record = records.build_record(read, allocate(read), proceedings, language=language)
    return json.loads(records.canonical_json(record))


def wide(parties, districts, largest=90_000):
    random = Random(parties * districts)
    votes = [[random.randint(1, largest) for _ in range(districts)] for _ in range(parties)]
    return election(votes, [random.randint(5, 30) for _ in range(districts)])


ZURICH = json.loads((RESOURCE_DIR / "fixtures" / "zurich-2006.json").read_text("utf-8"))
PLAIN = election([[5100, 980], [6000, None], [900, 4100]], [7, 5])
LIST_TIE = election([[10, 10], [10, 10]], [1, 1])
LIST_LOT = LIST_TIE | {"lots": [lot("lists", "A D1", "B D2")]}
PARTY_TIE = election([[10], [10], [10]], [2])
PARTY_LOT = PARTY_TIE | {"lots": [lot("parties", "A", "C")]}
WINNER = {"district_winner": True}
WAIVER_TIE = election([[40, 40, 0], [35, 25, 45], [25, 35, 55]], [1, 1, 1], rules=WINNER)
WAIVER_LOT = WAIVER_TIE | {"lots": [lot("waiver", "A D2")]}
GUARANTEE = election([[51, 770], [49, 230]], [1, 9], rules=WINNER)
NO_WINNER = election([[97, 700], [97, 300]], [1, 9], rules=WINNER)
UNDER_ADAMS = election([[900] * 3, [90] * 3], [3, 3, 3], rules={"method": "adams"})
RANGES = election(
    [[7200, 5100, 900], [3100, 2950, 610], [820, 640, 330]],
    [{"min": 5, "max": 8}, {"min": 5, "max": 8}, {"min": 4}],
    parties=[{"max": 9}, {"min": 2}, {"min": 4, "max": 6}],
    total_seats=20,
    list_bounds=[{"party": "A", "district": "D1", "max": 2}],
)


def act(name, minutes=0):
    return records.Act(name, NIGHT + timedelta(minutes=minutes))


def minutes(stage, *drawn, void=False):
    return records.LotMinutes(
        **lot(stage, *drawn),
        at=NIGHT,
        manner="Sealed envelopes from an urn",
        drawn_by="Returning officer",
        witnesses=["Witness 1", "Witness 2"],
        void=void,
    )


def corrected(document, lots=()):
    """The proceedings of a second version, certified under four eyes."""
    party, district = document["parties"][0]["name"], document["districts"][0]["name"]
    settled = records.Settlement(party, "5010", "5100", "5100", "Digits swapped", act("officer", 9))
    change = records.Change("votes", "5090", "5100", party, district)
    return records.Proceedings(
        status="certified",
        version=2,
        four_eyes=True,
        districts=[
            records.DistrictEntry(d["name"], act("clerk1"), act("clerk2", 5), [settled] * (j == 0))
            for j, d in enumerate(document["districts"])
        ],
        lots=lots,
        corrections=[records.Correction(2, "Recount ordered", act("officer", 60), [change])],
        sources=[records.SourceFile("votes.xlsx", "5a" * 32)],
        certified=act("Returning officer", 90),
        confirmed=act("Deputy officer", 95),
        audit_head="c4" * 32,
    )
