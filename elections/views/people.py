"""Managing the accounts of the site, and the roles in an election."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from elections.forms.accounts import AccountForm, NewAccountForm
from elections.forms.roles import RolesForm
from elections.models import Contest, Role, User, districts_of
from elections.views.common.guard import ADMINISTRATORS, OFFICERS, READERS, SiteRequest, guard
from elections.wording.formatting import enumeration
from elections.workflow.administration import accounts
from elections.workflow.administration.roles import limit_clerk
from elections.workflow.changes.access import role_of
from elections.workflow.changes.errors import Refused


@guard(get=ADMINISTRATORS, post=ADMINISTRATORS)
def people(request: SiteRequest) -> HttpResponse:
    form = NewAccountForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            created, password = accounts.create_account(request.user, **form.cleaned_data)
            return _show_first_password(request, created, password)
        except Refused as refusal:
            form.add_error(refusal.field or None, refusal.message)
    context = {
        "form": form,
        "accounts": User.objects.order_by("-is_active", "username"),
        "locked": accounts.locked_usernames(),
    }
    return render(request, "accounts/people.html", context)


@guard(get=ADMINISTRATORS, post=ADMINISTRATORS)
def account(request: SiteRequest, account_id: int) -> HttpResponse:
    shown = get_object_or_404(User, pk=account_id)
    initial = {field: getattr(shown, field) for field in AccountForm.base_fields}
    form = AccountForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            accounts.change_account(request.user, shown, **form.cleaned_data)
            messages.success(request, _("The account was saved."))
            has_stepped_down = shown == request.user and not shown.is_administrator
            return redirect("/" if has_stepped_down else "people")
        except Refused as refusal:
            form.add_error(refusal.field or None, refusal.message)
    context = {
        "form": form,
        "account": shown,
        "grants": shown.grants.select_related("contest"),
        "is_locked": shown.username in accounts.locked_usernames(),
    }
    return render(request, "accounts/account.html", context)


@guard(post=ADMINISTRATORS)
def account_reset(request: SiteRequest, account_id: int) -> HttpResponse:
    shown = get_object_or_404(User, pk=account_id)
    return _show_first_password(request, shown, accounts.reset_password(request.user, shown))


@guard(post=ADMINISTRATORS)
def account_unlock(request: SiteRequest, account_id: int) -> HttpResponse:
    shown = get_object_or_404(User, pk=account_id)
    accounts.unlock(request.user, shown)
    messages.success(request, _("%(name)s can sign in again.") % {"name": shown.name})
    return redirect("people")


@guard(get=READERS, post=OFFICERS)
def election_people(request: SiteRequest, contest: Contest) -> HttpResponse:
    form = None
    if role_of(request.user, contest) in OFFICERS:
        form = RolesForm(contest, request.POST if request.method == "POST" else None)
    if form is not None and form.is_valid():
        try:
            accounts.give_roles(request.user, contest, form.changes())
            messages.success(request, _("The roles were saved."))
            return redirect("election_people", contest.pk)
        except Refused as refusal:
            form.add_error(None, refusal.message)
    limits = _limits_in_words(contest)
    grants = contest.grants.filter(user__is_administrator=False).select_related("user")
    rows = form.rows() if form else [(grant.user, grant.get_role_display()) for grant in grants]
    context = {
        "contest": contest,
        "form": form,
        "rows": [(account, role, limits.get(account.pk)) for account, role in rows],
        "has_limits": bool(limits),
        "administrators": User.objects.filter(is_administrator=True, is_active=True),
    }
    return render(request, "accounts/election_people.html", context)


@guard(get=OFFICERS, post=OFFICERS)
def clerk_limits(request: SiteRequest, contest: Contest, account_id: int) -> HttpResponse:
    grant = get_object_or_404(contest.grants, user=account_id, role=Role.CLERK)
    if request.method == "POST":
        try:
            limit_clerk(request.user, contest, grant.user, request.POST.getlist("protocol"))
            messages.success(request, _("The roles were saved."))
            return redirect("election_people", contest.pk)
        except Refused as refusal:
            messages.error(request, refusal.message)
    districts = districts_of(contest, candidates=False, light=True)
    context = {"contest": contest, "grant": grant, "districts": districts}
    return render(request, "accounts/clerk_limits.html", context)


def _limits_in_words(contest: Contest) -> dict[int, str]:
    """By the id of each clerk. Empty for an election without communes, unless one is limited."""
    clerks = list(contest.grants.filter(role=Role.CLERK))
    if not (any(clerk.limits for clerk in clerks) or contest.communes.exists()):
        return {}
    districts = districts_of(contest, candidates=False, light=True)
    names = {each.audit_key: each.name for district in districts for each in district.protocols}
    return {
        clerk.user_id: enumeration([names[key] for key in clerk.limits if key in names])
        or (_("None") if clerk.limits else _("All"))
        for clerk in clerks
    }


def _show_first_password(request: SiteRequest, owner: User, password: str) -> HttpResponse:
    # Shown in the answer itself: a redirect would have to store the password on the way.
    return render(request, "accounts/first_password.html", {"account": owner, "password": password})


urlpatterns = [
    path("people/", people, name="people"),
    path("people/<int:account_id>/", account, name="account"),
    path("people/<int:account_id>/reset/", account_reset, name="account_reset"),
    path("people/<int:account_id>/unlock/", account_unlock, name="account_unlock"),
    path("elections/<int:pk>/people/", election_people, name="election_people"),
    path("elections/<int:pk>/people/<int:account_id>/", clerk_limits, name="clerk_limits"),
]
