import hashlib

import pytest

from calcs.models import Role, State
from calcs.workflow import Conflict, Refused, closing, projects, revising, signing
from tests.factories import approve, check, edit, issue, make_draft, submit

pytestmark = pytest.mark.usefixtures("no_pdfs")


def test_three_people_sign_in_turn(team, approved):
    assert approved.state == State.APPROVED
    assert [s.user for s in approved.signatures.all()] == [team.engineer, team.checker, team.approver]
    assert approved.pdf().endswith(b"Preparer: engineer\nChecker: checker\nApprover: approver\n")
    assert approved.signatures.last().sha256 == hashlib.sha256(approved.pdf()).hexdigest()
    actions = approved.events.order_by("sequence").values_list("action", flat=True)
    assert list(actions) == ["created", "submitted", "checked", "approved"]


def test_approval_cannot_skip_the_check(team, submitted):
    with pytest.raises(Refused, match="Submitted"):
        approve(team, submitted)


def test_each_step_needs_its_role(team, submitted):
    with pytest.raises(Refused, match="role"):
        check(team, submitted, team.add(Role.ENGINEER))
    check(team, submitted)
    with pytest.raises(Refused, match="role"):
        approve(team, submitted, team.add(Role.CHECKER))


def test_another_digest_is_refused(team, submitted):
    with pytest.raises(Conflict):
        signing.check(team.checker, submitted, digest="0" * 64)


def test_whoever_changed_an_input_neither_checks_nor_approves(team, draft):
    edit(draft, team.approver, elastic_pressure="7 MPa")
    edit(draft, team.engineer, elastic_pressure="6.2 MPa")
    submit(team, draft)
    with pytest.raises(Refused, match="someone else"):
        check(team, draft, team.approver)
    check(team, draft)
    with pytest.raises(Refused, match="someone else"):
        approve(team, draft)


def test_whoever_submitted_does_not_check(team, draft):
    submit(team, draft, team.checker)
    with pytest.raises(Refused, match="someone else"):
        check(team, draft)


@pytest.mark.parametrize("how", ["returned", "withdrawn", "copied", "discarded"])
def test_an_edit_is_remembered_by_the_draft_that_carries_it_on(team, draft, how):
    edit(draft, team.checker, elastic_pressure="7 MPa")
    submit(team, draft)
    if how == "copied":
        later = revising.copy(team.engineer, draft, team.coil, "Copy")
    elif how == "withdrawn":
        later = closing.withdraw(team.engineer, draft)
    else:
        later = closing.send_back(team.approver, draft, "Wrong alloy.")
    if how == "discarded":
        revising.discard(team.engineer, later, version=1)
        later = revising.revise(team.engineer, draft)
    with pytest.raises(Refused, match="someone else"):
        check(team, submit(team, later))


def test_one_person_checks_and_approves_only_where_the_project_allows_it(team, submitted):
    check(team, submitted, team.approver)
    with pytest.raises(Refused, match="You checked"):
        approve(team, submitted)
    projects.change_project(team.engineer, team.project, checker_may_approve=True)
    assert approve(team, submitted).state == State.APPROVED


def test_holds_block_approval_where_the_project_says_so(team):
    draft = make_draft(team, annotations={"elastic_pressure": {"hold": True}})
    with pytest.raises(Refused, match="on hold"):
        issue(team, draft)
    projects.change_project(team.engineer, team.project, holds_block_approval=False)
    assert approve(team, draft).holds == ["elastic_pressure"]
