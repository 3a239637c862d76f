"""Forms for signing in, for passwords and for accounts."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import password_validation
from django.contrib.auth.forms import AuthenticationForm, UsernameField
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from elections.forms.text import TextField
from elections.models import User


class SignInForm(AuthenticationForm):
    username = UsernameField(label=_("User name"), widget=forms.TextInput({"autofocus": True}))
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The user name or the password is wrong."),
    }

    def clean_username(self) -> str:
        """The name as it is stored, so that every spelling of it shares one count of failures."""
        typed: str = self.cleaned_data["username"]
        account = User.objects.filter(username__iexact=typed).first()
        return account.username if account else typed

    def get_invalid_login_error(self) -> ValidationError:
        if not getattr(self.request, "axes_locked_out", False):
            return super().get_invalid_login_error()
        return ValidationError(
            _(
                "This account is locked after too many wrong passwords. "
                "Try again in %(minutes)s minutes, or ask an administrator to unlock it."
            ),
            params={"minutes": settings.AXES_COOLOFF_TIME.seconds // 60},
        )


def _password_field(label: Any, autocomplete: str, help_text: Any = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, widget=widget, help_text=help_text)


class NewPasswordForm(forms.Form):
    new_password = _password_field(
        _("New password"),
        "new-password",
        _("At least 10 characters. A few unrelated words are safe and easy to remember."),
    )
    repeated_password = _password_field(_("New password again"), "new-password")

    def owner(self) -> User:
        """Whose password it is: it must not resemble their name."""
        return User(username=self.cleaned_data.get("username", ""))

    def clean_new_password(self) -> str:
        password: str = self.cleaned_data["new_password"]
        password_validation.validate_password(password, self.owner())
        return password

    def clean_repeated_password(self) -> str:
        repeated: str = self.cleaned_data["repeated_password"]
        if repeated != self.cleaned_data.get("new_password", repeated):
            raise ValidationError(_("The two passwords differ."))
        return repeated


class ChangePasswordForm(NewPasswordForm):
    old_password = _password_field(_("Current password"), "current-password")
    field_order = ["old_password"]

    def __init__(self, user: User, data: Any = None) -> None:
        super().__init__(data)
        self.user = user

    def owner(self) -> User:
        return self.user

    def clean_old_password(self) -> str:
        password: str = self.cleaned_data["old_password"]
        if not self.user.check_password(password):
            raise ValidationError(_("This is not your current password."))
        return password

    def clean_new_password(self) -> str:
        password = super().clean_new_password()
        if password == self.cleaned_data.get("old_password"):
            raise ValidationError(_("Choose a password that differs from the current one."))
        return password


class NamesForm(forms.Form):
    username = UsernameField(
        label=_("User name"),
        help_text=_("For signing in: letters and digits, without spaces."),
        max_length=150,
        validators=[User.username_validator],
    )
    display_name = TextField(
        label=_("Full name"), help_text=_("As the log and the reports print it."), max_length=150
    )


class FirstAdministratorForm(NewPasswordForm, NamesForm):
    pass


class NewAccountForm(NamesForm):
    is_administrator = forms.BooleanField(
        label=_("Administrator"),
        help_text=_("Manages accounts and backups, creates elections, and has all rights in each."),
        required=False,
    )


class AccountForm(forms.Form):
    display_name = NewAccountForm.base_fields["display_name"]
    is_administrator = NewAccountForm.base_fields["is_administrator"]
    is_active = forms.BooleanField(
        label=_("May sign in"),
        help_text=_("Accounts are never deleted, because the log names them."),
        required=False,
    )
