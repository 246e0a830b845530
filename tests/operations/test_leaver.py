import pytest
from django.test import Client
from django.urls import reverse

from calcs.workflow import Refused, audit, verifying
from heaterweb.accounts import administration
from tests import factories


def test_a_leaver_is_out_at_once_and_what_they_signed_stands(db):
    team, client = factories.make_team(), Client()
    checked = factories.check(team, factories.submit(team, factories.make_draft(team)))
    with factories.without_pdfs():
        waiting = factories.submit(team, factories.make_draft(team, name="Second"))
    client.force_login(team.checker)
    administration.deactivate(team.checker)

    assert client.get(checked.get_absolute_url()).url.startswith(reverse("accounts:login"))
    with pytest.raises(Refused):
        factories.check(team, waiting)
    report = verifying.verify(factories.approve(team, checked).pdf())
    assert report.holds
    assert len(report.inspection.signatures) == 3
    assert audit.check(team.project).problems == []
