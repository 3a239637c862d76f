"""The axioms of Balinski and Demange (1989), and independence from the order of the lines."""

from fractions import Fraction
from itertools import chain

from hypothesis import assume, given
from hypothesis import strategies as st

from allocation import Election, allocate
from allocation.lots import Draw
from tests.elections_at_random import METHODS, document, run

methods = st.sampled_from(METHODS).map(lambda name: {"method": name})


def matrices(rows, columns, cells):
    row = st.lists(cells, min_size=columns, max_size=columns)
    return st.lists(row, min_size=rows, max_size=rows)


def margins(table):
    return [sum(column) for column in zip(*table, strict=True)], [sum(row) for row in table]


@st.composite
def problems(draw):
    """Votes, district seats, party seats and rules for which an allocation exists."""
    rows, columns = draw(st.integers(2, 4)), draw(st.integers(2, 4))
    votes = draw(matrices(rows, columns, st.integers(1, 60)))
    districts, parties = margins(draw(matrices(rows, columns, st.integers(1, 5))))
    return votes, districts, parties, draw(methods)


def solutions(*problem, **fields):
    election = Election.from_dict(document(*problem, **fields))
    result = allocate(election)
    return {
        tuple(
            tuple(n + ((i, j) in drawn) for j, n in enumerate(row))
            for i, row in enumerate(result.seats)
        )
        for drawn in (Draw(election, "lists").outcomes() if result.ties else [()])
    }


@given(matrices(3, 4, st.integers(1, 9)), st.data(), methods)
def test_exactness(seats, data, rules):
    rows, columns = (data.draw(matrices(1, n, st.integers(1, 99)))[0] for n in (3, 4))
    votes = [[n * rows[i] * columns[j] for j, n in enumerate(row)] for i, row in enumerate(seats)]
    result = run(votes, *margins(seats), rules)
    assert (result.status, result.to_dict()["seats"]) == ("unique", seats)


@given(problems(), st.integers(0, 3), st.integers(0, 3))
def test_relevance(problem, below, above):
    """Narrower ranges that some solution respects keep exactly the solutions that do."""
    votes, districts, parties, rules = problem

    def around(totals, below, above):
        return [{"min": max(n - below, 1), "max": n + above} for n in totals]

    total = sum(districts)
    wide = solutions(
        votes, around(districts, 3, 3), around(parties, 3, 3), rules, total_seats=total
    )
    narrow = [
        [
            {"min": max(n - below, limit["min"]), "max": min(n + above, limit["max"])}
            for n, limit in zip(totals, around(given, 3, 3), strict=True)
        ]
        for totals, given in zip(margins(min(wide)), (districts, parties), strict=True)
    ]

    def respects(table):
        lines = zip(chain(*margins(table)), narrow[0] + narrow[1], strict=True)
        return all(span["min"] <= n <= span["max"] for n, span in lines)

    assert solutions(votes, *narrow, rules, total_seats=total) == set(filter(respects, wide))


@given(problems())
def test_uniformity(problem):
    """Any part of a fair table is fair."""
    votes, _districts, _parties, rules = problem
    part = tuple(row[1:] for row in min(solutions(*problem))[1:])
    assert part in solutions([row[1:] for row in votes[1:]], *margins(part), rules)


@given(problems(), st.integers(1, 100))
def test_monotonicity(problem, gain):
    votes, *rest = problem
    before = max(table[0][0] for table in solutions(votes, *rest))
    votes[0][0] += gain
    assert min(table[0][0] for table in solutions(votes, *rest)) >= before


@given(problems(), st.fractions(Fraction(1, 50), 50, max_denominator=50), st.integers(2, 10**20))
def test_homogeneity(problem, row_factor, column_factor):
    votes, *rest = problem
    scaled = [[row[0] * column_factor, *row[1:]] for row in votes]
    scaled[1] = [str(count * row_factor) for count in scaled[1]]
    assert solutions(scaled, *rest) == solutions(votes, *rest)


@given(problems(), st.data(), st.booleans())
def test_order_does_not_matter(problem, data, district_winner):
    votes, districts, _parties, rules = problem
    rules = {**rules, "district_winner": district_winner, "quorum": {"district": "20"}}
    source = document(votes, districts, rules=rules)
    rows = data.draw(st.permutations(range(len(votes))))
    columns = data.draw(st.permutations(range(len(districts))))
    assume(rows != sorted(rows) or columns != sorted(columns))
    shuffled = source | {
        "parties": [source["parties"][i] for i in rows],
        "districts": [source["districts"][j] for j in columns],
        "votes": [[votes[i][j] for j in columns] for i in rows],
    }
    first, second = (allocate(Election.from_dict(d)).to_dict() for d in (source, shuffled))

    def by_name(result):
        ties = [(sorted(map(str, tie["between"])), tie["outcomes"]) for tie in result["ties"]]
        return result["status"], sorted(result["excluded"]), ties

    assert by_name(first) == by_name(second)
    assert second["seats"] == (
        first["seats"] and [[first["seats"][i][j] for j in columns] for i in rows]
    )
