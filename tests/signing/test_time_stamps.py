"""Signing with an RFC 3161 service, which these tests start on loopback."""

import asyncio
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest
from asn1crypto import keys, tsp, x509
from pyhanko.sign.timestamps import DummyTimeStamper

from calcs.documents.signatures import inspect
from calcs.documents.signing import SigningError
from heaterweb.accounts import authority, certificates
from tests.accounts.support import url
from tests.signing import samples

STAMPED = datetime(2031, 2, 3, 4, 5, 6, tzinfo=UTC)


class Service(BaseHTTPRequestHandler):
    def do_POST(self):
        request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
        if self.server.fault == "down":
            self.send_error(503)
            return
        answer = asyncio.run(self.server.stamper.async_request_tsa_response(request)).dump()
        self.send_response(200)
        self.send_header("Content-Type", "application/timestamp-reply")
        self.end_headers()
        self.wfile.write(b"nonsense" if self.server.fault else answer)


@pytest.fixture
def service():
    key = samples.rsa_key()
    certificate = x509.Certificate.load(certificates.der(samples.certificate("Time", key, ca=False)))
    with HTTPServer(("127.0.0.1", 0), Service) as server:
        server.stamper = DummyTimeStamper(
            certificate, keys.PrivateKeyInfo.load(certificates.key_bytes(key)), fixed_dt=STAMPED
        )
        server.fault = None
        server.url = f"http://127.0.0.1:{server.server_port}/"
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_signatures_carry_the_services_time(admin_client, service, signers, tmp_path):
    assert authority.timestamper() is None
    admin_client.post(url("timestamp_service"), {"url": service.url})
    pdf = samples.signed(signers, timestamper=authority.timestamper())
    report = inspect(pdf, authority.trust())
    assert report.authentic
    assert [each.timestamped_at for each in report.signatures] == [STAMPED] * 3
    (tmp_path / "sheet.pdf").write_bytes(pdf)
    assert samples.run("pdfsig", "-nocert", tmp_path / "sheet.pdf").count("Signature is Valid") == 3

    head, _time, tail = pdf.rpartition(b"20310203".hex().encode())
    backdated = head + b"20210203".hex().encode() + tail
    assert [(each.code, each.field) for each in inspect(backdated, authority.trust()).problems] == [
        ("changed", "Approver")
    ]
    admin_client.post(url("timestamp_service"), {"url": ""})
    assert authority.timestamper() is None


@pytest.mark.parametrize("fault", ["down", "nonsense"])
def test_a_failing_service_is_not_saved_and_signs_nothing(admin_client, service, signers, fault):
    service.fault = fault
    assert "No valid time stamp" in admin_client.post(url("timestamp_service"), {"url": service.url}).text
    assert authority.timestamper() is None
    with pytest.raises(SigningError, match="time-stamp service"):
        samples.signed(signers, timestamper=authority.timestamper(service.url))


@pytest.mark.parametrize("address", ["time stamps", "http://", "http://["])
def test_what_is_not_an_address_is_refused(admin_client, address):
    assert "begins with http" in admin_client.post(url("timestamp_service"), {"url": address}).text
