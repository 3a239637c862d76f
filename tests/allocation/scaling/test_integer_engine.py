"""The two uses that scaling makes of the integer engine."""

import random
from fractions import Fraction

import numpy as np
import pytest

from allocation import InvalidInput
from allocation.scaling import Table, fit, round_table


@pytest.mark.parametrize("epsilon", [Fraction(1, 10), 1e-4, "1e-9"])
@pytest.mark.parametrize("seed", range(15))
def test_every_share_is_within_epsilon(seed, epsilon):
    rng = np.random.default_rng(seed)
    shares = rng.integers(0, 3, (3, 4))
    weights = (shares + rng.integers(0, 2, (3, 4))) * 10.0 ** rng.integers(-9, 9, (3, 4))
    rows, columns = shares.sum(axis=1).tolist(), shares.sum(axis=0).tolist()
    if seed % 2:
        rows = [{"min": Fraction(total, 3), "max": total + 1} for total in rows]
    if seed % 3:
        columns = [{"min": total // 2} for total in columns]
    table = Table(weights, rows, columns, shares.sum())
    proven, iterated = fit(table, epsilon=epsilon), fit(table)
    assert (proven.case, proven.vanishing) == (iterated.case, iterated.vanishing)
    assert np.abs(proven.matrix - iterated.matrix).max() <= float(epsilon)
    assert proven.error < 1e-12


def test_the_integer_engine_takes_over_if_the_floats_fail(monkeypatch):
    monkeypatch.setattr("allocation.scaling.fitting.alternate", lambda weights, *totals: weights)
    fitted = fit(Table([[1, 4], [1, 1]], [3, 3], [3, 3]))
    assert fitted.matrix == pytest.approx(np.array([[1, 2], [2, 1]]), abs=1e-10)
    assert fitted.error < 1e-10


def test_totals_too_fine_for_whole_units_are_still_within_epsilon():
    third = Fraction(10**30 + 1, 3 * 10**30)
    table = Table([[1, 2], [3, 4]], [third, 1], [1, third])
    assert np.abs(fit(table, epsilon=1e-6).matrix - fit(table).matrix).max() <= 1e-6


@pytest.mark.parametrize("epsilon", [0, -1.0, "0", "small", float("nan"), "1e-30"])
def test_an_impossible_epsilon_is_refused(epsilon):
    with pytest.raises(InvalidInput) as refusal:
        fit(Table([[1]], [1], [1]), epsilon=epsilon)
    assert refusal.value.field == "epsilon"


@pytest.mark.parametrize("seed", range(60))
def test_cells_and_sums_go_to_adjacent_multiples(seed):
    rng = random.Random(seed)
    base, height, width = rng.choice([1, 5, 1000, Fraction(1, 10)]), *rng.choices(range(1, 7), k=2)
    values = [0, base, 10**30 + 3, *(Fraction(rng.randrange(9000), 4) for _ in range(4))]
    cells = np.array([rng.choices(values, k=width) for _ in range(height)], dtype=object)
    rounded = np.array(round_table(cells.tolist(), base).matrix, dtype=object)
    assert not (rounded % base).any()
    for difference in (rounded - cells, *((rounded - cells).sum(axis=axis) for axis in (0, 1))):
        assert (abs(difference) < base).all()
    assert 2 * abs((rounded - cells).sum()) <= base


def test_the_larger_remainders_are_rounded_up():
    rounding = round_table(np.array([[14, 21], [31, 44]]), 5)
    assert (rounding.matrix, rounding.tied) == ([[15, 20], [30, 45]], ())


def test_equally_good_roundings_are_named():
    rounding = round_table([["0.5", "0.5"], ["0.5", "0.5"]])
    assert rounding.matrix in ([[1, 0], [0, 1]], [[0, 1], [1, 0]])
    assert len(rounding.tied) == 4


def test_a_base_of_zero_is_refused():
    with pytest.raises(InvalidInput, match="base"):
        round_table([[1]], 0)
