"""Carrying a form past an obstacle: a sign-in that has ended, or a full disk."""

from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from elections.forms.accounts import SignInForm
from elections.hosting import idle

PASSWORD_FIELD = "resume-password"


def ask_for_password(request: HttpRequest) -> HttpResponse | None:
    """A page that sends the same form again with the password; None once that has signed in.

    Only the person who typed the form can send it on, so it is never saved under another name.
    """
    username = idle.form_owner(request)
    form = SignInForm(request, prefix="resume")
    if PASSWORD_FIELD in request.POST:
        answer = {"resume-username": username, PASSWORD_FIELD: request.POST[PASSWORD_FIELD]}
        form = SignInForm(request, answer, prefix="resume")
        if form.is_valid():
            login(request, form.get_user())
            # The view must not see the password: it might store or show unknown fields.
            original = request.POST.copy()
            del original[PASSWORD_FIELD]
            request.POST = original  # type: ignore[assignment]
            return None
    context = {"form": form, "username": username, **_carried(request)}
    return render(request, "accounts/resume.html", context, status=401)


def offer_to_try_again(request: HttpRequest, message: str) -> HttpResponse:
    # Passwords are never carried, and without them their forms are of no use.
    has_password = any("password" in name and name != PASSWORD_FIELD for name in request.POST)
    is_carried = request.method == "POST" and not has_password
    context = {"message": message, "is_carried": is_carried, **_carried(request)}
    return render(request, "507.html", context, status=507)


def _carried(request: HttpRequest) -> dict[str, object]:
    carried = [
        (name, value)
        for name, values in request.POST.lists()
        if name != "csrfmiddlewaretoken" and "password" not in name
        for value in values
    ]
    return {"carried": carried, "files": request.FILES}
