"""Fifty clerks enter districts at once, also while eight people wait for PDFs.

Then the server is killed ten times while they save.

    python benchmarks/election_night.py

It runs `serve` on loopback with a temporary SQLite database and uses the routes that a browser
uses. Exit status 1: a request failed, a 95th percentile of the clerks at work reached 300 ms, an
acknowledged save is missing, or the audit log is not intact.
"""

import copy
import http.client
import os
import random
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.cookies import SimpleCookie
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

ROOT = Path(__file__).resolve().parents[1]
CLERKS, PARTIES = 50, 13
# The entry page saves a draft at most every 1.5 s; on average these clerks never do less.
DISTRICTS_EACH, DRAFTS_PER_DISTRICT, PAUSE_SECONDS = 2, 3, (0.5, 2.5)
READERS = 8
KILLS, SAVES_BEFORE_A_KILL = 10, 10
TARGET_MS = 300
TIMEOUT_SECONDS = 20


class Failed(Exception):
    """The server answered, but not as it should have."""


class Clerk:
    """One browser. All figures of a save follow from its number, so each save can be traced."""

    def __init__(self, name: str, contest: int, district: int, parties: list[int]) -> None:
        self.name, self.district, self.parties = name, district, parties
        self.path = f"/elections/{contest}/districts/{district}/"
        self.cookies = SimpleCookie()
        self.revision = ""
        self.sent = 0
        self.saved: list[int] = []
        self.drafted = 0
        self.is_writing = False

    def connect(self, port: int) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=TIMEOUT_SECONDS)

    def open_form(self) -> None:
        page = self.request(self.path, 200)
        self.revision = re.findall(r'name="revision" value="(\d+)"', page)[0]

    def save_draft(self) -> None:
        self._write(self.path + "draft/", 200)
        self.drafted = self.sent

    def save_district(self) -> None:
        self._write(self.path, 302)
        self.saved.append(self.sent)

    def figures(self, number: int) -> dict[str, str]:
        return {str(party): str(10_000 * party + number) for party in self.parties}

    def typed(self) -> dict[str, str]:
        return {f"party-{party}": text for party, text in self.figures(self.sent).items()}

    def _write(self, path: str, expected: int) -> None:
        self.sent += 1
        fields = self.typed()
        fields |= {"revision": self.revision, "page": self.name, "sequence": str(self.sent)}
        self.is_writing = True
        try:
            self.request(path, expected, fields)
        finally:
            self.is_writing = False

    def request(self, path: str, expected: int, fields: dict[str, str] | None = None) -> str:
        headers = {"Cookie": "; ".join(f"{k}={v.coded_value}" for k, v in self.cookies.items())}
        if fields:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
            fields = {**fields, "csrfmiddlewaretoken": self.cookies["csrftoken"].value}
        body = urlencode(fields).encode() if fields else None
        self.connection.request("POST" if fields else "GET", path, body, headers)
        response = self.connection.getresponse()
        text = response.read().decode()
        for cookie in response.headers.get_all("Set-Cookie") or ():
            self.cookies.load(cookie)
        # A browser would show the confirmation on the next page, and so be rid of it.
        self.cookies.pop("messages", None)
        if response.status != expected or "sign-in" in response.headers.get("Location", ""):
            raise Failed(f"{self.name}: {path} answered {response.status}")
        return text


def wait_for_pdfs(reader: Clerk, has_ended: threading.Event) -> int:
    """Ask for the present PDF and follow its progress page, over and over. Returns how often."""
    first = address = reader.path.partition("districts/")[0] + "report.pdf"
    asked = 0
    while not has_ended.is_set():
        cookies = "; ".join(f"{k}={v.coded_value}" for k, v in reader.cookies.items())
        reader.connection.request("GET", address, headers={"Cookie": cookies})
        response = reader.connection.getresponse()
        response.read()
        if response.status not in (200, 202):
            raise Failed(f"{reader.name}: {address} answered {response.status}")
        pause, _url, following = response.headers.get("Refresh", "1").partition("; url=")
        asked += address == first
        address = following or first
        has_ended.wait(int(pause))
    return asked


