"""Signing in and out, one's own password, and the language."""

from django.contrib import messages
from django.contrib.auth import login, logout, update_session_auth_hash
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views import i18n

from elections.forms.accounts import ChangePasswordForm, FirstAdministratorForm, SignInForm
from elections.hosting import idle
from elections.models import User
from elections.views.common.guard import ANYONE, SIGNED_IN, SiteRequest, guard, is_from_script
from elections.workflow.administration import accounts
from elections.workflow.changes.errors import Refused


@guard(get=ANYONE, post=ANYONE)
def sign_in(request: HttpRequest) -> HttpResponse:
    form = SignInForm(request, request.POST if request.method == "POST" else None)
    if form.is_valid():
        _start_session(request, form.get_user())
        return JsonResponse({}) if is_from_script(request) else _go_on(request)
    if form.is_bound and is_from_script(request):
        errors = [str(error) for errors in form.errors.values() for error in errors]
        return JsonResponse({"error": " ".join(errors)}, status=401)
    context = {
        "form": form,
        "was_idle": bool(idle.idle_username(request)),
        "is_new_site": not User.objects.exists(),
    }
    return render(request, "accounts/sign_in.html", context)


@guard(post=ANYONE)
def sign_out(request: HttpRequest) -> HttpResponse:
    logout(request)
    response = redirect("sign_in")
    response.delete_cookie(idle.OWNER_COOKIE, samesite="Lax")
    return response


@guard(get=ANYONE, post=ANYONE)
def session(request: HttpRequest) -> HttpResponse:
    """Who is signed in, and for how much longer. A POST says that they are still at work."""
    if request.method == "POST" and request.user.is_authenticated:
        idle.note_activity(request)
    return JsonResponse(
        {
            "username": request.user.get_username(),
            "seconds_left": idle.seconds_left(request),
            "token": get_token(request),
        }
    )


@guard(get=SIGNED_IN, post=SIGNED_IN)
def change_password(request: SiteRequest) -> HttpResponse:
    form = ChangePasswordForm(request.user, request.POST if request.method == "POST" else None)
    if form.is_valid():
        accounts.change_password(request.user, form.cleaned_data["new_password"])
        update_session_auth_hash(request, request.user)
        messages.success(request, _("Your password was changed."))
        return _go_on(request)
    return render(request, "accounts/change_password.html", {"form": form})


@guard(get=ANYONE, post=ANYONE)
def first_administrator(request: HttpRequest, token: str) -> HttpResponse:
    if not accounts.opens_first_account(token):
        return render(request, "accounts/used_link.html", status=403)
    form = FirstAdministratorForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        typed = form.cleaned_data
        try:
            account = accounts.create_first_administrator(
                token, typed["username"], typed["display_name"], typed["new_password"]
            )
        except Refused:
            return render(request, "accounts/used_link.html", status=403)
        _start_session(request, account)
        return redirect("/")
    return render(request, "accounts/first_administrator.html", {"form": form})


@guard(post=ANYONE)
def set_language(request: HttpRequest) -> HttpResponse:
    return i18n.set_language(request)


def _start_session(request: HttpRequest, account: User) -> None:
    login(request, account, "django.contrib.auth.backends.ModelBackend")
    idle.note_activity(request)


def _go_on(request: HttpRequest) -> HttpResponse:
    address = request.GET.get("next", "")
    is_own = address.startswith("/") and url_has_allowed_host_and_scheme(address, None)
    return redirect(address if is_own else "/")


urlpatterns = [
    path("sign-in/", sign_in, name="sign_in"),
    path("sign-out/", sign_out, name="sign_out"),
    path("session/", session, name="session"),
    path("password/", change_password, name="change_password"),
    path("welcome/<str:token>/", first_administrator, name="first_administrator"),
    path("language/", set_language, name="set_language"),
]
