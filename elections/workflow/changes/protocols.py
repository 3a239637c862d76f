"""The one place that writes a protocol's figures and works out its state.

The grid, imports and the entry form all come through here, so none is a way round four eyes.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from allocation.values.numerals import MAX_DIGITS, write_number
from elections.models import Commune, District, DistrictState, Protocol, SourceFile
from elections.wording.counts import Blank
from elections.workflow.changes.change import Change
from elections.workflow.changes.errors import Refused
from elections.workflow.changes.figures import (
    DOES_NOT_STAND,
    Figure,
    figure_text,
    stored_figure,
    total_of,
)
from elections.workflow.changes.lines import Lines
from elections.workflow.changes.texts import MAX_LENGTH, UNSTORABLE


def checked_text(figure: Figure, party: object, district: object, field: str = "") -> str:
    """The text to store, provided that the engine will be able to read it."""
    if not isinstance(figure, Blank | int | Fraction) or isinstance(figure, bool):
        raise TypeError(f"not a figure: {figure!r}")
    if isinstance(figure, Blank):
        return figure.value
    if figure < 0 or max(figure.numerator, figure.denominator) >= 10**MAX_DIGITS:
        raise Refused(
            _(
                "%(party)s in %(district)s: a count cannot be negative "
                "or have more than %(digits)s digits."
            )
            % {"party": party, "district": district, "digits": MAX_DIGITS},
            field,
        )
    return figure_text(figure)


def write_figures(change: Change, protocol: Protocol, texts: Mapping[str, str]) -> int:
    """Store figures as a first entry, and return how many changed. `restate` must follow.

    Any change ends the protocol's confirmation, and bars its author from the second entry.
    """
    changed = sum(1 for line, text in texts.items() if protocol.figures.get(line, "") != text)
    if not changed:
        return 0
    if protocol.state == DistrictState.DIFFERS:
        raise Refused(
            _("The two entries of %(district)s differ. Settle them before changing its figures.")
            % {"district": protocol}
        )
    change.track(protocol)
    protocol.figures = {line: text for line, text in (protocol.figures | texts).items() if text}
    protocol.check_total = ""
    reopen_for_second_entry(change, protocol)
    return changed


def add_source(change: Change, name: str, sha256: str) -> str:
    """Note a file that figures came from. Returns its name as it can be stored."""
    name = UNSTORABLE.sub("\ufffd", name)[:MAX_LENGTH]
    by = {"imported_by": change.actor.name, "imported_at": timezone.now()}
    change.add(SourceFile(contest=change.contest, name=name, sha256=sha256, **by))
    return name


def erase(protocol: Protocol) -> None:
    """Take all entries from a tracked protocol. The log keeps them."""
    protocol.figures, protocol.second_figures = {}, {}
    protocol.entered, protocol.confirmed = [], None
    protocol.settlements, protocol.accepted_checks = [], []
    protocol.check_total, protocol.counting = "", False


def reopen_for_second_entry(change: Change, protocol: Protocol) -> None:
    protocol.second_figures = {}
    protocol.confirmed = None
    add_author(change, protocol)


def add_author(change: Change, protocol: Protocol) -> None:
    others = [act for act in protocol.entered if act["user"] != change.actor.pk]
    protocol.entered = [*others, change.act]
    note_entry(change)


def note_entry(change: Change) -> None:
    if change.contest.four_eyes:
        change.contest.four_eyes_begun = True


def first_entries(protocol: Protocol) -> list[dict[str, Any]]:
    """Without a clerk who, while adding figures, made the second entry of the others."""
    second = (protocol.confirmed or {}).get("user")
    return [act for act in protocol.entered if act["user"] != second] or list(protocol.entered)


def differing_lines(protocol: Protocol) -> list[str]:
    """In a second entry, an empty text says that an optional figure was not given."""
    first = protocol.figures
    return [line for line, text in protocol.second_figures.items() if first.get(line, "") != text]


def list_figures(protocol: Protocol) -> dict[str, str]:
    return {line: text for line, text in protocol.figures.items() if line.isdigit()}


def restate(change: Change, *protocols: Protocol) -> None:
    """Bring states, totals and the districts' sums into line with the figures."""
    communes = [each for each in protocols if isinstance(each, Commune)]
    for protocol in (*communes, *dict.fromkeys(each.home for each in protocols)):
        change.track(protocol)
        if isinstance(protocol, District) and protocol.has_communes:
            own = {line: text for line, text in protocol.figures.items() if not line.isdigit()}
            protocol.figures = own | _sums(protocol)
        protocol.total = write_number(total_of(map(stored_figure, list_figures(protocol).values())))
        protocol.state = _state(change, protocol)


def _sums(district: District) -> dict[str, str]:
    texts: dict[str, list[str]] = {}
    for commune in district.own_communes:
        for party, text in list_figures(commune).items() if commune.is_counted else ():
            texts.setdefault(party, []).append(text)
    return {
        party: checked_text(total_of(map(stored_figure, parts)), _("The sum"), district)
        if set(parts) != {DOES_NOT_STAND.value}
        else DOES_NOT_STAND.value
        for party, parts in texts.items()
    }


def _state(change: Change, protocol: Protocol) -> DistrictState:
    communes = protocol.own_communes if isinstance(protocol, District) else []
    states = {commune.state for commune in communes}
    if differing_lines(protocol):
        return DistrictState.DIFFERS
    if protocol.counting:
        return DistrictState.COUNTING
    if not protocol.figures and states <= {DistrictState.EMPTY}:
        return DistrictState.EMPTY
    if states - {DistrictState.FINAL}:
        return DistrictState.COUNTING
    lines = Lines(protocol, change.parties)
    if not lines.are_filled(protocol.figures):
        return DistrictState.PARTIAL
    if change.contest.four_eyes and not lines.are_filled(protocol.second_figures):
        return DistrictState.ENTERED
    return DistrictState.FINAL
