"""Entering a commune or district from its paper protocol: once, or twice under four eyes."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

from django.utils.translation import gettext as _

from elections.models import Contest, District, DistrictState, Protocol, Role, User, districts_of
from elections.wording.counts import Count
from elections.wording.formatting import format_number
from elections.workflow.changes import access, drafts, history
from elections.workflow.changes.change import Change, changing
from elections.workflow.changes.errors import Clash, Conflict, Implausible, Refused
from elections.workflow.changes.figures import (
    DOES_NOT_STAND,
    NOT_ENTERED,
    Figure,
    figure_text,
    stored_figure,
    total_of,
)
from elections.workflow.changes.lines import Lines
from elections.workflow.changes.protocols import (
    add_author,
    add_source,
    checked_text,
    differing_lines,
    note_entry,
    restate,
    write_figures,
)
from elections.workflow.counting import checks, plausibility

AWAITING_COMMUNES = (DistrictState.EMPTY, DistrictState.COUNTING)
# By the key of a line. That of a list is its party's id.
Figures = Mapping[int, Figure] | Mapping[str, Figure]


@dataclass(frozen=True)
class BoardRow:
    protocol: Protocol
    holders: list[str]
    entered_by: list[str]
    confirmed_by: str


@dataclass(frozen=True)
class Task:
    """What one person may do with one protocol, and whether the form may show them its figures."""

    kind: Literal["first", "amend", "second", "none"]
    refusal: str = ""
    is_blind: bool = False

    def visible(self, lines: Lines) -> dict[str, str]:
        """What the form begins with."""
        figures, absent, dashes = lines.protocol.figures, DOES_NOT_STAND.value, lines.presumed()
        if self.kind == "none":
            return {}
        if self.kind == "second":
            return dashes
        if self.is_blind:
            return dashes | {line: text for line, text in figures.items() if text == absent}
        return dashes | lines.shown(figures) | {"check_total": lines.protocol.check_total}


def board(contest: Contest) -> list[BoardRow]:
    holders = defaultdict(list)
    held = contest.drafts.filter(user__is_active=True).exclude(district=None).order_by("pk")
    for form, name, username in held.values_list("form", "user__display_name", "user__username"):
        holders[form].append(name or username)
    return [
        BoardRow(
            protocol,
            holders[protocol.audit_key],
            [act["by"] for act in protocol.entered],
            protocol.confirmed["by"] if protocol.confirmed else "",
        )
        for district in districts_of(contest, candidates=False, light=True)
        for protocol in district.protocols
    ]


def next_protocol(user: User, contest: Contest, after: Protocol | None = None) -> Protocol | None:
    """Where an entry is owed that this person may make.

    One they have begun comes first, then the next one down the board that nobody has.
    """
    role, limits = access.role_of(user, contest), access.limits_of(user, contest)
    owed = [DistrictState.EMPTY, DistrictState.PARTIAL]
    if contest.four_eyes and role == Role.CLERK:
        owed += [DistrictState.COUNTING, DistrictState.ENTERED]
    held = list(contest.drafts.filter(user__is_active=True).values_list("form", "user"))
    begun = {form for form, holder in held if holder == user.pk}
    passed_over = {form for form, _user in held} - begun | {after.audit_key if after else ""}
    # By district and commune. Only those that are looked at are read whole.
    unfinished = contest.districts.exclude(state=DistrictState.FINAL)
    districts = list(unfinished.values_list("position", "pk", "state", "has_communes"))
    waiting = [
        (at, -1, f"district:{pk}", pk)
        for at, pk, state, has_communes in districts
        if state in owed and not (has_communes and state in AWAITING_COMMUNES)
    ]
    if any(has_communes for *_rest, has_communes in districts):
        communes = contest.communes.filter(state__in=owed)
        places = communes.values_list("district__position", "position", "pk")
        waiting += [(home, at, f"commune:{pk}", pk) for home, at, pk in places]
    start = (after.home.position, -1 if after == after.home else after.position) if after else (-1,)
    for _home, position, key, pk in sorted(
        waiting, key=lambda each: (each[2] not in begun, each[:2] <= start, each)
    ):
        if key not in passed_over and (not limits or key in limits):
            found = (contest.districts if position < 0 else contest.communes).filter(pk=pk).first()
            if found and task_of(user, role, contest, found).kind in ("first", "second"):
                return found
    return None


def task_for(user: User, contest: Contest, protocol: Protocol) -> Task:
    access.require_protocol(user, contest, protocol)
    return task_of(user, access.role_of(user, contest), contest, protocol)


def task_of(user: User, role: Role | None, contest: Contest, protocol: Protocol) -> Task:
    state = protocol.state
    if role not in access.STAFF:
        return Task("none", _("Your role does not allow this."))
    if contest.is_certified:
        return Task("none", _("This election is certified."))
    if awaits_communes(protocol):
        return Task("none", _("This district’s figures come from its communes."))
    if state == DistrictState.DIFFERS:
        return Task("none", _("The two entries differ. A returning officer settles them."))
    if contest.four_eyes and role == Role.CLERK:
        if state == DistrictState.FINAL:
            return Task("none", _("This protocol is final. A returning officer can reopen it."))
        if all(act["user"] != user.pk for act in protocol.entered):
            return Task("second" if state == DistrictState.ENTERED else "first", is_blind=True)
    return Task("first" if state in (DistrictState.EMPTY, DistrictState.PARTIAL) else "amend")


def awaits_communes(protocol: Protocol) -> bool:
    """Candidates' votes for a whole district can be entered once its communes are final."""
    is_open = protocol.state in AWAITING_COMMUNES
    return isinstance(protocol, District) and protocol.has_communes and (protocol.is_sum or is_open)


