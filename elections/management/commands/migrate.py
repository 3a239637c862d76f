from typing import Any

from django.core.management.base import CommandError
from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from elections.backup import copies
from elections.backup.errors import BackupError
from elections.backup.locks import Lock, holding
from elections.cli import BAD_INPUT


class Command(migrate.Command):
    help = "Brings the database up to this release, after backing it up into the data folder."

    def handle(self, *args: Any, **options: Any) -> None:
        # Several servers may start at once on one database.
        with holding(Lock.MIGRATING, wait=True):
            if not (options["plan"] or options["check_unapplied"]):
                self._back_up_first(has_target=bool(options["app_label"]))
            super().handle(*args, **options)

    def _back_up_first(self, has_target: bool) -> None:
        executor = MigrationExecutor(connection)
        applied = set(executor.loader.applied_migrations)
        pending = executor.migration_plan(executor.loader.graph.leaf_nodes())
        try:
            copies.refuse_later_release(applied)
            if applied and (pending or has_target):
                self.stdout.write(f"Backed up to {copies.keep_copy('before-migration')}")
        except BackupError as error:
            raise CommandError(f"Nothing was changed. {error}", returncode=BAD_INPUT) from error
