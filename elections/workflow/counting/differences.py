"""The returning officer's part in four eyes: settling differences, and starting again."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from elections.models import Contest, District, DistrictState, Protocol, User
from elections.workflow.changes import access, history, texts
from elections.workflow.changes.change import Change, changing
from elections.workflow.changes.errors import Refused
from elections.workflow.changes.figures import NOT_ENTERED, Figure, stored_figure
from elections.workflow.changes.lines import Line, Lines
from elections.workflow.changes.protocols import checked_text, differing_lines, erase, restate
from elections.workflow.counting import checks
from elections.workflow.counting.entry import Figures
from elections.workflow.counting.plausibility import Doubts


@dataclass(frozen=True)
class Difference:
    line: Line
    first: Figure
    second: Figure


def differences_of(user: User, contest: Contest, protocol: Protocol) -> list[Difference]:
    """Only the lines on which the two entries disagree."""
    access.require(user, contest, access.OFFICERS)
    lines, differing = Lines(protocol, list(contest.parties.all())), set(differing_lines(protocol))
    first, second = lines.shown(protocol.figures), lines.shown(protocol.second_figures)
    return [
        Difference(line, stored_figure(first.get(line.key)), stored_figure(second.get(line.key)))
        for line in lines.all
        if line.key in differing
    ]


def settle(
    user: User,
    contest: Contest,
    protocol: Protocol,
    figures: Figures,
    reason: str,
    revision: int,
    accepted: Collection[str] | None = None,
    excuse: checks.Excuse | None = None,
) -> None:
    """Decide every difference: for either entry, or for a third figure if both misread it.

    Figures on which the entries agree cannot be changed here.
    """
    with changing(user, contest, access.OFFICERS) as change:
        protocol = _unchanged(change, protocol, revision)
        if protocol.state != DistrictState.DIFFERS:
            raise Refused(_("This protocol has no differences to settle."))
        reason, lines = texts.reason_given(reason), Lines(protocol, change.parties)
        settled = _decisions(lines, {str(line): figure for line, figure in figures.items()})
        first, second = lines.shown(protocol.figures), lines.shown(protocol.second_figures)
        # Stored settlements hold a line's key under "party".
        protocol.settlements = protocol.settlements + [
            {
                "party": line,
                "first": first.get(line, ""),
                "second": second.get(line, ""),
                "settled": text,
                "reason": reason,
                **change.act,
            }
            for line, text in settled.items()
        ]
        stored = lines.stored(protocol.figures | settled)
        protocol.figures = {line: text for line, text in stored.items() if text}
        protocol.second_figures = {
            line: stored[line] for line in protocol.second_figures if stored.get(line)
        }
        if not lines.are_filled(protocol.second_figures):
            # Some figures were typed only once, so a whole second entry is still owed.
            protocol.second_figures, protocol.confirmed = {}, None
        restate(change, protocol)
        if protocol.check_total != protocol.total:
            protocol.check_total = ""
        failures = checks.unexcused(change, [protocol])
        checks.excuse(change, failures, excuse or checks.Excuse(), names=False)
        details = Doubts(change, [protocol.home]).accepted(accepted)
        change.log("district.settled", reason=reason, **details)


def clear_protocol(
    user: User, contest: Contest, protocol: Protocol, reason: str, revision: int
) -> None:
    """Discard a protocol's entries, so that it is entered afresh. The log keeps them."""
    with changing(user, contest, access.OFFICERS) as change:
        protocol = _unchanged(change, protocol, revision)
        if protocol == protocol.home and protocol.home.is_sum:
            raise Refused(_("This district’s figures come from its communes."))
        reason = texts.reason_given(reason)
        erase(protocol)
        restate(change, protocol)
        change.log("district.cleared", reason=reason)


def close_district(user: User, contest: Contest, district: District, revision: int) -> None:
    """Say that no commune is to come in a district that a file called unfinished."""
    with changing(user, contest, access.OFFICERS) as change:
        closed = _unchanged(change, district, revision)
        if not closed.home.has_communes:
            raise Refused(_("This district has no communes. Enter its final protocol."))
        closed.counting = False
        restate(change, closed)
        change.log("district.closed")


def _unchanged(change: Change, protocol: Protocol, revision: int) -> Protocol:
    protocol = change.track(change.protocol(protocol))
    if protocol.revision > revision:
        entries = history.entries_since(change.contest, revision)
        about_it = [each for each in entries if protocol.audit_key in each.data["changes"]]
        raise history.conflict(change.contest, about_it)
    return protocol


def _decisions(lines: Lines, figures: Mapping[str, Figure]) -> dict[str, str]:
    differing, settled = set(differing_lines(lines.protocol)), {}
    for line in (line for line in lines.all if line.key in differing):
        figure = figures.get(line.key, NOT_ENTERED)
        if figure is NOT_ENTERED and not (line.is_optional and line.key in figures):
            raise Refused(
                _("Decide which figure is right for %(party)s.") % {"party": line}, line.field
            )
        if fault := lines.fault(line, figure):
            raise Refused(fault, line.field)
        settled[line.key] = checked_text(figure, line, lines.protocol, line.field)
    if len(figures) > len(settled):
        raise Refused(_("Only figures on which the two entries differ can be settled."))
    return settled
