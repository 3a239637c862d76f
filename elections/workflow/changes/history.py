"""What others did since a form was opened, read from the audit log."""

from collections.abc import Iterator
from dataclasses import dataclass

from elections.audit import wording
from elections.models import AuditEntry, Contest
from elections.workflow.changes.errors import Conflict

# A party's id and a district's id.
CellId = tuple[int, int]
MAX_SENTENCES = 50


@dataclass(frozen=True)
class Overwritten:
    """A figure's text when the form was opened, and who changed it last, in which revision."""

    was: str
    by: str
    revision: int


def entries_since(contest: Contest, revision: int) -> list[AuditEntry]:
    if revision >= contest.revision:
        return []
    entries = AuditEntry.objects.filter(contest_id=contest.pk, number__gt=revision)
    return list(entries.exclude(kind__startswith="role."))


def figures_changed_since(contest: Contest, revision: int) -> dict[CellId, Overwritten]:
    changed: dict[CellId, Overwritten] = {}
    for entry in entries_since(contest, revision):
        for cell, old in changed_figures(entry):
            was = changed[cell].was if cell in changed else old
            changed[cell] = Overwritten(was, entry.actor_name, entry.number)
    return changed


def changed_figures(entry: AuditEntry) -> Iterator[tuple[CellId, str]]:
    for key, fields in entry.data.get("changes", {}).items():
        for field, (old, _new) in fields.items():
            if field.startswith("figure:"):
                yield (_id_in(field), _id_in(key)), old or ""


def conflict(contest: Contest, entries: list[AuditEntry]) -> Conflict:
    """Only for people who may see the figures: its sentences quote them."""
    sentences: list[str] = []
    for entry in entries[-MAX_SENTENCES:]:
        event = wording.describe(entry, limit=MAX_SENTENCES)
        sentences += [event.sentence, *event.details]
    return Conflict(contest.revision, changes=sentences)


def require_unchanged(contest: Contest, revision: int) -> None:
    if revision != contest.revision:
        raise conflict(contest, entries_since(contest, revision))


def _id_in(key: str) -> int:
    return int(key.partition(":")[2])
