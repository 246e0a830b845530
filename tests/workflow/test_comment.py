import pytest

from calcs.models import Role, State
from calcs.workflow import Refused, closing, comments, revising
from tests.factories import approve, check, edit, make_draft, submit


def test_an_open_comment_follows_the_case_and_blocks_approval(team, submitted):
    comment = comments.add(team.checker, submitted, "Which data sheet?", line="elastic_pressure")
    assert "pressure" in comment.line_label.lower()
    draft = closing.send_back(team.checker, submitted, "See the comment.")
    comments.reply(team.engineer, comment, "Revision 3.")
    check(team, submit(team, draft))
    with pytest.raises(Refused, match="1 comment is open"):
        approve(team, draft)
    comments.set_closed(team.checker, comment, True)
    assert approve(team, draft).state == State.APPROVED


def test_only_the_commenter_or_another_checker_closes(team, draft, no_pdfs):
    colleague, writing_checker = team.add(Role.ENGINEER), team.add(Role.CHECKER)
    edit(draft, writing_checker, elastic_pressure="7 MPa")
    comment = comments.add(colleague, submit(team, draft), "Too thin?")
    for user in (team.engineer, writing_checker, team.viewer, team.outsider):
        with pytest.raises(Refused):
            comments.set_closed(user, comment, True)
    assert comments.set_closed(colleague, comment, True).closed_by == colleague
    assert comments.set_closed(team.checker, comment, False).is_open
    assert comments.set_closed(team.checker, comment, True).closed_by == team.checker


def test_a_comment_needs_text_and_a_line_of_the_sheet(team, draft):
    with pytest.raises(Refused, match="Comment"):
        comments.add(team.checker, draft, "  ")
    with pytest.raises(Refused, match="no such line"):
        comments.add(team.checker, draft, "Why?", line="nothing")


def test_discarding_does_not_get_rid_of_a_comment(team, draft):
    comments.add(team.checker, draft, "Why?")
    with pytest.raises(Refused, match="has comments"):
        revising.discard(team.engineer, draft, version=1)


def test_a_preparer_cannot_close_a_comment_by_discarding_the_returned_draft(team, no_pdfs):
    writer = team.add(Role.CHECKER)
    first = submit(team, make_draft(team, user=writer), writer)
    comment = comments.add(team.checker, first, "Too thin.")
    revising.discard(writer, closing.send_back(team.checker, first, "See the comment."), version=1)
    with pytest.raises(Refused, match="Only the commenter"):
        comments.set_closed(writer, comment, True)


def test_whoever_wrote_an_earlier_revision_may_close_a_comment_on_a_later_one(team, no_pdfs):
    writer = team.add(Role.CHECKER)
    first = approve(team, check(team, submit(team, make_draft(team, user=writer), writer)))
    on_own = comments.add(team.checker, first, "Found after issue.")
    on_later = comments.add(team.checker, revising.revise(team.engineer, first), "Why?")
    with pytest.raises(Refused, match="Only the commenter"):
        comments.set_closed(writer, on_own, True)
    assert comments.set_closed(writer, on_later, True).closed_by == writer
