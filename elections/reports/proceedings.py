"""What people did, as the report words it: entries, settled differences and corrections."""

import re
from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _

from allocation import Election
from elections.reports.layout import Cell, Row, Table
from elections.wording.counts import DASH
from elections.wording.formatting import format_number
from elections.wording.rule_texts import RULE_LABELS

Json = Mapping[str, Any]


def moment(iso: str) -> str:
    """Day first and in 24 hours, in the time of the place where it was recorded."""
    return datetime.fromisoformat(iso).strftime("%d.%m.%Y, %H:%M")


def act_text(act: Json | None) -> str:
    return f"{act['by']} ({moment(act['at'])})" if act else DASH


def list_name(entry: Json) -> str:
    """A party, or its list in a district, as ties, lots and waivers name them."""
    if "district" in entry:
        return _("%(party)s in %(district)s") % entry
    return str(entry["party"])


def words(*texts: str) -> Row:
    return [Cell(text, "text") for text in texts]


def entries_table(proceedings: Json) -> Table | None:
    entries = proceedings["districts"]
    if not entries:
        return None
    head = [_("District"), _("Entered by"), _("Second entry by"), _("The two entries")]
    # Records of release 0.1.0 call every second entry "confirmed", and do not say how it went.
    seconds = [entry.get("second_entry") or entry["confirmed"] for entry in entries]
    words_for = {True: _("agreed"), False: _("differed")}
    outcomes = [words_for[bool(e["confirmed"])] if e.get("second_entry") else DASH for e in entries]
    body = [
        [entry["district"], act_text(entry["entered"]), act_text(second), outcome]
        for entry, second, outcome in zip(entries, seconds, outcomes, strict=True)
    ]
    shown = 2 + any(seconds) + (set(outcomes) != {DASH})
    return Table(
        _("Who entered each district"),
        [words(*head[:shown])],
        [words(*row[:shown]) for row in body],
    )


def settlements_table(proceedings: Json, election: Election) -> Table | None:
    def outcome(settlement: Json, district: str) -> Cell:
        """The settled figure, and the one that counts if it was changed afterwards."""
        settled = settlement["settled"]
        party, column = election.rival({"party": settlement["party"], "district": district})
        counted = election.votes[party][column or 0]
        if counted == (settled and Fraction(settled)):
            return Cell(_count(settled))
        figures = {"settled": _count(settled), "now": format_number(counted) or DASH}
        return Cell(_("%(settled)s, later changed to %(now)s") % figures, "text")

    head = [
        *words(_("List")),
        *map(Cell, [_("First entry"), _("Second entry"), _("Settled as")]),
        *words(_("Reason"), _("Settled by")),
    ]
    body = [
        [
            *words(list_name({"party": settlement["party"], "district": entry["district"]})),
            *(Cell(_count(settlement[key])) for key in ("first", "second")),
            outcome(settlement, entry["district"]),
            *words(settlement["reason"], act_text(settlement["act"])),
        ]
        for entry in proceedings["districts"]
        for settlement in entry["settlements"]
    ]
    return Table(_("Differences between the two entries"), [head], body) if body else None


def corrections(proceedings: Json) -> list[dict[str, Any]]:
    head = words(_("What changed"), _("Concerning"), _("Before"), _("After"))
    return [
        {
            "version": correction["version"],
            "reason": correction["reason"],
            "act": act_text(correction["act"]),
            "changes": correction["changes"]
            and Table(
                _("Changes in version %(version)s") % correction,
                [head],
                [change_row(change) for change in correction["changes"]],
            ),
        }
        for correction in proceedings["corrections"]
    ]


def change_row(change: Json) -> Row:
    subjects = {
        "votes": _("Votes"),
        "seats": _("Seats won"),
        "district_seats": _("Seats of the district"),
        "party_seats": _("Seats of the party"),
        "total_seats": _("Seats in all"),
        "list_bounds": _("Bounds on lists"),
        "party": _("Party"),
        "district": _("District"),
        "name": _("Name"),
        "date": _("Date"),
        "language": _("Language of the report"),
        "lot": _("Lot"),
        "rules": _("Rules"),
        **{key: str(label) for key, label in RULE_LABELS.items()},
    }
    subject, party, district = change["subject"], change["party"], change["district"]
    place = list_name(change) if party and district else party or district
    counted = subject == "votes" or subject.endswith("seats")
    values = (_count(change[end]) if counted else change[end] or DASH for end in ("old", "new"))
    return words(subjects.get(subject) or subject, place, *values)


def _count(text: str | None) -> str:
    if text and re.fullmatch(r"[0-9]+([./][0-9]+)?", text):
        return format_number(text)
    return DASH if text in (None, "", "-") else str(text)
