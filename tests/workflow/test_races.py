"""Steps that overlap, on connections of their own, and steps that fail half-way."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from calcs.models import AuditEvent, Revision, Role, Signature, State, Submission
from calcs.workflow import Refused, audit, closing, comments, drafts, printing, revising, trail
from tests.factories import approve, check, make_case, make_draft, submit


def together(*actions):
    """The outcome of each action, all run at once."""

    def run(action):
        try:
            return action()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))


@pytest.fixture
def while_signing(monkeypatch, no_pdfs):
    """Has something happen after a signature is made, and before it is stored."""

    def arrange(happening):
        sign = printing.add_signature

        def add_signature(*args):
            pdf = sign(*args)
            happening()
            return pdf

        monkeypatch.setattr(printing, "add_signature", add_signature)

    yield arrange
    monkeypatch.undo()


def everything():
    return [list(model.objects.order_by("pk").values()) for model in (Revision, Submission, Signature, AuditEvent)]


@pytest.mark.django_db(transaction=True)
def test_two_approvals_at_once_give_one(team, checked, while_signing):
    second, both_signed = team.add(Role.APPROVER), threading.Barrier(2, timeout=30)

    def outside_a_transaction():
        assert not connection.in_atomic_block
        both_signed.wait()

    while_signing(outside_a_transaction)
    outcomes = together(lambda: approve(team, checked), lambda: approve(team, checked, second))
    assert sorted(type(outcome).__name__ for outcome in outcomes) == ["Refused", "Revision"]
    assert checked.signatures.filter(capacity="Approver").count() == 1
    assert checked.events.filter(action="approved").count() == 1
    assert audit.check(team.project).problems == []


@pytest.mark.django_db(transaction=True)
def test_writers_at_once_lose_nothing_and_keep_one_chain(team, draft):
    def save(pressure):
        return lambda: drafts.save_draft(team.engineer, draft, make_case(elastic_pressure=pressure), version=1)

    outcomes = together(save("7 MPa"), save("8 MPa"), *[lambda: make_draft(team)] * 3)
    assert sorted(type(outcome).__name__ for outcome in outcomes[:2]) == ["Conflict", "Revision"]
    assert sorted(outcome.case.serial for outcome in outcomes[2:]) == [2, 3, 4]
    assert audit.check(team.project).problems == []


@pytest.mark.django_db(transaction=True)
def test_approving_a_revision_that_was_withdrawn_meanwhile_fails(team, checked, while_signing):
    while_signing(lambda: together(lambda: closing.withdraw(team.engineer, checked)))
    with pytest.raises(Refused, match="Withdrawn"):
        approve(team, checked)
    checked.refresh_from_db()
    assert (checked.state, checked.signatures.count()) == (State.WITHDRAWN, 2)


def test_a_comment_made_meanwhile_stops_the_approval(team, checked, while_signing):
    while_signing(lambda: comments.add(team.checker, checked, "Wait."))
    with pytest.raises(Refused, match="comment is open"):
        approve(team, checked)


def test_a_failure_while_signing_changes_nothing(team, draft, while_signing):
    before = everything()
    while_signing(lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        submit(team, draft)
    assert everything() == before


def test_a_failure_while_storing_an_approval_supersedes_nothing(team, approved, monkeypatch):
    second = check(team, submit(team, revising.revise(team.engineer, approved)))
    before, record = everything(), trail.record

    def fail_at_the_last_write(user, action, subject, **details):
        if action == "approved":
            raise OSError
        record(user, action, subject, **details)

    monkeypatch.setattr(trail, "record", fail_at_the_last_write)
    with pytest.raises(OSError):  # noqa: PT011
        approve(team, second)
    assert everything() == before
