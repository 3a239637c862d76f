"""Appending to the hash chain. docs/audit.md specifies an entry's digest."""

import hashlib
import json
from collections.abc import Mapping
from datetime import UTC
from typing import Any

from django.utils import timezone

from elections.audit.lock import writing
from elections.models import AuditEntry, AuditHead, User

GENESIS = "0" * 64


def record(actor: User | None, kind: str, **details: Any) -> AuditEntry:
    """Log an event of the whole site. `actor` is None for a command on the server.

    Call it inside `with writing():` together with the change, so that both or neither last.
    """
    with writing():
        return append(actor, kind, None, details)


def append(
    actor: User | None, kind: str, contest_id: int | None, data: Mapping[str, Any]
) -> AuditEntry:
    """Add an entry. The caller holds the write lock."""
    number, previous = head()
    entry = AuditEntry(
        number=number + 1,
        at=timezone.now(),
        actor_id=actor.pk if actor else None,
        actor_name=actor.name if actor else "",
        contest_id=contest_id,
        kind=kind,
        content=json.dumps(data, sort_keys=True, separators=(",", ":")),
        previous=previous,
    )
    entry.digest = digest_of(entry)
    entry.save(force_insert=True)
    if not AuditHead.objects.update(number=entry.number, digest=entry.digest):
        AuditHead.objects.create(pk=1, number=entry.number, digest=entry.digest)
    return entry


def head() -> tuple[int, str]:
    """The number and digest of the latest entry.

    They come from the head's own row: if entries were cut from the end, the next one then leaves
    a gap for good instead of covering it up.
    """
    for number, digest in AuditHead.objects.values_list("number", "digest"):
        return number, digest
    return AuditEntry.objects.values_list("number", "digest").last() or (0, GENESIS)


def digest_of(entry: AuditEntry) -> str:
    fields = [
        entry.previous,
        entry.number,
        entry.at.astimezone(UTC).isoformat(timespec="microseconds"),
        entry.actor_id,
        entry.actor_name,
        entry.contest_id,
        entry.kind,
        entry.content,
    ]
    return hashlib.sha256(json.dumps(fields, separators=(",", ":")).encode()).hexdigest()
