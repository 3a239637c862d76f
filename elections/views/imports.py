"""Importing a file: choose it, answer its questions, check the preview, confirm."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _

from elections.analysis import plausibility
from elections.forms.decisions import ExcuseForm
from elections.forms.imports import (
    ImportRulesForm,
    MatchingForm,
    NewElectionForm,
)
from elections.forms.reading import ReadingForm
from elections.models import Contest, EntryMode
from elections.readers.outcome import Reading
from elections.views.common.file_flow import FileFlow
from elections.views.common.guard import ADMINISTRATORS, OFFICERS, SiteRequest, guard
from elections.views.common.preview import figure_label
from elections.views.setup import rules_context
from elections.wording.counts import Blank
from elections.wording.rehearsals import unmarked
from elections.wording.rule_texts import rule_sentences
from elections.workflow.changes.errors import ChecksFail, Refused
from elections.workflow.counting import checks, imports
from elections.workflow.counting.last_import import Memory

MOST_DIFFERENCES_SHOWN = 1000


@guard(get=ADMINISTRATORS, post=ADMINISTRATORS)
def import_new(request: SiteRequest) -> HttpResponse:
    return _Import(request, None).respond()


@guard(get=OFFICERS, post=OFFICERS, figures=True)
def import_into(request: SiteRequest, contest: Contest) -> HttpResponse:
    return _Import(request, contest).respond()


class _Import(FileFlow):
    def __init__(self, request: SiteRequest, contest: Contest | None) -> None:
        super().__init__(request, contest)
        self.title = _("Import a file") if contest else _("New election from a file")
        self.accepted = request.POST.getlist("accepted")
        self.excuse = ExcuseForm(request.POST).given_excuse()

    def use(self, form: ReadingForm, reading: Reading, refusal: str) -> HttpResponse:
        if refusal:
            self.data.pop("confirm", None)
        if self.contest is None:
            return self._create(form, reading, refusal)
        return self._merge(self.contest, form, reading, refusal)

    def _is_confirmed(self, shown: str, questions: Mapping[str, str]) -> bool:
        """Only what the preview showed can be confirmed; anything else is shown first."""
        if "confirm" in self.data and self.data.get("shown") != shown:
            messages.warning(
                self.request,
                _(
                    "Nothing was imported yet: your choices, or the election, have changed since "
                    "the last preview. Check this one and confirm it."
                ),
            )
            return False
        return "confirm" in self.data and questions.keys() <= set(self.accepted)

    def _create(self, form: ReadingForm, reading: Reading, refusal: str) -> HttpResponse:
        defaults = {
            "name": reading.election.name or reading.file_name,
            "entry_mode": EntryMode.SINGLE,
        }
        details = NewElectionForm(defaults | self.data)
        rules = ImportRulesForm(self.data, file_has_rules=reading.names_rules)
        election, options = rules.election(reading.election), form.options()
        questions, rule_warning = {}, ""
        if election:
            tallies = plausibility.tallies_of(election, reading.not_final)
            rule = election.rules.votes_per_voter
            questions = plausibility.questions(tallies, plausibility.doubts_about(tallies, rule))
            rule_warning = plausibility.rule_warning(tallies, rule)
        shown = _fingerprint(reading, bool(rule_warning))
        if details.is_valid() and election and self._is_confirmed(shown, questions):
            election = replace(election, name=details.cleaned_data["name"])
            upload = replace(_upload(form, reading), election=election, preset=options.preset or "")
            try:
                mode = details.cleaned_data["entry_mode"]
                contest = imports.import_new(
                    self.request.user, upload, mode, self.accepted, self.excuse
                )
                return self._done(contest, reading)
            except ChecksFail:
                pass  # The preview asks for the reason.
            except Refused as refused:
                refusal = refused.message
        return self._preview(
            form,
            reading,
            shown,
            refusal,
            details=details,
            rules=rules,
            file_rules=reading.names_rules
            and not options.preset
            and rule_sentences(reading.election),
            warnings=questions,
            failed=election and checks.question_of_file(election),
            has_candidates=bool(reading.election.candidates),
            rule_warning=rule_warning,
            **rules_context(),
        )

    def _merge(
        self, contest: Contest, form: ReadingForm, reading: Reading, refusal: str
    ) -> HttpResponse:
        user = self.request.user
        names = MatchingForm(
            self.data, reading, list(contest.parties.all()), list(contest.districts.all())
        )
        names.is_valid()
        matching = names.matching()
        takes_rules = reading.has_rules and not names.cleaned_data.get("keep_rules")
        upload = replace(
            _upload(form, reading), has_rules=takes_rules, keeps_rules=not reading.names_rules
        )
        preview, shown = None, ""
        try:
            preview = imports.preview_import(user, contest, upload, matching)
            shown = _fingerprint(reading, matching, takes_rules, preview.revision)
            if not names.errors and self._is_confirmed(shown, preview.questions):
                revision = preview.revision
                imports.apply_import(
                    user, contest, upload, matching, revision, self.accepted, self.excuse
                )
                return self._done(contest, reading)
        except ChecksFail:
            pass  # The preview asks for the reason.
        except Refused as refused:
            preview, refusal = None, refused.message
        changes = preview.figures if preview else []
        # Counts that fill empty cells are in the table; those that replace one are listed.
        replaced = [change for change in changes if change.old is not Blank.NOT_ENTERED]
        return self._preview(
            form,
            reading,
            shown,
            refusal,
            names=names,
            preview=preview,
            warnings=preview and preview.questions,
            failed=preview and preview.failed_checks,
            rule_warning=preview and preview.rule_warning,
            removes_absent=matching.remove_absent,
            filled=len(changes) - len(replaced),
            replaced=len(replaced),
            differences=[
                (change.party, change.district, figure_label(change.old), figure_label(change.new))
                for change in replaced[:MOST_DIFFERENCES_SHOWN]
            ],
        )

    def _preview(
        self, form: ReadingForm, reading: Reading, shown: str, refusal: str, **context: object
    ) -> HttpResponse:
        form = form.offering(reading)
        if self.contest is None:
            del form.fields["preset"]  # It is chosen along with the name.
        return self.page(
            "imports/preview.html",
            form=form,
            accepted=self.accepted,
            is_confirming="confirm" in self.data,
            shown=shown,
            refusal=refusal,
            **self.reading_context(reading),
            **context,
        )

    def _done(self, contest: Contest, reading: Reading) -> HttpResponse:
        messages.success(self.request, _("“%(file)s” was imported.") % {"file": reading.file_name})
        return redirect("election_board" if contest.four_eyes else "election_result", contest.pk)


def _upload(form: ReadingForm, reading: Reading) -> imports.Upload:
    return imports.Upload(
        reading.election,
        reading.file_name,
        reading.sha256,
        reading.not_final,
        reading.not_entered,
        reading.has_rules,
        other=reading.other,
        published=reading.published,
        memory=Memory.of(reading, form.choices()),
        credit=reading.credit,
        is_rehearsal=unmarked(reading.election.name) != reading.election.name,
    )


def _fingerprint(reading: Reading, *parts: object) -> str:
    """Of what was read, and not of the choices that led to it: some change nothing."""
    table = reading.election.to_dict() | {"rules": None}
    read = reading.sources, table, sorted(reading.not_entered), reading.not_final
    return hashlib.sha256(ascii([read, parts]).encode()).hexdigest()


urlpatterns = [
    path("import/", import_new, name="import_new"),
    path("elections/<int:pk>/import/", import_into, name="election_import"),
]
