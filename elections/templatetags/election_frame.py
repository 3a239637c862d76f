"""The heading and tabs above every page of an election."""

from typing import Any

from django import template
from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext_lazy as _

register = template.Library()

TABS = (
    ("election_setup", _("Set-up")),
    ("election_grid", _("Votes")),
    ("election_board", _("Districts")),
    ("election_result", _("Result")),
    ("election_lots", _("Lots")),
    ("election_certify", _("Certification")),
    ("election_analysis", _("Analysis")),
    ("election_audit", _("Log")),
    ("election_people", _("People")),
)


@register.inclusion_tag("partials/election_heading.html", takes_context=True)
def election_heading(context: template.Context, contest: Any) -> dict[str, Any]:
    path = context["request"].path
    tabs = []
    for route, label in TABS:
        try:
            url = reverse(route, args=[contest.pk])
        except NoReverseMatch:
            continue
        tabs.append({"url": url, "label": label, "current": path.startswith(url)})
    return {"contest": contest, "tabs": tabs}
