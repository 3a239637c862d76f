"""A district and a commune have the same pages, each under routes of its own."""

from collections.abc import Callable

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse

from elections.models import Contest, Protocol
from elections.views.common.guard import SiteRequest
from elections.workflow.changes import access


def routes(page: str, ending: str, view: Callable[..., HttpResponseBase]) -> list[URLPattern]:
    return [
        path(f"elections/<int:pk>/{kind}s/<int:{kind}_id>/{ending}", view, name=f"{kind}_{page}")
        for kind in ("district", "commune")
    ]


def address(protocol: Protocol, page: str = "entry") -> str:
    return reverse(f"{protocol.kind}_{page}", args=[protocol.contest_id, protocol.pk])


def protocol_of(request: SiteRequest, contest: Contest, ids: dict[str, int]) -> Protocol:
    """`ids` holds the id from one of `routes`."""
    found: Protocol
    if "commune_id" in ids:
        found = get_object_or_404(contest.communes.select_related("district"), pk=ids["commune_id"])
    else:
        found = get_object_or_404(contest.districts, pk=ids["district_id"])
    access.require_protocol(request.user, contest, found)
    return found
