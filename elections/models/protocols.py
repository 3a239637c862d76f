"""Districts, communes and candidates, their figures, and what people have not yet saved."""

import json
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, cast

from django.db import models
from django.utils.translation import gettext_lazy as _

from elections.models.audit import AuditedModel

if TYPE_CHECKING:
    from elections.models.contest import Contest


class DistrictState(models.TextChoices):
    EMPTY = "empty", _("Not entered")
    PARTIAL = "partial", _("Incomplete")
    COUNTING = "counting", _("Still being counted")
    ENTERED = "entered", _("Awaiting second entry")
    DIFFERS = "differs", _("Entries differ")
    FINAL = "final", _("Final")


class Protocol(AuditedModel):
    """The figures of one paper protocol, and how far their entry has got."""

    AUDITED: ClassVar[tuple[str, ...]] = (
        "contest_id",
        "name",
        "position",
        "state",
        "counting",
        "check_total",
        "entered",
        "confirmed",
        "settlements",
        "accepted_checks",
    )
    contest_id: int

    position = models.IntegerField()
    name = models.TextField()

    state = models.CharField(max_length=16, choices=DistrictState, default=DistrictState.EMPTY)
    # A line's key (see workflow/changes/lines.py) -> an exact count as text, or "-" where a list
    # does not stand. The result rests on `figures`; `second_figures` checks them.
    figures = models.JSONField(default=dict, blank=True)
    second_figures = models.JSONField(default=dict, blank=True)
    # The sum of the lists' votes, kept so that a plausibility check need not read the whole table.
    total = models.TextField(default="0")
    check_total = models.TextField(blank=True)
    # An imported file said that these counts are interim ones.
    counting = models.BooleanField(default=False)
    # Acts, {"user": id, "by": name, "at": ISO time}: everyone who had a hand in `figures`
    # (the latest last), the second entry, each settled difference and each accepted check.
    entered = models.JSONField(default=list, blank=True)
    confirmed = models.JSONField(null=True, blank=True)
    settlements = models.JSONField(default=list, blank=True)
    accepted_checks = models.JSONField(default=list, blank=True)
    # The number of the latest audit entry that changed this protocol.
    revision = models.BigIntegerField(default=0)

    class Meta:
        abstract = True
        ordering = ["position", "pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def kind(self) -> str:
        return str(self._meta.model_name)

    @property
    def home(self) -> "District":
        """The district for which these figures count."""
        return self.district if isinstance(self, Commune) else cast(District, self)

    @property
    def is_counted(self) -> bool:
        return bool(self.figures) and not self.counting

    def audited(self) -> dict[str, Any]:
        return {
            **super().audited(),
            **{f"figure:{line}": text for line, text in self.figures.items()},
            **{f"second:{line}": text for line, text in self.second_figures.items()},
        }


class District(Protocol):
    """Without communes it is its own single one. With them, its lists' figures are their sums."""

    AUDITED = (*Protocol.AUDITED, "seats", "has_communes", "has_candidates", "candidates_apart")

    contest = models.ForeignKey("Contest", models.CASCADE, related_name="districts")
    seats = models.JSONField()
    # These two spare a plain table's entry the queries for what it does not have.
    has_communes = models.BooleanField(default=False)
    has_candidates = models.BooleanField(default=False)
    # A file gave the candidates' votes for the whole district, and not for each commune.
    candidates_apart = models.BooleanField(default=False)

    @cached_property
    def own_communes(self) -> list["Commune"]:
        return list(self.communes.all()) if self.has_communes else []

    @cached_property
    def own_candidates(self) -> list["Candidate"]:
        return list(Candidate.objects.filter(district=self)) if self.has_candidates else []

    @property
    def standing(self) -> set[int]:
        """The ids of the parties that have candidates here."""
        return {candidate.party_id for candidate in self.own_candidates}

    @property
    def is_sum(self) -> bool:
        """Whether all its figures come from communes, so that it has no protocol of its own."""
        return self.has_communes and not (self.candidates_apart and self.has_candidates)

    @property
    def protocols(self) -> list[Protocol]:
        return [*self.own_communes, *([] if self.is_sum else [self])]


class Commune(Protocol):
    AUDITED = (*Protocol.AUDITED, "district_id", "code")

    contest = models.ForeignKey("Contest", models.CASCADE, related_name="communes")
    district = models.ForeignKey(District, models.CASCADE, related_name="communes")
    code = models.TextField(blank=True)


class Candidate(AuditedModel):
    """`place` is the position on the list, from 1. Figures hang on the id, so it can change."""

    AUDITED = ("contest_id", "party_id", "district_id", "place", "name", "code", "details")

    contest = models.ForeignKey("Contest", models.CASCADE, related_name="candidates")
    party = models.ForeignKey("Party", models.CASCADE, related_name="candidates")
    district = models.ForeignKey(District, models.CASCADE, related_name="candidates")
    place = models.IntegerField()
    name = models.TextField()
    code = models.TextField(blank=True)
    details = models.TextField(blank=True)

    class Meta:
        ordering = ["place", "pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def line(self) -> str:
        """The key of this candidate's votes among a protocol's figures."""
        return f"c{self.pk}"


def districts_of(
    contest: "Contest", *, candidates: bool = True, light: bool = False
) -> list[District]:
    """With their communes and candidates, in a query each. `light` puts off the figures."""
    deferred = ("figures", "second_figures", "settlements", "accepted_checks") if light else ()
    districts = {district.pk: district for district in contest.districts.defer(*deferred)}
    if any(district.has_communes for district in districts.values()):
        for district in districts.values():
            district.own_communes = []
        for commune in contest.communes.defer(*deferred):
            # Read without the lock, a commune can be newer than the districts.
            if home := districts.get(commune.district_id):
                commune.district = home
                home.own_communes.append(commune)
    if candidates and any(district.has_candidates for district in districts.values()):
        for district in districts.values():
            district.own_candidates = []
        for candidate in Candidate.objects.filter(contest=contest):
            if home := districts.get(candidate.district_id):
                home.own_candidates.append(candidate)
    return list(districts.values())


class Draft(models.Model):
    """One person's unsaved typing in one form. It is private, and no part of the result."""

    user = models.ForeignKey("User", models.CASCADE, related_name="drafts")
    contest = models.ForeignKey("Contest", models.CASCADE, related_name="drafts")
    district = models.ForeignKey(District, models.CASCADE, null=True, related_name="drafts")
    form = models.CharField(max_length=64)
    # JSON kept as ASCII text, because PostgreSQL refuses some characters that can be typed.
    text = models.TextField(default="{}")
    revision = models.BigIntegerField()
    saved_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "contest", "form"], name="one_draft_each")
        ]

    def __str__(self) -> str:
        return self.form

    @property
    def content(self) -> dict[str, Any]:
        content: dict[str, Any] = json.loads(self.text)
        return content
