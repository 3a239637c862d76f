"""For the commands that work on an existing site."""

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection

from elections.cli import BAD_INPUT


def require_site() -> None:
    """A mistyped SEATPROOF_DATA must not look like a site without elections."""
    if "django_migrations" not in connection.introspection.table_names():
        place = settings.DATA_DIR if connection.vendor == "sqlite" else "the PostgreSQL database"
        raise CommandError(
            f"There is no site in {place} yet. Check SEATPROOF_DATA and DATABASE_URL, "
            "or start one with the command 'serve'.",
            returncode=BAD_INPUT,
        )
