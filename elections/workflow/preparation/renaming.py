"""A name that passes from one party or district to another takes other figures with it."""

from collections import defaultdict
from collections.abc import Mapping

from allocation.values.parts import name_key
from elections.models import AuditEntry
from elections.workflow.changes.change import Change
from elections.workflow.changes.districts import reopen_for_second_entry


def names_of(change: Change) -> dict[str, str]:
    """Every party's and district's name, by its audit key."""
    return {row.audit_key: name_key(str(row)) for row in (*change.parties, *change.districts)}


def note_passed_names(change: Change, before: Mapping[str, str]) -> None:
    """Treat a name that another row once had as a change of figures.

    Otherwise one person could swap two names, and so hand confirmed votes or a lot to a rival.
    """
    after = names_of(change)
    renamed = {key: name for key, name in after.items() if before.get(key, name) != name}
    if not renamed:
        return
    holders = _holders(change, before)
    passed = {key for key, name in renamed.items() if holders[_kind(key), name] - {key}}
    change.reassigns_figures = bool(passed)
    parties = [str(party.pk) for party in change.parties if party.audit_key in passed]
    for district in change.districts:
        if district.figures and (district.audit_key in passed or district.figures.keys() & parties):
            reopen_for_second_entry(change, district)


def _holders(change: Change, present: Mapping[str, str]) -> dict[tuple[str, str], set[str]]:
    """The rows that have or had each name. A swap can take several saves."""
    holders = defaultdict(set)
    for key, name in present.items():
        holders[_kind(key), name].add(key)
    kinds = "setup.changed", "election.imported"
    for entry in AuditEntry.objects.filter(contest_id=change.contest.pk, kind__in=kinds):
        for key, fields in entry.data["changes"].items():
            if "name" in fields and (old := fields["name"][0]):
                holders[_kind(key), name_key(old)].add(key)
    return holders


def _kind(audit_key: str) -> str:
    return audit_key.partition(":")[0]
