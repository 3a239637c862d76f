"""What holds for every request: static files, security headers, and no view without a guard."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin
from whitenoise.middleware import WhiteNoiseMiddleware

Handler = Callable[[HttpRequest], HttpResponseBase]

CONTENT_SECURITY_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'"
)


class StaticFilesMiddleware(WhiteNoiseMiddleware):  # type: ignore[misc]
    """Serves static/ where it lies, so that there is no `collectstatic` step to forget."""

    def __init__(self, get_response: Handler) -> None:
        super().__init__(get_response)
        self.add_files(settings.RESOURCE_DIR / "static", prefix=self.static_prefix)


def security_headers(get_response: Handler) -> Handler:
    def add_headers(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        response.setdefault("Cross-Origin-Resource-Policy", "same-origin")
        response.setdefault("Permissions-Policy", "camera=(), geolocation=(), microphone=()")
        # Figures change by the minute, and the next person at this desk may not see them.
        response.setdefault("Cache-Control", "no-store")
        return response

    return add_headers


class GuardedViewsOnly(MiddlewareMixin):
    """Refuses a view that has not declared who may use it (see elections.views.common.guard)."""

    def process_view(self, request: HttpRequest, view: Handler, *arguments: Any) -> None:
        if not hasattr(view, "guarded_methods"):
            raise PermissionDenied


def keep_locked_out_page(
    request: HttpRequest, response: HttpResponseBase, credentials: object
) -> HttpResponseBase:
    """The sign-in form explains a lock-out itself, and may carry figures that must not be lost."""
    response.status_code = 429
    return response
