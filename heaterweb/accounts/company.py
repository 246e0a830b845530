"""Reading and checking the issuing certificate and key that a company brings. No database."""

import codecs
from collections.abc import Sequence
from datetime import datetime

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import load_der_private_key, load_pem_private_key, pkcs12
from django.utils.translation import gettext as _

from heaterweb.accounts.certificates import PrivateKey, common_name

_CURVES = (ec.SECP256R1, ec.SECP384R1, ec.SECP521R1)
_UNREADABLE = (ValueError, TypeError, UnsupportedAlgorithm, x509.InvalidVersion, x509.DuplicateExtension)


class IssuerError(Exception):
    """The files cannot serve as an issuing authority. The message is written for the user."""


def read_issuer(
    files: Sequence[tuple[str, bytes]], passphrase: str, now: datetime
) -> tuple[PrivateKey, list[x509.Certificate]]:
    """The key, and its chain from its own certificate up to the root, from named PEM, DER or PKCS #12 files."""
    keys: list[object] = []
    found: list[x509.Certificate] = []
    for name, content in files:
        try:
            key, certificates = _read(content, passphrase.encode() or None)
            found += [each for each in certificates if each.extensions is not None and each.public_key()]
        except _UNREADABLE:
            message = _("%(file)s is not a PEM, DER or PKCS #12 file that can be read, or its passphrase is wrong.")
            raise IssuerError(message % {"file": name}) from None
        keys += [key] if key else []
    if len(keys) != 1:
        raise IssuerError(_("The files must hold exactly one private key."))
    [key] = keys
    if not (
        (isinstance(key, rsa.RSAPrivateKey) and key.key_size >= 2048)
        or (isinstance(key, ec.EllipticCurvePrivateKey) and isinstance(key.curve, _CURVES))
    ):
        raise IssuerError(_("The key must be RSA of at least 2048 bits, or on the curve P-256, P-384 or P-521."))
    found.sort(key=lambda each: each.not_valid_after_utc, reverse=True)  # A renewed certificate before its old one.
    own = next((each for each in found if each.public_key() == key.public_key()), None)
    if own is None:
        raise IssuerError(_("None of the certificates belongs to the private key."))
    chain = _chain(own, found)
    for depth, certificate in enumerate(chain):
        _check_authority(certificate, depth, now)
    return key, chain


def _read(content: bytes, passphrase: bytes | None) -> tuple[object, list[x509.Certificate]]:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):  # As Windows PowerShell redirects text.
        content = content.decode("utf-16").encode()
    if b"-----BEGIN" in content:
        content = b"\n".join(line.strip() for line in content.removeprefix(codecs.BOM_UTF8).splitlines())
        key = None
        if b"PRIVATE KEY-----" in content:
            key = load_pem_private_key(content, passphrase if b"ENCRYPTED" in content else None)
        return key, x509.load_pem_x509_certificates(content) if b"CERTIFICATE-----" in content or not key else []
    try:
        return None, [x509.load_der_x509_certificate(content)]
    except ValueError:
        pass
    try:
        bundled_key, certificate, others = pkcs12.load_key_and_certificates(content, passphrase)
    except ValueError:
        return load_der_private_key(content, passphrase), []
    return bundled_key, [certificate, *others] if certificate else others


def _issued_by(certificate: x509.Certificate, issuer: x509.Certificate) -> bool:
    try:
        certificate.verify_directly_issued_by(issuer)
    except (*_UNREADABLE, InvalidSignature):
        return False
    return True


def _chain(own: x509.Certificate, found: Sequence[x509.Certificate]) -> list[x509.Certificate]:
    chain = [own]
    # A root is known by its names: an old one may be signed with a hash that can no longer be checked.
    while chain[-1].issuer != chain[-1].subject:
        parent = next((each for each in found if each not in chain and _issued_by(chain[-1], each)), None)
        if parent is None:
            message = _("The certificate of “%(name)s” is missing. Add every certificate up to the root.")
            raise IssuerError(message % {"name": common_name(chain[-1].issuer)})
        chain.append(parent)
    return chain


def _check_authority(certificate: x509.Certificate, authorities_below: int, now: datetime) -> None:
    name = {"name": common_name(certificate.subject)}
    values = [extension.value for extension in certificate.extensions]
    limits = next((each for each in values if isinstance(each, x509.BasicConstraints)), None)
    forbidden = any(isinstance(each, x509.KeyUsage) and not each.key_cert_sign for each in values)
    if limits is None or not limits.ca or forbidden:
        raise IssuerError(_("The certificate “%(name)s” is not allowed to issue certificates.") % name)
    if limits.path_length is not None and limits.path_length < authorities_below:
        raise IssuerError(_("The certificate “%(name)s” allows no further authority below it.") % name)
    if not certificate.not_valid_before_utc <= now < certificate.not_valid_after_utc:
        raise IssuerError(_("The certificate “%(name)s” has expired or is not valid yet.") % name)
