"""Every view declares who may use it, and by which methods. Middleware refuses one that does not.

    @guard(get=READERS, post=OFFICERS, figures=True)
    def grid(request: SiteRequest, contest: Contest) -> HttpResponse: ...

    urlpatterns = [path("elections/<int:pk>/votes/", grid, name="election_grid")]

`get` (which includes HEAD) and `post` each take ANYONE, SIGNED_IN, or a set of roles from
the workflow's `access`; a method that is left out gets 405. If the route has `pk`, the guard
loads that election, checks the role in it, and passes it as the second argument instead; other
parts of the route follow by name. `figures=True` marks a page that shows counts or anything
calculated from them, which clerks must not see while second entries are owed.

A wrong role gets 403, and an election in which one has no role 404. Someone who is not signed in
is sent to the sign-in page, but a script's request gets 401 (see static/js/session.js), and a form
sent after its sign-in ended is carried through the sign-in. A script's GET is not activity.
"""

from collections.abc import Callable, Collection
from enum import Enum, auto
from functools import wraps
from typing import Any, Final

from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponseBase, HttpResponseNotAllowed, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from elections.hosting import idle, storage
from elections.models import Contest, Role, User
from elections.views.common import resume
from elections.workflow.changes import access
from elections.workflow.changes.access import ADMINISTRATORS, OFFICERS, READERS, STAFF
from elections.workflow.changes.errors import NotAllowed

__all__ = [
    "ADMINISTRATORS",
    "ANYONE",
    "OFFICERS",
    "READERS",
    "SIGNED_IN",
    "STAFF",
    "Diverted",
    "SiteRequest",
    "guard",
    "is_from_script",
]


class Everyone(Enum):
    ANYONE = auto()
    SIGNED_IN = auto()


ANYONE: Final = Everyone.ANYONE
SIGNED_IN: Final = Everyone.SIGNED_IN

Audience = Everyone | Collection[Role]
View = Callable[..., HttpResponseBase]


class SiteRequest(HttpRequest):
    """For annotations: a request that the guard has found to be signed in."""

    user: User


class Diverted(Exception):
    """Raised with a response, by a helper that answers in its view's place."""


def guard(
    *, get: Audience | None = None, post: Audience | None = None, figures: bool = False
) -> Callable[[View], View]:
    declared = {"GET": get, "HEAD": get, "POST": post}
    audiences = {method: who for method, who in declared.items() if who is not None}

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **route: Any) -> HttpResponseBase:
            try:
                response = admitted(request, route)
            except Diverted as diversion:
                response = diversion.args[0]
            except Exception as error:
                if not (cause := storage.explain(error)):
                    raise
                message = _("Nothing was saved. %(cause)s") % {"cause": cause}
                if is_from_script(request):
                    return JsonResponse({"error": message}, status=507)
                return resume.offer_to_try_again(request, message)
            idle.remember_owner(request, response)
            return response

        def admitted(request: HttpRequest, route: dict[str, Any]) -> HttpResponseBase:
            audience = audiences.get(request.method or "")
            if audience is None:
                return HttpResponseNotAllowed(audiences)
            idle.sign_out_if_idle(request)
            if audience is ANYONE:
                return view(request, **route)
            if detour := _detour(request):
                return detour
            if "pk" not in route:
                _admit(access.role_of(request.user), audience)
                return view(request, **route)
            contest = Contest.objects.filter(pk=route.pop("pk")).first()
            if contest is None:
                raise Http404
            # A page asks for the role many times. A change asks again, under the write lock.
            contest.visitor = access.grant_of(request.user, contest)
            if (role := access.role_of(request.user, contest)) is None:
                raise Http404
            _admit(role, audience)
            if figures:
                access.require_figures(request.user, contest)
            return view(request, contest, **route)

        guarded.guarded_methods = audiences  # type: ignore[attr-defined]
        return guarded

    return decorate


def is_from_script(request: HttpRequest) -> bool:
    # Browsers send Sec-Fetch-Mode only over TLS and to localhost, hence the other signs.
    return (
        "X-Requested-With" in request.headers
        or "X-CSRFToken" in request.headers
        or request.headers.get("Sec-Fetch-Mode") in ("cors", "same-origin")
    )


def _admit(role: Role | None, audience: Audience) -> None:
    if not isinstance(audience, Everyone) and role not in audience:
        raise NotAllowed(_("Your role does not allow this."))


def _detour(request: HttpRequest) -> HttpResponseBase | None:
    """Where the person must go first; None if they are signed in and have their own password."""
    if not request.user.is_authenticated:
        if is_from_script(request):
            return JsonResponse({"error": _("You are signed out. Sign in again.")}, status=401)
        if request.method != "POST" or not idle.form_owner(request):
            return redirect_to_login(request.get_full_path())
        if question := resume.ask_for_password(request):
            return question
    if request.method == "POST" or not is_from_script(request):
        idle.note_activity(request)
    if isinstance(request.user, User) and request.user.must_change_password:
        address = reverse("change_password")
        if is_from_script(request):
            # A script would follow a redirect, and take that page for a successful save.
            return JsonResponse({"error": _("Change your first password.")}, status=403)
        if request.path != address:
            return redirect(f"{address}?{urlencode({'next': request.get_full_path()})}")
    return None