@contextmanager
def empty_site() -> Iterator[Any]:
    """Sets Django up on a temporary database, and gives its administrator."""
    sys.path.insert(0, str(ROOT))
    with tempfile.TemporaryDirectory() as folder:
        # Never an office's own database or network settings.
        for name in ("DATABASE_URL", "SEATPROOF_HOSTS", "SEATPROOF_TLS_PROXY"):
            os.environ.pop(name, None)
        # Ten starts should not each compile the program anew.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ.update(SEATPROOF_DATA=folder, DJANGO_SETTINGS_MODULE="elections.settings")
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        import django
        from django.core.management import call_command

        from elections.hosting import folders

        folders.prepare_data_folder()
        django.setup()
        from elections.models import User

        call_command("migrate", verbosity=0)
        yield User.objects.create(username="admin", is_administrator=True)


def signed_in(clerk: Clerk, admin: Any, contest: Any) -> Clerk:
    """The session is made here: hashing fifty passwords would take half the minute."""
    from django.test import Client

    from elections.models import Role, User
    from elections.workflow.administration import roles

    user, browser = User.objects.create(username=clerk.name), Client()
    roles.set_role(admin, contest, user, Role.CLERK)
    browser.force_login(user)
    clerk.cookies = browser.cookies
    return clerk


def prepare(admin: Any) -> list[Clerk]:
    from django.db import connection

    from elections.workflow.preparation import contests
    from elections.workflow.preparation.setup import DistrictSetup, PartySetup, Setup

    setup = Setup(
        "Benchmark",
        parties=[PartySetup(f"Party {n}") for n in range(PARTIES)],
        districts=[DistrictSetup(f"District {n}", 10) for n in range(CLERKS)],
    )
    contest = contests.create_contest(admin, setup)
    parties = [party.pk for party in contest.parties.all()]
    clerks = [
        signed_in(Clerk(f"clerk{number}", contest.pk, district.pk, parties), admin, contest)
        for number, district in enumerate(contest.districts.all())
    ]
    connection.close()
    return clerks


