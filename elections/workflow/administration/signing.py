"""The key with which the site signs what it certifies."""

import base64
import secrets

from django.conf import settings
from django.utils.translation import gettext as _

from elections.audit import log
from elections.audit.lock import writing
from elections.models import SigningKey, User
from elections.proof.keys import Key, UnusableKey, as_pem, fingerprint, holder
from elections.workflow.changes import access


def current_key() -> Key | None:
    """None before the first certification, or if the key has expired or cannot be opened."""
    stored = SigningKey.objects.last()
    try:
        return Key.read(base64.b64decode(stored.sealed), settings.SECRET_KEY) if stored else None
    except (UnusableKey, ValueError):
        return None


def key_warning() -> str:
    if current_key() or not SigningKey.objects.exists():
        return ""
    return _(
        "The signing key has expired, or cannot be opened on this computer. Unless an "
        "administrator puts the office’s key in, the next certification makes a new one."
    )


def key_for_certifying(user: User) -> Key:
    """A missing key must not stop an election night, so the site makes one, and logs that."""
    with writing():
        return current_key() or _store(user, None)


def replace_key(user: User, key: Key | None) -> Key:
    """Without a `key`, the site generates one."""
    with writing():
        access.require(user, None, access.ADMINISTRATORS)
        return _store(user, key)


def _store(user: User, key: Key | None) -> Key:
    key = key or Key.generate(f"Seatproof {secrets.token_hex(4)}")
    certificate = key.chain[0]
    SigningKey.objects.update(sealed="")
    SigningKey.objects.create(
        certificate=as_pem(certificate).decode(),
        sha256=fingerprint(certificate),
        sealed=base64.b64encode(key.written(settings.SECRET_KEY)).decode(),
    )
    log.record(
        user, "key_changed", holder=holder(certificate), certificate=fingerprint(certificate)
    )
    return key
