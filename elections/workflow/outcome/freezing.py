"""A certification whose PDF is being made. It goes on in a thread that serves no request."""

import logging
import threading
from dataclasses import dataclass

from django.db import connection
from django.utils import translation
from django.utils.translation import gettext as _

from elections.hosting import storage
from elections.models import Contest, User
from elections.workflow.changes.errors import NotAllowed, Refused
from elections.workflow.outcome.certification import Freezing

logger = logging.getLogger(__name__)


@dataclass
class Run:
    """Once it has ended, it has the number of the new version, or a refusal."""

    user_id: int
    version: int | None = None
    refusal: Refused | None = None

    @property
    def has_ended(self) -> bool:
        return self.version is not None or self.refusal is not None


_runs: dict[int, Run] = {}
_lock = threading.Lock()


def start(user: User, contest: Contest, freeze: Freezing) -> None:
    """Unless the election is being certified already, as after a double click."""
    with _lock:
        if contest.pk in _runs and not _runs[contest.pk].has_ended:
            return
        run = _runs[contest.pk] = Run(user.pk)
    arguments = run, freeze, translation.get_language()
    threading.Thread(target=_finish, args=arguments, daemon=True).start()


def run_for(user: User, contest: Contest) -> Run | None:
    """Everyone sees a run that is under way; its end is told once, to whoever began it."""
    with _lock:
        run = _runs.get(contest.pk)
        if run and run.has_ended:
            return _runs.pop(contest.pk) if run.user_id == user.pk else None
        return run and Run(run.user_id)


def _finish(run: Run, freeze: Freezing, language: str) -> None:
    with translation.override(language):
        try:
            run.version = freeze().number
        except Refused as refusal:
            run.refusal = refusal
        except NotAllowed as refusal:
            run.refusal = Refused(str(refusal))
        except Exception as error:
            logger.exception("A certification failed")
            cause = storage.explain(error) or _(
                "The window in which the site runs shows the cause."
            )
            run.refusal = Refused(_("Nothing was saved. %(cause)s") % {"cause": cause})
        finally:
            connection.close()