@contextmanager
def serving(clerks: list[Clerk]) -> Iterator[subprocess.Popen[str]]:
    command = [sys.executable, str(ROOT / "manage.py"), "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            for line in server.stdout or ():
                if address := re.search(r"http://127\.0\.0\.1:(\d+)", line):
                    break
            else:
                raise Failed("the server did not start")
            for clerk in clerks:
                clerk.connect(int(address[1]))
            yield server
        finally:
            server.kill()


def at_once(clerks: list[Clerk], action: Callable[[Clerk], None]) -> list[float]:
    """Milliseconds from the common start until each clerk has their answer."""
    started: list[float] = []
    barrier = threading.Barrier(len(clerks), lambda: started.append(time.perf_counter()))

    def timed(clerk: Clerk) -> float:
        barrier.wait()
        action(clerk)
        return (time.perf_counter() - started[0]) * 1000

    with ThreadPoolExecutor(len(clerks)) as pool:
        return list(pool.map(timed, clerks))


def report(kind: str, series: list[float]) -> float:
    series = sorted(series)
    median, p95 = series[len(series) // 2], series[len(series) * 95 // 100]
    print(
        f"  {kind:<10}{len(series):>4} saves, no error: median {median:.0f} ms, "
        f"95th percentile {p95:.0f} ms, slowest {series[-1]:.0f} ms"
    )
    return p95


def type_protocols(clerks: list[Clerk], drafts_each: int = DRAFTS_PER_DISTRICT) -> list[str]:
    at_once(clerks, Clerk.open_form)
    times = defaultdict(list)

    def work(clerk: Clerk) -> None:
        pauses = random.Random(clerk.name)
        # The clerks are at different points of their first protocol.
        drafts = pauses.randrange(drafts_each + 1)
        for _district in range(DISTRICTS_EACH):
            for kind in ["drafts"] * drafts + ["districts"]:
                time.sleep(pauses.uniform(*PAUSE_SECONDS))
                started = time.perf_counter()
                clerk.save_draft() if kind == "drafts" else clerk.save_district()
                times[kind].append((time.perf_counter() - started) * 1000)
            clerk.open_form()
            drafts = drafts_each

    at_once(clerks, work)
    return [
        f"{kind}: the 95th percentile is not under {TARGET_MS} ms"
        for kind, series in sorted(times.items())
        if report(kind, series) >= TARGET_MS
    ]


def measure(clerks: list[Clerk]) -> list[str]:
    low, high = PAUSE_SECONDS
    print(f"{CLERKS} clerks at once, each saving {PARTIES} figures every {low} to {high} s")
    faults = type_protocols(clerks)

    print(f"The same, while {READERS} people keep asking for the PDF and waiting for it")
    readers, has_ended = [copy.copy(clerk) for clerk in clerks[:READERS]], threading.Event()
    with ThreadPoolExecutor(READERS) as pool:
        for reader in readers:
            reader.cookies = copy.copy(reader.cookies)
            reader.connect(reader.connection.port)
        waiting = [pool.submit(wait_for_pdfs, reader, has_ended) for reader in readers]
        try:
            faults += [f"with PDFs, {fault}" for fault in type_protocols(clerks)]
        finally:
            has_ended.set()
        print(f"  {sum(future.result() for future in waiting)} PDFs were asked for")

    print("All in the same instant, so that the last waits for 49 others (no target)")
    report("drafts", at_once(clerks, Clerk.save_draft))
    report("districts", at_once(clerks, Clerk.save_district))
    return faults


def kill_while_saving(clerks: list[Clerk], server: subprocess.Popen[str], delay: float) -> int:
    """Returns how many saves were under way."""
    killed = threading.Event()

    def keep_saving(clerk: Clerk) -> None:
        try:
            while True:
                if clerk.district % 3 == 0:
                    clerk.save_draft()
                clerk.save_district()
                clerk.open_form()
        except (OSError, http.client.HTTPException):
            if not killed.is_set():
                raise

    clerks[0].open_form()
    for clerk in clerks:
        clerk.revision = clerks[0].revision
    enough = sum(len(clerk.saved) for clerk in clerks) + SAVES_BEFORE_A_KILL
    with ThreadPoolExecutor(len(clerks)) as pool:
        running = [pool.submit(keep_saving, clerk) for clerk in clerks]
        try:
            while sum(len(c.saved) for c in clerks) < enough and not running[0].done():
                time.sleep(0.002)
            time.sleep(delay)
            while not (under_way := sum(c.is_writing for c in clerks)) and not running[0].done():
                time.sleep(0.002)
        finally:
            killed.set()
            server.kill()
        for future in running:
            future.result()
    return under_way


def losses(clerks: list[Clerk]) -> list[str]:
    """A save that was not acknowledged may be there or not, but only as a whole."""
    from django.db import connection

    from elections.models import AuditEntry, District, Draft
    from elections.workflow.outcome.integrity import check_log

    logged = defaultdict(list)
    for entry in AuditEntry.objects.filter(kind="district.entered"):
        for fields in entry.data["changes"].values():
            figures = {f[7:]: new for f, (_old, new) in fields.items() if f.startswith("figure:")}
            logged[entry.actor_name].append(figures)
    stored = {district.pk: district.figures for district in District.objects.all()}
    drafts = {draft.district_id: draft.content["sequence"] for draft in Draft.objects.all()}
    faults = check_log().problems
    for clerk in clerks:
        faults += [
            f"{clerk.name}: save {number} is not in the log"
            for number in clerk.saved
            if clerk.figures(number) not in logged[clerk.name]
        ]
        later = range(clerk.saved[-1], clerk.sent + 1)
        held = next((n for n in later if clerk.figures(n) == stored[clerk.district]), 0)
        if not held:
            faults.append(f"{clerk.name}: save {clerk.saved[-1]} is not in the district")
        if max(held, drafts.get(clerk.district, 0)) < clerk.drafted:
            faults.append(f"{clerk.name}: draft {clerk.drafted} is lost")
    connection.close()
    return faults


def run(clerks: list[Clerk]) -> list[str]:
    delays, under_way, lost = random.Random(1), [], []
    for kill in range(KILLS):
        with serving(clerks) as server:
            if kill:
                lost += losses(clerks)
            else:
                slow = measure(clerks)
            under_way.append(kill_while_saving(clerks, server, delays.uniform(0, 0.05)))
    lost += losses(clerks)
    print(
        f"Killed the server {KILLS} times, with {min(under_way)} to {max(under_way)} saves under "
        f"way\n  {sum(len(clerk.saved) for clerk in clerks)} acknowledged districts checked: "
        + ("FAULTS" if lost else "all found, as were the drafts; the audit log is intact")
    )
    return slow + lost


def main() -> int:
    started = time.perf_counter()
    with empty_site() as admin:
        clerks = prepare(admin)
        try:
            faults = run(clerks)
        except (Failed, OSError, http.client.HTTPException) as error:
            faults = [f"a request failed: {error!r}"]
    for fault in dict.fromkeys(faults):
        print(f"FAILED: {fault}")
    print(f"{time.perf_counter() - started:.0f} s in all")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
