"""Real-valued scaling beside ipfn at equal accuracy, and on tables that stall plain iteration.

    pip install -r benchmarks/requirements.txt
    python benchmarks/fit.py

Exits with 1 if a target is missed or a result is wrong.
"""

import contextlib
import io
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

import numpy as np
from ipfn.ipfn import ipfn

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from allocation.scaling import Fit, Table, fit

ACCURACY = 1e-9  # Of the grand total.
SPEED_UP = 10
HARD_EXAMPLE_SECONDS = 0.05
TINY = Fraction(1, 10**16)

HARD_EXAMPLES = {
    "slow (Brossard and Leuridan)": ([[1, 1], [1, 0]], ["1/2", "1/2"], ["1/2", "1/2"]),
    "forced zero (Balinski and Demange)": ([[1, 0], [2, 3]], [1, 1], [1, 1]),
    "stiff (Sinkhorn)": ([[TINY, TINY**2, 1], [TINY, TINY**2, 1], [1, 1, 1]], [1] * 3, [1] * 3),
    "nearly forced zero": ([[1, 1], [1, 0]], [1 + TINY * 10**8, 1], [1 + TINY * 10**8, 1]),
    "80 orders of magnitude": ([[10**39, 10**39], [Fraction(1, 10**39), 1]], [1, 1], [1, 1]),
}


def best_time(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def is_accurate(fitted: Fit) -> bool:
    assert fitted.matrix is not None and fitted.error is not None
    return bool(fitted.error <= ACCURACY * fitted.matrix.sum())


def beside_ipfn(rng: np.random.Generator) -> bool:
    weights = rng.lognormal(0, 1, (200, 1000))
    rows, columns = rng.uniform(1, 10, 200), rng.uniform(1, 10, 1000)
    columns *= rows.sum() / columns.sum()

    def ours() -> Fit:
        return fit(Table(weights, rows, columns))

    def theirs() -> np.ndarray:
        # ipfn measures each line's own miss, so this is its loosest setting that is as accurate.
        rate = ACCURACY * rows.sum() / rows.max()
        solver = ipfn(
            weights.copy(), [rows, columns], [[0], [1]], convergence_rate=rate, rate_tolerance=0
        )
        with contextlib.redirect_stdout(io.StringIO()):
            return solver.iteration()

    our_time, their_time = best_time(ours, 30), best_time(theirs, 10)
    difference = np.abs(ours().matrix - theirs()).max() / rows.sum()
    print(f"Positive 200 × 1,000: {our_time * 1e3:.1f} ms, ipfn {their_time * 1e3:.1f} ms")
    print(f"  {their_time / our_time:.1f} × faster (target {SPEED_UP} ×)")
    print(f"  the two differ by {difference:.0e} of the grand total")
    return their_time / our_time >= SPEED_UP and difference <= ACCURACY and is_accurate(ours())


def timed(name: str, arguments: tuple[object, ...], repeats: int, limit: float = np.inf) -> bool:
    seconds = best_time(lambda: fit(Table(*arguments)), repeats)
    fitted = fit(Table(*arguments))
    print(f"  {name:<38}{seconds * 1e3:8.1f} ms  {fitted.case:<6} error {fitted.error:.0e}")
    return seconds < limit and is_accurate(fitted)


def large_tables(rng: np.random.Generator) -> dict[str, tuple[object, ...]]:
    shape = 200, 1000
    down, across = np.indices(shape)
    ordinary, steep = rng.lognormal(0, 1, shape), 10 ** rng.uniform(-40, 40, shape)
    same_block = down // 20 == across // 100
    seats = rng.integers(1, 20, shape) * same_block
    rows, columns = np.full(200, 50), np.full(1000, 10)
    ranges = [{"min": 45, "max": 55}] * 200, [{"min": 8, "max": 11}] * 1000
    band = np.abs(down - across // 5) <= 1
    return {
        "80 orders of magnitude": (steep, rows, columns),
        "a narrow band": (ordinary * band, rows, columns),
        "triangular, most cells vanish": (ordinary * (down <= across // 5), rows, columns),
        "nearly decomposable": (
            ordinary * np.where(same_block, 1, 1e-12),
            seats.sum(axis=1),
            rng.permutation(seats.sum(axis=0)),
        ),
        "ranges": (ordinary, *ranges, 10_000),
        "ranges and 80 orders of magnitude": (steep, *ranges, 10_000),
    }


def main() -> int:
    rng = np.random.default_rng(1964)
    passed = [beside_ipfn(rng)]
    print(f"Slow and stiff examples (target {HARD_EXAMPLE_SECONDS * 1e3:.0f} ms each)")
    passed += [timed(name, table, 5, HARD_EXAMPLE_SECONDS) for name, table in HARD_EXAMPLES.items()]
    print("Hard tables of 200 × 1,000")
    passed += [timed(name, table, 1) for name, table in large_tables(rng).items()]
    print("All targets met." if all(passed) else "A target was missed.")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
