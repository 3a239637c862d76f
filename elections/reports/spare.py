"""The processes in which jobs run. One can wait ready, since loading takes longer than a report."""

import os
import subprocess
import sys
import threading

from elections.hosting import folders

Process = subprocess.Popen[bytes]


class Spare:
    """A process serves one job, so that its memory is given back. It ends when the site does."""

    def __init__(self) -> None:
        self._lock, self._is_wanted = threading.Lock(), False
        self._waiting: Process | None = None

    def keep_warm(self) -> None:
        self._is_wanted = True
        self.replenish()

    def replenish(self) -> None:
        with self._lock:
            if self._is_wanted and self._waiting is None:
                self._waiting = _start("--warm")

    def take(self) -> Process:
        with self._lock:
            process, self._waiting = self._waiting, None
        return process if process and process.poll() is None else _start()


def _start(*options: str) -> Process:
    search_path = [str(folders.PACKAGE_DIR.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        # -P: a folder named like one of our packages may lie where the site was started.
        [sys.executable, "-P", "-m", "elections.reports.worker", *options],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(search_path)},
        creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
    )
