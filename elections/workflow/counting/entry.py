"""Entry by district, from the paper protocol: once, or twice under four eyes."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal

from django.utils.translation import gettext as _

from elections.models import Contest, District, DistrictState, Role, User
from elections.wording.counts import Blank, Count
from elections.wording.formatting import format_number
from elections.workflow.changes import access, drafts, history
from elections.workflow.changes.change import Change, changing
from elections.workflow.changes.districts import (
    add_author,
    checked_text,
    note_entry,
    restate,
    write_figures,
)
from elections.workflow.changes.errors import Clash, Conflict, Implausible, Refused
from elections.workflow.changes.figures import (
    DOES_NOT_STAND,
    NOT_ENTERED,
    Figure,
    figure_of,
    figure_text,
    stored_figure,
    total_of,
)
from elections.workflow.counting import plausibility


@dataclass(frozen=True)
class BoardRow:
    district: District
    holders: list[str]
    entered_by: list[str]
    confirmed_by: str


@dataclass(frozen=True)
class Task:
    """What one person may do in one district, and all that the form may show them."""

    kind: Literal["first", "amend", "second", "none"]
    refusal: str = ""
    visible: Mapping[str, str] = field(default_factory=dict)
    check_total: Count | None = None

    @property
    def figures(self) -> dict[int, Figure]:
        return {int(party): stored_figure(text) for party, text in self.visible.items()}


def board(contest: Contest) -> list[BoardRow]:
    holders = defaultdict(list)
    held = contest.drafts.filter(user__is_active=True).exclude(district=None).order_by("pk")
    for district, name, username in held.values_list(
        "district", "user__display_name", "user__username"
    ):
        holders[district].append(name or username)
    return [
        BoardRow(
            district,
            holders[district.pk],
            [act["by"] for act in district.entered],
            district.confirmed["by"] if district.confirmed else "",
        )
        for district in contest.districts.all()
    ]


def next_district(user: User, contest: Contest, after: District | None = None) -> District | None:
    """Where an entry is owed that this person may make.

    A district they have begun comes first, then the next one down the board that nobody has.
    """
    role = access.role_of(user, contest)
    owed = [DistrictState.EMPTY, DistrictState.PARTIAL]
    if contest.four_eyes and role == Role.CLERK:
        owed += [DistrictState.COUNTING, DistrictState.ENTERED]
    held = list(contest.drafts.filter(user__is_active=True).values_list("district", "user"))
    begun = {pk for pk, holder in held if holder == user.pk}
    passed_over = {pk for pk, _user in held if pk} - begun | {after.pk if after else 0}
    waiting = contest.districts.filter(state__in=owed).exclude(pk__in=passed_over)
    start = after.position if after else -1
    for district in sorted(waiting, key=lambda d: (d.pk not in begun, d.position <= start)):
        if task_of(user, role, contest, district).kind in ("first", "second"):
            return district
    return None


def task_for(user: User, contest: Contest, district: District) -> Task:
    return task_of(user, access.role_of(user, contest), contest, district)


def task_of(user: User, role: Role | None, contest: Contest, district: District) -> Task:
    if role not in access.STAFF:
        return Task("none", _("Your role does not allow this."))
    if contest.is_certified:
        return Task("none", _("This election is certified."))
    if district.state == DistrictState.DIFFERS:
        return Task("none", _("The two entries differ. A returning officer settles them."))
    if contest.four_eyes and role == Role.CLERK:
        if district.state == DistrictState.FINAL:
            return Task("none", _("This district is final. A returning officer can reopen it."))
        if all(act["user"] != user.pk for act in district.entered):
            if district.state == DistrictState.ENTERED:
                return Task("second")
            absent = DOES_NOT_STAND.value
            return Task("first", visible={p: t for p, t in district.figures.items() if t == absent})
    check_total = stored_figure(district.check_total)
    return Task(
        "first" if district.state in (DistrictState.EMPTY, DistrictState.PARTIAL) else "amend",
        visible=district.figures,
        check_total=None if isinstance(check_total, Blank) else check_total,
    )


def submit_entry(
    user: User,
    contest: Contest,
    district: District,
    figures: Mapping[int, Figure],
    revision: int,
    check_total: Count | None = None,
    accepted: Collection[str] = (),
) -> DistrictState:
    """Store a whole district, and return the state it is in afterwards.

    `accepted` holds the codes of the plausibility warnings that the person has accepted. Under
    four eyes, a clerk who finds that another was quicker has simply made the second entry.
    """
    total = total_of(figures.values())
    warnings = plausibility.warnings_for(contest, district, total)
    warnings |= plausibility.decimals_warning(figures.values())
    with changing(user, contest, access.STAFF) as change:
        district = change.track(change.district(district))
        texts = _complete_texts(change, district, figures)
        if task_of(user, change.role, change.contest, district).kind == "none":
            raise _too_late(change, district, texts)
        _check_total(total, check_total)
        is_blind = _is_blind(change, district)
        if not is_blind:
            _refuse_if_overtaken(change, district, figures, revision)
        if not warnings.keys() <= set(accepted):
            raise Implausible(warnings)
        is_second = is_blind and district.state == DistrictState.ENTERED
        if is_second:
            _enter_second(change, district, texts)
        elif is_blind:
            _enter_blind_first(change, district, texts)
        else:
            write_figures(change, district, texts)
        district.counting = False
        restate(change, district)
        if check_total is not None and district.state != DistrictState.DIFFERS:
            district.check_total = figure_text(check_total)
        change.log(
            "district.entered_again" if is_second else "district.entered",
            accepted=sorted(warnings),
        )
        drafts.forget(change, district)
    return DistrictState(district.state)


def _is_blind(change: Change, district: District) -> bool:
    is_author = any(act["user"] == change.actor.pk for act in district.entered)
    return change.contest.four_eyes and change.role == Role.CLERK and not is_author


def _enter_second(change: Change, district: District, texts: dict[str, str]) -> None:
    district.second_figures = texts
    district.confirmed = change.act | {"agreed": texts == district.figures}
    note_entry(change)


def _enter_blind_first(change: Change, district: District, texts: dict[str, str]) -> None:
    """A first entry by a clerk who was not shown the counts that the district may hold."""
    # Interim counts are meant to be replaced; other people's figures are not.
    held = {} if district.counting else district.figures
    disputed = {party: texts[party] for party, text in held.items() if texts[party] != text}
    write_figures(change, district, texts | held)
    district.second_figures = disputed
    district.confirmed = change.act | {"agreed": False} if disputed else None
    if not disputed:
        # This clerk has now typed every figure, so anyone else can be the second pair of eyes.
        district.entered = []
    add_author(change, district)


def _complete_texts(
    change: Change, district: District, figures: Mapping[int, Figure]
) -> dict[str, str]:
    if not change.parties:
        raise Refused(_("This election has no parties yet."))
    texts = {}
    for party in change.parties:
        figure = figures.get(party.pk, NOT_ENTERED)
        if figure is NOT_ENTERED:
            raise Refused(
                _("Enter the votes of %(party)s, or a dash if the list does not stand.")
                % {"party": party},
                party.audit_key,
            )
        texts[str(party.pk)] = checked_text(figure, party, district, party.audit_key)
    if len(figures) > len(texts):
        raise Refused(_("A party was removed while you were typing. Please check your entry."))
    return texts


def _check_total(total: Count, check_total: Count | None) -> None:
    if check_total is not None and check_total != total:
        raise Refused(
            _("The votes add up to %(sum)s, but the protocol's total is %(total)s.")
            % {"sum": format_number(total), "total": format_number(check_total)},
            "check_total",
        )


def _refuse_if_overtaken(
    change: Change, district: District, figures: Mapping[int, Figure], revision: int
) -> None:
    if district.revision <= revision:
        return
    others = history.figures_changed_since(change.contest, revision)
    clashes = [
        Clash(party.pk, district.pk, party.name, district.name, theirs, figures[party.pk], other.by)
        for party in change.parties
        if (other := others.get((party.pk, district.pk)))
        and (theirs := figure_of(district, party.pk)) != figures[party.pk]
    ]
    if clashes:
        raise Conflict(change.contest.revision, clashes)


def _too_late(change: Change, district: District, texts: dict[str, str]) -> Refused:
    """An entry that came after the second. If it disagrees, somebody ought to hear of it."""
    if district.state == DistrictState.FINAL and texts != district.figures:
        return Refused(
            _(
                "Two entries have already made this district final, and yours differs from them. "
                "It was not saved. Please tell the returning officer."
            )
        )
    return Refused(task_of(change.actor, change.role, change.contest, district).refusal)
