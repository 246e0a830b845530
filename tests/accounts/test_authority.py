from datetime import timedelta
from unittest import mock

import pytest
from cryptography import x509
from django.utils import timezone

from heaterweb.accounts import authority, vault
from heaterweb.accounts.models import Certificate
from tests.accounts.support import at_once


def certificate_of(user):
    return x509.load_der_x509_certificate(authority.signer_for(user).signing_cert.dump())


def after(time):
    return mock.patch("django.utils.timezone.now", return_value=timezone.now() + time)


def test_a_certificate_is_issued_once_under_the_root(engineer):
    certificate = certificate_of(engineer)
    certificate.verify_directly_issued_by(authority.root_certificate())
    assert certificate.subject.rfc4514_string() == "CN=Engineer,UID=engineer"
    assert certificate.public_key().curve.name == "secp256r1"
    assert certificate.extensions.get_extension_for_class(x509.KeyUsage).value.content_commitment
    assert not certificate.extensions.get_extension_for_class(x509.BasicConstraints).value.ca
    assert certificate_of(engineer) == certificate


def test_it_renews_near_expiry(engineer):
    first = certificate_of(engineer)
    with after(timedelta(days=3 * 365)):
        assert certificate_of(engineer) == first
    with after(timedelta(days=4 * 365 + 1)):
        assert certificate_of(engineer).not_valid_after_utc > first.not_valid_after_utc
    assert [bool(each.encrypted_key) for each in engineer.certificates.all()] == [True, False]
    assert list(authority.trust().signers.values()) == [None, None]


def test_it_renews_after_a_change_of_name_however_long(engineer):
    certificate_of(engineer)
    engineer.name = "工程师" * 50
    engineer.save()
    assert authority.signer_for(engineer).signing_cert.subject.native["name"] == engineer.name


def test_the_root_renews_before_it_would_cut_a_certificate_short(engineer):
    root = authority.root_certificate()
    with after(authority.ROOT_LIFE - timedelta(days=400)):
        assert certificate_of(engineer).not_valid_after_utc > root.not_valid_after_utc
    assert len(authority.trust().authorities) == 2


def test_keys_are_encrypted_and_bound_to_their_certificates(engineer):
    secret_number = authority.signer_for(engineer).signing_key["private_key"].parsed["private_key"].contents
    assert not any(secret_number in bytes(each.encrypted_key) for each in Certificate.objects.all())
    engineer.certificates.update(encrypted_key=authority.issuer().encrypted_key)
    with pytest.raises(authority.AuthorityError, match="cannot be opened"):
        authority.signer_for(engineer)


def test_another_secret_opens_nothing(engineer, settings, tmp_path):
    authority.signer_for(engineer)
    assert vault.secret_fits()
    settings.SECRET_FILE = tmp_path / "secret"
    with pytest.raises(authority.AuthorityError, match="secret"):
        authority.signer_for(engineer)
    assert not vault.secret_fits()


def test_first_uses_at_once_share_one_root_and_one_certificate(transactional_db, engineer):
    made = at_once(*[lambda: certificate_of(engineer)] * 4, authority.installation_signer)
    assert len(set(made[:4])) == 1
    assert sorted(Certificate.objects.values_list("kind", flat=True)) == ["installation", "root", "user"]