def submit_entry(
    user: User,
    contest: Contest,
    protocol: Protocol,
    figures: Figures,
    revision: int,
    check_total: Count | None = None,
    accepted: Collection[str] = (),
    excuse: checks.Excuse | None = None,
    source: tuple[str, str] | None = None,
) -> DistrictState:
    """Store a whole protocol, and return the state it is in afterwards.

    `accepted` holds the codes of the plausibility warnings that the person has accepted, and
    `source` the name and SHA-256 of a file that held the figures. Under four eyes, a clerk who
    finds that another was quicker has simply made the second entry.
    """
    typed = {str(line): figure for line, figure in figures.items()}
    total = total_of(figure for line, figure in typed.items() if line.isdigit())
    warnings = plausibility.warnings_for(contest, protocol, total)
    warnings |= plausibility.decimals_warning(typed.values())
    with changing(user, contest, access.STAFF) as change:
        protocol = change.track(change.protocol(protocol))
        access.require_protocol(user, change.contest, protocol)
        lines, task = (
            Lines(protocol, change.parties),
            task_of(user, change.role, change.contest, protocol),
        )
        texts = _complete_texts(lines, typed)
        if task.kind == "none":
            raise _too_late(protocol, task, texts)
        _check_total(total, check_total)
        if not task.is_blind:
            _refuse_if_overtaken(change, lines, texts, revision)
        failures = checks.failures(change.contest, lines, texts)
        # That another's reason stands would tell a blind clerk what the other typed.
        unexcused = [each for each in failures if task.is_blind or not each.acceptances]
        checks.excuse(change, unexcused, excuse or checks.Excuse(), names=False)
        warnings |= plausibility.slips_in(lines, typed)
        if not warnings.keys() <= set(accepted):
            raise Implausible(warnings)
        if task.kind == "second":
            _enter_second(change, protocol, texts)
        elif task.is_blind:
            _enter_blind_first(change, protocol, texts)
        else:
            write_figures(change, protocol, texts)
        protocol.counting = False
        restate(change, protocol)
        if check_total is not None and protocol.state != DistrictState.DIFFERS:
            protocol.check_total = figure_text(check_total)
        if source:
            add_source(change, *source)
        change.log(
            "district.entered_again" if task.kind == "second" else "district.entered",
            accepted=sorted(warnings),
        )
        drafts.forget(change, protocol)
    return DistrictState(protocol.state)


def _enter_second(change: Change, protocol: Protocol, texts: dict[str, str]) -> None:
    protocol.second_figures = {
        k: text for k, text in texts.items() if text or k in protocol.figures
    }
    protocol.confirmed = change.act | {"agreed": not differing_lines(protocol)}
    note_entry(change)


def _enter_blind_first(change: Change, protocol: Protocol, texts: dict[str, str]) -> None:
    """A first entry by a clerk who was not shown the counts that the protocol may hold."""
    # Interim counts are meant to be replaced; other people's figures are not.
    held = {} if protocol.counting else {k: t for k, t in protocol.figures.items() if k in texts}
    disputed = {line: texts[line] for line, text in held.items() if texts[line] != text}
    write_figures(change, protocol, texts | held)
    protocol.second_figures = disputed
    protocol.confirmed = change.act | {"agreed": False} if disputed else None
    if not disputed:
        # This clerk has now typed every figure, so anyone else can be the second pair of eyes.
        protocol.entered = []
    add_author(change, protocol)


def _complete_texts(lines: Lines, figures: Mapping[str, Figure]) -> dict[str, str]:
    if not lines.parties:
        raise Refused(_("This election has no parties yet."))
    texts = {}
    for line in lines.all:
        figure = figures.get(line.key, NOT_ENTERED)
        if fault := lines.fault(line, figure):
            raise Refused(f"{line}: {fault}", line.field)
        texts[line.key] = checked_text(figure, line, lines.protocol, line.field)
    if figures.keys() - texts.keys():
        raise Refused(
            _("A party or candidate was removed while you were typing. Please check your entry.")
        )
    return lines.stored(texts)


def _check_total(total: Count, check_total: Count | None) -> None:
    if check_total is not None and check_total != total:
        raise Refused(
            _("The votes add up to %(sum)s, but the protocol's total is %(total)s.")
            % {"sum": format_number(total), "total": format_number(check_total)},
            "check_total",
        )


def _refuse_if_overtaken(
    change: Change, lines: Lines, texts: Mapping[str, str], revision: int
) -> None:
    protocol = lines.protocol
    if protocol.revision <= revision:
        return
    others = history.figures_changed_since(change.contest, revision)
    theirs, yours = lines.shown(protocol.figures), lines.shown(texts)
    clashes = [
        Clash(line.key, protocol.pk, str(line), protocol.name, stored, typed, other.by)
        for line in lines.all
        if (other := others.get((line.key, protocol.audit_key)))
        and (stored := stored_figure(theirs.get(line.key)))
        != (typed := stored_figure(yours.get(line.key)))
    ]
    if clashes:
        raise Conflict(change.contest.revision, clashes)


def _too_late(protocol: Protocol, task: Task, texts: dict[str, str]) -> Refused:
    """An entry that came after the second. If it disagrees, somebody ought to hear of it."""
    differs = any(protocol.figures.get(line, "") != text for line, text in texts.items())
    if protocol.state == DistrictState.FINAL and differs:
        return Refused(
            _(
                "Two entries have already made this protocol final, and yours differs from them. "
                "It was not saved. Please tell the returning officer."
            )
        )
    return Refused(task.refusal)
