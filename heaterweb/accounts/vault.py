"""Private keys at rest: AES-256-GCM under a key derived from the installation's secret."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import cast

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.serialization import load_der_private_key
from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from heaterweb import secret
from heaterweb.accounts.certificates import PrivateKey
from heaterweb.accounts.models import Certificate, Installation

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


def key_bytes(certificate: Certificate) -> bytes:
    return decrypt(bytes(certificate.encrypted_key), bytes(certificate.der))


def private_key(certificate: Certificate) -> PrivateKey:
    """An RSA key was validated when it was uploaded, which is too slow for each use."""
    return cast(PrivateKey, load_der_private_key(key_bytes(certificate), None, unsafe_skip_rsa_key_validation=True))


def _secret_check(file: Path | None = None) -> str:
    return secret.derive(file or settings.SECRET_FILE, "check").hex()


def belong_to(file: Path) -> None:
    """Tie the database to the secret in this file. It must hold no key of the earlier one."""
    Installation.objects.update(secret_check=_secret_check(file))


def secret_fits(file: Path | None = None) -> bool:
    """Whether the database is new, or was made with the secret in this file, or the usual one. Creates nothing."""
    stored = Installation.objects.values_list("secret_check", flat=True).first()
    return stored is None or ((file or settings.SECRET_FILE).exists() and stored == _secret_check(file))


def lock_installation() -> Installation:
    """Inside a transaction: hold the installation's row, so that changes to keys and accounts come one at a time."""
    rows = Installation.objects.select_for_update()  # On SQLite, the IMMEDIATE transaction is the lock.
    installation = rows.get_or_create(pk=1, defaults={"secret_check": _secret_check()})[0]
    if installation.secret_check != _secret_check():
        raise AuthorityError(_("This server's secret is not the one that the database was made with."))
    return installation


@contextmanager
def locked() -> Iterator[None]:
    with transaction.atomic():
        lock_installation()
        yield
