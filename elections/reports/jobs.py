"""Long work on a record, in a process of its own so that it holds up no clerk.

Python runs one thread at a time, and a large PDF takes minutes. A task is the dotted name of a
function `(record, progress) -> bytes` that needs no database. What it makes is kept in the data
folder under the record's digest.
"""

import contextlib
import json
import logging
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from django.utils import translation
from django.utils.translation import gettext as _

from elections import __version__, folders
from elections.records import Record, canonical_json
from elections.reports.errors import REFUSED, RenderingFailed

__all__ = ["Job", "RenderingFailed", "kept_record", "request_task", "wait_for_pdf"]

PDF = "elections.reports.tasks.pdf"
FILES_KEPT = 100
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


_jobs: dict[Path, Job] = {}
_lock = threading.Lock()
# A queue for each task, so that an analysis never delays a certification.
_places: dict[str, threading.Semaphore] = defaultdict(lambda: threading.Semaphore(2))


def request_task(record: Record, task: str, *, wait: float | None) -> Job:
    """Start or join a task, in the active language, and wait so many seconds for it.

    Call again to poll. A failure is reported once; the next call tries again.
    """
    language = translation.get_language() or record["language"]
    path = _folder() / f"{record['digest']}-{__version__}-{language}-{task}"
    with _lock:
        job, is_new = _jobs.get(path) or Job(), path not in _jobs
        if is_new:
            with contextlib.suppress(OSError):
                return Job(percent=100, content=path.read_bytes())
        patience = float("inf") if wait is None else wait + ABANDONED_AFTER_SECONDS
        job.wanted_until = max(job.wanted_until, time.monotonic() + patience)
        if is_new:
            _jobs[path] = job
            arguments = job, record, task, path, language, _places[task]
            threading.Thread(target=_run, args=arguments, daemon=True).start()
    if job.finished.wait(wait):
        _forget(path, job)
    return job


def wait_for_pdf(record: Record) -> bytes:
    """Blocks this thread alone, so never call it in a transaction. Raises RenderingFailed."""
    while (job := request_task(record, PDF, wait=None)).content is None:
        if job.error:
            raise RenderingFailed(job.error)
    return job.content


def kept_record(digest: str) -> Record | None:
    """The record of a recent task. Figures may change while someone waits for their report."""
    try:
        record: Record = json.loads(_record_path(digest).read_bytes())
    except (OSError, ValueError):
        return None
    return record


def _folder() -> Path:
    return folders.data_folder() / "reports"


def _record_path(digest: str) -> Path:
    return _folder() / f"{digest}.json"


def _forget(path: Path, job: Job) -> None:
    with _lock:
        if _jobs.get(path) is job:
            del _jobs[path]


def _run(
    job: Job, record: Record, task: str, path: Path, language: str, place: threading.Semaphore
) -> None:
    with translation.override(language):
        try:
            content = canonical_json(record)
            _keep(record["digest"], content)
            with place:
                job.content = _work(job, content, [task, str(path), language], path)
            _forget(path, job)
        except RenderingFailed as failure:
            job.error = str(failure)
        except Exception:
            logger.exception("The task %s failed", path.name)
            job.error = _(
                "The report could not be made. No figures are lost. "
                "The window in which the site runs shows the cause."
            )
        finally:
            job.finished.set()


def _keep(digest: str, content: bytes) -> None:
    """Older files give way: all can be made again, and certified PDFs are in the database."""
    _folder().mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(OSError):
        for old in sorted(_folder().iterdir(), key=lambda p: p.stat().st_mtime)[:-FILES_KEPT]:
            old.unlink()
    _record_path(digest).write_bytes(content)


def _work(job: Job, record: bytes, arguments: list[str], target: Path) -> bytes | None:
    """What the worker made, or None if the job was abandoned."""
    if time.monotonic() > job.wanted_until:
        return None
    search_path = [str(folders.PACKAGE_DIR.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as complaints:
        given.write(record)
        given.seek(0)
        with subprocess.Popen(
            # -P: a folder named like one of our packages may lie where the site was started.
            [sys.executable, "-P", "-m", "elections.reports.worker", *arguments],
            stdin=given,
            stdout=subprocess.PIPE,
            stderr=complaints,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(search_path)},
            creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
        ) as process:
            listener = threading.Thread(target=_listen, args=(job, process.stdout), daemon=True)
            listener.start()
            while listener.is_alive():
                listener.join(1)
                if listener.is_alive() and time.monotonic() > job.wanted_until:
                    process.kill()
                    listener.join()
                    return None
        if process.returncode == 0:
            return target.read_bytes()
        complaints.seek(0)
        cause = complaints.read().decode(errors="replace").strip()
    if process.returncode == REFUSED:
        raise RenderingFailed(cause.splitlines()[-1])
    raise RuntimeError(f"The worker ended with status {process.returncode}.\n{cause[-4000:]}")


def _listen(job: Job, lines: Iterable[bytes]) -> None:
    for line in lines:
        if line.strip().isdigit():
            job.percent = max(job.percent, int(line))
