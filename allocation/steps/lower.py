"""The lower apportionment: seats for every list, with the divisors that prove them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from allocation.flow.leeway import Leeway, leeways
from allocation.flow.network import Floats, Ints
from allocation.flow.shortening import shorten
from allocation.flow.solver import Solution, solve
from allocation.result import Divisors
from allocation.steps.problem import Problem
from allocation.values.divisors import Divisor
from allocation.values.fields import Span


@dataclass(frozen=True, eq=False)
class Lower:
    """`seats` is one valid table and `certain` the seats that all share; `groups` are the ties."""

    seats: Ints
    certain: Ints
    divisors: Divisors
    groups: list[Leeway]
    problem: Problem
    solution: Solution


def apportion(problem: Problem, start: Floats | None = None) -> Lower:
    """Solve a problem for which `allocation.steps.conflicts.find_conflict` finds no conflict."""
    solution = solve(problem.network, readable=True, start=start)
    seats = problem.table(solution.seats)
    certain, groups = seats.copy(), []
    if not solution.short_divisors:
        low, high = solution.potentials.window()
        on_signposts = np.flatnonzero((low < high) & ~problem.network.flat)
        rows, columns = (index[on_signposts].tolist() for index in problem.cells)
        cells = dict(zip(on_signposts.tolist(), zip(rows, columns, strict=True), strict=True))
        groups = leeways(solution, cells)
        fewest = problem.table(low)
        for cell in (cell for group in groups for cell in group.rivals):
            certain[cell] = fewest[cell]
    return Lower(seats, certain, _divisors(problem, solution), groups, problem, solution)


def _divisors(problem: Problem, solution: Solution) -> Divisors:
    network = problem.network
    if solution.short_divisors:
        overall, lines = Divisor(Fraction(1)), list(map(Divisor, solution.short_divisors))
    else:
        values, power = shorten(solution), problem.method.power
        source, sink = (
            Fraction(1) if node is None else values[node] for node in (network.source, network.sink)
        )
        overall = Divisor.from_power(source / sink, power)
        ratios = [*(values[: network.rows] / source), *(sink / values[network.rows :])]
        lines = [Divisor.from_power(ratio, power) for ratio in ratios]

    def taking_part(spans: Sequence[Span], first: int) -> tuple[Divisor | None, ...]:
        return tuple(None if s.high == 0 else lines[k] for k, s in enumerate(spans, first))

    parties, districts = taking_part(problem.rows, 0), taking_part(problem.columns, network.rows)
    return Divisors(overall, parties, districts)
