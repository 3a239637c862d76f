"""The engine against a search through every table. The search uses no flows or divisors."""

from fractions import Fraction
from itertools import product
from math import prod

import pytest

from allocation import Election, allocate
from allocation.analysis.quotients import list_quotients
from allocation.lots import Draw
from allocation.steps.conflicts import impossible_cell, misses_total, shortage
from allocation.steps.problem import Problem
from allocation.steps.winners import district_winners
from tests.elections_at_random import small_election


def signpost_squared(method, a):
    return {
        "adams": Fraction(a) ** 2,
        "webster": (a + Fraction(1, 2)) ** 2,
        "jefferson": Fraction(a + 1) ** 2,
        "stationary:1/4": (a + Fraction(1, 4)) ** 2,
        "dean": (a * (a + 1) / (a + Fraction(1, 2))) ** 2,
        "hill": Fraction(a * (a + 1)),
    }[method]


def holds(span, seats):
    return span.low <= seats and (span.high is None or seats <= span.high)


def all_tables(problem):
    def cell_choices(i, j):
        bound = problem.bounds.get((i, j))
        spans = filter(None, (bound, problem.rows[i], problem.columns[j]))
        takes_part = problem.weights[i][j] and all(span.high != 0 for span in spans)
        least = int(signpost_squared(problem.method.name, 0) == 0)
        seats = range(least, problem.total + 1) if takes_part else [0]
        return [n for n in seats if not bound or holds(bound, n)]

    def tables(j, left):
        if j == len(problem.columns):
            yield from [()] if left == 0 else []
            return
        for column in product(*(cell_choices(i, j) for i in range(len(problem.rows)))):
            if sum(column) <= left and holds(problem.columns[j], sum(column)):
                yield from ((column, *rest) for rest in tables(j + 1, left - sum(column)))

    rows = (tuple(zip(*columns, strict=True)) for columns in tables(0, problem.total))
    return [table for table in rows if all(map(holds, problem.rows, map(sum, table)))]


def cheapest(tables, weights, method):
    """A divisor method minimises the product of signpost / votes over all seats given."""

    def cost(table):
        return prod(
            (signpost_squared(method, a) or 1) / Fraction(weight) ** 2
            for seats, row in zip(table, weights, strict=True)
            for n, weight in zip(seats, row, strict=True)
            for a in range(n)
        )

    costs = {table: cost(table) for table in tables}
    least = min(costs.values())
    return {table for table in tables if costs[table] == least}


def with_drawn(seats, drawn):
    return tuple(
        tuple(n + ((i, j) in drawn) for j, n in enumerate(row)) for i, row in enumerate(seats)
    )


@pytest.mark.parametrize("first_seed", range(0, 600, 100))
def test_results_are_the_cheapest_tables(first_seed):
    statuses = set()
    for seed in range(first_seed, first_seed + 100):
        election = Election.from_dict(small_election(seed))
        result = allocate(election)
        statuses.add(result.status)
        stage = result.open_tie and result.open_tie.stage
        if stage == "parties" or not (result.upper or election.party_seats_given):
            continue
        problem = Problem.of(election, result.upper and result.upper.seats)
        tables = all_tables(problem)
        assert bool(tables) == (result.status != "infeasible"), seed
        if not tables:
            assert_is_conflict(problem, result.conflict)
            continue

        winners = district_winners(election).guaranteed
        lost = {table: {c for c in winners if not table[c[0]][c[1]]} for table in tables}
        fewest = min(map(len, lost.values()))
        options = {frozenset(cells) for cells in lost.values() if len(cells) == fewest}
        draws = list(Draw(election, stage).outcomes()) if stage else [()]
        assert not stage or result.open_tie.outcomes == len(draws), seed
        if stage == "waiver":
            assert {frozenset(result.waived + drawn) for drawn in draws} == options, seed
            continue
        assert options == {frozenset(result.waived)}, seed

        allowed = [table for table in tables if lost[table] == set(result.waived)]
        best = cheapest(allowed, election.counts, election.rules.method.name)
        assert sorted(with_drawn(result.seats, drawn) for drawn in draws) == sorted(best), seed
        assert_divisors_prove(result, problem.guaranteeing(set(winners) - set(result.waived)), best)
    assert statuses == {"unique", "tie", "infeasible"}


def assert_is_conflict(problem, conflict):
    assert (
        impossible_cell(problem)
        or misses_total(problem, problem.rows)
        or misses_total(problem, problem.columns)
        or shortage(problem, (conflict.parties, conflict.districts))
    )


def assert_divisors_prove(result, problem, tables):
    low, high = problem.limits
    for (i, j), quotient in list_quotients(result).items():
        expected = {min(max(n, low[i, j]), high[i, j]) for n in quotient.roundings}
        # Equal sets: a quotient is on a signpost only where the valid tables differ.
        assert {table[i][j] for table in tables} == expected
    for table in tables:
        for spans, lines, divisors in (
            (problem.rows, table, result.divisors.parties),
            (problem.columns, zip(*table, strict=True), result.divisors.districts),
        ):
            for span, line, divisor in zip(spans, lines, divisors, strict=True):
                if divisor and divisor.squared != 1:
                    assert sum(line) == (span.high if divisor.squared > 1 else span.low)


def test_party_seats_are_the_cheapest_shares():
    for seed in range(300):
        source = small_election(seed)
        if "seats" in source["parties"][0]:
            continue
        source["rules"] = {"method": source["rules"]["method"]}
        source.pop("list_bounds", None)
        election = Election.from_dict(source)
        weights, method = [[sum(row)] for row in election.counts], election.rules.method.name
        least, total = int(signpost_squared(method, 0) == 0), election.total_seats
        choices = [range(least, total + 1) if weight else [0] for (weight,) in weights]
        tables = [tuple(zip(seats)) for seats in product(*choices) if sum(seats) == total]
        result = allocate(election)
        if not tables:
            assert (result.status, result.upper) == ("infeasible", None)
            continue
        tied = result.ties and result.ties[0].stage == "parties"
        draws = Draw(election, "parties").outcomes() if tied else [()]
        certain = list(zip(result.upper.seats))
        found = {with_drawn(certain, [(party, 0) for party, _ in drawn]) for drawn in draws}
        assert found == cheapest(tables, weights, method), seed
