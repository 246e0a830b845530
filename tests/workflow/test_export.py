import json

import pytest

from calcs.sheets import read_case
from calcs.workflow import equipment, export, printing, projects, revising
from tests.factories import issue, make_draft


@pytest.mark.parametrize(
    ("text", "name"),
    [("../../etc", "etc"), ('a/b\\c:"d"\r\n', "a_b_c_d"), ("NUL.pdf", "_NUL.pdf"), ("..", "_"), ("常压炉", "常压炉")],
)
def test_file_names_are_safe(text, name):
    assert printing.safe_name(text) == name


def test_a_long_name_fits_a_file_system():
    assert len(printing.safe_name("炉" * 200).encode()) <= 100


def test_every_pdf_and_case_file_is_written_inside_the_folder(team, approved, tmp_path):
    projects.change_project(team.engineer, team.project, name="../..")
    for name in ("a/b", "a?b"):
        make_draft(team, coil=equipment.create_coil(team.engineer, team.heater, name))
    assert export.export_all(tmp_path / "out") == (1, 3)
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert len(list(tmp_path.rglob("*.json"))) == 3
    (pdf,) = tmp_path.rglob("*.pdf")
    assert (pdf.name, pdf.read_bytes()) == ("J100-H-101-CAL-001_A.pdf", approved.pdf())
    assert read_case(json.loads(pdf.with_suffix(".json").read_bytes())).to_text() == approved.inputs


def test_a_second_export_does_not_leave_a_superseded_sheet_looking_current(team, approved, tmp_path):
    export.export_all(tmp_path)
    issue(team, revising.revise(team.engineer, approved))
    export.export_all(tmp_path)
    names = sorted(path.name for path in tmp_path.rglob("*.pdf"))
    assert names == ["J100-H-101-CAL-001_A_superseded.pdf", "J100-H-101-CAL-001_B.pdf"]
