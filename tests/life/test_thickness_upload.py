"""Thickness tables in the records: uploading, answering, correcting and verifying."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calcs.forms.editor.fields import fields_of
from calcs.forms.editor.state import case_of, state_of
from calcs.models import Revision
from calcs.sheets import read_case
from calcs.workflow import Refused, drafts, thickness, verifying
from calcs.workflow.uploads import remove_file
from tests import factories
from tests.forms.visitor import visit
from tests.life.cases import A2
from tests.life.plant import export, life_draft, noisy

WRONG, RIGHT = (f"Tube,Date,Wall [mm]\n1,2018-01-01,6.2\n1,2019-01-03,{wall}\n" for wall in (3.9, 5.9))


@pytest.fixture
def draft(team, client):
    client.force_login(team.engineer)
    return life_draft(team, thickness_readings=None)


def post(client, draft, data):
    return client.post(reverse("calcs:history_files", args=[draft.pk]), data, follow=True)


def upload(client, draft, text, name="walls.csv"):
    return post(client, draft, {"upload": "inspections", "inspections": SimpleUploadedFile(name, text.encode())})


def answer(client, page, data):
    return client.post(page.redirect_chain[-1][0], data, follow=True)


def standing(draft):
    """The names of its tables, and its wall today."""
    sheet = Revision.objects.get(pk=draft.pk).sheet()
    return [file["name"] for file in sheet.case.values.get("thickness_file", ())], sheet.number("thickness")


def test_a_corrected_table_of_the_same_name_replaces_the_wrong_one(client, draft):
    upload(client, draft, WRONG)
    assert standing(draft) == (["walls.csv"], 3.9)
    assert "replaces “walls.csv”" in upload(client, draft, RIGHT).text
    upload(client, draft, RIGHT)
    assert standing(draft) == (["walls.csv"], 5.9)


@pytest.mark.parametrize(
    ("keep", "expected"), [(False, (["rev B.csv"], 5.9)), (True, (["walls.csv", "rev B.csv"], 3.9))]
)
def test_a_table_that_may_be_a_correction_is_asked_about(client, draft, keep, expected):
    upload(client, draft, WRONG)
    page = upload(client, draft, RIGHT, "rev B.csv")
    assert "Is this a correction" in page.text
    assert "Is this a correction" in answer(client, page, {}).text
    assert standing(draft) == (["walls.csv"], 3.9)
    answer(client, page, {"replaces": "keep" if keep else page.context["rivals"][0]["sha256"]})
    assert standing(draft) == expected


def test_the_next_campaign_is_added_and_never_replaces_the_last_unasked(client, draft):
    upload(client, draft, "Tube,Date,Wall [mm]\n1,2018-01-01,6.2\n", "2018.csv")
    upload(client, draft, RIGHT)
    assert standing(draft)[0] == ["2018.csv", "walls.csv"]
    page = upload(client, draft, "Tube,Date,Wall [mm]\n1,2017-01-01,6.4\n")
    answer(client, page, {"replaces": "keep"})
    assert standing(draft) == (["2018.csv", "walls.csv", "walls (2).csv"], 5.9)
    client.post(reverse("calcs:remove_thickness_table", args=[draft.pk]), {"name": "walls (2).csv"})
    assert standing(draft)[0] == ["2018.csv", "walls.csv"]


def test_questions_are_answered_on_the_preview_and_the_answers_are_kept(client, draft):
    table = "Tube,2018 [mm],2019 [mm],Min wall [mm]\n1,6.2,5.9,3\n"
    page = upload(client, draft, table)
    assert "Is this a measured wall" in page.text
    assert 'name="option:dates"' in page.text
    assert "Answer with the option" not in page.text
    answer(client, page, {"columns:D1": "skip", "option:dates": "2018-01-01, 2019-01-03"})
    assert "The user chose so" in upload(client, draft, table).text
    assert standing(draft) == (["walls.csv"], 5.9)


def test_a_file_that_is_no_table_is_refused_at_its_field(client, draft):
    assert upload(client, draft, "\n").context["inspections_form"].errors["inspections"]


def test_no_upload_wipes_typed_periods(client, team, draft):
    typed = drafts.create_case(team.engineer, team.coil, read_case({**A2, "name": "Typed"}))
    periods = typed.read_inputs().values["history"]
    upload(client, typed, RIGHT)
    client.post(reverse("calcs:remove_history_file", args=[typed.pk]), {"sha256": "none"})
    typed.refresh_from_db()
    assert (typed.read_inputs().values["history"], typed.verdict != "error") == (periods, True)
    post(client, typed, {"export": SimpleUploadedFile("plant.csv", export(noisy(48)))})
    typed.refresh_from_db()
    assert typed.read_inputs().gives("history_file")
    back = state_of(typed.read_inputs(), typed.unused) | {"either:past": "history"}
    assert case_of(fields_of("life"), back, ".").values["history"] == periods


def test_an_issued_sheet_carries_its_readings_and_takes_no_more(team, draft):
    issued = factories.issue(team, thickness.add_table(team.engineer, draft, "walls.csv", RIGHT.encode()))
    with pytest.raises(Refused, match="no longer"):
        thickness.add_table(team.engineer, issued, "walls.csv", WRONG.encode())
    assert verifying.verify(issued.pdf()).holds


def test_a_page_left_open_does_not_bring_back_a_removed_table_unasked(client, team, draft):
    page = visit(team.checker, upload(client, draft, WRONG).redirect_chain[-1][0])
    page = page.press("Read it again with these changes")
    assert "Someone else" not in page.text
    remove_file(team.engineer, draft, "thickness_file", name="walls.csv")
    asked = page.press("Read it again with these changes")
    assert "Someone else has changed how this file is read, or removed it" in asked.text
    assert not list(thickness.tables_of(Revision.objects.get(pk=draft.pk)))
    asked.press("Read the file")
    assert standing(draft)[1] == 3.9
