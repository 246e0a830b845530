"""The installation's certificate authority: it issues, renews and revokes the certificates that sign sheets."""

import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from cryptography import x509
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from heaterweb.accounts import certificates, revocation, vault
from heaterweb.accounts.models import Certificate, Installation, User
from heaterweb.accounts.vault import AuthorityError as AuthorityError

if TYPE_CHECKING:  # pyHanko is slow to import, and most requests sign nothing.
    from pyhanko.sign.signers import Signer
    from pyhanko.sign.timestamps import TimeStamper

Kind = Certificate.Kind

ROOT_LIFE = timedelta(days=40 * 365)
SIGNER_LIFE = timedelta(days=5 * 365)
RENEWAL_MARGIN = timedelta(days=365)
CLOCK_SKEW = timedelta(minutes=10)
TIMESTAMP_TIMEOUT_SECONDS = 10


@dataclass(frozen=True)
class Trust:
    """Every certificate that this installation has used, in DER, past ones included."""

    authorities: frozenset[bytes]
    signers: Mapping[bytes, datetime | None]  # The time of revocation, if any.


def signer_for(user: User) -> "Signer":
    """The user's signer. The certificate is issued on first use, and renewed near expiry or after a change of name."""
    with vault.locked():
        current = User.objects.filter(pk=user.pk, is_active=True).first()
        if current is None:
            raise AuthorityError(_("The account of %(name)s is deactivated, so it cannot sign.") % {"name": user})
        return _signer(_signing_certificate(Kind.USER, current, str(current), current.username))


def installation_signer() -> "Signer":
    """The signer of what the installation itself issues, such as dossiers."""
    with vault.locked():
        return _signer(_signing_certificate(Kind.INSTALLATION, None, "Heaterweb"))


def timestamper(url: str | None = None) -> "TimeStamper | None":
    """A client of the RFC 3161 service that the administrator has set (or of the one at `url`), if there is one."""
    # Not pyHanko's default client, which ignores HTTPS_PROXY and the company's authorities.
    from pyhanko.sign.timestamps.requests_client import RequestsHTTPTimeStamper

    if url is None:
        url = Installation.objects.values_list("timestamp_url", flat=True).first()
    return RequestsHTTPTimeStamper(url, timeout=TIMESTAMP_TIMEOUT_SECONDS) if url else None  # type: ignore[no-untyped-call]


def root_certificate() -> x509.Certificate:
    """The certificate that a PDF reader must trust for the signatures made from now on."""
    return issuer().chain()[-1]


def issuer() -> Certificate:
    """The authority that issues new certificates: the company's if there is one, else the installation's own."""
    with vault.locked():
        return _in_use(Kind.COMPANY).first() or _own_root()


def trust() -> Trust:
    """What `calcs.documents.signatures.inspect` needs to recognise this installation's signatures."""
    authorities: set[bytes] = set()
    signers: dict[bytes, datetime | None] = {}
    for certificate in Certificate.objects.defer("encrypted_key"):
        if certificate.kind in (Kind.ROOT, Kind.COMPANY):
            authorities.update(map(certificates.der, certificate.chain()))
        else:
            signers[bytes(certificate.der)] = certificate.revoked_at
    return Trust(frozenset(authorities), signers)


def revoke(user: User) -> None:
    """Revoke the user's certificates from now on, and destroy their keys. Earlier signatures stand."""
    with vault.locked():
        held = Certificate.objects.filter(user=user, revoked_at=None)
        held.update(revoked_at=timezone.now(), in_use=False, encrypted_key=b"")


def revoke_everything() -> None:
    """Every key may be in other hands, those that were destroyed since an earlier backup too."""
    with vault.locked():
        now, rows = timezone.now(), Certificate.objects.all()
        rows.update(leaked=True)
        rows.filter(revoked_at=None).exclude(issuer=None).update(revoked_at=now, in_use=False, encrypted_key=b"")
        _retire_authority(Kind.ROOT)
        _retire_authority(Kind.COMPANY)
        rows.filter(revoked_at=None).update(revoked_at=now)


