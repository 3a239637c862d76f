"""An audit entry as a sentence, with its old and new values beneath."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from elections.audit.labels import LABELS, LINES, Names, subject_of, value_text
from elections.models import AuditEntry
from elections.wording.formatting import format_number
from elections.wording.protocols import gap_sentence

Fields = Mapping[str, Any]

SENTENCES = {
    "election.created": gettext_lazy("%(who)s created the election “%(election)s”."),
    "election.imported": gettext_lazy("%(who)s imported the file %(file)s."),
    "election.deleted": gettext_lazy("%(who)s deleted the election “%(election)s”."),
    "setup.changed": gettext_lazy("%(who)s changed the set-up."),
    "letterhead.changed": gettext_lazy("%(who)s changed the letterhead."),
    "role.changed": gettext_lazy("%(who)s changed the role of %(person)s."),
    "grid.saved": gettext_lazy("%(who)s saved the vote grid."),
    "district.entered": gettext_lazy("%(who)s entered %(district)s."),
    "district.entered_again": gettext_lazy("%(who)s made the second entry of %(district)s."),
    "district.settled": gettext_lazy("%(who)s settled the differences in %(district)s."),
    "district.cleared": gettext_lazy("%(who)s discarded the entries of %(district)s."),
    "district.closed": gettext_lazy("%(who)s declared that %(district)s has all its communes."),
    "lot.recorded": gettext_lazy("%(who)s recorded a lot."),
    "lot.imported": gettext_lazy("%(who)s imported a lot with the file %(file)s."),
    "lot.withdrawn": gettext_lazy("%(who)s declared a lot void."),
    "lot.voided": gettext_lazy("Lots became void, because %(who)s changed figures or rules."),
    "certification.proposed": gettext_lazy(
        "%(who)s certified the result, for a second person to confirm."
    ),
    "certification.withdrawn": gettext_lazy("%(who)s withdrew the unconfirmed certification."),
    "certification.lapsed": gettext_lazy(
        "The unconfirmed certification lapsed, because %(who)s changed the election."
    ),
    "certification.completed": gettext_lazy("%(who)s certified version %(number)s."),
    "correction.begun": gettext_lazy("%(who)s began a correction."),
    "correction.cancelled": gettext_lazy("%(who)s cancelled the correction; nothing had changed."),
    "account_created": gettext_lazy("%(who)s created the account %(username)s."),
    "account_changed": gettext_lazy("%(who)s changed the account %(username)s."),
    "account_unlocked": gettext_lazy("%(who)s unlocked the account %(username)s."),
    "password_changed": gettext_lazy("%(who)s chose a new password."),
    "password_reset": gettext_lazy("%(who)s reset the password of %(username)s."),
    "key_changed": gettext_lazy("%(who)s put a new signing key in use: %(holder)s."),
    "backup_downloaded": gettext_lazy("%(who)s downloaded a backup."),
    "backup_restored": gettext_lazy("%(who)s restored the backup %(file)s."),
}
WARNINGS = {
    "no_votes": gettext_lazy("Accepted although no list has any votes."),
    "low_total": gettext_lazy("Accepted although the total is far below what the seats suggest."),
    "high_total": gettext_lazy("Accepted although the total is far above what the seats suggest."),
    "decimals": gettext_lazy("Accepted although a count has decimals."),
    "some_ballots": gettext_lazy("Accepted although some ballot figures are empty."),
    "low_turnout": gettext_lazy("Accepted although the turnout is unusually low."),
    "no_candidates": gettext_lazy("Accepted although a list without candidates has a figure."),
}


@dataclass(frozen=True)
class Event:
    entry: AuditEntry
    sentence: str
    details: list[str]
    is_shortened: bool = False
    election: str = ""


def describe(entry: AuditEntry, limit: int | None = None) -> Event:
    """At most `limit` details are worded. An entry that was tampered with may be unreadable."""
    try:
        data = entry.data
        election = data.get("names", {}).get(f"contest:{entry.contest_id}", "")
        sentence = _sentence(entry, data, election)
        details = list(islice(_details(data), limit and limit + 1))
    except (ValueError, LookupError, TypeError, AttributeError):
        return Event(entry, _("This entry cannot be read."), [f"{entry.kind} {entry.content:.500}"])
    is_shortened = limit is not None and len(details) > limit
    return Event(entry, sentence, details[:limit], is_shortened, election)


def setup_details(changes: Mapping[str, Fields], names: Names) -> list[str]:
    """What changed in rules and seats, and how many communes and candidates come or go."""
    wanted = ("rules", "preset", "total_seats", "list_bounds", "seats", "place")
    moved = Counter(
        (key.partition(":")[0], fields["contest_id"][1] is not None)
        for key, fields in changes.items()
        if "contest_id" in fields
    )
    counted = {
        ("commune", True): _("Communes added: %(count)s"),
        ("commune", False): _("Communes removed: %(count)s"),
        ("candidate", True): _("Candidates added: %(count)s"),
        ("candidate", False): _("Candidates removed: %(count)s"),
    }
    return [
        line
        for key, fields in changes.items()
        if "contest_id" not in fields
        for line in _row_details(key, {f: fields[f] for f in wanted if f in fields}, names)
    ] + [text % {"count": format_number(moved[how])} for how, text in counted.items() if moved[how]]


def _sentence(entry: AuditEntry, data: Fields, election: str) -> str:
    names = data.get("names", {})
    changed = data.get("changes", {})
    districts = [
        key for kind in ("commune:", "district:") for key in changed if key.startswith(kind)
    ]
    values = {
        **data,
        "who": entry.actor_name or _("A command on the server"),
        "election": election,
        "district": names[districts[0]] if districts else "",
    }
    for key, fields in data.get("changes", {}).items():
        if key.startswith("version:") and "confirmed_by" in fields:
            sentence = _("%(who)s confirmed version %(number)s, certified by %(certifier)s.")
            return sentence % (values | {"certifier": fields["certified_by"][1]})
    return str(SENTENCES[entry.kind]) % values


def _details(data: Fields) -> Iterator[str]:
    if data.get("reason"):
        yield _("Reason: %(reason)s") % data
    for code in data.get("accepted", ()):
        yield str(WARNINGS[code])
    for key, codes in data.get("accepted_in", {}).items():
        yield from (f"{data['names'][key]}: {WARNINGS[code]}" for code in codes)
    for field, new in data.get("new", {}).items():
        yield _difference("account", field, data["old"].get(field), new, {})
    for field in ("is_administrator", "sha256", "certificate"):
        if data.get(field):
            yield _difference("account", field, None, data[field], {})
    changes, names = data.get("changes", {}), data.get("names", {})
    # In a commune's entry, its own figures matter more than the sums that follow from them.
    is_entry = sum(key.startswith("commune:") for key in changes) == 1
    for key in sorted(
        changes, key=lambda key: (is_entry and key.startswith("district:"), _row_order(key))
    ):
        yield from _row_details(key, changes[key], names)


def _row_details(key: str, fields: Fields, names: Names) -> Iterator[str]:
    kind = key.partition(":")[0]
    hidden = {"state"} if kind == "contest" else set()
    if kind in LINES and "contest_id" in fields:
        hidden |= {"name", "position", "colour", "state"}
        yield _coming_or_going(kind, fields["contest_id"][1] is not None) % {"name": names[key]}
    for field in LABELS:
        if field == "rules" and field in fields:
            old, new = (rules or {} for rules in fields[field])
            for rule in sorted(old.keys() | new.keys()):
                if old.get(rule) != new.get(rule):
                    yield _difference(key, rule, old.get(rule), new.get(rule), names)
        elif field in fields and field not in hidden:
            yield _difference(key, field, fields[field][0], fields[field][1], names)
    for field in sorted((field for field in fields if ":" in field), key=_row_order):
        yield _difference(key, field, fields[field][0], fields[field][1], names)
    before, after = fields.get("accepted_checks", (None, None))
    for each in (after or [])[len(before or ()) :]:
        party = names.get(f"party:{each['party']}")
        gap = gap_sentence(
            each["check"], Fraction(each["found"]), Fraction(each["expected"]), party
        )
        yield " ".join([f"{names[key]}:", gap, _("Reason: %(reason)s") % each])
    if "settlements" in fields and (settled := fields["settlements"][1]):
        count = len(settled) - len(fields["settlements"][0] or ())
        if count > 0:
            yield ngettext(
                "%(count)s difference was settled.", "%(count)s differences were settled.", count
            ) % {"count": format_number(count)}


def _difference(key: str, field: str, old: Any, new: Any, names: Names) -> str:
    values = {
        "subject": subject_of(key, field, names),
        "old": value_text(field, old, names),
        "new": value_text(field, new, names),
    }
    if old is None:
        return "{subject}: {new}".format(**values)
    return _("%(subject)s: was %(old)s, now %(new)s") % values


def _coming_or_going(kind: str, is_added: bool) -> str:
    return {
        "party": (_("Party removed: %(name)s"), _("Party added: %(name)s")),
        "district": (_("District removed: %(name)s"), _("District added: %(name)s")),
        "commune": (_("Commune removed: %(name)s"), _("Commune added: %(name)s")),
        "candidate": (_("Candidate removed: %(name)s"), _("Candidate added: %(name)s")),
    }[kind][is_added]


def _row_order(key: str) -> tuple[int, str, bool, int, str]:
    kind, _colon, line = key.partition(":")
    return LINES.index(kind) if kind in LINES else -1, kind, not line.isdigit(), len(line), line
