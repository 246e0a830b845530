from datetime import timedelta
from functools import cache
from io import BytesIO
from unittest import mock

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    NoEncryption,
    PrivateFormat,
    pkcs12,
)
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from pyhanko.keys import load_certs_from_pemder_data
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from calcs.documents.signatures import inspect
from heaterweb.accounts import authority
from heaterweb.accounts.models import Certificate
from tests.accounts.support import url
from tests.signing import samples

LOCK = BestAvailableEncryption(b"open sesame")


@cache
def company(root_path_length=None, **options):
    root_key, key = ec.generate_private_key(ec.SECP384R1()), samples.rsa_key()
    root = samples.certificate("Company root", root_key, path_length=root_path_length)
    return key, samples.certificate("Company issuing", key, root, root_key, **options), root


def pem(*things, lock=None):
    return b"".join(
        each.public_bytes(Encoding.PEM)
        if isinstance(each, x509.Certificate)
        else each.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, lock or NoEncryption())
        for each in things
    )


def upload(client, *contents, passphrase=""):
    files = [SimpleUploadedFile(f"file{number}", content) for number, content in enumerate(contents)]
    response = client.post(url("issuer"), {"uploads": files, "passphrase": passphrase})
    return "" if response.status_code == 302 else response.context["form"].errors["uploads"][0]


def test_sheets_chain_to_the_company_and_earlier_ones_stand(admin_client, client, users, sheet):
    own_root = client.get(url("root_certificate")).content
    key, issuing, root = company()
    assert upload(admin_client, pem(root, key, issuing)) == ""
    downloaded = client.get(url("root_certificate")).content
    assert downloaded == pem(root)
    later = samples.signed([authority.signer_for(user) for user in users])
    for pdf, anchor in ((sheet, own_root), (later, downloaded)):
        context = ValidationContext(trust_roots=load_certs_from_pemder_data(anchor))
        signatures = PdfFileReader(BytesIO(pdf)).embedded_signatures
        assert [validate_pdf_signature(each, context).bottom_line for each in signatures] == [True] * 3

    earlier = admin_client.get(url("trust")).context["roots"][1]["fingerprint"]
    assert client.get(url("root_certificate"), {"sha256": earlier}).content == own_root
    assert client.get(url("root_certificate"), {"sha256": "00"}).status_code == 404
    admin_client.post(url("issuer_remove"))
    assert client.get(url("root_certificate")).content == own_root
    assert not Certificate.objects.get(kind="company").encrypted_key
    assert inspect(sheet, authority.trust()).authentic
    assert inspect(later, authority.trust()).authentic


def test_the_usual_forms_of_file_are_read(admin_client):
    key, issuing, root = company()
    text = pem(issuing, root, key).decode()
    for contents in [
        [pkcs12.serialize_key_and_certificates(b"issuing", key, issuing, [root], LOCK)],
        [pem(key, lock=LOCK), issuing.public_bytes(Encoding.DER), pem(root)],
        [key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, LOCK), pem(root, issuing)],
        [text.replace("\n", "\r\n").encode("utf-8-sig")],
        [text.encode("utf-16")],
    ]:
        assert upload(admin_client, *contents, passphrase="open sesame") == ""
        assert authority.issuer().chain() == [issuing, root]


def test_what_cannot_issue_is_refused_with_the_reason(admin_client):
    key, issuing, root = company()
    for contents, message in [
        ([], "required"),
        ([b"not a certificate"], "file0 is not a PEM"),
        ([b"0" * 300_000], "larger than 256 kB"),
        ([pem(issuing, root), pem(key, lock=LOCK)], "file1 is not a PEM"),
        ([pem(issuing, root)], "exactly one private key"),
        ([pem(key, root)], "belongs to the private key"),
        ([pem(key, issuing)], "“Company root” is missing"),
        ([pem(ed25519.Ed25519PrivateKey.generate(), issuing, root)], "must be RSA"),
        ([pem(*company(ca=False))], "not allowed to issue"),
        ([pem(*company(root_path_length=0))], "no further authority"),
        ([pem(*company(days=-1))], "has expired"),
    ]:
        assert message in upload(admin_client, *contents)
    assert authority.issuer().kind == "root"


def test_an_issuer_near_its_end_warns_and_then_stops_signing(admin_client, users):
    upload(admin_client, pem(*company(days=30)))
    first = authority.signer_for(users[0]).signing_cert
    assert first.not_valid_after == authority.issuer().expires_at
    assert authority.signer_for(users[0]).signing_cert.dump() == first.dump()
    assert "nobody can sign" in admin_client.get(url("trust")).text
    later = mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=31))
    with later, pytest.raises(authority.AuthorityError, match="has expired"):
        authority.signer_for(users[0])