def has_leaked(key: certificates.PrivateKey) -> bool:
    leaked = Certificate.objects.filter(kind=Kind.COMPANY, leaked=True)
    return any(row.parsed.public_key() == key.public_key() for row in leaked)


def use_company_issuer(key: certificates.PrivateKey, chain: Sequence[x509.Certificate]) -> None:
    """Issue from now on under `chain[0]`. Each signer gets a new certificate at their next signature."""
    with vault.locked():
        _retire_authority(Kind.COMPANY)
        parents = "".join(map(certificates.pem, chain[1:]))
        _store(Kind.COMPANY, certificates.common_name(chain[0].subject), chain[0], key, parents=parents)


def use_own_issuer() -> None:
    """Stop issuing under the company's certificate, and destroy the copy of its key."""
    with vault.locked():
        _retire_authority(Kind.COMPANY)


def _in_use(kind: Certificate.Kind, user: User | None = None) -> QuerySet[Certificate]:
    return Certificate.objects.filter(kind=kind, user=user, in_use=True)


def _retire(rows: QuerySet[Certificate]) -> None:
    rows.update(in_use=False, encrypted_key=b"")


def _retire_authority(kind: Certificate.Kind) -> None:
    """Nothing that it issued can be revoked afterwards, so those keys go with its own."""
    for authority in _in_use(kind):
        _in_use(kind).update(last_list=revocation.last_list(authority))
        _retire(Certificate.objects.filter(issuer=authority))
        _retire(_in_use(kind))


def _store(
    kind: Certificate.Kind, holder: str, certificate: x509.Certificate, key: certificates.PrivateKey, **more: object
) -> Certificate:
    der = certificates.der(certificate)
    return Certificate.objects.create(
        kind=kind,
        holder=holder,
        der=der,
        encrypted_key=vault.encrypt(certificates.key_bytes(key), der),
        issued_at=timezone.now(),
        expires_at=certificate.not_valid_after_utc,
        **more,
    )


def _own_root() -> Certificate:
    now = timezone.now()
    if root := _in_use(Kind.ROOT).filter(expires_at__gt=now + SIGNER_LIFE).first():
        return root
    _retire_authority(Kind.ROOT)
    # The suffix tells the roots of two installations apart in a reader's list.
    name = f"Heaterweb authority {secrets.token_hex(4).upper()}"
    key = certificates.new_key()
    made = certificates.make_root(certificates.subject(name), key, now - CLOCK_SKEW, now + ROOT_LIFE)
    return _store(Kind.ROOT, name, made, key)


def _signing_certificate(kind: Certificate.Kind, user: User | None, name: str, username: str = "") -> Certificate:
    now = timezone.now()
    authority = issuer()
    last_day = min(certificate.not_valid_after_utc for certificate in authority.chain())
    if last_day <= now:
        raise AuthorityError(_("The company's issuing certificate has expired. Ask an administrator to replace it."))
    subject = certificates.subject(name, username)
    held = _in_use(kind, user).filter(issuer=authority, expires_at__gte=min(now + RENEWAL_MARGIN, last_day)).first()
    address = revocation.list_address(authority)
    if held and held.parsed.subject == subject and certificates.list_address(held.parsed) == address:
        return held
    _retire(_in_use(kind, user))
    key = certificates.new_key()
    authority_key = vault.private_key(authority)
    made = certificates.make_signing_certificate(
        subject, key, now - CLOCK_SKEW, min(now + SIGNER_LIFE, last_day), authority.parsed, authority_key, address
    )
    return _store(kind, name, made, key, user=user, issuer=authority)


def _signer(certificate: Certificate) -> "Signer":
    from asn1crypto import keys
    from asn1crypto import x509 as asn1
    from pyhanko.sign.signers import SimpleSigner
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    own, *above = (asn1.Certificate.load(certificates.der(each)) for each in certificate.chain())
    registry = SimpleCertificateStore()  # type: ignore[no-untyped-call]
    registry.register_multiple(above)
    return SimpleSigner(own, keys.PrivateKeyInfo.load(vault.key_bytes(certificate)), registry)
