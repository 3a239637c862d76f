"""The checker against records whose candidates or communes were falsified and sealed again."""

import copy

import pytest

from allocation import Election, allocate
from elections import checker, records
from tests.builders import DETAILED, DETAILED_LOT


def record():
    document = copy.deepcopy(DETAILED) | {"lots": [{"stage": "candidates", "drawn": DETAILED_LOT}]}
    document["communes"][1]["empty_votes"] = 51
    del document["candidates"][5]
    election = Election.from_dict(document)
    return records.build_record(election, allocate(election))


def exchange_an_elected_person(made):
    first, second = made["result"]["candidates"][3:5]
    for key in "rank", "outcome":
        first[key], second[key] = second[key], first[key]


def certify_without_a_reason(made):
    act = {"by": "officer", "at": "2026-01-01T00:00:00+01:00"}
    made["proceedings"] |= {"status": "certified", "version": 1, "certified": act}
    made["proceedings"]["lots"] = [{"stage": "candidates", "drawn": DETAILED_LOT, "void": False}]


def minute_another_order(made):
    lot = {"stage": "candidates", "drawn": DETAILED_LOT[::-1], "void": False}
    made["proceedings"]["lots"].append(lot)


def leave_a_commune_uncounted(made):
    ford = {"name": "Ford", "district": "North", "counted": False, "votes": [9, 9]}
    made["election"]["communes"].append(ford)


def take_the_candidates_away(made):
    made["election"].update(candidates=[], lots=[])
    for commune in made["election"]["communes"]:
        del commune["candidate_votes"]


FORGERIES = {
    "another rank or outcome": [
        exchange_an_elected_person,
        lambda r: r["result"]["candidates"][4].update(outcome="elected"),
        lambda r: r["result"]["candidates"][4].update(rank=3),
        lambda r: r["result"]["candidates"].reverse(),
        lambda r: r["election"]["lots"][0]["drawn"].reverse(),
        lambda r: r["election"].pop("lots"),
    ],
    "do not add up": [
        lambda r: r["election"]["communes"][0]["votes"].reverse(),
        lambda r: r["election"]["communes"][0]["candidate_votes"].reverse(),
        lambda r: r["election"]["communes"].pop(),
    ],
    "not one of its": [lambda r: r["election"]["rules"].update(candidate_ties="list_order")],
    "failed checks": [
        lambda r: r["result"]["failed_checks"].clear(),
        lambda r: r["election"]["communes"][0].update(eligible=5),
    ],
    "seats without a candidate": [lambda r: r["result"]["unfilled"].clear()],
    "left out": [lambda r: r["result"]["ties"].clear()],
    "stated wrongly": [lambda r: r["result"]["ties"][0].update(outcomes=3)],
    "status": [lambda r: r["result"].update(status="unique")],
    "none can be placed": [take_the_candidates_away],
    "without a reason": [certify_without_a_reason],
    "minutes": [minute_another_order],
    "not counted": [leave_a_commune_uncounted],
    "malformed": [
        lambda r: r["result"]["candidates"].pop(),
        lambda r: r["result"].update(candidates=None),
        lambda r: r["election"]["candidates"][1].update(position=1),
    ],
}


def test_the_honest_record_is_confirmed():
    findings = " ".join(map(str, checker.check(record())))
    assert "rank and outcome is right. Checked: 7" in findings
    assert "Counted: 2 of 2" in findings


@pytest.mark.parametrize(
    ("cause", "forge"), [(cause, forge) for cause, each in FORGERIES.items() for forge in each]
)
def test_a_forgery_is_rejected(cause, forge):
    made = record()
    forge(made)
    with pytest.raises(checker.Rejected, match=cause):
        checker.check(records.sealed(made))
