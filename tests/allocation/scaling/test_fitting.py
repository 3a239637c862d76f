import json
import math
import random
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest

from allocation.scaling import Table, fit
from tests.shared import needs_shared, shared_files


@needs_shared
@pytest.mark.parametrize("path", shared_files("fits"))
def test_the_examples_of_the_papers(path):
    document = json.loads(path.read_text("utf-8"))
    found = json.loads(json.dumps(fit(Table.from_dict(document)).to_dict()))
    for key, expected in document["expected"].items():
        if key in ("matrix", "rows_fitted", "columns_fitted"):
            assert np.array(found[key]) == pytest.approx(np.array(expected), abs=1e-6)
        else:
            assert found[key] == expected
    assert found["error"] < 1e-9


def test_the_verdict_turns_on_the_fortieth_digit():
    big = 10**39
    cases = [fit(Table([[1, 1], [1, 0]], [big + d, big], [big + d, big])).case for d in (-1, 0, 1)]
    assert cases == ["none", "limit", "exact"]


def test_a_total_of_zero_makes_its_cells_vanish():
    fitted = fit(Table([[1, 1, 0], [1, 1, 0]], [0, 3], [1, 2, 0]))
    assert (fitted.case, fitted.vanishing) == ("limit", ((0, 0), (0, 1)))
    assert fitted.matrix == pytest.approx(np.array([[0, 0, 0], [1, 2, 0]]))


def test_an_empty_table_fits_totals_of_zero_only():
    assert fit(Table([[0]], [0], [0])).matrix.tolist() == [[0]]
    assert fit(Table([[0]], [{}], [{}], 0)).case == "exact"
    assert fit(Table([[0]], [1], [1])).case == "none"


def test_lines_without_cells_are_blocks_of_their_own():
    found = fit(Table([[0, 0], [5, 0]], [1, 2], [3, 4])).to_dict()
    assert found["blocks"] == [
        {"rows": [0], "columns": []},
        {"rows": [1], "columns": [0]},
        {"rows": [], "columns": [1]},
    ]
    assert found["rows_fitted"] == [[0, 0], [2, 0]]
    assert found["columns_fitted"] == [[0, 0], [3, 0]]


def test_a_grand_total_that_fixed_totals_contradict_cannot_be_met():
    assert fit(Table([[1]], [2], [2], 3)).case == "none"


def _ends(total):
    return (total, total) if isinstance(total, int) else (total["min"], total.get("max", math.inf))


def _within(sums, totals):
    return all(low <= s <= high for s, (low, high) in zip(sums, map(_ends, totals), strict=True))


def _whole_tables(cells, shape, total):
    for chosen in combinations(range(total + len(cells) - 1), total) if cells or not total else ():
        table = np.zeros(shape, dtype=int)
        for taken, position in enumerate(chosen):
            table[cells[position - taken]] += 1
        yield table


@pytest.mark.parametrize("seed", range(150))
def test_the_verdict_agrees_with_exhaustive_search(seed):
    # With whole totals the corners of the feasible set are whole, so whole tables show it all.
    rng = random.Random(seed)
    shape, total = (rng.randint(1, 3), rng.randint(1, 3)), rng.randint(0, 5)
    weights = np.array(rng.choices([0, 1, 7], k=shape[0] * shape[1])).reshape(shape)

    def side(count):
        totals = np.bincount(rng.choices(range(count), k=total), minlength=count).tolist()
        if rng.random() < 0.5:
            return totals
        tops = [{}, {"max": 2}, {"max": 3}]
        return [{"min": min(t, rng.randint(0, 2)), **rng.choice(tops)} for t in totals]

    rows, columns = side(shape[0]), side(shape[1])
    cells = [cell for cell in product(*map(range, shape)) if weights[cell]]
    valid = [
        table
        for table in _whole_tables(cells, shape, total)
        if _within(table.sum(axis=1), rows) and _within(table.sum(axis=0), columns)
    ]
    fitted = fit(Table(weights, rows, columns, total))
    if valid:
        vanishing = tuple(cell for cell in cells if not sum(valid)[cell])
        assert (fitted.case, fitted.vanishing) == ("limit" if vanishing else "exact", vanishing)
        assert fitted.error < 1e-10
    else:
        assert (fitted.case, fitted.matrix) == ("none", None)


@pytest.mark.parametrize("seed", range(25))
def test_the_two_limits_are_where_alternate_scaling_goes(seed):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 9, (4, 5)) * ((rng.random((4, 5)) < 0.25) | np.eye(4, 5, dtype=bool))
    weights[rng.integers(4), 4] = 1
    rows, columns = rng.integers(1, 500, 4), rng.integers(500, 999, 5)
    fitted = fit(Table(weights, rows, columns))
    by_columns = weights.astype(float)
    for _ in range(3000):
        by_rows = by_columns * (rows / by_columns.sum(axis=1))[:, None]
        by_columns = by_rows * columns / by_rows.sum(axis=0)
    assert fitted.rows_fitted == pytest.approx(by_rows, abs=1e-3)
    assert fitted.columns_fitted == pytest.approx(by_columns, abs=1e-3)
    ratios = [
        Fraction(int(columns[list(block.columns)].sum()), int(rows[list(block.rows)].sum()))
        for block in fitted.blocks
    ]
    assert ratios == sorted(set(ratios))


@pytest.mark.parametrize("seed", range(80))
def test_stiff_tables_give_back_the_shares_they_were_made_from(seed):
    rng = np.random.default_rng(seed)
    shape = tuple(rng.integers(2, 14, 2))
    present = rng.random(shape) < rng.choice([0.25, 0.6, 1])
    present[0, 0] = True
    shares = 2 ** rng.integers(0, 120, shape).astype(object) * present.astype(object)
    down, across = (rng.integers(-1, 2, count) * rng.uniform(0, 20, count) for count in shape)
    weights = shares.astype(float) / 10 ** down[:, None] / 10**across

    def side(sums, logs):
        if rng.random() < 0.5:
            return list(sums)
        # A factor above 1 belongs to a line at its minimum, and one below 1 to a maximum.
        return [
            {"min": s if log > 0 else s // 2, "max": s if log < 0 else 2 * s}
            for s, log in zip(sums, logs, strict=True)
        ]

    total = shares.sum()
    rows, columns = side(shares.sum(axis=1), down), side(shares.sum(axis=0), across)
    fitted = fit(Table(weights, rows, columns, total))
    assert fitted.case == "exact"
    assert fitted.error <= 1e-10 * total
    assert np.abs(fitted.matrix - shares.astype(float)).max() <= 1e-10 * total


def test_a_tiny_group_is_as_exact_as_a_huge_one():
    weights = [[1, 0, 0], [0, 1, 4], [0, 1, 1]]
    fitted = fit(Table(weights, [10**30, 3, 3], [10**30, 3, 3]))
    assert fitted.matrix[1:, 1:] == pytest.approx(np.array([[1, 2], [2, 1]]))
