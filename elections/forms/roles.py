"""The roles of one election."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from elections.models import Contest, Role, User
from elections.workflow.administration.roles import GRANTABLE

CHOICES = [("", _("No role")), *((role.value, role.label) for role in GRANTABLE)]


class RolesForm(forms.Form):
    def __init__(self, contest: Contest, data: Any = None) -> None:
        super().__init__(data)
        held = dict(contest.grants.values_list("user_id", "role"))
        candidates = User.objects.filter(Q(is_active=True) | Q(pk__in=held), is_administrator=False)
        self.accounts = {f"role-{user.pk}": user for user in candidates.order_by("username")}
        for name, account in self.accounts.items():
            self.fields[name] = forms.ChoiceField(
                label=account.name,
                choices=CHOICES,
                required=False,
                initial=held.get(account.pk, ""),
                # So that saving leaves alone what a colleague changed since the page was opened.
                show_hidden_initial=True,
            )

    def rows(self) -> list[tuple[User, forms.BoundField]]:
        return [(account, self[name]) for name, account in self.accounts.items()]

    def changes(self) -> dict[User, Role | None]:
        chosen = {name: self.cleaned_data[name] for name in self.changed_data}
        return {self.accounts[name]: Role(role) if role else None for name, role in chosen.items()}
