import re
from io import BytesIO

import pytest
from django.urls import reverse
from pyhanko.pdf_utils.reader import PdfFileReader
from pypdf import PdfReader

from calcs.models import State
from calcs.workflow import audit
from tests.factories import PASSWORD, edit, make_draft


def digest_on(response):
    return re.search(r'name="digest" value="(\w+)"', response.text)[1]


def sign(client, user, route, revision, password=PASSWORD):
    client.force_login(user)
    url = reverse(f"calcs:{route}", args=[revision.pk])
    response = client.post(url, {"password": password, "digest": digest_on(client.get(url))})
    revision.refresh_from_db()
    return response


def test_three_people_issue_a_real_signed_pdf(client, team, draft):
    for user, route in ((team.engineer, "submit"), (team.checker, "check"), (team.approver, "approve")):
        assert sign(client, user, route, draft).status_code == 302
    response = client.get(reverse("calcs:revision_pdf", args=[draft.pk]))
    assert response["Content-Disposition"] == 'attachment; filename="J100-H-101-CAL-001_A.pdf"'
    signatures = PdfFileReader(BytesIO(response.content)).embedded_signatures
    assert [(each.field_name, each.signer_cert.subject.native["common_name"]) for each in signatures] == [
        ("Preparer", "Engineer"),
        ("Checker", "Checker"),
        ("Approver", "Approver"),
    ]
    assert audit.check(team.project).problems == []


def test_a_draft_prints_marked_as_not_checked(client, team, draft):
    client.force_login(team.viewer)
    pages = PdfReader(BytesIO(client.get(reverse("calcs:revision_pdf", args=[draft.pk])).content)).pages
    assert all("not checked" in page.extract_text().lower() for page in pages)


def test_a_wrong_password_signs_nothing(client, team, submitted):
    assert "This is not your password." in sign(client, team.checker, "check", submitted, "wrong").text
    assert submitted.state == State.SUBMITTED


def test_a_change_since_the_page_was_shown_signs_nothing(client, team, draft, no_pdfs):
    client.force_login(team.engineer)
    url = reverse("calcs:submit", args=[draft.pk])
    shown = digest_on(client.get(url, {"digest": draft.digest}))
    assert "has changed" not in client.get(url, {"digest": draft.digest}).text
    edit(draft, team.checker, elastic_pressure="7.77 MPa")
    for response in (client.get(url, {"digest": shown}), client.post(url, {"password": PASSWORD, "digest": shown})):
        assert "has changed since you saw it" in response.text
        assert "7.77" in response.text
    assert client.post(url, {"password": PASSWORD}).status_code == 200
    draft.refresh_from_db()
    assert draft.state == State.DRAFT


def test_the_page_says_why_a_sheet_cannot_be_submitted(client, team):
    client.force_login(team.engineer)
    page = client.get(reverse("calcs:submit", args=[make_draft(team, design_life="10000 h").pk])).text
    assert "needs a justification" in page
    assert 'name="password"' not in page


@pytest.mark.parametrize(("password", "state"), [("wrong", State.APPROVED), (PASSWORD, State.VOID)])
def test_voiding_asks_for_the_password(client, team, approved, password, state):
    client.force_login(team.approver)
    response = client.post(
        reverse("calcs:void", args=[approved.pk]), {"reason": "Bad data.", "password": password}, follow=True
    )
    approved.refresh_from_db()
    assert approved.state == state
    assert "Bad data." in response.text
