"""Private keys at rest: AES-256-GCM under a key derived from the installation's secret."""

import os

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from django.conf import settings
from django.utils.translation import gettext as _

from heaterweb import secret
from heaterweb.accounts.models import Installation

_NONCE_BYTES = 12


class AuthorityError(Exception):
    """No key or certificate can be had. The message is written for the user."""


def _cipher() -> AESGCM:
    return AESGCM(secret.derive(settings.SECRET_FILE, "private keys"))


def encrypt(key: bytes, certificate: bytes) -> bytes:
    """Bound to its certificate, so that a key copied to another row does not open."""
    nonce = os.urandom(_NONCE_BYTES)
    return nonce + _cipher().encrypt(nonce, key, certificate)


def decrypt(encrypted: bytes, certificate: bytes) -> bytes:
    try:
        return _cipher().decrypt(encrypted[:_NONCE_BYTES], encrypted[_NONCE_BYTES:], certificate)
    except (InvalidTag, ValueError):
        raise AuthorityError(_("The signing key cannot be opened with this server's secret.")) from None


def _secret_check() -> str:
    return secret.derive(settings.SECRET_FILE, "check").hex()


def secret_fits() -> bool:
    """Whether the database is new, or was made with this secret. Creates nothing."""
    stored = Installation.objects.values_list("secret_check", flat=True).first()
    return stored is None or (settings.SECRET_FILE.exists() and stored == _secret_check())


def lock_installation() -> Installation:
    """Inside a transaction: hold the installation's row, so that changes to keys and accounts come one at a time."""
    rows = Installation.objects.select_for_update()  # On SQLite, the IMMEDIATE transaction is the lock.
    installation = rows.get_or_create(pk=1, defaults={"secret_check": _secret_check()})[0]
    if installation.secret_check != _secret_check():
        raise AuthorityError(_("This server's secret is not the one that the database was made with."))
    return installation
