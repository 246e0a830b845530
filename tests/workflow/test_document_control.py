from datetime import timedelta
from io import BytesIO
from unittest import mock

import pytest
from django.utils import timezone
from PIL import Image

from calcs.workflow import Refused, control, equipment, numbering, printing, projects, revising
from tests.factories import approve, make_draft, submit


def number(revision):
    revision.case.refresh_from_db()
    return revision.case.document_number


def image(kind="PNG", size=(40, 20), mode="RGB", colour="red"):
    output = BytesIO()
    Image.new(mode, size, colour).save(output, kind)
    return output.getvalue()


@pytest.mark.parametrize(
    ("issued", "purpose", "scheme", "label"),
    [
        ([], "review", "mixed", "A"),
        (["A", "B"], "review", "mixed", "C"),
        (["A", "B"], "purchase", "mixed", "0"),
        (["A", "0"], "review", "mixed", "1"),
        (["A"], "construction", "letters", "B"),
        ([], "review", "numbers", "0"),
        (["X"] * 25, "review", "mixed", "Z"),
        (["X"] * 26, "review", "mixed", "AA"),
    ],
)
def test_labels(issued, purpose, scheme, label):
    assert numbering.label_after(issued, purpose, scheme) == label


def test_numbers_follow_the_pattern_until_submission(team, submitted):
    second = make_draft(team)
    projects.change_project(team.engineer, team.project, number_pattern="{job}/{heater}/{coil}/{nn}", job_number="")
    equipment.rename_coil(team.engineer, team.coil, "Upper radiant")
    assert (number(submitted), number(second)) == ("J100-H-101-CAL-001", "H-101/Upper-radiant/02")


@pytest.mark.parametrize("pattern", ["{job}", "{job.name}-{nnn}", "{nnn", "{0}{n}"])
def test_a_bad_pattern_is_refused(team, pattern):
    with pytest.raises(Refused, match="serial number"):
        projects.change_project(team.engineer, team.project, number_pattern=pattern)


def test_no_two_cases_share_a_number(team, draft):
    control.set_document(team.engineer, draft, purpose="review", document_number="J100-H-101-CAL-002")
    second = make_draft(team)
    assert number(second) == "J100-H-101-CAL-002-2"
    with pytest.raises(Refused, match="Another case"):
        control.set_document(team.engineer, second, purpose="review", document_number="j100-h-101-cal-002")
    control.set_document(team.engineer, draft, purpose="review", document_number="")
    assert number(draft) == "J100-H-101-CAL-001"


def test_an_approved_document_keeps_its_number(team, approved):
    with pytest.raises(Refused, match="keeps its number"):
        control.set_document(
            team.engineer, revising.revise(team.engineer, approved), purpose="review", document_number="X"
        )


def test_a_logo_is_redrawn_as_a_small_opaque_png():
    logo = Image.open(BytesIO(control.read_logo(image(size=(1800, 300), mode="RGBA", colour=(0, 0, 0, 0)) + b"tail")))
    assert (logo.format, logo.size, logo.getpixel((0, 0))) == ("PNG", (900, 150), (255, 255, 255))


def test_a_16_bit_logo_keeps_its_grey():
    assert Image.open(BytesIO(control.read_logo(image(mode="I;16", colour=128 * 256)))).getpixel((0, 0)) == (128,) * 3


@pytest.mark.parametrize(
    ("upload", "message"),
    [
        (lambda: b"", "not a readable"),
        (lambda: b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a readable"),
        (lambda: image("GIF"), "not a readable"),
        (lambda: image("JPEG")[:-10], "incomplete"),
        (lambda: image("PNG")[:-20], "incomplete"),
        (lambda: image(size=(6000, 6000), mode="1", colour=0), "million pixels"),
        (lambda: bytes(control.LOGO_BYTES + 1), "larger than 5 MB"),
    ],
)
def test_a_bad_logo_is_refused(upload, message):
    with pytest.raises(Refused, match=message):
        control.read_logo(upload())


def test_a_submitted_revision_keeps_its_logo(team, draft, no_pdfs):
    control.set_logo(team.engineer, team.project, image("JPEG"))
    revision = submit(team, draft)
    control.set_logo(team.engineer, team.project, None)
    assert printing.title_block(revision).logo.startswith(b"\x89PNG")
    assert not printing.title_block(make_draft(team)).logo


def test_a_past_revision_keeps_the_date_that_its_own_pdf_bears(team, checked):
    submitted_on = checked.signatures.first().at.date().isoformat()
    with mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=9)):
        first = approve(team, checked)
    assert revising.revise(team.engineer, first).title()["history"][0]["date"] == submitted_on


def test_a_case_cannot_take_a_dossiers_number(team, draft):
    team.project.dossiers.create(serial=1, document_number="DOS-1", requested_by=team.engineer)
    with pytest.raises(Refused, match="Another document"):
        control.set_document(team.engineer, draft, purpose="review", document_number="dos-1")
