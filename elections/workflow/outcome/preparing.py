"""Making an election's PDF once all its districts are final, before anybody asks for it."""

import contextlib
import logging
import threading
import time

from django.db import close_old_connections

from elections.audit import log
from elections.models import Contest
from elections.records import Record
from elections.reports import jobs
from elections.workflow.changes.errors import Refused
from elections.workflow.outcome import results

PAUSE_SECONDS, QUIET_LOOKS = 1, 3

logger = logging.getLogger(__name__)


class Preparer:
    def __init__(self) -> None:
        self._seen = log.head()[0]
        self._quiet_looks: dict[int, int] = {}
        self._wanted: dict[int, Record] = {}

    def look(self) -> None:
        """Only when nobody has changed it for a while: clerks at work must not wait for this."""
        for contest in Contest.objects.filter(revision__gt=self._seen).order_by("revision"):
            self._seen = contest.revision
            self._wanted.pop(contest.pk, None)
            self._quiet_looks[contest.pk] = 0
        for pk in list(self._quiet_looks):
            self._quiet_looks[pk] += 1
            if self._quiet_looks[pk] > QUIET_LOOKS:
                del self._quiet_looks[pk]
                self._want(pk)
        for pk, record in list(self._wanted.items()):
            # With little patience, so that an outdated PDF soon makes way for the next.
            job = jobs.request_task(record, jobs.PDF, patience=3 * PAUSE_SECONDS)
            if job.content or job.error:
                del self._wanted[pk]

    def _want(self, pk: int) -> None:
        for contest in Contest.objects.filter(pk=pk):
            if results.status_of(contest).code == "complete":
                with contextlib.suppress(Refused):
                    self._wanted[pk] = results.latest_record(contest)

    def start(self) -> None:
        jobs.keep_warm()
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self) -> None:
        while True:
            time.sleep(PAUSE_SECONDS)
            try:
                self.look()
            except Exception:
                logger.exception("A PDF could not be prepared")
                close_old_connections()
                time.sleep(60 * PAUSE_SECONDS)
