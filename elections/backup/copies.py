"""Making a checked backup, and bringing one back."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone
from django.utils.translation import gettext as _

from elections.backup import postgresql, sqlite
from elections.backup.errors import BackupError
from elections.hosting.folders import SECRET_KEY_FILE, replacing

Migrations = set[tuple[str, str]]


class Engine(Protocol):
    SUFFIX: str
    SIGNATURE: bytes

    def write(self, target: Path) -> None: ...
    def check(self, file: Path) -> Migrations: ...
    def load(self, file: Path) -> None: ...


def _engine() -> Engine:
    return postgresql if connection.vendor == "postgresql" else sqlite


def dated_name(purpose: str) -> str:
    return f"{purpose}-{timezone.localtime():%Y-%m-%d-%H%M%S}{_engine().SUFFIX}"


def back_up(target: Path) -> None:
    """Write a copy, check it, and only then give it its name: `target` is never half a backup."""
    if target.resolve() in (settings.DATA_DIR / SECRET_KEY_FILE, *sqlite.own_files()):
        raise BackupError(_("%(file)s is in use by the site itself.") % {"file": target})
    with _writing(target), replacing(target, 0o600) as draft:
        _engine().write(draft)
        _engine().check(draft)


@contextmanager
def _writing(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BackupError(
            _("%(file)s cannot be written: %(cause)s") % {"file": target, "cause": error.strerror}
        ) from error


def kept_folder() -> Path:
    return Path(settings.DATA_DIR, "backups")


def keep_copy(purpose: str) -> Path:
    """Back up into the data folder, under a name that no earlier copy has."""
    target = _free_place(purpose)
    back_up(target)
    return target


def check_backup(file: Path) -> None:
    """Refuse a file that is damaged, is not a backup of Seatproof's, or is from a later release."""
    try:
        with file.open("rb") as opened:
            beginning = opened.read(len(sqlite.SIGNATURE))
    except OSError as error:
        raise BackupError(_("It cannot be read: %(cause)s") % {"cause": error.strerror}) from error
    if beginning.startswith(_engine().SIGNATURE):
        migrations = _engine().check(file)
    elif beginning.startswith((sqlite.SIGNATURE, postgresql.SIGNATURE)):
        raise BackupError(
            _("It is a copy of another kind of database than this site's %(kind)s.")
            % {"kind": connection.display_name}
        )
    else:
        migrations = set()
    if ("elections", "0001_initial") not in migrations:
        raise BackupError(_("It is not a backup made by Seatproof."))
    refuse_later_release(migrations)


def refuse_later_release(applied: Migrations) -> None:
    known = MigrationLoader(None).disk_migrations
    if any(app == "elections" and (app, name) not in known for app, name in applied):
        raise BackupError(
            _("The data is from a later release of Seatproof. Install that release to open it.")
        )


def restore(file: Path, *, replace: bool) -> Path | None:
    """Bring back a checked backup. Returns where the data that it replaced is kept, if any."""
    is_damaged = connection.vendor == "sqlite" and sqlite.is_damaged()
    kept = None
    if is_damaged or _holds_data():
        if not replace:
            raise BackupError(
                _(
                    "This site already holds data. Add --replace to replace it; "
                    "a copy of it is then kept in the data folder."
                )
            )
        if is_damaged:
            sqlite.set_aside(kept := _free_place("damaged"))
        else:
            kept = keep_copy("before-restore")
    _engine().load(file)
    return kept


def _holds_data() -> bool:
    """Whether there is anything but what `migrate` itself puts into an empty database."""
    bookkeeping = {"django_migrations", "django_content_type", "auth_permission", "django_session"}
    with connection.cursor() as cursor:
        for table in set(connection.introspection.table_names(cursor)) - bookkeeping:
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def _free_place(purpose: str) -> Path:
    with _writing(kept_folder()):
        kept_folder().mkdir(mode=0o700, exist_ok=True)
    first = kept_folder() / dated_name(purpose)
    later = (first.with_stem(f"{first.stem}-{number}") for number in itertools.count(2))
    return next(place for place in itertools.chain([first], later) if not place.exists())
