"""Entering one paper protocol, with a draft that is saved while one types."""

import hashlib
from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from elections.forms.entry import EntryForm, figure_in_words
from elections.forms.protocol_sheet import read_filled_sheet
from elections.models import Contest, DistrictState, Protocol, User
from elections.readers.limits import check_file_size
from elections.readers.outcome import Refusal
from elections.views.common.guard import OFFICERS, STAFF, SiteRequest, guard
from elections.views.common.protocols import address, protocol_of, routes
from elections.wording.formatting import format_number, thousands_separator
from elections.workflow.changes import access, drafts
from elections.workflow.changes.errors import ChecksFail, Conflict, Implausible, Refused
from elections.workflow.changes.lines import Lines
from elections.workflow.counting import entry
from elections.workflow.counting.turns import dead_end

MOST_FAULTS_SHOWN = 10


def _lines(request: SiteRequest, contest: Contest, ids: dict[str, int]) -> Lines:
    return Lines(protocol_of(request, contest, ids), list(contest.parties.all()))


@guard(get=STAFF, post=STAFF)
def enter(request: SiteRequest, contest: Contest, **ids: int) -> HttpResponse:
    lines = _lines(request, contest, ids)
    if request.method != "POST":
        return _open(request, contest, lines)
    if "upload" in request.POST:
        return _upload(request, contest, lines)
    return _submit(request, contest, EntryForm(lines, request.POST))


def _open(request: SiteRequest, contest: Contest, lines: Lines, **more: Any) -> HttpResponse:
    task = entry.task_for(request.user, contest, lines.protocol)
    draft = drafts.draft_of(request.user, contest, lines.protocol)
    if draft and "typed" in draft.content:
        initial = {**draft.content["typed"], "revision": draft.revision}
    else:
        draft, initial = None, {**EntryForm.prefilled(lines, task), "revision": contest.revision}
    is_stale = draft is not None and drafts.predates_reopening(contest, draft)
    form = EntryForm(lines, initial=initial)
    return _page(request, contest, form, draft=draft, draft_is_stale=is_stale, **more)


def _upload(request: SiteRequest, contest: Contest, lines: Lines) -> HttpResponse:
    try:
        if (file := request.FILES.get("sheet")) is None:
            raise Refusal(_("Choose the sheet that you have filled in."))
        check_file_size(file.size or 0)
        content = file.read()
        source = file.name or "?", hashlib.sha256(content).hexdigest()
        is_second = entry.task_for(request.user, contest, lines.protocol).kind == "second"
        if is_second and contest.sources.filter(sha256=source[1]).exists():
            raise Refusal(_("This file was the first entry. The second is made from the paper."))
        sheet = read_filled_sheet(content, lines)
    except Refusal as refusal:
        faults = refusal.faults[:MOST_FAULTS_SHOWN]
        return _open(request, contest, lines, sheet_notes=faults, is_refused=True)
    form = EntryForm(lines, sheet.typed | {"revision": request.POST.get("revision", "")})
    if sheet.warnings:
        return _keep_and_ask(request, contest, form, sheet_notes=sheet.warnings)
    return _submit(request, contest, form, source)


def _submit(
    request: SiteRequest, contest: Contest, form: EntryForm, source: tuple[str, str] | None = None
) -> HttpResponse:
    questions: dict[str, Any] = {}
    protocol = form.lines.protocol
    form.demand_every_figure()
    if form.is_valid():
        values = form.cleaned_data
        try:
            state = entry.submit_entry(
                request.user,
                contest,
                protocol,
                form.figures(),
                values["overrule"] or values["revision"],
                values.get("check_total"),
                request.POST.getlist("accepted"),
                form.given_excuse(),
                source,
            )
        except ChecksFail as refusal:
            questions = {"failed": refusal, "overruled": values["overrule"]}
        except Implausible as refusal:
            questions = {"warnings": refusal.warnings, "overruled": values["overrule"]}
        except Conflict as conflict:
            questions = {
                "conflict": conflict,
                "clashes": [
                    (clash, figure_in_words(clash.theirs), figure_in_words(clash.yours))
                    for clash in conflict.clashes
                ],
            }
        except Refused as refusal:
            form.refuse(refusal)
        else:
            return _go_on(request, contest, protocol, state)
    return _keep_and_ask(request, contest, form, **questions)


def _keep_and_ask(
    request: SiteRequest, contest: Contest, form: EntryForm, **questions: Any
) -> HttpResponse:
    if not form.has_error("revision"):
        with suppress(Refused):
            content, revision = {"typed": form.typed()}, form.cleaned_data["revision"]
            drafts.save_draft(
                request.user, contest, form.lines.protocol, content, revision, is_new=True
            )
    return _page(request, contest, form, **questions)


