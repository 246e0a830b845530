import smtplib

import pytest
from django.core.mail.backends.locmem import EmailBackend

from calcs.models import State
from calcs.workflow import closing, control
from tests.factories import approve, check, submit


@pytest.fixture
def sent(settings, no_pdfs, mailoutbox, django_capture_on_commit_callbacks):
    """Does something, and gives the mail that it caused."""
    settings.EMAIL_ENABLED = True

    def after(action, *args):
        mailoutbox.clear()
        with django_capture_on_commit_callbacks(execute=True):
            action(*args)
        return {message.to[0].partition("@")[0]: message for message in mailoutbox}

    return after


def test_each_step_tells_those_who_act_next(team, draft, sent, settings):
    mail = sent(submit, team, draft)
    assert mail.keys() == {"checker", "approver"}
    assert mail["checker"].subject == "To check: J100-H-101-CAL-001 A"
    assert f"{settings.BASE_URL}/revisions/{draft.pk}/" in mail["checker"].body
    assert sent(check, team, draft).keys() == {"approver"}
    assert sent(approve, team, draft).keys() == {"engineer", "checker"}


def test_a_return_carries_the_reason_as_typed(team, draft, sent):
    control.set_document(team.engineer, draft, purpose="review", document_number="A&B\nC")
    mail = sent(closing.send_back, team.checker, submit(team, draft), "p < 7 & T > 400")
    assert mail["engineer"].subject == "Returned: A&B C A"
    assert "p < 7 & T > 400" in mail["engineer"].body


def test_nothing_is_sent_without_a_mail_server(team, draft, sent, settings):
    settings.EMAIL_ENABLED = False
    assert not sent(submit, team, draft)


@pytest.mark.parametrize("failing", ["open", "send_messages"])
def test_a_mail_failure_does_not_lose_the_step(team, draft, sent, monkeypatch, caplog, failing):
    def fail(*args):
        raise smtplib.SMTPServerDisconnected

    monkeypatch.setattr(EmailBackend, failing, fail)
    sent(submit, team, draft)
    draft.refresh_from_db()
    assert draft.state == State.SUBMITTED
    assert "e-mail about revision" in caplog.text
