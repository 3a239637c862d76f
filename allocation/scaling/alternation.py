"""Alternate scaling of rows and columns (Sinkhorn 1964), for as long as it converges quickly."""

import numpy as np

from allocation.scaling.arrays import Floats

TOLERANCE = 1e-12  # Of each row's own total.
MAX_ROUNDS = 400
_ROUNDS_PER_REVIEW = 20


def alternate(weights: Floats, rows: Floats, columns: Floats) -> Floats | None:
    """The table scaled to these totals, or None if the iteration stalls or overflows."""
    row_factors = np.ones_like(rows)
    miss_at_review = np.inf
    with np.errstate(all="ignore"):
        for done in range(MAX_ROUNDS):
            column_factors = columns / (row_factors @ weights)
            needed = rows / (weights @ column_factors)
            miss = np.abs(row_factors / needed - 1).max()
            if miss <= TOLERANCE:
                scaled: Floats = weights * column_factors
                scaled *= row_factors[:, None]
                return scaled
            if done % _ROUNDS_PER_REVIEW == 0:
                if not miss < miss_at_review / 4:
                    break
                miss_at_review = miss
            row_factors = needed
    return None
