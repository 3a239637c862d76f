"""Time all margins of an election, each with the seats that would move.

python benchmarks/margins.py [--election FILE]
"""

from __future__ import annotations

import argparse
import sys
import time
from pathlib import Path

from invented import ROOT, real_election, realistic

sys.path.insert(0, str(ROOT))

from allocation import Election
from allocation.margins import margins


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--election", type=Path, help="by default, the example election")
    real = real_election(parser.parse_args().election)
    for name, document, lazy in (
        (real["name"], real, False),
        ("30 × 100, votes only", realistic(30, 100, 20), True),
    ):
        start = time.perf_counter()
        found = margins(Election.from_dict(document), lazy=lazy)
        print(f"{name:<40}{len(found):6,} lists{time.perf_counter() - start:8.2f} s")


if __name__ == "__main__":
    main()
