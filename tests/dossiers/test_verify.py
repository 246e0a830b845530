"""Verifying real PDFs, by upload and by command."""

import json
from dataclasses import replace
from datetime import timedelta
from unittest import mock

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from calcs.documents import recalculation
from calcs.documents.pdf import attachments
from calcs.rules import BASES
from calcs.sheets import calculate, read_case
from calcs.workflow import archiving, closing, drafts, equipment, projects, revising, versions
from calcs.workflow.verifying import verify
from heaterweb.accounts import authority
from heaterweb.accounts.models import Certificate
from heaterweb.cli.verify import report_on
from tests.calculation.test_header import H301
from tests.datasets.records import approved_dataset
from tests.datasets.tables import HP_CASE
from tests.dossiers.support import built, pages_of, pdf_of
from tests.factories import INPUTS, check, edit, issue, make_case, make_draft, submit, without_pdfs
from tests.life.cases import A2
from tests.signing import samples
from tests.signing.test_inspect import flipped, with_other_page_content


@pytest.fixture
def signed(team, draft):
    return issue(team, draft)


@pytest.fixture
def command(tmp_path, capsys):
    """The exit status and the output for these files."""

    def run(*pdfs, **options):
        files = [tmp_path / f"{place}.pdf" for place in range(len(pdfs))]
        for file, pdf in zip(files, pdfs, strict=True):
            file.write_bytes(pdf)
        return report_on(files, **options), capsys.readouterr().out

    return run


def upload(client, pdf):
    response = client.post(reverse("calcs:verify"), {"file": SimpleUploadedFile("<i>sheet.pdf", pdf)})
    assert response.status_code == 200
    assert "<i>sheet" not in response.text
    return response.text


def answers(pdf):
    report = verify(pdf)
    return {problem.code for problem in report.inspection.problems}, report.status, report.recalculation.outcome


def test_a_genuine_sheet_through_its_life(team, signed, command):
    pdf = signed.pdf()
    status, said = command(pdf)
    assert status == 0
    for expected in ("Authentic", "Checker: Checker, 20", "Every byte covered: yes", "Current", "Same results"):
        assert expected in said
    later = timezone.now() + authority.ROOT_LIFE + timedelta(days=1)
    with mock.patch("django.utils.timezone.now", return_value=later):
        assert not Certificate.objects.filter(expires_at__gt=later)
        assert verify(pdf).holds
    with without_pdfs():
        issue(team, revising.revise(team.engineer, signed))
    status, said = command(pdf, as_json=True)
    found = json.loads(said)
    assert (status, found["authentic"], found["status"]) == (3, True, "superseded")
    assert found["recalculation"]["outcome"] == "same"
    assert command(pdf, pdf[:-9])[0] == 1


def test_each_kind_of_tampering_is_refused_with_its_reason(client, team, signed):
    pdf = signed.pdf()
    unapproved = b"".join(signed.signatures.exclude(capacity="Approver").values_list("appended", flat=True))
    client.force_login(team.outsider)
    for file, reason in (
        (flipped(pdf, pdf.index(b"stream") + 40), "bytes were changed after signing"),
        (with_other_page_content(pdf), "added to the file after its last signature"),
        (pdf[:-2000], "cut short"),
        (unapproved, "“Approver” is missing"),
        (b"Not a PDF", "not a PDF"),
    ):
        shown = upload(client, file)
        assert "Not authentic" in shown
        assert reason in shown
        assert "current approved revision" not in shown
    assert answers(with_other_page_content(pdf)) == ({"appended"}, "unknown", "not-done")


def test_a_submission_is_recognised_whatever_became_of_it(client, team, draft, command):
    first = submit(team, draft)
    pdf = first.pdf()
    assert answers(pdf) == ({"missing-signature"}, "unapproved", "same")
    draft = closing.withdraw(team.engineer, first, "A private reason.")
    shown = upload(client, pdf)
    assert ("was withdrawn" in shown, "Not authentic" in shown, "private" in shown) == (True, False, False)
    status, said = command(pdf, as_json=True)
    assert (status, json.loads(said)["status"]) == (1, "withdrawn")
    assert answers(flipped(pdf, pdf.index(b"stream") + 40))[1] == "unknown"
    second = submit(team, draft)
    closing.send_back(team.checker, second, "No.")
    assert answers(second.pdf())[1] == "returned"


