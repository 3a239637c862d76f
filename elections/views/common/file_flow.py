"""From an upload to a `Reading`: the other half, questions, and naming a table's columns."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from allocation.values.parts import name_key
from elections.forms.reading import COLUMN, ReadingForm, UploadForm
from elections.models import Contest
from elections.readers.intake import no_rules_warning, read_election
from elections.readers.outcome import HalfMissing, Options, Question, Reading, Refusal, Survey
from elections.reports.lettering import lettering_warnings
from elections.views.common.guard import SiteRequest
from elections.views.common.preview import preview_table
from elections.workflow.changes.errors import Refused
from elections.workflow.counting import imports
from elections.workflow.counting.last_import import Memory, recalled


class FileFlow:
    """A subclass says what becomes of a file once it is read."""

    upload_page = "imports/upload.html"
    title: Any = ""
    stores = True

    def __init__(self, request: SiteRequest, contest: Contest | None = None) -> None:
        self.request, self.contest = request, contest
        self.data: dict[str, Any] = request.POST.dict()
        self.memory = recalled(contest) if contest and request.method == "POST" else Memory()
        self.remarks: list[str] = []

    def use(self, form: ReadingForm, reading: Reading, refusal: str) -> HttpResponse:
        """With a `refusal`, some choice could not be followed, so nothing may be confirmed."""
        raise NotImplementedError

    def respond(self) -> HttpResponse:
        if self.request.method != "POST":
            return self._choose_file()
        is_fresh = "content" not in self.data or "file" in self.request.FILES
        if is_fresh:
            files = self.request.FILES
            upload = UploadForm(self.request.POST, files, offers_rules=not self.contest)
            if not upload.is_valid():
                return self.page(self.upload_page, form=upload)
            self.data = upload.carried(self.data)
        if "forget" in self.data:
            self.data = {k: v for k, v in self.data.items() if not k.startswith(COLUMN)}
            self.data |= {"repeated": "", "heading_row": "", "skip_rows": ""}
        if not (form := ReadingForm(self.data)).is_valid():
            return self._choose_file([_("The file did not arrive whole. Choose it again.")])
        try:
            if is_fresh and self.memory.choices:
                form = self._with_earlier_choices(form)
            return self._answer(form, self._read(form))
        except Refused as refusal:
            return self._choose_file([refusal.message])

    def options(self, form: ReadingForm) -> Options:
        options = form.options()
        districts = self.contest.districts.values_list("name", "seats") if self.contest else ()
        stored = {name_key(name): seats for name, seats in districts}
        seats = stored | dict(options.district_seats)
        return replace(options, district_seats=seats, information=self.memory.information)

    def _read(self, form: ReadingForm, **overruled: Any) -> Reading | Refusal:
        values, options = form.cleaned_data, replace(self.options(form), **overruled)
        try:
            reading = read_election(values["content"], values["file_name"], options, form.other())
        except Refusal as refusal:
            return refusal
        imports.check_size_of(reading.election)
        return reading

    def _with_earlier_choices(self, form: ReadingForm) -> ReadingForm:
        """They hold only for a file with the same headings, or for another delivery."""
        earlier = ReadingForm(self.memory.choices | self.data)
        if earlier.is_valid() and self.memory.fits(self._read(earlier)):
            self.data = self.memory.choices | self.data
            self.remarks.append(_("The file was read with the choices made for the last one."))
            return earlier
        return form

    def _answer(self, form: ReadingForm, outcome: Reading | Refusal) -> HttpResponse:
        is_misunderstood = isinstance(outcome, Refusal) and not isinstance(outcome, Question)
        if outcome.survey and (is_misunderstood or self.data.keys() & {"columns", "forget"}):
            return self.columns_page(form, outcome, outcome.survey)
        if isinstance(outcome, Reading):
            return self.use(form, outcome, "")
        if isinstance(outcome, Question):
            asking = form.asking(outcome)
            return self.page("imports/question.html", form=asking, survey=outcome.survey)
        if isinstance(outcome, HalfMissing):
            upload = UploadForm(offers_rules=False)
            return self.page("imports/half.html", form=upload, half=form.carrying(), lack=outcome)
        if form.options().groups and isinstance(proposed := self._read(form, groups={}), Reading):
            return self.use(form, proposed, str(outcome))
        return self._choose_file(outcome.faults)

    def columns_page(
        self, form: ReadingForm, outcome: Reading | Refusal, survey: Survey
    ) -> HttpResponse:
        context: dict[str, Any] = {"survey": survey, "is_first": "columns" not in self.data}
        seats = self.options(form).district_seats
        if isinstance(outcome, Reading):
            context |= self.reading_context(outcome)
            seats = {name_key(d.name): d.seats.to_value() for d in outcome.election.districts}
        elif not isinstance(outcome, Question):
            context["faults"] = outcome.faults
        if isinstance(outcome, Reading):
            shown = form.offering(outcome)
        else:
            shown = form.asking(outcome) if isinstance(outcome, Question) else form.carrying()
        shown.naming_columns(survey, {name: seats.get(name_key(name)) for name in outcome.seatless})
        return self.page("imports/columns.html", form=shown, **context)

    def reading_context(self, reading: Reading) -> Mapping[str, Any]:
        # The site has no default rules to warn of.
        notes = [note for note in reading.warnings if note != no_rules_warning()]
        return {
            "reading": reading,
            "notes": self.remarks + notes + lettering_warnings(reading.election.to_dict()),
            "table": preview_table(reading),
            "counted": sum(commune.counted for commune in reading.election.communes),
        }

    def page(self, template: str, **context: object) -> HttpResponse:
        context |= {
            "contest": self.contest,
            "frame": "election_base.html" if self.contest else "base.html",
            "title": self.title,
            "stores": self.stores,
            "file_name": self.data.get("file_name"),
        }
        return render(self.request, template, context)

    def _choose_file(self, faults: list[str] | None = None) -> HttpResponse:
        initial = {"preset": self.data.get("preset")}
        form = UploadForm(offers_rules=not self.contest, initial=initial)
        return self.page(self.upload_page, form=form, faults=faults)
