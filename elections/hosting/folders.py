"""Where Seatproof finds its own files and where it keeps an office's data."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PACKAGE_DIR = Path(__file__).resolve().parents[1]
# The wheel carries templates/, static/ and fixtures/ inside the package; a checkout, beside it.
IS_INSTALLED = (PACKAGE_DIR / "templates").is_dir()
RESOURCE_DIR = PACKAGE_DIR if IS_INSTALLED else PACKAGE_DIR.parent

SECRET_KEY_FILE = "secret_key"


def data_folder() -> Path:
    if named := os.environ.get("SEATPROOF_DATA"):
        return Path(named).expanduser().resolve()
    if not IS_INSTALLED:
        return RESOURCE_DIR / "data"
    from platformdirs import user_data_path

    return user_data_path("seatproof", appauthor=False)


def prepare_data_folder() -> None:
    """Create the data folder and its secret key, both for their owner's eyes only."""
    folder = data_folder()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not _stored_secret_key():
        with replacing(folder / SECRET_KEY_FILE, 0o600) as draft:
            draft.write_text(secrets.token_urlsafe(50), "ascii")


@contextmanager
def replacing(target: Path, mode: int = 0o666) -> Iterator[Path]:
    """An empty file that becomes `target` once it is written whole, or else goes.

    It lies beside its target: on Windows it would keep the rights of a private folder.
    """
    draft = target.with_name(f".seatproof-{secrets.token_hex(8)}")
    draft.touch(mode, exist_ok=False)
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        # SQLite may have left a journal beside it.
        for left in target.parent.glob(f"{draft.name}*"):
            left.unlink()


def secret_key() -> str:
    """The site's key. Without a data folder nothing signed outlives the process, so any will do."""
    return _stored_secret_key() or secrets.token_urlsafe(50)


def _stored_secret_key() -> str:
    if given := os.environ.get("SEATPROOF_SECRET_KEY"):
        return given
    try:
        return (data_folder() / SECRET_KEY_FILE).read_text("utf-8").strip()
    except FileNotFoundError:
        return ""
