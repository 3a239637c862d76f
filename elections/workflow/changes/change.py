"""The frame of every workflow function: lock, check the role, change, and log what changed."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeVar

from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.values.parts import BALLOTS
from elections.audit import log
from elections.audit.lock import writing
from elections.models import (
    AuditedModel,
    Commune,
    Contest,
    District,
    Lot,
    Party,
    Protocol,
    Role,
    User,
    districts_of,
)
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
    "candidate": {"contest_id"},
}
# Ballots check the votes, but decide nothing.
IDLE_FIGURES = {f"figure:{key}" for key in BALLOTS}
# A candidate's votes, or a list's additional ones.
_OF_PERSONS = re.compile(r"figure:[ac][0-9]+$")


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
        # Rows that were just added, as they were stored then.
        self._added: dict[str, dict[str, Any]] = {}
        self.reassigns_figures = False
        self.track(contest)

    @cached_property
    def parties(self) -> list[Party]:
        return list(self.contest.parties.all())

    @cached_property
    def districts(self) -> list[District]:
        return districts_of(self.contest)

    @cached_property
    def act(self) -> dict[str, Any]:
        return {"user": self.actor.pk, "by": self.actor.name, "at": timezone.now().isoformat()}

    def setup_rows(self) -> list[AuditedModel]:
        """All parties, districts, communes and candidates."""
        parts = [row for d in self.districts for row in (d, *d.own_communes, *d.own_candidates)]
        return [*self.parties, *parts]

    def protocol(self, protocol: Protocol) -> Protocol:
        """The commune or district as it is now."""
        is_commune = isinstance(protocol, Commune)
        pk = protocol.district_id if isinstance(protocol, Commune) else protocol.pk
        for district in self.contest.districts.filter(pk=pk):
            found: Sequence[Protocol] = district.own_communes if is_commune else [district]
            if now := next((each for each in found if each.pk == protocol.pk), None):
                return now
        raise Refused(_("%(name)s has been removed from the election.") % {"name": protocol})

    def track(self, row: Row) -> Row:
        if row.audit_key not in self._tracked:
            self._tracked[row.audit_key] = (row, row.audited())
        return row

    def add(self, row: Row) -> Row:
        self.add_all([row])
        return row

    def add_all(self, rows: Sequence[AuditedModel]) -> None:
        """The rows are of one model."""
        if rows and rows[0].pk is None:
            type(rows[0])._default_manager.bulk_create(rows)
        for row in rows:
            self._tracked[row.audit_key] = (row, {})
            self._added[row.audit_key] = row.audited()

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
        if self.reassigns_figures or is_decisive(changes):
            self.void(self._lots_resting_on(changes))
            self._write("lot.voided", {})
        ends_proposal = _concerns_result(changes) and not kind.startswith("certification.")
        if ends_proposal and self.contest.proposal:
            self.contest.proposal = None
            self.contest.state = Contest.State.OPEN
            self._write("certification.lapsed", {})
        return changes

    def _lots_resting_on(self, changes: Changes) -> list[Lot]:
        """Candidates' votes move no seat, so they touch only the lots of their own lists."""
        lots = list(self.contest.lots.filter(voided_at=None))
        others = {
            key: {field: pair for field, pair in fields.items() if not _OF_PERSONS.match(field)}
            for key, fields in changes.items()
        }
        if not lots or self.reassigns_figures or is_decisive(others):
            return lots
        fields = {field for fields in changes.values() for field in fields}
        lists = {
            pk: (party, district)
            for pk, party, district in self.contest.candidates.values_list(
                "pk", "party", "district"
            )
        }
        touched = {cell for pk, cell in lists.items() if f"figure:c{pk}" in fields}
        return [
            lot for lot in lots if any(lists.get(e.get("candidate")) in touched for e in lot.drawn)
        ]

    def _write(self, kind: str, details: dict[str, Any]) -> Changes:
        changes: Changes = {}
        now = {
            k: {} if k in self._removed else row.audited()
            for k, (row, _was) in self._tracked.items()
        }
        for key, (_row, before) in self._tracked.items():
            if fields := _differences(before, now[key]):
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
            if isinstance(row, Protocol):
                row.revision = number
            if self._added.pop(key, None) != now[key] or isinstance(row, Protocol):
                row.save(force_update=True)
            self._tracked[key] = (row, now[key])
        return changes

    def _names(self, changes: Changes) -> dict[str, str]:
        """The names of the day, so that an entry can be read after a rename or a removal."""
        rows = [self.contest, *(self._tracked[key][0] for key in changes)]
        has_bounds = "list_bounds" in changes.get(self.contest.audit_key, {})
        homes = {id(row.home): row.home for row in rows if isinstance(row, Protocol)}
        if has_bounds or homes or "predecessor" in changes.get(self.contest.audit_key, {}):
            rows += self.parties
        rows += [each for home in homes.values() for each in home.own_candidates]
        if has_bounds or any("limits" in fields for fields in changes.values()):
            rows += [row for home in self.districts for row in (home, *home.own_communes)]
        return {row.audit_key: str(row) for row in rows}


@contextmanager
def changing(
    actor: User, contest: Contest, roles: Collection[Role], *, even_if_certified: bool = False
) -> Iterator[Change]:
    """A change to the election as it is now; afterwards `contest` is up to date too."""
    with writing():
        fresh = reload(contest)
        fresh.visitor = access.grant_of(actor, fresh)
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
        field in DECISIVE_FIELDS.get(key.partition(":")[0], ())
        or (field.startswith("figure:") and field not in IDLE_FIGURES)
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
