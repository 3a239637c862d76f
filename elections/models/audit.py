"""The audit log, and the base of every row that it vouches for."""

import json
from datetime import UTC, date, datetime
from typing import Any, ClassVar

from django.db import models


class AuditEntry(models.Model):
    """One event. It has no foreign keys, so it outlives its election and its author."""

    number = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField()
    actor_id = models.BigIntegerField(null=True)
    actor_name = models.TextField()
    contest_id = models.BigIntegerField(null=True)
    kind = models.CharField(max_length=64)
    # JSON kept as text: a JSON column would not return the bytes that were hashed.
    content = models.TextField()
    previous = models.CharField(max_length=64)
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["number"]
        indexes = [models.Index(fields=["contest_id", "number"])]

    def __str__(self) -> str:
        return f"{self.number} {self.kind}"

    @property
    def data(self) -> dict[str, Any]:
        data: dict[str, Any] = json.loads(self.content)
        return data


class AuditHead(models.Model):
    """The single row that says where the log ends, so that a shortened log shows."""

    number = models.BigIntegerField()
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.digest


class AuditedModel(models.Model):
    """A row whose every change is logged, so that replaying the log must reproduce it."""

    AUDITED: ClassVar[tuple[str, ...]]

    class Meta:
        abstract = True

    @property
    def audit_key(self) -> str:
        return f"{self._meta.model_name}:{self.pk}"

    def audited(self) -> dict[str, Any]:
        """The logged fields as JSON values. Empty ones are left out: to the log they are None."""
        values = ((field, getattr(self, field)) for field in self.AUDITED)
        return {field: _plain(value) for field, value in values if not _is_empty(value)}


def _is_empty(value: object) -> bool:
    return value is None or value is False or value in ("", [], {})


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat()
    return value.isoformat() if isinstance(value, date) else value
