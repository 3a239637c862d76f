"""The current result: calculated when someone asks for it, checked, then stored."""

import json
import threading
from collections import defaultdict
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Literal

from django.db.models import Max
from django.utils.translation import gettext as _

from allocation import Election, Result
from elections import checker
from elections.audit.lock import writing
from elections.hosting import storage
from elections.models import Contest, DistrictState, Role, StoredRecord, User
from elections.records import SOFTWARE, Proceedings, Record, build_record, canonical_json
from elections.reports.context import result_of
from elections.workflow.changes import access
from elections.workflow.changes.change import reload
from elections.workflow.changes.errors import NotAllowed, Refused
from elections.workflow.outcome.proceedings import proceedings_of
from elections.workflow.outcome.snapshot import Snapshot, take
from elections.workflow.preparation.setup import allocated

# Many people may open a result at once; one of them calculates it, and the others wait.
_calculating: defaultdict[int, threading.Lock] = defaultdict(threading.Lock)
_last = SimpleNamespace(digest_and_result=("", None))


@dataclass(frozen=True)
class Status:
    """Where an election stands. It holds no figure, so everyone with a role may see it."""

    code: Literal["empty", "provisional", "complete", "proposed", "certified"]
    total: int
    missing: list[str]
    version: int | None
    correcting: bool

    @property
    def final(self) -> int:
        return self.total - len(self.missing)

    @property
    def label(self) -> str:
        return {
            "empty": _("No figures yet"),
            "provisional": _("Provisional"),
            "complete": _("Complete, not certified"),
            "proposed": _("Awaiting confirmation"),
            "certified": _("Certified"),
        }[self.code]


def status_of(contest: Contest) -> Status:
    states = list(contest.districts.values_list("name", "state"))
    missing = [name for name, state in states if state != DistrictState.FINAL]
    code: Literal["empty", "provisional", "complete", "proposed", "certified"]
    if contest.is_certified:
        code = "certified"
    elif contest.proposal:
        code = "proposed"
    elif all(state == DistrictState.EMPTY for _name, state in states):
        code = "empty"
    else:
        code = "provisional" if missing else "complete"
    version = None
    if contest.is_certified or contest.correction:
        version = contest.versions.aggregate(latest=Max("number"))["latest"]
    return Status(code, len(states), missing, version, bool(contest.correction))


def current_record(user: User, contest: Contest) -> Record:
    """The record of the election as it is now; while it is certified, the latest version's."""
    contest = reload(contest)
    access.require_figures(user, contest)
    if contest.is_certified:
        return contest.versions.defer("pdf").latest("number").record
    record = latest_record(contest)
    if record["proceedings"]["missing"] and not _sees_provisional(user, contest):
        # A district was reopened between the check above and the snapshot.
        raise NotAllowed(_("Your role does not allow this."))
    return record


def latest_record(contest: Contest) -> Record:
    """Of an election that is not certified. It asks for no role."""
    if record := _stored(contest):
        return record
    with _calculating[contest.pk]:
        return _stored(contest) or _calculate(take(contest))


def current_result(user: User, contest: Contest) -> tuple[Election, Result]:
    result = result_in(current_record(user, contest))
    return result.election, result


def result_in(record: Record) -> Result:
    """Of a stored record. Everyone who follows a count asks for the same, so the last is kept."""
    result: Result | None
    digest, result = _last.digest_and_result
    if result is None or digest != record["digest"]:
        result = result_of(record)
        _last.digest_and_result = record["digest"], result
    return result


def checked_record(election: Election, result: Result, proceedings: Proceedings) -> Record:
    """A record that the independent checker has accepted. No other is ever stored."""
    record = build_record(election, result, proceedings)
    try:
        checker.check(record)
    except checker.Rejected as error:
        raise Refused(
            _("The independent check rejected the result, so it is withheld: %(cause)s")
            % {"cause": error}
        ) from error
    return record


def _sees_provisional(user: User, contest: Contest) -> bool:
    return not contest.four_eyes or access.role_of(user, contest) != Role.CLERK


def _stored(contest: Contest) -> Record | None:
    stored = StoredRecord.objects.filter(contest=contest, revision__gte=contest.revision).first()
    record: Record | None = json.loads(stored.text) if stored else None
    # Another release may have put the proceedings otherwise.
    return (
        record if record and stored and stored.status and record["software"] == SOFTWARE else None
    )


def _calculate(snapshot: Snapshot) -> Record:
    election, result = allocated(snapshot.election)
    record = checked_record(election, result, proceedings_of(snapshot))
    _last.digest_and_result = record["digest"], result
    pk, revision = snapshot.contest.pk, snapshot.contest.revision
    values = {
        "revision": revision,
        "text": canonical_json(record).decode(),
        "status": record["result"]["status"],
    }
    # It can be calculated again, and reading must not depend on room on the disk.
    with storage.if_possible(), writing():
        is_stale = StoredRecord.objects.filter(pk=pk, revision__gt=revision).exists()
        if not is_stale and Contest.objects.filter(pk=pk).exists():
            StoredRecord.objects.update_or_create(contest_id=pk, defaults=values)
    return record
