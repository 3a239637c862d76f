"""An election as the site holds it. Seats and rules are stored as in an election document."""

import hashlib

from django.db import models
from django.utils.translation import gettext_lazy as _

from elections.models.audit import AuditedModel
from elections.models.people import Grant
from elections.wording.rehearsals import marked


class EntryMode(models.TextChoices):
    SINGLE = "single", _("Single entry")
    FOUR_EYES = "four_eyes", _("Four eyes")


class Contest(AuditedModel):
    """Named so that it never clashes with `allocation.Election`, which a snapshot of it gives."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        PROPOSED = "proposed", _("Awaiting confirmation")
        CERTIFIED = "certified", _("Certified")

    AUDITED = (
        "name",
        "date",
        "language",
        "preset",
        "rules",
        "total_seats",
        "list_bounds",
        "entry_mode",
        "four_eyes_begun",
        "state",
        "proposal",
        "correction",
        "is_rehearsal",
        "predecessor",
    )

    name = models.TextField()
    date = models.DateField(null=True, blank=True)
    language = models.CharField(max_length=8, default="en")
    preset = models.TextField(blank=True)
    rules = models.JSONField(default=dict, blank=True)
    total_seats = models.BigIntegerField(null=True, blank=True)
    # [{"party": id, "district": id, "min", "max"}]
    list_bounds = models.JSONField(default=list, blank=True)
    entry_mode = models.CharField(max_length=16, choices=EntryMode, default=EntryMode.SINGLE)
    # Set by the first entry under four eyes; from then on the rule cannot be switched off.
    four_eyes_begun = models.BooleanField(default=False)
    state = models.CharField(max_length=16, choices=State, default=State.OPEN)
    # Acts are {"user": id, "by": name, "at": ISO time}; a correction also has its "reason".
    proposal = models.JSONField(null=True, blank=True)
    correction = models.JSONField(null=True, blank=True)
    # Set when the election is made, and never lifted.
    is_rehearsal = models.BooleanField(default=False)
    # {"id", "name", "parties": [{"name", "seats", "share", "party": id or None}]}: its result as it
    # was when it was named.
    predecessor = models.JSONField(null=True, blank=True)
    # The number of the latest audit entry that changed this election. Forms carry it back.
    revision = models.BigIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)

    # Not stored: the grant of the person for whose request this instance was loaded.
    visitor: Grant | None = None

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def marked_name(self) -> str:
        """For all that leaves the site, so that no file of a rehearsal can pass for a real one."""
        return marked(self.name, self.language) if self.is_rehearsal else self.name

    @property
    def four_eyes(self) -> bool:
        return self.entry_mode == EntryMode.FOUR_EYES

    @property
    def has_standing_lots(self) -> bool:
        return self.lots.filter(voided_at=None).exists()

    @property
    def is_certified(self) -> bool:
        """True while the latest version stands, that is, until a correction is begun."""
        return self.state == self.State.CERTIFIED


class Party(AuditedModel):
    AUDITED = ("contest_id", "name", "position", "colour", "seats", "list_number", "short_name")

    contest = models.ForeignKey(Contest, models.CASCADE, related_name="parties")
    position = models.IntegerField()
    name = models.TextField()
    colour = models.CharField(max_length=7, blank=True)
    seats = models.JSONField(null=True, blank=True)
    list_number = models.TextField(blank=True)
    short_name = models.TextField(blank=True)

    class Meta:
        ordering = ["position", "pk"]

    def __str__(self) -> str:
        return self.name


class SourceFile(AuditedModel):
    """A file that was imported into the election."""

    AUDITED = ("contest_id", "name", "sha256", "imported_by", "imported_at")

    contest = models.ForeignKey(Contest, models.CASCADE, related_name="sources")
    name = models.TextField()
    sha256 = models.CharField(max_length=64)
    imported_by = models.TextField()
    imported_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class Letterhead(AuditedModel):
    """What makes an election's report its authority's own. See `records.Issuer`."""

    TEXTS = ("authority", "legal_basis", "appeal", "signatories", "credit")
    AUDITED = ("contest_id", *TEXTS, "crest_sha256")

    contest = models.ForeignKey(Contest, models.CASCADE, related_name="letterheads")
    authority = models.TextField(blank=True)
    legal_basis = models.TextField(blank=True)
    appeal = models.TextField(blank=True)
    signatories = models.JSONField(default=list, blank=True)
    credit = models.TextField(blank=True)
    crest = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["contest"], name="one_letterhead")]

    def __str__(self) -> str:
        return self.authority

    @property
    def crest_sha256(self) -> str:
        return self.crest and hashlib.sha256(self.crest.encode()).hexdigest()


class LastImport(models.Model):
    """See workflow/counting/last_import.py. It only proposes and warns, so it is not logged."""

    contest = models.OneToOneField(Contest, models.CASCADE, primary_key=True)
    # JSON kept as ASCII text, because PostgreSQL refuses some characters that files can hold.
    text = models.TextField()

    def __str__(self) -> str:
        return str(self.contest_id)