def _page(request: SiteRequest, contest: Contest, form: EntryForm, **more: Any) -> HttpResponse:
    protocol, read = form.lines.protocol, form
    others = User.objects.filter(
        is_active=True, drafts__district=protocol.home, drafts__form=protocol.audit_key
    ).exclude(pk=request.user.pk)
    if not form.is_bound:
        read = EntryForm(form.lines, form.initial)
    read.is_valid()
    context = {
        "contest": contest,
        "protocol": protocol,
        "task": entry.task_for(request.user, contest, protocol),
        "form": form,
        "sections": form.sections(read.notes(contest)),
        "is_detailed": "check_total" not in form.fields,
        "urls": {
            page: address(protocol, page)
            for page in ("draft", "discard", "differences", "reopen", "sheet")
        },
        "has_typed": form.is_bound or bool(more.get("draft")),
        "others": ", ".join(user.name for user in others.order_by("pk")),
        "is_officer": access.role_of(request.user, contest) in OFFICERS,
        "separator": thousands_separator(),
        "total": format_number(read.total()),
        **more,
    }
    return render(request, "districts/entry.html", context)


def _go_on(
    request: SiteRequest, contest: Contest, protocol: Protocol, state: DistrictState
) -> HttpResponse:
    level = messages.SUCCESS
    if state == DistrictState.DIFFERS:
        level = messages.WARNING
        text = _(
            "%(district)s is saved, but the two entries differ. "
            "Give its protocol to the returning officer, who will settle them."
        )
    elif state == DistrictState.FINAL:
        text = _("%(district)s is saved and final.")
    else:
        text = _("%(district)s is saved. Pass its protocol to another clerk for the second entry.")
    way_out = ""
    if state == DistrictState.ENTERED:
        protocol.refresh_from_db()
        if way_out := dead_end(contest, protocol):
            level, text = messages.WARNING, _("%(district)s is saved.")
    messages.add_message(request, level, f"{text % {'district': protocol}} {way_out}".strip())
    if following := entry.next_protocol(request.user, contest, after=protocol):
        return redirect(address(following))
    return redirect("election_board", contest.pk)


@guard(post=STAFF)
def save_draft(request: SiteRequest, contest: Contest, **ids: int) -> HttpResponse:
    """Keep what is typed, and answer with its sum, its faults and what the checks say.

    `page` names one loading of the form and `sequence` counts its requests, so that one which the
    network delayed cannot replace a later one. With `claim`, the protocol is only marked as taken.
    """
    form = EntryForm(_lines(request, contest, ids), request.POST)
    protocol = form.lines.protocol
    page, number = request.POST.get("page", "")[:64], request.POST.get("sequence", "0")
    if form.has_error("revision") or not (number.isdecimal() and len(number) < 16):
        return JsonResponse({"error": _("This page is out of date. Load it again.")}, status=400)
    stored = drafts.draft_of(request.user, contest, protocol)
    before = stored.content if stored else {}
    content: dict[str, Any] = {"page": page, "sequence": int(number)}
    if "claim" in request.POST:
        is_news = "typed" not in before
    else:
        content["typed"] = form.typed()
        is_news = not page or before.get("page") != page or before["sequence"] < int(number)
    revision = form.cleaned_data["revision"]
    if is_news and not drafts.save_draft(request.user, contest, protocol, content, revision):
        # A page that is still open tries again; one that was just sent no longer listens.
        return JsonResponse(
            {"error": _("The draft is not saved yet. Keep this page open.")}, status=409
        )
    return JsonResponse(
        {
            "time": f"{timezone.localtime():%H:%M:%S}",
            "total": format_number(form.total()),
            "errors": {name: errors[0] for name, errors in form.errors.items()},
            "notes": form.notes(contest),
        }
    )


@guard(post=STAFF)
def discard_draft(request: SiteRequest, contest: Contest, **ids: int) -> HttpResponse:
    """Drop the draft; with `release`, only the claim of that page, on which nothing was typed."""
    protocol = protocol_of(request, contest, ids)
    if (page := request.POST.get("release")) is not None:
        draft = drafts.draft_of(request.user, contest, protocol)
        if draft and draft.content.get("page") == page and "typed" not in draft.content:
            drafts.discard_draft(request.user, contest, protocol)
        return HttpResponse(status=204)
    drafts.discard_draft(request.user, contest, protocol)
    messages.info(request, _("Your draft of %(district)s is discarded.") % {"district": protocol})
    return redirect("election_board", contest.pk)


urlpatterns = [
    *routes("entry", "", enter),
    *routes("draft", "draft/", save_draft),
    *routes("discard", "discard/", discard_draft),
]
