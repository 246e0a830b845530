"""Versions of a company data set, their approval, and what a project's sheets may use."""

import hashlib
import json
from io import BytesIO

import pytest
from django.db import IntegrityError, transaction
from django.utils import timezone
from pypdf import PdfReader

from calcs import triggers
from calcs.datasets.definition import Particulars
from calcs.documents.pdf import attachments
from calcs.exchange.datasets import read_dataset
from calcs.models.datasets import calculate_in, offered_datasets, with_default_dataset
from calcs.models.versions import CompanyDataSet, DataSetEdit, DataSetVersion, _loaded
from calcs.sheets import calculate, read_case
from calcs.workflow import Conflict, Refused, datasets, versions
from heaterweb.cli import main
from tests.calculation.cases import codes, message
from tests.datasets.records import approve_dataset, approved_dataset, draft_dataset, enter
from tests.datasets.tables import HP, HP_CASE, line, rupture_rows, table
from tests.factories import check, issue, make_case, make_draft, submit

ON_FOUNDRY = HP_CASE | {"dataset": "foundry@1"}
WEAKER = table(rupture_rows(factor=0.9))


def test_an_approved_version_is_known_by_the_digest_of_its_text(team):
    version = approved_dataset(team)
    assert version.digest == hashlib.sha256(version.curves.encode()).hexdigest()
    sheet = make_draft(team, **ON_FOUNDRY).sheet()
    assert (sheet.verdict, sheet.basis.dataset, sheet.basis.digest) == ("ok", "foundry@1", version.digest)
    assert sheet.lines["rupture.allowable_stress"].value == pytest.approx(line(925, 100_000), rel=0.005)


def test_no_author_approves(team):
    draft = enter(team.approver, draft_dataset(team), WEAKER)
    with pytest.raises(Refused, match="someone else"):
        versions.approve(team.approver, draft, digest=draft.digest)
    with pytest.raises(Refused, match="Only a checker"):
        versions.approve(team.viewer, draft, digest=draft.digest)
    assert versions.approve(team.checker, draft, digest=draft.digest).approved_by == team.checker


def test_saving_what_is_there_makes_nobody_an_author(team):
    assert approve_dataset(team, enter(team.approver, draft_dataset(team))).is_approved


def test_the_history_and_the_removed_curves_go_by_their_labels(client, team):
    draft = versions.revise(team.engineer, approved_dataset(team), "Fewer curves")
    (alloy,) = draft.read_definition().alloys
    client.force_login(team.engineer)
    page = client.get(datasets.remove(team.engineer, draft, alloy, "rupture_minimum").get_absolute_url()).text
    assert "Removed: HP-modified (Minimum rupture strength)" in page
    assert "are removed: HP-modified (Minimum rupture strength)." in page


def test_approval_is_of_what_was_seen(team):
    seen = draft_dataset(team)
    enter(team.engineer, seen, WEAKER)
    with pytest.raises(Conflict):
        approve_dataset(team, seen)


def test_an_empty_data_set_cannot_be_approved(team):
    with pytest.raises(Refused, match="no curve"):
        approve_dataset(team, datasets.create(team.engineer, "empty", "Empty"))


def test_a_refused_table_changes_nothing(team):
    draft = draft_dataset(team)
    with pytest.raises(Refused, match="row 5"):
        enter(team.engineer, draft, HP.replace("900,100000,26.82", "900,100000,46.82"))
    assert DataSetVersion.objects.get().digest == draft.digest


@pytest.mark.parametrize("name", ["wrc541", "Foundry", "a@1", "two words", "é", "", "x" * 41])
def test_a_short_name_is_plain_and_used_once(team, name):
    draft_dataset(team)
    with pytest.raises(Refused, match="Short name"):
        datasets.create(team.engineer, name, "Title")


