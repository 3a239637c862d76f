"""The heading, status and tabs above every page of an election."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django import template
from django.urls import resolve, reverse
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from elections.models import Contest, StoredRecord, User
from elections.workflow.changes import access
from elections.workflow.outcome import results

register = template.Library()

# Route, label, and the first parts of the other paths that belong to the tab.
TABS = (
    ("election_setup", gettext_lazy("Set-up"), ("delete",)),
    ("election_grid", gettext_lazy("Votes"), ("import",)),
    ("election_board", gettext_lazy("Districts"), ("districts", "communes")),
    ("election_result", gettext_lazy("Result"), ("report", "report.pdf")),
    ("election_lots", gettext_lazy("Lots"), ()),
    ("election_certify", gettext_lazy("Certification"), ("versions",)),
    ("election_analysis", gettext_lazy("Analysis"), ()),
    ("election_audit", gettext_lazy("Log"), ()),
    ("election_people", gettext_lazy("People"), ()),
)
TABS_WITHOUT_FIGURES = {"election_setup", "election_board", "election_people"}
TONES = {"provisional": "warning", "complete": "info", "proposed": "info", "certified": "success"}
MOST_NAMED = 4


@dataclass(frozen=True)
class Badge:
    label: str
    tone: str = ""


@register.inclusion_tag("partials/election_heading.html", takes_context=True)
def election_heading(context: template.Context, contest: Contest) -> dict[str, Any]:
    request = context["request"]
    role = access.role_of(request.user, contest)
    sees_figures = access.may_see_figures(request.user, contest)
    tabs = []
    for route, label, others in TABS:
        url, admitted = _tab(route, contest.pk)
        if role in admitted and (sees_figures or route in TABS_WITHOUT_FIGURES):
            current = _section(request.path) in (_section(url), *others)
            if route != "election_lots" or current or _has_ties(contest):
                tabs.append({"url": url, "label": label, "current": current})
    return {"contest": contest, "user": request.user, "tabs": tabs}


@register.inclusion_tag("partials/status.html")
def election_status(contest: Contest, user: User) -> dict[str, Any]:
    status = results.status_of(contest)
    version = {"number": status.version}
    label = _("Certified, version %(number)s") % version if contest.is_certified else status.label
    badges = [Badge(label, TONES.get(status.code, ""))]
    if contest.is_rehearsal:
        badges.insert(0, Badge(_("Rehearsal"), "error"))
    if status.correcting:
        badges.append(Badge(_("Correction of version %(number)s") % version, "warning"))
    if status.code == "complete" and access.may_see_figures(user, contest):
        badges += _obstacles(contest)
    return {"badges": badges, "detail": _missing(status) if status.code == "provisional" else ""}


@lru_cache(maxsize=1024)
def _tab(route: str, pk: int) -> tuple[str, Collection[object]]:
    """A tab's address, and the roles that may open it."""
    url = reverse(route, args=[pk])
    return url, resolve(url).func.guarded_methods["GET"]  # type: ignore[attr-defined]


def _has_ties(contest: Contest) -> bool:
    return _stored_status(contest) in ("tie", "decided") or contest.lots.exists()


def _section(path: str) -> str:
    """What follows /elections/<pk>/."""
    return "".join(path.split("/")[3:4])


def _stored_status(contest: Contest) -> str | None:
    """Of the stored result: a heading must never wait for a calculation."""
    stored = StoredRecord.objects.filter(contest=contest, revision__gte=contest.revision)
    return stored.values_list("status", flat=True).first()


def _obstacles(contest: Contest) -> list[Badge]:
    outcome = _stored_status(contest)
    if outcome == "tie":
        return [Badge(_("Tie open"), "warning")]
    return [Badge(_("No allocation possible"), "error")] if outcome == "infeasible" else []


def _missing(status: results.Status) -> str:
    names = [Truncator(name).chars(40) for name in status.missing[:MOST_NAMED]]
    if len(status.missing) > MOST_NAMED:
        names.append("…")
    return _("Districts final: %(final)s of %(total)s. Missing: %(names)s") % {
        "final": status.final,
        "total": status.total,
        "names": ", ".join(names),
    }
