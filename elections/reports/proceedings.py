"""What people did, as the report words it: entries, settled differences and corrections."""

import re
from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from typing import Any

from django.utils.translation import gettext as _

from allocation import Election
from allocation.values.parts import BALLOTS, name_key
from elections.reports.layout import Cell, Row, Table
from elections.wording.counts import DASH
from elections.wording.formatting import format_number
from elections.wording.protocols import BALLOT_LABELS, OUTCOMES, figure_name
from elections.wording.rule_texts import RULE_LABELS

Json = Mapping[str, Any]
# A row must fit on a page.
MOST_IN_A_ROW = 40


def moment(iso: str) -> str:
    """Day first and in 24 hours, in the time of the place where it was recorded."""
    return datetime.fromisoformat(iso).strftime("%d.%m.%Y, %H:%M")


def act_text(act: Json | None) -> str:
    return f"{act['by']} ({moment(act['at'])})" if act else DASH


def list_name(entry: Json) -> str:
    """A party, its list in a district, or a candidate, as ties, lots and waivers name them."""
    if "position" in entry:
        return _("%(name)s (%(party)s in %(district)s, position %(position)s)") % entry
    if "district" in entry:
        return _("%(party)s in %(district)s") % entry
    return str(entry["party"])


def words(*texts: str) -> Row:
    return [Cell(text, "text") for text in texts]


def _protocol_entries(proceedings: Json) -> list[Json]:
    """Each commune, and each district that is more than the sum of its communes."""
    communes: dict[str, list[Json]] = {}
    for entry in proceedings.get("communes", ()):
        communes.setdefault(entry["district"], []).append(entry)
    return [
        each
        for entry in proceedings["districts"]
        for own in [communes.get(entry["district"], [])]
        for each in [*own, *[entry] * bool(entry["entered"] or not own)]
    ]


def entries_table(proceedings: Json) -> Table | None:
    entries = _protocol_entries(proceedings)
    if not entries:
        return None
    has_communes = bool(proceedings.get("communes"))
    # Protocols that went the same way share a row, so that nobody is named over and over.
    groups: dict[tuple[str, ...], list[tuple[str, list[Json | None]]]] = {}
    for entry in entries:
        # Records of release 0.1.0 call every second entry "confirmed", and do not say how it went.
        acts = [entry["entered"], entry.get("second_entry") or entry["confirmed"]]
        outcome = _("agreed") if entry["confirmed"] else _("differed")
        key = *(act["by"] if act else "" for act in acts), outcome * bool(entry.get("second_entry"))
        groups.setdefault(key, []).append((entry.get("commune") or entry["district"], acts))
    head = [
        _("Protocol") if has_communes else _("District"),
        _("Entered by"),
        _("Second entry by"),
        _("The two entries"),
    ]
    body = [
        [
            ", ".join(name for name, _acts in members),
            *(_spell([acts[turn] for _name, acts in members]) for turn in (0, 1)),
            key[2] or DASH,
        ]
        for key, group in groups.items()
        for start in range(0, len(group), MOST_IN_A_ROW)
        for members in [group[start : start + MOST_IN_A_ROW]]
    ]
    shown = 2 + any(key[1] for key in groups) + any(key[2] for key in groups)
    return Table(
        _("Who entered each protocol") if has_communes else _("Who entered each district"),
        [words(*head[:shown])],
        [words(*row[:shown]) for row in body],
        shares={2: (0.62, 0.38), 3: (0.44, 0.28, 0.28), 4: (0.36, 0.25, 0.25, 0.14)}[shown],
    )


def _spell(acts: list[Json | None]) -> str:
    """One person's acts, from the first to the last."""
    times = sorted((act["at"] for act in acts if act), key=datetime.fromisoformat)
    if not (times and acts[0]):
        return DASH
    return f"{acts[0]['by']} ({' – '.join(dict.fromkeys(map(moment, (times[0], times[-1]))))})"


