"""Small election documents for tests of the mathematics."""

from random import Random

from allocation import Election, allocate

METHODS = ["webster", "jefferson", "adams", "dean", "hill", "stationary:1/4"]


def document(votes, districts, parties=None, rules=None, **fields):
    """Parties are called A, B, ... and districts D1, D2, ...; `parties` gives their seats."""
    names = [chr(65 + i) if len(votes) <= 26 else f"P{i + 1}" for i in range(len(votes))]
    return {
        "format": "seatproof-election/1",
        "name": "Test",
        "parties": [
            {"name": name} if parties is None else {"name": name, "seats": parties[i]}
            for i, name in enumerate(names)
        ],
        "districts": [{"name": f"D{j + 1}", "seats": seats} for j, seats in enumerate(districts)],
        "votes": votes,
        "rules": rules or {},
        **fields,
    }


def run(*arguments, **fields):
    return allocate(Election.from_dict(document(*arguments, **fields)))


def small_election(seed, largest_count=None):
    """At most 3 × 3 with few seats, so that every table can be tried. Many are tied."""
    random = Random(seed)
    rows, columns = random.randint(2, 3), random.randint(1, 3)
    largest = largest_count or random.choice([2, 4, 50])
    votes = [
        [random.randint(1, largest) * (random.random() > 0.15) for _ in range(columns)]
        for _ in range(rows)
    ]
    seats = [random.randint(1, 4) for _ in range(columns)]
    rules = {"method": random.choice(METHODS + ["webster"] * 4)}
    fields, parties, total = {}, None, sum(seats)
    if random.random() < 0.3:
        bound = random.choice([{"min": 1}, {"max": 1}, {"max": 0}])
        fields["list_bounds"] = [{"party": "A", "district": "D1", **bound}]
    if random.random() < 0.6:
        rules["district_winner"] = random.random() < 0.5
        rules["votes_per_voter"] = random.choice(["one", "district_seats"])
        rules["voter_numbers"] = random.choice(["exact", "rounded"])
        if random.random() < 0.4:
            rules["quorum"] = {
                "district": "40",
                "overall": "25",
                "overall_basis": random.choice(["votes", "voters"]),
                "combine": random.choice(["any", "all"]),
            }
    else:
        owners = random.choices(range(rows), k=total)
        parties = [owners.count(i) for i in range(rows)]
        if random.random() < 0.5:
            parties = [{"min": max(n - 1, 0), "max": n + 1} for n in parties]
            seats = [random.choice([n, {"min": n - 1}, {"max": n + 1}]) for n in seats]
            fields["total_seats"] = total
    return document(votes, seats, parties, rules, **fields)