def test_a_withdrawn_data_set_puts_its_sheets_and_dossiers_in_doubt(client, team, command):
    version = approved_dataset(team)
    sheet = issue(team, make_draft(team, **HP_CASE, dataset="foundry@1")).pdf()
    before = built(team)
    assert command(sheet, pdf_of(before))[0] == 0
    versions.withdraw(team.approver, version, "Wrong heat")
    shown = upload(client, sheet)
    assert ("Needs review" in shown, "Wrong heat" in shown) == (True, False)
    status, said = command(pdf_of(before), as_json=True)
    assert (status, list(json.loads(said)["withdrawn_data"].values())) == (3, ["foundry@1"])
    client.force_login(team.viewer)
    assert "Needs review" in client.get(reverse("calcs:project_dossiers", args=[team.project.pk])).text
    assert "Wrong heat" in client.get(before.get_absolute_url()).text
    cover, contents, *_rest = pages_of(pdf_of(built(team)))
    assert ("need review" in cover, "foundry@1 has been withdrawn" in contents) == (True, True)


def test_archiving_hides_no_approved_sheet_from_a_dossier(team, signed, command):
    archiving.set_archived(team.engineer, signed.case, True)
    issue(team, make_draft(team, name="Turndown", elastic_pressure="2 MPa"))
    spare = equipment.create_coil(team.engineer, team.heater, "Spare")
    with without_pdfs():
        issue(team, make_draft(team, coil=spare, name="Old coil"))
    archiving.set_archived(team.engineer, spare, True)
    pdf = pdf_of(built(team))
    said = " ".join(pages_of(pdf)[:5])
    assert f"Required minimum thickness {signed.headline} (Design)".replace("\N{NO-BREAK SPACE}", " ") in said
    assert ("Old coil" in said, "Revision A is approved." in said) == (True, True)
    assert "leaves out 1 approved sheet, which is archived" in command(pdf)[1]


def test_another_installations_sheet_is_refused_but_recalculated(signed, command):
    Certificate.objects.exclude(issuer=None).delete()
    Certificate.objects.all().delete()
    assert answers(signed.pdf()) == ({"other-installation"}, "unknown", "same")
    status, said = command(signed.pdf())
    assert status == 1
    assert "not issued by this installation" in said


def test_sound_signatures_on_a_file_that_was_never_issued(team):
    pdf = samples.signed([authority.signer_for(user) for user in (team.engineer, team.checker, team.approver)])
    assert answers(pdf) == ({"not-on-record"}, "unknown", "impossible")


def test_a_corrected_program_makes_a_sheet_differ_and_no_forgery(client, signed, command, monkeypatch):
    def corrected(case, dataset):
        return calculate(case.changed({"elastic_pressure": "6.3 MPa"}), dataset)

    monkeypatch.setattr(recalculation, "calculate", corrected)
    monkeypatch.setattr(recalculation, "VERSION", "9.0.0")
    assert answers(signed.pdf()) == (set(), "current", "differs")
    status, said = command(signed.pdf())
    assert status == 3
    assert f"Heaterweb 9.0.0 gives other results than Heaterweb {signed.submission.program_version} printed" in said
    assert "minimum_thickness: printed" in said
    assert "Required minimum thickness" in upload(client, signed.pdf())


def test_an_outsider_learns_only_the_verdict(client, team, signed):
    closing.void(team.approver, signed, "The licensor's secret.")
    private = ("licensor", signed.get_absolute_url())
    for visitor in (None, team.outsider, team.viewer):
        if visitor:
            client.force_login(visitor)
        shown = upload(client, signed.pdf())
        assert "declared void" in shown
        assert [each in shown for each in private] == [visitor == team.viewer] * 2


def test_without_an_account_an_unknown_file_reaches_no_parser(client, db):
    with mock.patch("calcs.workflow.verifying.inspect", side_effect=AssertionError):
        assert "not, byte for byte, one that this installation has issued" in upload(client, samples.blank())


def test_a_missing_file(db, tmp_path, capsys):
    assert report_on([tmp_path / "gone.pdf"]) == 2
    assert "gone.pdf cannot be read" in capsys.readouterr().err


