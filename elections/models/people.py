"""Accounts, and the roles they hold in an election."""

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _

from elections.models.audit import AuditedModel


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", _("Administrator")
    OFFICER = "officer", _("Returning officer")
    CLERK = "clerk", _("Clerk")
    OBSERVER = "observer", _("Observer")


class User(AbstractUser):
    display_name = models.CharField(_("name"), max_length=150, blank=True)
    is_administrator = models.BooleanField(_("administrator"), default=False)
    must_change_password = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    @property
    def name(self) -> str:
        """The name that the log and the reports print."""
        return self.display_name or self.username


class Grant(AuditedModel):
    """A person's one role in one election. Administrators need none."""

    AUDITED = ("contest_id", "user_id", "role", "limits")

    contest = models.ForeignKey("Contest", models.CASCADE, related_name="grants")
    user = models.ForeignKey(User, models.PROTECT, related_name="grants")
    role = models.CharField(max_length=16, choices=Role)
    # The audit keys of the only protocols that a clerk may enter and see; empty for all of them.
    limits = models.JSONField(default=list, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["contest", "user"], name="one_role_each")]

    def __str__(self) -> str:
        return f"{self.user}: {self.get_role_display()}"
