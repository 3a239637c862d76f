"""Carrying a form through the sign-in, when it is sent after an idle sign-out."""

from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from elections import idle
from elections.forms.accounts import SignInForm

PASSWORD_FIELD = "resume-password"


def ask_for_password(request: HttpRequest) -> HttpResponse | None:
    """A page that sends the same form again with the password; None once that has signed in.

    Only the person who typed the form can send it on, so it is never saved under another name.
    """
    username = idle.idle_username(request)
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
    carried = [
        (name, value)
        for name, values in request.POST.lists()
        if name != "csrfmiddlewaretoken" and "password" not in name
        for value in values
    ]
    context = {"form": form, "username": username, "carried": carried, "files": request.FILES}
    return render(request, "accounts/resume.html", context, status=401)