def test_a_change_makes_the_next_version_and_leaves_the_last(team):
    first = approved_dataset(team)
    with pytest.raises(Refused, match="no longer be changed"):
        datasets.describe(team.engineer, first, "hp-modified", Particulars("HP-modified", "austenitic"))
    second = enter(team.checker, versions.revise(team.checker, first, "New tests"), WEAKER)
    with pytest.raises(Refused, match="still a draft"):
        versions.revise(team.engineer, first, "Again")
    approve_dataset(team, second)
    stresses = [
        calculate_in(team.project, make_case(**HP_CASE, dataset=name)).lines["rupture.allowable_stress"].value
        for name in ("foundry@1", "Foundry@2")
    ]
    assert stresses[1] / stresses[0] == pytest.approx(0.9, rel=0.002)


def test_an_alloy_without_a_limit_goes_with_its_last_curve(team):
    draft = datasets.remove(team.engineer, draft_dataset(team, table=WEAKER), "hp-modified", "rupture_minimum")
    assert draft.read_curves().materials == {}


def test_discarding_the_only_draft_frees_the_name(team):
    draft = draft_dataset(team)
    with pytest.raises(Refused, match="Only an author"):
        versions.discard(team.viewer, draft, digest=draft.digest)
    versions.discard(team.engineer, draft, digest=draft.digest)
    assert draft_dataset(team).name == "foundry@1"


def test_the_database_keeps_an_approved_version(team):
    version, draft = approved_dataset(team), draft_dataset(team, "other")
    approved, drafts = (DataSetVersion.objects.filter(pk=one.pk) for one in (version, draft))
    now = {"state": "approved", "approved_at": timezone.now()}
    withdrawn = {"state": "withdrawn", "withdrawn_by": team.approver, "reason": "Wrong"}
    for attempt in (
        lambda: approved.update(curves="{}"),
        lambda: approved.update(state="draft", approved_by=None),
        lambda: approved.update(approved_by=team.checker),
        lambda: approved.update(**withdrawn, digest="0"),
        approved.delete,
        lambda: version.edits.all().delete(),
        lambda: version.edits.create(user=team.approver, action="entered"),
        lambda: DataSetEdit.objects.filter(version=draft).update(user=team.viewer),
        lambda: CompanyDataSet.objects.update(title="Other"),
        lambda: drafts.update(**now, approved_by=team.engineer),
        lambda: drafts.update(**now, approved_by=team.approver, curves="{}"),
        lambda: drafts.update(**now),
        lambda: drafts.update(**withdrawn),
        lambda: version.dataset.versions.create(number=2, **now, approved_by=team.approver),
    ):
        with pytest.raises(IntegrityError), transaction.atomic():
            attempt()


def test_curves_that_were_altered_behind_the_rules_are_not_used(team, caplog):
    version = approved_dataset(team)
    with triggers.lifted():
        DataSetVersion.objects.update(curves=version.curves.replace("240.0", "250.0"))
    _loaded.cache_clear()
    sheet = calculate_in(team.project, make_case(**ON_FOUNDRY))
    assert "do not match their digest" in message(sheet, "invalid-input")
    assert "minimum_thickness" not in sheet.lines
    assert "foundry@1" not in [dataset.id for dataset in offered_datasets(team.project)]
    assert "foundry@1 is left out" in caplog.text


@pytest.mark.parametrize("name", ["foundry", "foundry@2", "foundry@²", "foundry@" + "9" * 30, "@"])
def test_an_unknown_name_falls_back_on_nothing(team, name):
    approved_dataset(team)
    sheet = calculate_in(team.project, make_case(dataset=name))
    assert "There is no data set" in message(sheet, "invalid-input")
    assert "minimum_thickness" not in sheet.lines


def test_a_sheet_on_a_draft_cannot_be_submitted(team, no_pdfs):
    draft_dataset(team)
    assert [dataset.id for dataset in offered_datasets(team.project)] == ["iso13704-2007", "wrc541"]
    with pytest.raises(Refused, match="has not been approved"):
        submit(team, make_draft(team, **ON_FOUNDRY))


