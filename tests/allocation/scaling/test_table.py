import numpy as np
import pytest

from allocation import InvalidInput
from allocation.scaling import Table, fit

GOOD = {
    "format": "seatproof-table/1",
    "name": "Example",
    "weights": [[1, "0.5"], ["1/3", None]],
    "rows": [2, 1],
    "columns": [2, 1],
}


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"format": "seatproof-election/1"}, "format"),
        ({"colums": [1, 2]}, "colums"),
        ({"name": 5}, "name"),
        ({"weights": []}, "weights"),
        ({"weights": [[], []]}, "weights[0]"),
        ({"weights": [1, 2]}, "weights[0]"),
        ({"weights": [[1, 2], [3]]}, "weights[1]"),
        ({"weights": [[1, -2], [3, 4]]}, "weights[0][1]"),
        ({"weights": [[1, 2], [0.5, 4]]}, "weights[1][0]"),
        ({"weights": [[1, 2], [True, 4]]}, "weights[1][0]"),
        ({"weights": [[1, 2], [10**40, 4]]}, "weights[1][0]"),
        ({"weights": [[1] * 1001] * 2}, "weights[0]"),
        ({"weights": np.array([[1, np.nan], [1, 1]])}, "weights[0][1]"),
        ({"weights": np.array([[1, 1], [np.inf, 1]])}, "weights[1][0]"),
        ({"weights": np.array([[1, 1], [1, -1]])}, "weights[1][1]"),
        ({"weights": np.ones((2, 2, 2))}, "weights[0][0]"),
        ({"weights": np.ones(2)}, "weights[0]"),
        ({"rows": [3]}, "rows"),
        ({"rows": "21"}, "rows"),
        ({"rows": [None, 3]}, "rows[0]"),
        ({"rows": np.array([1, np.nan])}, "rows[1]"),
        ({"rows": np.array([4, -1])}, "rows[1]"),
        ({"columns": ["1/0", 1]}, "columns[0]"),
        ({"columns": [{"min": 1}, 1]}, "total"),
        ({"columns": [{"min": 2, "max": 1}, 1], "total": 3}, "columns[0]"),
        ({"columns": [{"least": 2}, 1], "total": 3}, "columns[0].least"),
        ({"total": {"min": 1}}, "total"),
    ],
)
def test_a_fault_is_refused_by_its_field(change, field):
    with pytest.raises(InvalidInput) as refusal:
        Table.from_dict(GOOD | change)
    assert refusal.value.field == field


def test_source_and_expected_are_ignored():
    table = Table.from_dict(GOOD | {"source": "A paper", "expected": {}})
    assert table.weights.tolist() == [[1, 0.5], [1 / 3, 0]]


@pytest.mark.parametrize("kind", [np.float64, np.float32, np.int64, np.uint8, object])
def test_arrays_give_the_same_as_a_document(kind):
    lists = {"weights": [[1, 2], [3, 4]], "rows": [2, 1], "columns": [2, 1]}
    arrays = {key: np.array(value, dtype=kind) for key, value in lists.items()}
    expected = fit(Table.from_dict(GOOD | lists)).to_dict()
    assert fit(Table(**arrays)).to_dict() == expected
    assert fit(Table.from_dict(GOOD | arrays)).to_dict() == expected
    assert arrays["weights"].tolist() == lists["weights"]


def test_float_totals_summed_from_one_table_fit():
    rng = np.random.default_rng(1)
    shares = rng.random((20, 30)) * (np.arange(20)[:, None] % 3 == np.arange(30) % 3)
    fitted = fit(Table(shares * rng.random(30), shares.sum(axis=1), shares.sum(axis=0)))
    assert fitted.case == "exact"
    assert fitted.matrix == pytest.approx(shares, abs=1e-10)


def test_float_totals_that_really_differ_do_not_fit():
    assert fit(Table(np.ones((2, 2)), [1.0, 1.0], [1.0, 1.000000001])).case == "none"


def test_short_decimals_in_floats_are_read_as_written():
    fitted = fit(Table([[1, 0], [1, 0], [1, 1]], [0.1, 0.2, 0.7], [0.3, 0.7]))
    assert (fitted.case, fitted.vanishing) == ("limit", ((2, 0),))
