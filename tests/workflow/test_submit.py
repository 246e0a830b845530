import pytest

from calcs.models import State, Submission, calculation
from calcs.workflow import Conflict, Refused, printing, projects, signing
from tests.factories import edit, make_draft, seen, submit

pytestmark = pytest.mark.usefixtures("no_pdfs")


def test_submission_freezes_the_sheet_and_the_title_block(team, draft, monkeypatch):
    sheet = draft.sheet()
    revision = submit(team, draft)
    projects.change_project(team.engineer, team.project, name="Renamed", job_number="J200")
    monkeypatch.setattr(calculation.sheets, "calculate", None)
    revision.refresh_from_db()
    assert revision.state == State.SUBMITTED
    assert revision.sheet().to_text() == sheet.to_text()
    assert revision.title()["project"] == "Crude unit revamp"
    assert revision.case.document_number == "J100-H-101-CAL-001"


def test_the_digest_of_a_saved_draft_is_the_one_to_sign(team, draft):
    saved = edit(draft, team.engineer, elastic_pressure="7 MPa", name="Other")
    assert signing.submit(team.engineer, saved, digest=saved.digest).digest == saved.digest


def test_an_error_blocks_submission(team):
    with pytest.raises(Refused, match=r"(?i)pressure"):
        submit(team, make_draft(team, elastic_pressure="-1 MPa"))


def test_a_deviation_needs_a_justification(team):
    draft = make_draft(team, design_life="10000 h")
    with pytest.raises(Refused, match="justification"):
        submit(team, draft)
    edit(draft, team.engineer, annotations={"life-out-of-range": {"justification": "Temporary coil."}})
    assert submit(team, draft).verdict == "deviation"


CHANGES = {
    "inputs": lambda team, draft: edit(draft, team.checker, elastic_pressure="7 MPa"),
    "title block": lambda team, draft: projects.change_project(team.engineer, team.project, plant="Unit 2"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_since_the_signer_looked_is_refused(team, draft, change):
    digest = seen(draft)
    CHANGES[change](team, draft)
    with pytest.raises(Conflict):
        signing.submit(team.engineer, draft, digest=digest)


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_while_the_pdf_is_rendered_is_refused(team, draft, change, monkeypatch):
    def render(*args):
        CHANGES[change](team, draft)
        return b"%PDF", "[]"

    with monkeypatch.context() as patch, pytest.raises(Conflict):  # noqa: PT012
        patch.setattr(printing, "render_for_signing", render)
        submit(team, draft)
    assert not Submission.objects.exists()