def settlements_table(proceedings: Json, election: Election) -> Table | None:
    def row(settlement: Json, entry: Json) -> Row:
        """With the settled figure, and the one that counts if it was changed afterwards."""
        name, counted = _settled_figure(election, entry, settlement)
        settled = settlement["settled"]
        outcome = Cell(_count(settled))
        if counted != (settled and Fraction(settled)):
            figures = {"settled": _count(settled), "now": format_number(counted) or DASH}
            outcome = Cell(_("%(settled)s, later changed to %(now)s") % figures, "text")
        return [
            *words(
                list_name({"party": name, "district": entry.get("commune") or entry["district"]})
            ),
            *(Cell(_count(settlement[key])) for key in ("first", "second")),
            outcome,
            *words(settlement["reason"], act_text(settlement["act"])),
        ]

    head = [
        *words(_("Figure")),
        *map(Cell, [_("First entry"), _("Second entry"), _("Settled as")]),
        *words(_("Reason"), _("Settled by")),
    ]
    shares = 0.14, 0.105, 0.105, 0.105, 0.405, 0.14  # The longest reason must fit on a page.
    body = [
        row(each, entry)
        for entry in _protocol_entries(proceedings)
        for each in entry["settlements"]
    ]
    return (
        Table(_("Differences between the two entries"), [head], body, shares=shares)
        if body
        else None
    )


def _settled_figure(election: Election, entry: Json, settlement: Json) -> tuple[str, object]:
    """Its name, and its value in the record."""
    kind, j = settlement.get("figure", "votes"), election.positions[1][name_key(entry["district"])]
    members = (election.communes[k] for k in election.communes_in.get(j, ()))
    commune = next((c for c in members if c.name == entry.get("commune")), None)
    name = figure_name(kind, settlement["party"])
    if kind in BALLOTS:
        own = commune or next((c for c in election.communes if c.district == j), None)
        return name, own and own.ballots.get(kind)
    i = election.positions[0][name_key(settlement["party"])]
    total = commune.votes[i] if commune else election.votes[i][j]
    standing = [election.candidates[k] for k in election.candidates_in.get(j, ())]
    votes = commune.candidate_votes if commune else [each.votes for each in standing]
    own_votes = {c: n for c, n in zip(standing, votes or (), strict=False) if c.party == i}
    if kind == "additional":
        return name, (total or 0) - sum(own_votes.values())
    for candidate, count in own_votes.items():
        if candidate.position == settlement.get("position"):
            return figure_name(kind, settlement["party"], candidate.name), count
    return name, total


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
        "authority": _("Issuing authority"),
        "legal_basis": _("Legal basis"),
        "appeal": _("Notice of appeal"),
        "lot": _("Lot"),
        "rules": _("Rules"),
        "commune": _("Commune"),
        "candidate": _("Candidate"),
        "position": _("Position"),
        "number": _("Number"),
        "short_name": _("Short name"),
        "details": _("Details"),
        "outcome": _("Result"),
        **{key: str(label) for key, label in BALLOT_LABELS.items()},
        **{key: str(label) for key, label in RULE_LABELS.items()},
    }
    subject, district = change["subject"], change.get("commune") or change["district"]
    party = figure_name("votes", change["party"], change.get("candidate", ""))
    place = (
        list_name({"party": party, "district": district})
        if party and district
        else party or district
    )
    values = [change["old"] or DASH, change["new"] or DASH]
    if subject in ("votes", *BALLOTS) or subject.endswith("seats"):
        values = [_count(change["old"]), _count(change["new"])]
    elif subject == "outcome":
        values = [str(OUTCOMES.get(value, value)) for value in values]
    return words(subjects.get(subject) or subject, place, *values)


def _count(text: str | None) -> str:
    if text and re.fullmatch(r"[0-9]+([./][0-9]+)?", text):
        return format_number(text)
    return DASH if text in (None, "", "-") else str(text)
