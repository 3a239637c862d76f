"""Lots, the current result, certified versions, and the keys that sign them."""

import hashlib
import json
from functools import cached_property
from typing import Any

from django.db import models

from elections.models.audit import AuditedModel


class Lot(AuditedModel):
    """A drawing of lots. Once void it stays in the record and never counts again."""

    AUDITED = (
        "contest_id",
        "stage",
        "drawn",
        "drawn_names",
        "drawn_at",
        "manner",
        "drawn_by",
        "witnesses",
        "recorded_by",
        "source_name",
        "voided_at",
        "void_reason",
    )

    contest = models.ForeignKey("Contest", models.CASCADE, related_name="lots")
    stage = models.CharField(max_length=16)
    # [{"party", "district"}] or [{"candidate"}]: by id, so that it survives a rename, and by the
    # names of the day.
    drawn = models.JSONField()
    drawn_names = models.JSONField()
    drawn_at = models.DateTimeField()
    manner = models.TextField(blank=True)
    drawn_by = models.TextField(blank=True)
    witnesses = models.JSONField(default=list, blank=True)
    recorded_by = models.TextField()
    # The file that the lot came with. Such a lot has no minutes; `drawn_at` is the import's time.
    source_name = models.TextField(blank=True)
    voided_at = models.DateTimeField(null=True, blank=True)
    # Blank when a change of figures or rules made the lot void.
    void_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.stage

    @property
    def is_void(self) -> bool:
        return self.voided_at is not None


class StoredRecord(models.Model):
    """The checked record of an election at one revision. It can always be calculated again."""

    contest = models.OneToOneField("Contest", models.CASCADE, primary_key=True)
    revision = models.BigIntegerField()
    text = models.TextField()
    # The result's, so that a heading need not read the whole record.
    status = models.CharField(max_length=16, blank=True)

    def __str__(self) -> str:
        return str(self.revision)


class SigningKey(models.Model):
    """The latest one signs. Of the others only the certificate is kept."""

    certificate = models.TextField()
    sha256 = models.CharField(max_length=64, db_index=True)
    # PKCS#12 in Base64, encrypted with the site's secret key, which no backup holds.
    sealed = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.sha256


class Version(AuditedModel):
    """A certified result. The database refuses to change or delete it."""

    AUDITED = (
        "contest_id",
        "number",
        "record_digest",
        "pdf_sha256",
        "line_ids",
        "software",
        "audit_number",
        "audit_head",
        "certified_by",
        "confirmed_by",
        "certified_at",
        "reason",
    )

    contest = models.ForeignKey("Contest", models.PROTECT, related_name="versions")
    number = models.IntegerField()
    record_text = models.TextField()
    record_digest = models.CharField(max_length=64, db_index=True)
    pdf = models.BinaryField()
    pdf_sha256 = models.CharField(max_length=64, db_index=True)
    # The ids of the record's parties, districts, communes and candidates, to tell a rename.
    line_ids = models.JSONField()
    software = models.TextField()
    audit_number = models.BigIntegerField()
    audit_head = models.CharField(max_length=64)
    certified_by = models.TextField()
    confirmed_by = models.TextField(blank=True)
    certified_at = models.DateTimeField()
    # Why the version before was corrected; blank in version 1.
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["contest", "number"], name="one_version_per_number")
        ]

    def __str__(self) -> str:
        return str(self.number)

    @cached_property
    def record(self) -> dict[str, Any]:
        record: dict[str, Any] = json.loads(self.record_text)
        return record

    @property
    def is_superseded(self) -> bool:
        return Version.objects.filter(contest=self.contest_id, number__gt=self.number).exists()

    def audited(self) -> dict[str, Any]:
        return {
            **super().audited(),
            "record_bytes": hashlib.sha256(self.record_text.encode()).hexdigest(),
            "pdf_bytes": hashlib.sha256(bytes(self.pdf)).hexdigest(),
        }
