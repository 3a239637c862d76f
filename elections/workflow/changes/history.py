"""What others did since a form was opened, read from the audit log."""

from collections.abc import Iterator
from dataclasses import dataclass

from elections.audit import wording
from elections.models import AuditEntry, Contest
from elections.workflow.changes.errors import Conflict

# The key of a line, and the audit key of its protocol.
FigureId = tuple[str, str]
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


def figures_changed_since(contest: Contest, revision: int) -> dict[FigureId, Overwritten]:
    changed: dict[FigureId, Overwritten] = {}
    for entry in entries_since(contest, revision):
        for cell, old in changed_figures(entry):
            was = changed[cell].was if cell in changed else old
            changed[cell] = Overwritten(was, entry.actor_name, entry.number)
    return changed


def changed_figures(entry: AuditEntry) -> Iterator[tuple[FigureId, str]]:
    for key, fields in entry.data.get("changes", {}).items():
        for field, (old, _new) in fields.items():
            if field.startswith("figure:"):
                yield (field.removeprefix("figure:"), key), old or ""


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
