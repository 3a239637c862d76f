from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from elections.cli import BAD_INPUT
from elections.management.site import require_site
from elections.models import User
from elections.workflow.administration import accounts


class Command(BaseCommand):
    help = "Gives an account a new first password, and lifts its lock-out."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username", metavar="USERNAME")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        require_site()
        account = User.objects.filter(username__iexact=username).first()
        if account is None:
            administrators = User.objects.filter(is_administrator=True, is_active=True)
            names = ", ".join(administrators.values_list("username", flat=True)) or "none yet"
            message = f"There is no account '{username}'. The administrators are: {names}."
            raise CommandError(message, returncode=BAD_INPUT)
        password = accounts.reset_password_on_server(account)
        self.stdout.write(f"The first password of {account.username} is now: {password}")
        self.stdout.write("It must be changed at the next sign-in.")
        if not account.is_active:
            self.stdout.write("This account may not sign in until an administrator allows it.")
