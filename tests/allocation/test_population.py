import json
from itertools import product
from random import Random

import pytest

from allocation import InvalidInput, Population, apportion
from allocation.values.methods import METHODS
from tests.shared import shared_files


def document(counts, seats, method="webster", minimum=0):
    return {
        "format": "seatproof-population/1",
        "total_seats": seats,
        "method": method,
        "minimum": minimum,
        "districts": [{"name": f"D{j}", "population": n} for j, n in enumerate(counts)],
    }


def result(*arguments):
    return apportion(Population.from_dict(document(*arguments))).to_dict()


@pytest.mark.parametrize("path", shared_files("law", "population-*.json"))
def test_the_published_seats(path):
    given = json.loads(path.read_text("utf-8"))
    found = apportion(Population.from_dict(given)).to_dict()
    assert {key: found[key] for key in given["expected"]} == given["expected"]


def valid_by_search(counts, total, method, minimum):
    """Every table of seats that some divisor gives."""

    def price(count, seats):
        return method.signpost(seats) / count**method.power

    for seats in product(range(minimum, total + 1), repeat=len(counts)):
        if sum(seats) == total and (not method.seats_every_list or all(seats)):
            paid = [price(c, n - 1) for c, n in zip(counts, seats, strict=True) if n > minimum]
            if max(paid, default=0) <= min(map(price, counts, seats)):
                yield seats


@pytest.mark.parametrize("name", METHODS)
def test_divisor_methods_with_a_minimum_agree_with_a_search(name):
    random, statuses = Random(name), set()
    for _ in range(150):
        counts = [random.choice([1, 2, 3, 5, 9, 15]) for _ in range(3)]
        total, minimum = random.randint(1, 9), random.randint(0, 2)
        valid = list(valid_by_search(counts, total, METHODS[name], minimum))
        found = result(counts, total, name, minimum)
        statuses.add(found["status"])
        assert found["seats"] == (list(map(min, zip(*valid, strict=True))) or None)
        assert [tie["outcomes"] for tie in found["ties"]] == [len(valid)] * (len(valid) > 1)
    assert statuses == {"unique", "tie", "infeasible"}


@pytest.mark.parametrize(
    ("arguments", "seats", "quotas"),
    [
        (([480, 370, 150], 10, "largest-remainder"), [5, 4, 1], ["100"]),
        (([480, 370, 150], 10, "largest-remainder", 2), [5, 3, 2], ["100"]),
        (
            ([7000, 2000, 905, 95], 10, "largest-remainder-staged", 1),
            [6, 2, 1, 1],
            ["1001", "1126"],
        ),
        (([10, 10], 2, "largest-remainder-staged", 1), [1, 1], ["11"]),
        (([990, 5, 5], 10, "largest-remainder", 2), None, ["100"]),
        (([5, 5], 7, "largest-remainder"), None, ["2"]),
    ],
)
def test_quota_methods(arguments, seats, quotas):
    found = result(*arguments)
    assert (found["seats"], found["quotas"]) == (seats, quotas)


def test_equal_remainders_are_a_tie():
    found = result([250, 250, 500], 10, "largest-remainder")
    assert (found["status"], found["seats"]) == ("tie", [2, 2, 5])
    assert found["ties"][0]["between"] == [{"district": "D0"}, {"district": "D1"}]


def test_no_input_is_a_crash_and_every_seat_is_given():
    random, methods = Random(0), [*METHODS, "largest-remainder", "largest-remainder-staged"]
    for _ in range(3000):
        counts = [random.choice([0, 1, 7, 100, 100, 10**30]) for _ in range(random.randint(1, 4))]
        total, minimum = random.choice([0, 1, 4, 9, 10**9]), random.randint(0, 2)
        found = result(counts, total, random.choice(methods), minimum)
        if found["seats"]:
            assert sum(found["seats"]) + sum(tie["seats"] for tie in found["ties"]) == total
            assert min(found["seats"]) >= minimum


@pytest.mark.parametrize(
    "change", [{"method": "hare"}, {"minimun": 1}, {"total_seats": 1.5}, {"districts": []}]
)
def test_bad_input_names_its_field(change):
    with pytest.raises(InvalidInput, match=next(iter(change))):
        Population.from_dict(document([1], 1) | change)
