"""A name that passes from one line of the set-up to another takes other figures with it."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from allocation.values.parts import name_key
from elections.models import AuditEntry
from elections.workflow.changes.change import Change
from elections.workflow.changes.protocols import reopen_for_second_entry


def names_of(change: Change) -> dict[str, str]:
    """The name of every party, district, commune and candidate, by its audit key."""
    names = {row.audit_key: name_key(str(row)) for row in change.setup_rows()}
    candidates = [each for district in change.districts for each in district.own_candidates]
    bearers = Counter(names[each.audit_key] for each in candidates)
    # Namesakes are known by their details.
    return names | {
        each.audit_key: name_key(f"{each.name}, {each.details}")
        for each in candidates
        if bearers[names[each.audit_key]] > 1 and each.details
    }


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
    change.reassigns_figures |= bool(passed)
    lines = {str(party.pk) for party in change.parties if party.audit_key in passed}
    for district in change.districts:
        lines |= {each.line for each in district.own_candidates if each.audit_key in passed}
        for protocol in district.protocols:
            is_passed = {district.audit_key, protocol.audit_key} & passed
            if protocol.figures and (is_passed or protocol.figures.keys() & lines):
                reopen_for_second_entry(change, change.track(protocol))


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
