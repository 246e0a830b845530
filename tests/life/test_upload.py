"""Plant history in the records: uploading, keeping, copying, exporting and verifying."""

import io
from datetime import datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction
from django.urls import reverse
from openpyxl import load_workbook

import heaterweb
from calcs import triggers
from calcs.exchange.life.reading import Source
from calcs.models import Revision, Role
from calcs.models.files import StoredFile
from calcs.sheets import read_case
from calcs.sheets.life.plant import cache
from calcs.workflow import Refused, drafts, life, projects, revising, verifying
from calcs.workflow.export import export_all
from tests import factories
from tests.calculation.cases import message, values
from tests.life.plant import HEAD, PLANT, START, damage_of, export, life_draft, noisy


@pytest.fixture
def draft(team, client):
    client.force_login(team.engineer)
    return drafts.create_case(team.engineer, team.coil, read_case(PLANT))


def url(route, revision, *more):
    return reverse(f"calcs:{route}", args=[revision.pk, *more])


def upload(client, draft, content, name="plant.csv"):
    return client.post(url("history_files", draft), {"export": SimpleUploadedFile(name, content)}, follow=True)


def damage(revision):
    return values(Revision.objects.get(pk=revision.pk).sheet()).get("damage.minimum")


def files(revision):
    return life.files_of(Revision.objects.get(pk=revision.pk))


def test_an_upload_is_read_kept_and_given_back(client, draft):
    page = upload(client, draft, export(noisy(), HEAD.replace("temperature", "<b>TI-1")), "a<i>.csv")
    assert damage(draft) == pytest.approx(damage_of(noisy()))
    assert ("<b>TI" not in page.text, "&lt;b&gt;TI-1" in page.text, "a&lt;i&gt;.csv" in page.text) == (True,) * 3
    assert client.get(url("history_file", draft, files(draft)[0]["sha256"])).content.endswith(export(noisy())[-999:])


def test_a_file_with_two_readings_waits_for_a_choice(client, draft):
    page = upload(client, draft, export(noisy(100), "time,pressure,T [degC]", "%d/%m/%Y %H:%M"))
    address = page.redirect_chain[-1][0]
    assert ("has no unit" in page.text, files(draft)) == (True, [])
    assert "more than one order" in client.post(address, {"units:pressure": "MPa"}).text
    page = client.post(address, {"units:pressure": "MPa", "option:date_order": "day-first"}, follow=True)
    assert 'name="units:pressure" value="MPa"' in page.text
    assert (
        "The user set the unit of the column “pressure” to MPa."
        in client.get(draft.get_absolute_url(), follow=True).text
    )
    assert (files(draft)[0]["name"], damage(draft)) == ("plant.csv", pytest.approx(damage_of(noisy(100))))


@pytest.mark.parametrize("said", [{"columns:Flue [degC]": "skip"}, {"skip_columns": ["Flue"]}])
def test_a_column_that_is_left_out_stays_out_of_the_next_file(client, draft, said):
    rows, head = [[*row, 800] for row in noisy()], f"{HEAD},Flue [degC]"
    upload(client, draft, export(rows[:600], head))
    client.post(url("read_history_file", draft, files(draft)[0]["sha256"]), said)
    upload(client, draft, export(rows[500:], head))
    assert (len(files(draft)), damage(draft)) == (2, pytest.approx(damage_of(noisy())))
    client.post(url("remove_history_file", draft), {"sha256": files(draft)[1]["sha256"]})
    assert damage(draft) == pytest.approx(damage_of(noisy()[:600]))


@pytest.mark.parametrize("content", [b"", b"\0\1\2" * 50 + b"\0\0" * 50, b"PK\x03\x04 broken", b"a,b\n1,2"])
def test_what_is_no_export_is_refused_and_not_kept(client, draft, content):
    assert upload(client, draft, content).context["export_form"].errors["export"]
    assert (files(draft), StoredFile.objects.count()) == ([], 0)


def test_the_page_says_when_the_readings_end_long_ago(client, draft):
    upload(client, draft, export(noisy(48)))
    assert "The history ends on 2019-01-03" in client.get(url("history_files", draft)).text
    upload(client, draft, export([[(datetime.now() - START).days * 24 + hour, 4, 650] for hour in range(3)]), "now.csv")
    assert "The history ends on" not in client.get(url("history_files", draft)).text


def test_later_readings_go_into_a_new_revision_and_each_keeps_its_files(client, team, draft, no_pdfs):
    upload(client, draft, export(noisy()[:601]), "2019a.csv")
    first = factories.issue(team, Revision.objects.get(pk=draft.pk))
    assert "can no longer be changed" in upload(client, first, export(noisy()[400:])).text
    second = revising.revise(team.engineer, first)
    upload(client, second, export(noisy()[400:]), "2019b.csv")
    assert [[file["name"] for file in files(one)] for one in (first, second)] == [
        ["2019a.csv"],
        ["2019a.csv", "2019b.csv"],
    ]
    assert [damage(first), damage(second)] == pytest.approx([damage_of(noisy()[:601]), damage_of(noisy())])
    assert client.get(url("history_file", first, files(second)[1]["sha256"])).status_code == 404


