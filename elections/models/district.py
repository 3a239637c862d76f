"""A district with its figures, and what people have typed but not yet saved."""

import json
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from elections.models.audit import AuditedModel


class DistrictState(models.TextChoices):
    EMPTY = "empty", _("Not entered")
    PARTIAL = "partial", _("Incomplete")
    COUNTING = "counting", _("Still being counted")
    ENTERED = "entered", _("Awaiting second entry")
    DIFFERS = "differs", _("Entries differ")
    FINAL = "final", _("Final")


class District(AuditedModel):
    AUDITED = (
        "contest_id",
        "name",
        "position",
        "seats",
        "state",
        "counting",
        "check_total",
        "entered",
        "confirmed",
        "settlements",
    )

    contest = models.ForeignKey("Contest", models.CASCADE, related_name="districts")
    position = models.IntegerField()
    name = models.TextField()
    seats = models.JSONField()
    state = models.CharField(max_length=16, choices=DistrictState, default=DistrictState.EMPTY)
    # Party id -> an exact count as text, or "-" where the list does not stand. A party that is
    # absent has not been entered. The result rests on `figures`; `second_figures` checks them.
    figures = models.JSONField(default=dict, blank=True)
    second_figures = models.JSONField(default=dict, blank=True)
    # The sum of `figures`, kept so that a plausibility check need not read the whole table.
    total = models.TextField(default="0")
    check_total = models.TextField(blank=True)
    # An imported file said that some communes are not counted yet.
    counting = models.BooleanField(default=False)
    # Acts, {"user": id, "by": name, "at": ISO time}: everyone who had a hand in `figures`
    # (the latest last), the second entry, and each settled difference.
    entered = models.JSONField(default=list, blank=True)
    confirmed = models.JSONField(null=True, blank=True)
    settlements = models.JSONField(default=list, blank=True)
    # The number of the latest audit entry that changed this district.
    revision = models.BigIntegerField(default=0)

    class Meta:
        ordering = ["position", "pk"]

    def __str__(self) -> str:
        return self.name

    def audited(self) -> dict[str, Any]:
        return {
            **super().audited(),
            **{f"figure:{party}": text for party, text in self.figures.items()},
            **{f"second:{party}": text for party, text in self.second_figures.items()},
        }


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
