"""Signing people out when they have been away."""

import time

from django.conf import settings
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest

LAST_ACTIVE = "last_active"
IDLE_USERNAME = "idle_username"
# The time is stored this coarsely so that most requests write nothing to the session.
PRECISION_SECONDS = 30


def seconds_left(request: HttpRequest) -> float:
    now = time.time()
    last_active: float = request.session.get(LAST_ACTIVE, now)
    return last_active + settings.IDLE_LIMIT.total_seconds() - now


def note_activity(request: HttpRequest) -> None:
    now = time.time()
    if now - request.session.get(LAST_ACTIVE, 0) >= PRECISION_SECONDS:
        request.session[LAST_ACTIVE] = now


def sign_out_if_idle(request: HttpRequest) -> None:
    if request.user.is_authenticated and seconds_left(request) <= 0:
        username = request.user.get_username()
        # Emptied but kept, to remember whose half-typed form may still arrive.
        request.session.clear()
        request.session[IDLE_USERNAME] = username
        request.user = AnonymousUser()


def idle_username(request: HttpRequest) -> str | None:
    """The person whom this browser signed out for being away, if any."""
    username: str | None = request.session.get(IDLE_USERNAME)
    return username
