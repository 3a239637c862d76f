"""How long people wait for a PDF, beside release 0.1.0 in the same run.

    python benchmarks/waiting.py [--election FILE] [--candidates FILE]

Exit status 1: a PDF takes more than 0.6 times as long as it did, or more than 15 s with candidates.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from invented import ROOT, real_election, realistic

sys.path.insert(0, str(ROOT))

from tests.office import PASSWORD, Office, Visitor

RUNS, SETTLING_SECONDS, POLL_SECONDS = 3, 6, 0.1
EARLIER = "f58cb3e"
RATIO, CANDIDATES_SECONDS = 0.6, 15
STORE = f"""
import json
from allocation import Election
from elections.workflow.IMPORTS import Upload, import_new
user = User(username="admin", is_administrator=True)
user.set_password({PASSWORD!r})
user.save()
import_new(user, Upload(Election.from_dict(json.load(open("election.json"))), has_rules=True))
"""


def site_with(election: dict[str, object], folder: Path, checkout: Path) -> Office:
    stored = Office(folder, [sys.executable, checkout / "manage.py"])
    (folder / "election.json").write_text(json.dumps(election))
    stored.run("migrate")
    stored.evaluate(STORE.replace("IMPORTS", "counting.imports" if checkout == ROOT else "imports"))
    return stored


def on_the_site(checkout: Path, stored: Office) -> float:
    """From the click to the file, for a PDF that nobody has asked for or prepared."""
    with tempfile.TemporaryDirectory() as folder:
        office = Office(Path(folder), [sys.executable, checkout / "manage.py"])
        shutil.copytree(stored.data, office.data)
        with office.serving() as server:
            officer = Visitor()
            officer.submit(f"{server.address}/sign-in/", username="admin", password=PASSWORD)
            officer.get(f"{server.address}/elections/1/result/")
            time.sleep(SETTLING_SECONDS)
            start = time.perf_counter()
            while not officer.get(f"{server.address}/elections/1/report.pdf").startswith(b"%PDF"):
                time.sleep(POLL_SECONDS)
            return time.perf_counter() - start


def by_command(checkout: Path, file: Path) -> float:
    office, start = (
        Office(file.parent, [sys.executable, checkout / "manage.py"]),
        time.perf_counter(),
    )
    office.run("allocate", file, "--pdf", "out.pdf")
    return time.perf_counter() - start


def compare(title: str, measure: Callable[[Path], float], earlier: Path) -> bool:
    runs = [(measure(earlier), measure(ROOT)) for _run in range(RUNS)]
    before, now = map(statistics.median, zip(*runs, strict=True))
    print(f"{title:<44}{before:6.1f} s before{now:6.1f} s now{now / before:6.2f} ×", flush=True)
    return now <= RATIO * before


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--election", type=Path, help="by default, the example election")
    parser.add_argument("--candidates", type=Path, help="an election with candidates")
    options = parser.parse_args()
    os.environ.pop("DATABASE_URL", None)
    with tempfile.TemporaryDirectory() as name:
        folder, real = Path(name), real_election(options.election)
        subprocess.run(["git", "-C", ROOT, "archive", EARLIER, "-o", folder / "a.tar"], check=True)
        shutil.unpack_archive(folder / "a.tar", earlier := folder / "earlier", filter="data")
        stored = site_with(real, folder / "real", earlier)
        (large := folder / "large.json").write_text(json.dumps(realistic(30, 100, 20)))
        met = [
            compare(f"{real['name']}, on the site", lambda at: on_the_site(at, stored), earlier),
            compare("30 × 100, by the command", lambda at: by_command(at, large), earlier),
        ]
        if options.candidates:
            detailed = real_election(options.candidates)
            stored = site_with(detailed, folder / "detailed", ROOT)
            seconds = statistics.median(on_the_site(ROOT, stored) for _run in range(RUNS))
            print(f"{detailed['name'] + ', on the site':<44}{seconds:6.1f} s")
            met.append(seconds <= CANDIDATES_SECONDS)
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
