"""Long work on a record, in a process of its own so that it holds up no clerk.

Python runs one thread at a time, and a large PDF takes minutes. A task is the dotted name of a
function `(record, progress) -> bytes` that needs no database. What it makes is kept in memory:
nothing is left behind when it fails, and a full disk does not stop it.
"""

import contextlib
import json
import logging
import threading
import time
from collections import defaultdict
from dataclasses import dataclass, field
from typing import IO

from django.utils import translation
from django.utils.translation import gettext as _

from elections.records import Record, canonical_json
from elections.reports.errors import CONTENT_FOLLOWS, REFUSED, RenderingFailed
from elections.reports.spare import Spare

__all__ = ["Job", "RenderingFailed", "keep_warm", "kept_record", "request_task", "wait_for_pdf"]

PDF = "elections.reports.tasks.pdf"
# Older results give way: all can be made again, and certified PDFs are in the database.
JOBS_KEPT, BYTES_KEPT = 100, 200 * 2**20
# Each save makes a new record, so work that nobody asks after is stopped.
ABANDONED_AFTER_SECONDS = 90

logger = logging.getLogger(__name__)


@dataclass
class Job:
    """Once it is finished, a job has either its content or an error for people."""

    percent: int = 0
    content: bytes | None = None
    error: str | None = None
    finished: threading.Event = field(default_factory=threading.Event)
    wanted_until: float = 0
    record: bytes = b""


# The record's digest, the language and the task.
Key = tuple[str, str, str]
_jobs: dict[Key, Job] = {}
_lock = threading.Lock()
# A queue for each task, so that an analysis never delays a certification.
_places: dict[str, threading.Semaphore] = defaultdict(lambda: threading.Semaphore(2))


_spare = Spare()
keep_warm = _spare.keep_warm


def request_task(
    record: Record, task: str, *, wait: float | None = 0, patience: float | None = None
) -> Job:
    """Start or join a task, in the active language, and wait so many seconds for it.

    A request never waits, but calls again. A failure is reported once; the next call tries again.
    The work is dropped if no call follows within `patience` seconds.
    """
    # A PDF is the same for all who ask, so that one prepared ahead serves each of them.
    language = translation.get_language() if task != PDF else None
    key = record["digest"], language or record["language"], task
    with _lock:
        is_new = key not in _jobs
        job = _jobs[key] = Job(record=canonical_json(record)) if is_new else _jobs.pop(key)
        patience = float("inf") if wait is None else wait + (patience or ABANDONED_AFTER_SECONDS)
        job.wanted_until = max(job.wanted_until, time.monotonic() + patience)
        if is_new:
            _make_room()
            threading.Thread(target=_run, args=(job, key, _places[task]), daemon=True).start()
    if not job.finished.wait(wait):
        # A copy, so that the caller does not meet an outcome which the next call reports again.
        return Job(job.percent, finished=job.finished)
    if job.error:
        _forget(key, job)
    return job


def wait_for_pdf(record: Record) -> bytes:
    """Blocks, so never call it in a request or a transaction. Raises RenderingFailed."""
    while (job := request_task(record, PDF, wait=None)).content is None:
        if job.error:
            raise RenderingFailed(job.error)
    return job.content


def kept_record(digest: str) -> Record | None:
    """The record of a recent task. Figures may change while someone waits for their report."""
    with _lock:
        kept = next((job.record for key, job in _jobs.items() if key[0] == digest), None)
    return json.loads(kept) if kept else None


def _make_room() -> None:
    finished = [key for key, job in _jobs.items() if job.finished.is_set()]
    size = 0
    for age, key in enumerate(reversed(finished)):
        size += len(_jobs[key].record) + len(_jobs[key].content or b"")
        if age >= JOBS_KEPT or (age and size > BYTES_KEPT):
            del _jobs[key]


def _forget(key: Key, job: Job) -> None:
    with _lock:
        if _jobs.get(key) is job:
            del _jobs[key]


def _run(job: Job, key: Key, place: threading.Semaphore) -> None:
    _digest, language, task = key
    with translation.override(language):
        try:
            with place:
                job.content = _work(job, [task, language])
            if job.content is None:
                _forget(key, job)
        except RenderingFailed as failure:
            job.error = str(failure)
        except Exception:
            logger.exception("The task %s failed", task)
            job.error = _(
                "The report could not be made. No figures are lost. "
                "The window in which the site runs shows the cause."
            )
        finally:
            job.finished.set()


def _work(job: Job, arguments: list[str]) -> bytes | None:
    """What the worker made, or None if the job was abandoned."""
    if time.monotonic() > job.wanted_until:
        return None
    with _spare.take() as process:
        assert process.stdin and process.stdout and process.stderr
        complaints: list[bytes] = []
        made: list[bytes] = []
        readers = [
            threading.Thread(target=complaints.extend, args=[process.stderr], daemon=True),
            threading.Thread(target=_listen, args=[job, process.stdout, made], daemon=True),
        ]
        for reader in readers:
            reader.start()
        with contextlib.suppress(OSError), process.stdin:  # Its complaint says why it ended.
            process.stdin.write(" ".join(arguments).encode() + b"\n" + job.record)
        is_abandoned = False
        for reader in readers:
            while reader.is_alive():
                reader.join(1)
                if reader.is_alive() and time.monotonic() > job.wanted_until:
                    process.kill()
                    is_abandoned = True
    _spare.replenish()
    if is_abandoned:
        return None
    if process.returncode == 0:
        return made[0]
    cause = b"".join(complaints).decode(errors="replace").strip()
    if process.returncode == REFUSED:
        raise RenderingFailed(cause.splitlines()[-1])
    raise RuntimeError(f"The worker ended with status {process.returncode}.\n{cause[-4000:]}")


def _listen(job: Job, output: IO[bytes], made: list[bytes]) -> None:
    for line in output:
        if line == CONTENT_FOLLOWS:
            made.append(output.read())
        elif line.strip().isdigit():
            job.percent = max(job.percent, int(line))
