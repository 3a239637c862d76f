"""What the log says about backups."""

import hashlib
from pathlib import Path

from elections.audit.log import record
from elections.backup import copies
from elections.models import User
from elections.workflow.changes.access import ADMINISTRATORS, require


def back_up_for_download(actor: User) -> Path:
    """A checked copy in the data folder. It holds every figure, so taking it is logged."""
    require(actor, None, ADMINISTRATORS)
    file = copies.keep_copy("seatproof")
    record(actor, "backup_downloaded", file=file.name, sha256=_sha256(file))
    return file


def note_restore(file: Path) -> None:
    """The log has gone back with the data; this entry says where."""
    record(None, "backup_restored", file=file.name, sha256=_sha256(file))


def _sha256(file: Path) -> str:
    with file.open("rb") as opened:
        return hashlib.file_digest(opened, "sha256").hexdigest()