def test_whoever_uploads_cannot_check(team, draft):
    life.add_export(team.checker, draft, "plant.csv", Source.of(export(noisy(48))), {})
    assert team.checker in draft.editors.all()
    with pytest.raises(Refused):
        life.add_export(team.viewer, draft, "plant.csv", Source.of(export(noisy(49))), {})
    assert StoredFile.objects.count() == 2


def test_a_file_is_private_to_its_project_until_a_copy_carries_it(client, team):
    source, other = life_draft(team), factories.make_team("Other")
    borrowed = drafts.create_case(other.engineer, other.coil, source.read_inputs())
    assert "is missing" in message(borrowed.sheet(), "invalid-input")
    client.force_login(other.engineer)
    for route in ("history_file", "read_history_file"):
        assert client.get(url(route, borrowed, files(source)[0]["sha256"])).status_code == 404
    projects.set_member(team.engineer, team.project, other.engineer, Role.VIEWER)
    copy = revising.copy(other.engineer, source, other.coil, "Copy")
    cache.forget()
    assert damage(copy) == pytest.approx(damage_of(noisy(48)))
    assert client.get(url("history_file", copy, files(source)[0]["sha256"])).content == export(noisy(48))


def test_stored_files_are_frozen_and_a_damaged_one_counts_as_missing(team, caplog):
    draft = life_draft(team)
    for change in (lambda rows: rows.update(packed=b""), lambda rows: rows.delete()):
        with pytest.raises(IntegrityError), transaction.atomic():
            change(StoredFile.objects.all())
    with triggers.lifted():
        StoredFile.objects.update(packed=b"damaged")
    cache.forget()
    assert "is missing" in message(draft.sheet(), "invalid-input")
    assert "is damaged" in caplog.text


def test_an_export_of_the_installation_can_be_calculated(client, team, draft, tmp_path):
    upload(client, draft, export(noisy()[:601]), "CON.csv")
    upload(client, draft, export(noisy()[400:]), "CON.csv")
    export_all(tmp_path)
    (case_file,) = tmp_path.rglob("*CAL*.json")
    cache.forget()
    assert values(heaterweb.calculate(case_file)._sheet)["damage.minimum"] == pytest.approx(damage_of(noisy()))


def test_the_full_log_of_an_issued_sheet(client, team, no_pdfs):
    rows = [[hour, p, "Bad" if hour % 20 == 5 else t] for hour, p, t in noisy()]
    issued = factories.issue(team, life_draft(team, export(rows, HEAD.replace("temperature", "=TI-1"))))
    client.force_login(team.viewer)
    cache.forget()
    head, *log = load_workbook(io.BytesIO(client.get(url("history_log", issued)).content)).active.iter_rows()
    assert (len(log), head[2].value) == (50, "Time [h]")
    assert [(cell.value, cell.data_type) for cell in log[0][2:5]] == [(1, "n"), ("No number", "s"), ("=TI-1", "s")]


def test_a_signed_pdf_is_recalculated_from_its_own_attachments(team):
    pdf = factories.issue(team, life_draft(team, probability={"temperature_deviation": "5 K"})).pdf()
    with triggers.lifted():
        StoredFile.objects.all().delete()
    cache.forget()
    assert verifying.verify(pdf).holds


def test_a_life_sheet_starts_from_the_approved_design(client, team, no_pdfs):
    client.force_login(team.engineer)
    address = reverse("calcs:new_life", args=[team.coil.pk])
    assert client.get(address).url == f"/calculate/?kind=life&coil={team.coil.pk}"
    changes = {"design_temperature": None, "metal_temperature": "640 degC", "rupture_pressure": "58 bar"}
    design = factories.issue(
        team, factories.make_draft(team, **changes, wall={"thickness": "12 mm", "basis": "minimum"})
    )
    unapproved = factories.make_draft(team, name="Other")
    assert client.post(address, {"design": unapproved.pk}).context["form"].errors
    client.post(address, {"design": design.pk})
    case = Revision.objects.get(case__kind="life").read_inputs()
    assert (
        case.entered().items()
        >= {
            "material": "TP347",
            "outside_diameter": "168.3 mm",
            "elastic_pressure": "6.2 MPa",
            "future.pressure": "58 bar",
            "future.temperature": "640 degC",
            "design_reference": "J100-H-101-CAL-001 rev. A",
        }.items()
    )
    assert case.stored["history"][0]["start_thickness"] == "12 mm"
    assert case.annotations["future.pressure"].source == "J100-H-101-CAL-001 rev. A"
