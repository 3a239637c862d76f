"""Checking the log against itself, and the stored elections against the log."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db import connection
from django.utils.translation import gettext as _

from elections.audit import log, triggers
from elections.audit.labels import LINES, subject_of, value_text
from elections.audit.lock import writing
from elections.models import (
    AuditEntry,
    AuditHead,
    Candidate,
    Commune,
    Contest,
    District,
    Grant,
    Letterhead,
    Lot,
    Party,
    SourceFile,
    Version,
)

# An audit key -> the row's logged fields.
State = dict[str, dict[str, Any]]
# What a row that was edited by hand can raise when it is read.
UNREADABLE = (ValueError, LookupError, TypeError, AttributeError)


@dataclass(frozen=True)
class Findings:
    problems: list[str]
    entries: int
    head: str


def check_chain(contest: Contest | None = None, known_head: str = "") -> Findings:
    """Check the whole chain, and one election or all of them against it.

    `known_head` is a digest that was noted outside the database, as on a certified report.
    """
    replay = _Replay(contest.pk if contest else None)
    replay.catch_up()
    stored, head = _stored_state(contest), AuditHead.objects.first()
    if log.head() != (replay.number, replay.digest):
        # Someone wrote meanwhile, or the log is damaged: look again while nobody can write.
        with writing():
            replay.catch_up()
            stored, head = _stored_state(contest), AuditHead.objects.first()
    problems = [
        *replay.problems,
        *_end_problems(replay, head),
        *_state_problems(replay, stored),
    ]
    if known_head and "".join(known_head.lower().split()) not in replay.digests:
        problems.append(
            _("No entry has the digest %(digest)s: the log was shortened or written anew.")
            % {"digest": known_head}
        )
    if triggers.missing(connection):
        problems.append(_("The database’s protection of the log has been switched off."))
    return Findings(problems, replay.count, replay.digest)


class _Replay:
    """Reads the log in order: follows the chain, and rebuilds what the rows should hold."""

    def __init__(self, contest_id: int | None) -> None:
        self.contest_id = contest_id
        self.number, self.count, self.digest = 0, 0, log.GENESIS
        self.digests: dict[str, int] = {}
        self.state: State = defaultdict(dict)
        self.names: dict[str, str] = {}
        self.problems: list[str] = []

    def catch_up(self) -> None:
        entries = AuditEntry.objects.all()
        for entry in (entries.filter(number__gt=self.number) if self.count else entries).iterator():
            self._follow(entry)
            if self.contest_id in (None, entry.contest_id):
                try:
                    self._apply(entry)
                except UNREADABLE:
                    self.problems.append(_("Entry %(number)s cannot be read.") % vars(entry))

    def _follow(self, entry: AuditEntry) -> None:
        if entry.number > self.number + 1:
            self.problems.append(_gap(self.number + 1, entry.number - 1))
        elif entry.previous != self.digest:
            self.problems.append(
                _("Entry %(number)s does not follow from the entry before it.") % vars(entry)
            )
        try:
            is_intact = log.digest_of(entry) == entry.digest
        except UNREADABLE:
            is_intact = False
        if not is_intact:
            self.problems.append(_("Entry %(number)s has been altered or moved.") % vars(entry))
        self.number, self.digest = entry.number, entry.digest
        self.digests[entry.digest] = entry.number
        self.count += 1

    def _apply(self, entry: AuditEntry) -> None:
        data = entry.data
        self.names |= data.get("names", {})
        for key, fields in data.get("changes", {}).items():
            row = self.state[key]
            for field, (old, new) in fields.items():
                logged = row.pop(field, None)
                if logged != old:
                    self.problems.append(
                        _(
                            "%(place)s: the log last gave %(logged)s, "
                            "but entry %(number)s found %(found)s."
                        )
                        % {"number": entry.number, **self.wording(key, field, logged, old)}
                    )
                if new is not None:
                    row[field] = new

    def wording(self, key: str, field: str, logged: Any, found: Any) -> dict[str, str]:
        try:
            values = [value_text(field, value, self.names) for value in (logged, found)]
        except UNREADABLE:
            values = [repr(logged), repr(found)]
        subject = subject_of(key, field, self.names)
        if not key.startswith(("contest:", *(f"{kind}:" for kind in LINES))):
            subject = f"{self.row_name(key)}, {subject}"
        return {"place": self.within(key, subject), "logged": values[0], "found": values[1]}

    def row_name(self, key: str) -> str:
        kind, name = key.partition(":")[0], self.names.get(key, key)
        templates = {
            "contest": _("Election %(name)s"),
            "party": _("Party %(name)s"),
            "district": _("District %(name)s"),
            "commune": _("Commune %(name)s"),
            "candidate": _("Candidate %(name)s"),
            "lot": _("Lot (%(name)s)"),
            "version": _("Version %(name)s"),
            "grant": _("Role (%(name)s)"),
            "letterhead": _("Letterhead"),
            "sourcefile": _("File %(name)s"),
        }
        return templates.get(kind, "%(name)s") % {"name": name}

    def within(self, key: str, subject: str) -> str:
        owner = (
            key if key.startswith("contest:") else f"contest:{self.state[key].get('contest_id')}"
        )
        return f"{self.names[owner]}: {subject}" if owner in self.names else subject


def _gap(first: int, last: int) -> str:
    if first == last:
        return _("Entry %(number)s has been removed.") % {"number": first}
    return _("Entries %(first)s to %(last)s have been removed.") % {"first": first, "last": last}


def _end_problems(replay: _Replay, head: AuditHead | None) -> Iterator[str]:
    number, digest = (head.number, head.digest) if head else (0, log.GENESIS)
    if number > replay.number:
        yield _gap(replay.number + 1, number)
    elif (number, digest) != (replay.number, replay.digest):
        yield _("The log does not end where the database says that it does.")


def _stored_state(contest: Contest | None) -> State:
    state: State = {}
    parts = Party, District, Commune, Candidate, Letterhead, Lot, SourceFile, Grant, Version
    for model in (Contest, *parts):
        rows = model._default_manager.all()
        if contest:
            rows = rows.filter(**{"pk" if model is Contest else "contest": contest.pk})
        for row in rows.iterator(chunk_size=1 if model is Version else 500):
            try:
                state[row.audit_key] = row.audited()
            except UNREADABLE:
                state[row.audit_key] = {}
    return state


def _state_problems(replay: _Replay, stored: State) -> Iterator[str]:
    for key in sorted(replay.state.keys() | stored.keys()):
        logged, found = replay.state[key], stored.get(key, {})
        if logged != found and not (logged and found):
            place = {"place": replay.within(key, replay.row_name(key))}
            if logged:
                yield _("%(place)s is in the log, but gone from the database.") % place
            else:
                yield _("%(place)s is in the database, but not in the log.") % place
            continue
        for field in sorted(logged.keys() | found.keys()):
            if logged.get(field) != found.get(field):
                yield _(
                    "%(place)s: the log gives %(logged)s, but the database holds %(found)s."
                ) % replay.wording(key, field, logged.get(field), found.get(field))
        if "audit_head" in found and replay.digests.get(found["audit_head"]) != found.get(
            "audit_number"
        ):
            yield _("%(place)s prints a head of the log that the log does not contain.") % {
                "place": replay.within(key, replay.row_name(key))
            }
