"""The frame of every workflow function: lock, check the role, change, and log what changed."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar

from django.utils import timezone
from django.utils.translation import gettext as _

from elections.audit import log
from elections.audit.lock import writing
from elections.models import AuditedModel, Contest, District, Lot, Party, Role, User
from elections.workflow.changes import access
from elections.workflow.changes.errors import Refused

Row = TypeVar("Row", bound=AuditedModel)
# Row's key -> field -> [old, new]
Changes = dict[str, dict[str, list[Any]]]

# What a result depends on, figures aside. A row's contest_id changes when it comes or goes.
DECISIVE_FIELDS = {
    "contest": {"rules", "total_seats", "list_bounds"},
    "party": {"contest_id", "seats"},
    "district": {"contest_id", "seats"},
}


class Change:
    """The rows that one person alters in one election.

    Track a row, give its fields new values (never alter a list or dict in place), then `log`.
    Saving and logging are one step here, so no change can go unlogged, and none can leave a
    lot or a proposed certification standing that it should have ended.
    """

    def __init__(self, actor: User, role: Role, contest: Contest) -> None:
        self.actor = actor
        self.role = role
        self.contest = contest
        self._tracked: dict[str, tuple[AuditedModel, dict[str, Any]]] = {}
        self._removed: set[str] = set()
        self.reassigns_figures = False
        self.track(contest)

    @cached_property
    def parties(self) -> list[Party]:
        return list(self.contest.parties.all())

    @cached_property
    def districts(self) -> list[District]:
        return list(self.contest.districts.all())

    @cached_property
    def act(self) -> dict[str, Any]:
        return {"user": self.actor.pk, "by": self.actor.name, "at": timezone.now().isoformat()}

    def district(self, district: District) -> District:
        """The district as it is now."""
        found = self.contest.districts.filter(pk=district.pk).first()
        if found is None:
            raise Refused(_("This district has been removed from the election."))
        return found

    def track(self, row: Row) -> Row:
        if row.audit_key not in self._tracked:
            self._tracked[row.audit_key] = (row, row.audited())
        return row

    def add(self, row: Row) -> Row:
        row.save()
        self._tracked[row.audit_key] = (row, {})
        return row

    def remove(self, row: AuditedModel) -> None:
        self._removed.add(self.track(row).audit_key)

    def void(self, lots: Iterable[Lot], reason: str = "") -> None:
        for lot in lots:
            self.track(lot).voided_at = timezone.now()
            lot.void_reason = reason

    def log(self, kind: str, **details: Any) -> Changes:
        """Save the tracked rows and log their differences; without any, do nothing."""
        changes = self._write(kind, details)
        if self.contest.pk is None:
            return changes
        decisive = self.reassigns_figures or is_decisive(changes)
        if decisive and self.contest.has_standing_lots:
            self.void(self.contest.lots.filter(voided_at=None))
            self._write("lot.voided", {})
        ends_proposal = _concerns_result(changes) and not kind.startswith("certification.")
        if ends_proposal and self.contest.proposal:
            self.contest.proposal = None
            self.contest.state = Contest.State.OPEN
            self._write("certification.lapsed", {})
        return changes

    def _write(self, kind: str, details: dict[str, Any]) -> Changes:
        changes: Changes = {}
        for key, (row, before) in self._tracked.items():
            if fields := _differences(before, {} if key in self._removed else row.audited()):
                changes[key] = fields
        if not changes:
            return changes
        data = {**details, "changes": changes, "names": self._names(changes)}
        number = log.append(self.actor, kind, self.contest.pk, data).number
        if _concerns_result(changes):
            self.contest.revision = number
            self.contest.save(update_fields=["revision"])
        # In reverse, so that the election, which is tracked first, is deleted last.
        for key in reversed(changes):
            row = self._tracked[key][0]
            if key in self._removed:
                del self._tracked[key]
                row.delete()
                continue
            if isinstance(row, District):
                row.revision = number
            if not key.startswith("version:"):
                row.save(force_update=True)
            self._tracked[key] = (row, row.audited())
        return changes

    def _names(self, changes: Changes) -> dict[str, str]:
        """The names of the day, so that an entry can be read after a rename or a removal."""
        rows = [self.contest, *(self._tracked[key][0] for key in changes)]
        has_bounds = "list_bounds" in changes.get(self.contest.audit_key, {})
        if has_bounds or any(key.startswith("district:") for key in changes):
            rows += self.parties
        if has_bounds:
            rows += self.districts
        return {row.audit_key: str(row) for row in rows}


@contextmanager
def changing(
    actor: User, contest: Contest, roles: Collection[Role], *, even_if_certified: bool = False
) -> Iterator[Change]:
    """A change to the election as it is now; afterwards `contest` is up to date too."""
    with writing():
        fresh = reload(contest)
        role = access.require(actor, fresh, roles)
        if not even_if_certified:
            refuse_if_certified(fresh)
        yield Change(actor, role, fresh)
    for field in (*Contest.AUDITED, "revision"):
        setattr(contest, field, getattr(fresh, field))


@contextmanager
def creating(actor: User) -> Iterator[Change]:
    """A change that begins with a new election, which has no name yet."""
    with writing():
        contest = Contest.objects.create()
        change = Change(actor, access.require(actor, None, access.ADMINISTRATORS), contest)
        change.add(contest)
        yield change


def reload(contest: Contest) -> Contest:
    found = Contest.objects.filter(pk=contest.pk).first()
    if found is None:
        raise Refused(_("This election has been deleted."))
    return found


def refuse_if_certified(contest: Contest) -> None:
    if contest.is_certified:
        raise Refused(
            _("This election is certified. To change it, a returning officer begins a correction.")
        )


def is_decisive(changes: Changes) -> bool:
    """Whether figures or rules changed. Names, colours and order are neither."""
    return any(
        field in DECISIVE_FIELDS.get(key.partition(":")[0], ()) or field.startswith("figure:")
        for key, fields in changes.items()
        for field in fields
    )


def _concerns_result(changes: Changes) -> bool:
    return any(not key.startswith("grant:") for key in changes)


def _differences(before: dict[str, Any], after: dict[str, Any]) -> dict[str, list[Any]]:
    return {
        field: [before.get(field), after.get(field)]
        for field in before.keys() | after.keys()
        if before.get(field) != after.get(field)
    }