def test_lists_follow_the_approval_and_the_withdrawal_of_a_drafts_data_set(team):
    version = draft_dataset(team)
    draft = make_draft(team, **ON_FOUNDRY)
    verdicts = [draft.verdict]
    for step in (lambda: approve_dataset(team, version), lambda: versions.withdraw(team.approver, version, "Wrong")):
        step()
        draft.refresh_from_db()
        verdicts.append(draft.verdict)
    assert verdicts == ["error", "ok", "error"]


def test_withdrawal_stops_new_sheets_and_leaves_issued_ones(team, no_pdfs):
    version = approved_dataset(team)
    issued = issue(team, make_draft(team, **ON_FOUNDRY))
    pending = check(team, submit(team, make_draft(team, **ON_FOUNDRY)))
    before = issued.sheet().to_text()
    with pytest.raises(Refused, match="Only a checker"):
        versions.withdraw(team.engineer, version, "Wrong heat")
    versions.withdraw(team.approver, version, "Wrong heat")
    assert "Wrong heat" in message(make_draft(team, **ON_FOUNDRY).sheet(), "dataset-not-allowed")
    assert "Wrong heat" in next(datasets.approval_blocks(pending))
    issued.refresh_from_db()
    assert (issued.sheet().to_text(), issued.state) == (before, "approved")


def test_a_project_chooses_its_default_and_forbids_the_built_in_sets(team):
    draft = draft_dataset(team)
    with pytest.raises(Refused, match="has not been approved"):
        datasets.choose(team.engineer, team.project, "foundry@1")
    approve_dataset(team, draft)
    with pytest.raises(Refused, match="Only a manager"):
        datasets.choose(team.approver, team.project, "foundry@1")
    with pytest.raises(Refused, match="needs a company data set"):
        datasets.choose(team.engineer, team.project, allow_built_in=False)
    project = datasets.choose(team.engineer, team.project, "foundry@1")
    assert [dataset.id for dataset in offered_datasets(project)] == ["foundry@1", "iso13704-2007", "wrc541"]
    assert with_default_dataset(project, make_case()).values["dataset"] == "foundry@1"
    assert with_default_dataset(project, make_case(dataset="wrc541")).values["dataset"] == "wrc541"
    project = datasets.choose(team.engineer, project, allow_built_in=False)
    assert [dataset.id for dataset in offered_datasets(project)] == ["foundry@1"]
    assert codes(calculate_in(project, make_case()))["dataset-not-allowed"] == "error"
    assert [event.read_details()["changes"] for event in project.events.filter(action="changed").order_by("pk")] == [
        {"default_dataset": ["iso13704-2007", "foundry@1"]},
        {"allow_builtin_datasets": [True, False]},
    ]


def test_what_a_pdf_carries_recalculates_it_without_the_database(team, no_pdfs, django_assert_num_queries):
    approved_dataset(team, base="wrc541")
    sheet = issue(team, make_draft(team, **ON_FOUNDRY)).sheet()
    files = attachments(sheet)
    with django_assert_num_queries(0):
        again = calculate(read_case(json.loads(files["case.json"])), read_dataset(files["curves.json"], "curves.json"))
    assert (again.results(), again.basis) == (sheet.results(), sheet.basis)


@pytest.mark.slow
def test_the_command_recalculates_a_signed_pdf_from_its_attachments(team, tmp_path, capsys):
    approved_dataset(team)
    pdf = PdfReader(BytesIO(issue(team, make_draft(team, **ON_FOUNDRY)).pdf()))
    assert "Foundry data, version 1" in " ".join(pdf.pages[0].extract_text().split())
    for name, (content,) in pdf.attachments.items():
        (tmp_path / name).write_bytes(content)
    assert main(["calc", str(tmp_path / "case.json"), "--json", "--dataset-file", str(tmp_path / "curves.json")]) == 0
    wall = json.loads(capsys.readouterr().out)["results"]["minimum_thickness"]["value"]
    assert wall == pytest.approx(2 * 120 / (2 * line(925, 100_000) + 2), rel=0.005)