def test_a_dossier_with_a_life_sheet(team, signed, command):
    life = issue(team, drafts.create_case(team.engineer, team.coil, read_case(A2)))
    pdf = pdf_of(built(team))
    assert command(pdf, life.pdf())[0] == 0
    assert answers(flipped(pdf, pdf.index(b"stream") + 40))[:2] == ({"changed"}, "unknown")
    with without_pdfs():
        revised = check(team, submit(team, edit(revising.revise(team.engineer, signed), team.engineer, vacuum=True)))
        assert verify(pdf).holds
        closing.withdraw(team.engineer, revised)
    closing.void(team.approver, life, "Wrong history.")
    report = verify(pdf)
    assert (report.authentic, report.status, report.recalculation.outcome) == (True, "out-of-date", "same")
    assert [each.status for each in report.enclosures] == ["current", "void"]


def test_recalculation_takes_the_curves_that_the_file_carries(monkeypatch):
    sheet = calculate(make_case(design_temperature="700 degC"))
    curves = json.loads(json.dumps(sheet.curves))
    curves["materials"]["347"]["rupture_minimum"]["constant"] += 0.1
    for carried, outcome in ((sheet, "same"), (replace(sheet, curves=curves), "differs")):
        monkeypatch.setattr(recalculation, "read_attachments", lambda pdf, carried=carried: attachments(carried))
        assert recalculation.recalculate(b"", own=True).outcome == outcome
    assert recalculation.recalculate(b"", own=False).outcome == "impossible"


def test_a_warning_that_is_now_a_deviation_differs_under_the_same_verdict(monkeypatch):
    sheet = calculate(make_case(outside_diameter="323.9 mm"))
    warning = next(finding for finding in sheet.findings if finding.code == "beyond-table-1")
    other = replace(warning, code="another", severity="deviation")
    printed, now = (replace(sheet, findings=(other, replace(warning, severity=s))) for s in ("warning", "deviation"))
    monkeypatch.setattr(recalculation, "read_attachments", lambda pdf: attachments(printed))
    for found, outcome in ((printed, "same"), (now, "differs")):
        monkeypatch.setattr(recalculation, "calculate", lambda case, dataset, found=found: found)
        assert recalculation.recalculate(b"", own=True).outcome == outcome


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("inputs", [INPUTS, A2, H301], ids=["tube", "life", "header"])
def test_every_kind_of_sheet_recalculates_without_its_project(team, inputs, basis, no_pdfs, monkeypatch):
    projects.change_project(team.engineer, team.project, design_basis=basis, minimum_corrosion_allowance="1 mm")
    make_draft(team, name="A hotter case of the coil", design_temperature="450 degC")
    sheet = submit(team, drafts.create_case(team.engineer, team.coil, read_case(inputs))).sheet()
    monkeypatch.setattr(recalculation, "read_attachments", lambda pdf: attachments(sheet))
    assert recalculation.recalculate(b"", own=True).outcome == "same"


def test_only_a_signed_case_puts_a_sheet_in_doubt_and_only_members_learn_why(client, team, signed, command):
    def front_pages():
        return " ".join(pages_of(pdf_of(built(team)))[:2])

    before = built(team)
    upset = make_draft(team, name="Secret upset", design_temperature="750 degC")
    status, said = command(signed.pdf(), pdf_of(before), as_json=True)
    assert (status, json.loads(said.splitlines()[0])["drafts"]) == (0, [str(upset)])
    assert ["Secret upset" in (pages := front_pages()), "Out of date" in pages] == [True, False]

    with without_pdfs():
        issue(team, upset)
    edit(revising.revise(team.engineer, upset), team.engineer, design_temperature="425 degC")
    for visitor in (None, team.outsider, team.viewer):
        if visitor:
            client.force_login(visitor)
        shown = upload(client, signed.pdf())
        assert "Needs review" in shown
        assert ["is out of date" in shown, "Secret upset" in shown] == [visitor == team.viewer] * 2
    assert "Secret upset" in upload(client, pdf_of(before))
    assert "Secret upset" in client.get(before.get_absolute_url()).text
    status, said = command(signed.pdf(), as_json=True)
    assert (status, json.loads(said)["status"], list(json.loads(said)["out_of_date"])) == (3, "current", [str(signed)])


def test_a_dossier_says_on_its_cover_that_a_sheet_is_out_of_date(team, signed):
    with without_pdfs():
        submit(team, make_draft(team, name="Upset", design_temperature="750 degC"))
    cover, contents, *_rest = pages_of(pdf_of(built(team)))
    assert ("need review" in cover, "Have it reviewed" in contents) == (True, True)
