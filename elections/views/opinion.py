"""A second opinion on the result that a file states. Nothing of it is stored."""

from dataclasses import replace

from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocation import InvalidInput
from elections.analysis import opinion_report
from elections.forms.imports import ImportRulesForm
from elections.forms.reading import ReadingForm
from elections.readers.outcome import Reading, Refusal
from elections.reports.jobs import request_task
from elections.views.common.file_flow import FileFlow
from elections.views.common.guard import SIGNED_IN, SiteRequest, guard
from elections.views.common.waiting import awaited_record, content_or_progress, token_for
from elections.views.setup import rules_context
from elections.wording.formatting import say

PDF = "elections.analysis.opinion_report.pdf"


class _Comparison(FileFlow):
    upload_page = "opinion/upload.html"
    title = gettext_lazy("Second opinion")
    stores = False

    def use(self, form: ReadingForm, reading: Reading, refusal: str) -> HttpResponse:
        rules = ImportRulesForm(self.data, file_has_rules=reading.names_rules)
        context = dict(self.reading_context(reading))
        election = None if refusal else rules.election(reading.election)
        try:
            if election or not reading.published:
                reading = replace(reading, election=election or reading.election)
                opinion = opinion_report.opinion_on(reading)
                sheet = opinion_report.sheet_of(opinion, reading, context["notes"])
                if "pdf" in self.data:
                    request_task(sheet, PDF)
                    return redirect(reverse("opinion_pdf", query={"for": token_for(None, sheet)}))
                context |= opinion_report.context_of(sheet)
        except Refusal as refused:
            refusal = str(refused)
        except InvalidInput as fault:
            refusal = say(fault.message)
        shown = form.offering(reading)
        del shown.fields["preset"]  # It is among the rules.
        context |= {"has_candidates": bool(reading.election.candidates), **rules_context()}
        return self.page("opinion/result.html", form=shown, rules=rules, refusal=refusal, **context)


@guard(get=SIGNED_IN, post=SIGNED_IN)
def compare(request: SiteRequest) -> HttpResponse:
    return _Comparison(request).respond()


@guard(get=SIGNED_IN)
def pdf(request: SiteRequest) -> HttpResponse:
    if "for" not in request.GET:
        return redirect("opinion")
    if (sheet := awaited_record(request, None)) is None:
        raise Http404
    content = content_or_progress(request, None, sheet, PDF)
    if isinstance(content, HttpResponse):
        return content
    name = slugify(f"{_('Second opinion')} {sheet['name'][:80]}") + ".pdf"
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(content, content_type="application/pdf", headers=headers)


urlpatterns = [
    path("compare/", compare, name="opinion"),
    path("compare/opinion.pdf", pdf, name="opinion_pdf"),
]
