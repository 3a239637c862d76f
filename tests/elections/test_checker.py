import ast
import copy
import json
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from math import comb, factorial
from pathlib import Path
from random import Random

import pytest

from allocation import Election, InvalidInput
from elections import checker
from elections.records import Missing, Proceedings, canonical_json, sealed
from tests.builders import DETAILED
from tests.elections.reports import cases
from tests.elections.reports.cases import election, lot, record_of
from tests.shared import shared_files

OWN = [
    *("ZURICH", "PLAIN", "LIST_TIE", "LIST_LOT", "PARTY_TIE", "PARTY_LOT", "WAIVER_TIE"),
    *("WAIVER_LOT", "GUARANTEE", "NO_WINNER", "UNDER_ADAMS", "RANGES"),
]


def rejection(record):
    """The digest is recomputed, as a forger would."""
    with pytest.raises(checker.Rejected) as caught:
        checker.check(sealed(record))
    return str(caught.value)


def changed(record, path, value):
    forged = copy.deepcopy(record)
    *way, last = path
    place = forged
    for key in way:
        place = place[key]
    place[last] = value
    return forged


def forgeries(record):
    result = record["result"]

    def forged(*path, to):
        return changed(record, ("result", *path), to)

    for status in {"unique", "tie", "decided", "infeasible"} - {result["status"]}:
        yield forged("status", to=status)
    first = record["election"]["parties"][0]["name"]
    yield forged("excluded", to=result["excluded"][1:] if result["excluded"] else [first])
    if upper := result["upper"]:
        yield forged("upper", "seats", 0, to=upper["seats"][0] + 1)
        yield forged("upper", "divisor", to="0.001")
    if seats := result["seats"]:
        yield forged("seats", 0, 0, to=seats[0][0] + 1)
        yield forged("divisors", "overall", to="1000000")
        yield forged("divisors", "parties", 0, to="0.000001")
        yield forged("divisors", "districts", 0, to=None)
        yield from (forged("seats", to=moved) for moved in _with_the_same_totals(seats))
    somewhere = {"party": first, "district": record["election"]["districts"][0]["name"]}
    yield forged("waived", to=result["waived"][1:] if result["waived"] else [somewhere])
    invented = {"stage": "lists", "between": [somewhere], "outcomes": 2, "groups": []}
    yield forged("ties", to=[*result["ties"], invented])
    for place, tie in enumerate(result["ties"]):
        yield forged("ties", to=[other for other in result["ties"] if other is not tie])
        yield forged("ties", place, "between", to=tie["between"][1:])
        yield forged("ties", place, "outcomes", to=(tie["outcomes"] or 10_000) + 1)
        yield forged("ties", place, "groups", 0, "outcomes", to=1)
        yield forged("ties", place, "groups", 0, "between", to=tie["groups"][0]["between"][1:])
    lots = record["election"].get("lots", [])
    for place, drawn in enumerate(lots):
        yield changed(record, ("election", "lots"), [other for other in lots if other is not drawn])
        yield changed(record, ("election", "lots", place, "drawn"), drawn["drawn"][1:])
    if not lots:
        yield changed(record, ("election", "lots"), [{"stage": "lists", "drawn": [somewhere]}])
    if result["conflict"]:
        yield forged("conflict", to={"parties": [], "districts": [], "message": "None"})


def _with_the_same_totals(seats):
    for i, k in list(combinations(range(len(seats)), 2))[:3]:
        for j, m in list(combinations(range(len(seats[0])), 2))[:3]:
            if seats[i][j] and seats[k][m]:
                moved = copy.deepcopy(seats)
                for party, district, step in (i, j, -1), (k, m, -1), (i, m, 1), (k, j, 1):
                    moved[party][district] += step
                yield moved


def assert_accepts_only_the_truth(document):
    record = record_of(document)
    assert checker.check(record)
    for forged in forgeries(record):
        assert rejection(forged)


@pytest.mark.parametrize("name", OWN)
def test_accepts_the_record_and_rejects_every_forgery(name):
    assert_accepts_only_the_truth(getattr(cases, name))


@pytest.mark.parametrize("path", shared_files("elections"))
def test_the_same_for_the_reference_elections(path):
    assert_accepts_only_the_truth(json.loads(path.read_text("utf-8")))


