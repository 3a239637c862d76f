"""Time the checker, the workbook and the PDF. WeasyPrint is loaded first and timed apart.

python benchmarks/report.py [--election FILE] [--largest]
"""

import argparse
import io
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from importlib import import_module
from pathlib import Path

import django
from invented import ROOT, document, real_election, realistic
from pypdf import PdfReader

sys.path.insert(0, str(ROOT))

from allocation import Election, allocate
from elections import checker
from elections.records import build_record
from elections.reports.pdf import render_pdf
from elections.writers.result_workbook import result_workbook


def command_seconds(election: dict[str, object]) -> float:
    """The median of seven runs of `allocate`, from the start of Python to its end."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "election.json")
        file.write_text(json.dumps(election))
        command = [sys.executable, ROOT / "manage.py", "allocate", file]
        times = timeit.repeat(
            lambda: subprocess.run(command, check=True, capture_output=True), number=1, repeat=7
        )
    return statistics.median(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--election", type=Path, help="by default, the example election")
    parser.add_argument("--largest", action="store_true", help="also render 60 × 300 (minutes)")
    options = parser.parse_args()
    os.environ["DJANGO_SETTINGS_MODULE"] = "elections.settings_offline"
    django.setup()
    start = time.perf_counter()
    import_module("weasyprint")
    print(f"Loading WeasyPrint: {time.perf_counter() - start:.2f} s")
    real = real_election(options.election)
    print(f"The command allocate on {real['name']}: {command_seconds(real):.2f} s")
    for name, given, as_pdf in (
        (real["name"], real, True),
        ("30 × 100", realistic(30, 100, 20), True),
        ("30 × 30, all tied", document([[1] * 30] * 30, [1] * 30), False),
        ("60 × 300", realistic(60, 300, 20), options.largest),
    ):
        election = Election.from_dict(given)
        record = build_record(election, allocate(election))
        start = time.perf_counter()
        checker.check(record)
        line = f"{name:<42}checker{time.perf_counter() - start:7.2f} s"
        start = time.perf_counter()
        result_workbook(record)
        line += f"   workbook{time.perf_counter() - start:7.2f} s"
        if as_pdf:
            start = time.perf_counter()
            pdf = render_pdf(record)
            line += f"   PDF{time.perf_counter() - start:7.2f} s"
            line += f"{len(PdfReader(io.BytesIO(pdf)).pages):5} pages"
        print(line, flush=True)


if __name__ == "__main__":
    main()
