"""Signing people out when they have been away, and remembering whose forms are still open."""

import time
from urllib.parse import quote, unquote

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.contrib.sessions.backends.base import UpdateError
from django.http import HttpRequest, HttpResponseBase

from elections.hosting import storage

LAST_ACTIVE = "last_active"
IDLE_USERNAME = "idle_username"
# It outlasts the session, however that ends. Signing in anew makes earlier forms invalid, so a
# form that arrives with this cookie was typed by the person whom it names.
OWNER_COOKIE = "form_owner"
# The time is stored this coarsely so that most requests write nothing to the session.
PRECISION_SECONDS = 30

# By session: times that the disk had no room for.
_unsaved: dict[str | None, float] = {}


def seconds_left(request: HttpRequest) -> float:
    now = time.time()
    stored: float = request.session.get(LAST_ACTIVE, now)
    last_active = _unsaved.get(request.session.session_key, stored)
    return last_active + settings.IDLE_LIMIT.total_seconds() - now


def note_activity(request: HttpRequest) -> None:
    now = time.time()
    # Also if the stored time lies ahead, because the clock was set back.
    if abs(now - request.session.get(LAST_ACTIVE, 0)) >= PRECISION_SECONDS:
        is_saved_anyway = request.session.modified
        request.session[LAST_ACTIVE] = now
        if not is_saved_anyway:
            _unsaved[request.session.session_key] = now
            _save_if_possible(request)


def _save_if_possible(request: HttpRequest) -> None:
    """Here, because Django would fail the whole page, although it may only read."""
    request.session.modified = False
    with storage.if_possible():
        try:
            request.session.save()
        except UpdateError as error:
            if storage.explain(error):
                raise
            # Signed out in another tab meanwhile, which the next request finds.
        _unsaved.pop(request.session.session_key, None)


def sign_out_if_idle(request: HttpRequest) -> None:
    if request.user.is_authenticated and seconds_left(request) <= 0:
        username = request.user.get_username()
        # Emptied but kept, so that the sign-in page can say why.
        request.session.clear()
        request.session[IDLE_USERNAME] = username
        request.user = AnonymousUser()
        _save_if_possible(request)


def idle_username(request: HttpRequest) -> str | None:
    """The person whom this browser signed out for being away, if any."""
    username: str | None = request.session.get(IDLE_USERNAME)
    return username


def form_owner(request: HttpRequest) -> str:
    """Who worked in this browser last, unless they signed out."""
    return idle_username(request) or unquote(request.COOKIES.get(OWNER_COOKIE, ""))


def remember_owner(request: HttpRequest, response: HttpResponseBase) -> None:
    name = quote(request.user.get_username(), safe="")
    if name and request.COOKIES.get(OWNER_COOKIE) != name:
        secure = settings.SESSION_COOKIE_SECURE
        response.set_cookie(OWNER_COOKIE, name, secure=secure, httponly=True, samesite="Lax")