@pytest.mark.parametrize("method", ["adams", "dean", "hill", "jefferson", "stationary:1/3"])
def test_agrees_with_the_engine_on_small_tables_full_of_ties(method):
    random, statuses = Random(method), set()
    for _ in range(60):
        width = random.randint(1, 4)
        votes = [[random.randint(0, 3) for _ in range(width)] for _ in range(random.randint(2, 4))]
        rules = {"method": method, "district_winner": random.random() < 0.5}
        record = record_of(
            election(votes, [random.randint(1, 5) for _ in range(width)], None, rules)
        )
        assert checker.check(record)
        statuses.add(record["result"]["status"])
    assert {"unique", "tie"} <= statuses


def test_counts_irregular_ties_as_the_engine_does():
    random, counts = Random(0), []
    for _ in range(25):
        votes = [[random.choice([0, 1, 1, 1, 1, 3]) for _ in range(7)] for _ in range(5)]
        seats = [random.randint(1, 3) for _ in range(7)]
        parties = [{"min": sum(seats) // 5 - 1, "max": sum(seats) // 5 + 1}] * 5
        record = record_of(election(votes, seats, parties))
        assert checker.check(record)
        counts += [tie["outcomes"] or 0 for tie in record["result"]["ties"]]
    assert max(counts) > 100


def test_says_in_words_what_it_checked():
    text = " ".join(map(str, checker.check(record_of(cases.ZURICH))))
    for words in "digest", "quorum", "Upper apportionment", "Lists checked: 71", "There is no tie":
        assert words in text


def test_a_change_without_a_new_digest_is_rejected():
    with pytest.raises(checker.Rejected, match="digest does not match"):
        checker.check(changed(record_of(cases.PLAIN), ("election", "name"), "Other"))


def test_altered_votes_pass_only_if_the_result_is_right_for_them():
    record = record_of(cases.PLAIN)
    assert checker.check(sealed(changed(record, ("election", "votes", 0, 0), 5101)))
    assert rejection(changed(record, ("election", "votes", 0, 0), 9100))


def test_a_tie_broken_silently_is_found():
    record = record_of(cases.LIST_LOT)
    del record["election"]["lots"]
    record["result"] |= {"status": "unique", "ties": []}
    assert rejection(record) == "A tie is left out of the record."


def test_a_lot_that_is_no_outcome_is_rejected_although_the_seats_follow_it():
    record = record_of(cases.LIST_LOT)
    record["election"]["lots"] = [lot("lists", "A D1", "A D2")]
    record["result"]["seats"] = [[1, 1], [0, 0]]
    assert "not one of its tie’s outcomes" in rejection(record)


def test_a_needless_waiver_is_rejected_although_the_divisors_hold():
    record = record_of(cases.GUARANTEE | {"rules": {}})
    assert record["result"]["seats"][0][0] == 0
    record["election"]["rules"]["district_winner"] = True
    record["result"]["waived"] = [{"party": "A", "district": "D1"}]
    assert rejection(record) == "The wrong guarantees are waived."


def test_a_range_must_end_where_its_divisor_says():
    record = record_of(cases.RANGES)
    divisors = record["result"]["divisors"]
    divisors["overall"] = str(Fraction(divisors["overall"]) / 1000)
    divisors["parties"] = [str(Fraction(divisor) * 1000) for divisor in divisors["parties"]]
    assert rejection(record) == "The divisors do not give the required totals."


@pytest.mark.parametrize(
    ("document", "outcomes"),
    [
        (election([[1] * 7] * 7, [1] * 7), factorial(7)),
        (election([[1] * 8] * 8, [1] * 8), None),
        (election([[1] * 30] * 30, [1] * 30), None),
        (election([[1] * 120] * 2, [1] * 120, [2, 118]), comb(120, 2)),
        (election([[51] * 40, [49] * 40], [1] * 40, rules=cases.WINNER), None),
        (election([[51] * 12, [49] * 12], [1] * 12, rules=cases.WINNER), comb(12, 6)),
    ],
)
def test_counts_the_outcomes_of_large_ties(document, outcomes):
    record = record_of(document)
    assert record["result"]["ties"][0]["outcomes"] == outcomes
    assert checker.check(record)
    assert rejection(changed(record, ("result", "ties", 0, "outcomes"), None if outcomes else 9999))


def test_an_unknown_rule_is_not_passed_over():
    assert "qourum" in rejection(
        changed(record_of(cases.PLAIN), ("election", "rules", "qourum"), 5)
    )


def test_proceedings_must_agree_with_the_result():
    assert "not final" in rejection(record_of(cases.LIST_TIE, cases.corrected(cases.LIST_TIE)))
    other = Proceedings(lots=[cases.minutes("lists", "A D2", "B D1")])
    assert "minutes of a lot" in rejection(record_of(cases.LIST_LOT, other))
    void = Proceedings(lots=[cases.minutes("lists", "A D2", "B D1", void=True)])
    assert "void or missing" in rejection(record_of(cases.LIST_LOT, void))
    both = Proceedings(lots=[*void.lots, cases.minutes("lists", "A D1", "B D2")])
    assert checker.check(record_of(cases.LIST_LOT, both))
    certified = record_of(cases.PLAIN, cases.corrected(cases.PLAIN))
    assert "who confirmed" in rejection(changed(certified, ("proceedings", "confirmed"), None))
    assert rejection(record_of(cases.PLAIN, Proceedings(missing=[Missing("D1")])))


def paths(value, path=()):
    inside = value.items() if isinstance(value, dict) else ()
    for key, item in enumerate(value) if isinstance(value, list) else inside:
        yield (*path, key)
        yield from paths(item, (*path, key))


@pytest.mark.parametrize("name", ["WAIVER_LOT", "RANGES"])
def test_nonsense_in_any_figure_is_rejected_and_never_a_crash(name):
    record = record_of(getattr(cases, name))
    figures = [p for p in paths(record) if {"votes", "seats", "divisors", "between"} & set(p)]
    assert len(figures) > 40
    for path in figures:
        for nonsense in -1, 1.0, True, "1e999999999", "1/0", [[]], {"x": 1}:
            assert rejection(changed(record, path, nonsense))


@pytest.mark.parametrize("document", [cases.RANGES, cases.WAIVER_LOT, cases.ZURICH, DETAILED])
def test_it_refuses_whatever_the_library_refuses(document):
    record, random, refused = record_of(document), Random(1), 0
    values = [None, True, 0, 1, -1, 1.5, 10**10, 10**40, "", " ", "x", "101", "a", "north", [], {}]
    places = list(paths(record["election"]))
    for path in places if len(places) < 130 else random.sample(places, 130):
        forged = [changed(record, ("election", *path), value) for value in values]
        if isinstance(path[-1], str):
            forged.append(changed(record, ("election", *path[:-1], "unknown"), 1))
        for each in forged:
            try:
                Election.from_dict(each["election"])
            except InvalidInput:
                refused += 1
                assert rejection(each), path
    assert refused > 300


def test_a_name_never_steers_the_terminal():
    document = cases.PLAIN | {"parties": [{"name": f"\r\x1b[2K{name}"} for name in "ABC"]}
    said = rejection(changed(record_of(document), ("result", "upper", "seats", 0), 9))
    assert said.isprintable() and r"\r\x1b[2KA" in said


def test_divisors_of_absurd_length_are_refused():
    record = record_of(cases.wide(30, 30))
    assert "malformed" in rejection(changed(record, ("result", "upper", "divisor"), "1" * 99_000))
    record["result"]["divisors"]["parties"] = ["1." + "3" * 19_000] * 30
    assert "too long" in rejection(record)


@pytest.mark.parametrize("data", [b"", b"[]", b"{}", b"\xff\xfe\x00", b"[" * 10**5, b"%PDF-1.7 x"])
def test_other_files_hold_no_record(data):
    with pytest.raises(checker.NoRecord):
        checker.read_record(data)


def test_a_key_that_appears_twice_is_rejected():
    data = canonical_json(record_of(cases.PLAIN)).replace(b'"seats":[[', b'"seats":0,"seats":[[')
    with pytest.raises(checker.Rejected, match="malformed"):
        checker.read_record(data)


def test_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text("utf-8"))))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [name.name for node in nodes if isinstance(node, ast.Import) for name in node.names]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names


def test_runs_alone(tmp_path):
    (tmp_path / "checker.py").write_bytes(Path(checker.__file__).read_bytes())
    record = record_of(cases.ZURICH)
    (tmp_path / "good.json").write_text(json.dumps(record, indent=1), "utf-16")
    forged = sealed(changed(record, ("result", "seats", 0, 0), 9))
    (tmp_path / "bad.json").write_bytes(canonical_json(forged))
    for name, status, words in ("good", 0, "CONFIRMED"), ("bad", 1, "REJECTED"), ("no", 2, "file"):
        command = [sys.executable, "-I", "-S", "checker.py", f"{name}.json"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (run.returncode, "Traceback" in run.stderr) == (status, False)
        assert words in run.stdout + run.stderr


def test_it_runs_where_it_lies(tmp_path):
    """Its neighbours must not hide modules of the standard library."""
    (tmp_path / "good.json").write_bytes(canonical_json(record_of(cases.ZURICH)))
    command = [sys.executable, "-S", checker.__file__, tmp_path / "good.json"]
    assert subprocess.run(command, capture_output=True).returncode == 0
