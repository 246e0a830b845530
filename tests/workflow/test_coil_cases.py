"""The operating cases of one coil: ISO 13704, 2.5 and 5.7."""

import json

import pytest

from calcs.models.siblings import outdated_by
from calcs.sheets import calculate, read_case
from calcs.sheets.tube import coil_summary, siblings
from calcs.workflow import archiving, equipment, revising
from tests import factories

pytestmark = pytest.mark.django_db


def case(team, name, temperature, **changes):
    inputs = {"material": "P9", "design_temperature": None, "metal_temperature": temperature} | changes
    return factories.make_draft(team, name=name, **inputs)


def codes(sheet):
    return {finding.code: finding for finding in sheet.findings}


def issued(team, draft):
    with factories.without_pdfs():
        return factories.issue(team, draft)


def test_the_elastic_design_takes_the_hottest_case_and_the_rupture_design_its_own(team):
    design, hot = case(team, "Design", "550 degC"), case(team, "End of run", "1112 degF")
    case(team, "Turndown", "480 degC")
    sheet = design.sheet()
    assert sheet.lines["elastic.design_temperature"].value == pytest.approx(615)
    assert sheet.lines["rupture.design_temperature"].value == pytest.approx(565)
    assert hot.case.document_number in str(sheet.lines["elastic_temperature"].source)
    assert "elastic_temperature" not in hot.sheet().lines


def test_a_design_temperature_is_covered_with_its_own_allowance(team):
    design = case(team, "Design", "550 degC", temperature_allowance="10 K")
    case(team, "Hot", None, design_temperature="620 degC")
    assert design.sheet().lines["elastic.design_temperature"].value == pytest.approx(620)


def test_the_temperature_follows_a_sibling_down_again(team):
    hot = case(team, "Hot", "600 degC")
    design = case(team, "Design", "550 degC")
    factories.edit(hot, team.engineer, metal_temperature="500 degC")
    assert design.sheet().lines["elastic.design_temperature"].value == pytest.approx(565)
    assert "elastic_temperature" not in hot.sheet().case.entered()


def test_the_case_file_recalculates_without_the_coil(team):
    case(team, "Hot", "600 degC")
    sheet = case(team, "Design", "550 degC").sheet()
    assert calculate(read_case(json.loads(sheet.case.to_text()))).to_text() == sheet.to_text()


def test_a_cooler_entered_case_does_not_hide_the_hottest(team):
    case(team, "Hot", "600 degC")
    sheet = case(team, "Design", "550 degC", elastic_temperature="570 degC").sheet()
    assert codes(sheet)["hotter-case-ignored"].severity == "error"


@pytest.mark.parametrize(("decoking", "refused"), [("795 degC", False), ("796 degC", True)])
def test_a_siblings_decoking_is_checked_against_the_lower_critical_temperature(team, decoking, refused):
    case(team, "Decoking", "500 degC", short_term={"temperature": decoking})  # Table 4: 825 °C, less 30 K.
    sheet = case(team, "Design", "550 degC").sheet()
    assert ("above-lower-critical" in codes(sheet)) == refused
    assert sheet.lines["elastic.design_temperature"].value == pytest.approx(565)


@pytest.mark.parametrize(
    ("change", "differs"),
    [({"material": "P5"}, True), ({"outside_diameter": "141.3 mm"}, True), ({"outside_diameter": "6.625 in"}, False)],
)
def test_another_tube_in_the_same_coil_is_flagged(team, change, differs):
    case(team, "Other", "500 degC", **change)
    assert ("coil-cases-differ" in codes(case(team, "Design", "550 degC").sheet())) == differs


def test_a_sibling_without_a_temperature_is_named(team):
    case(team, "Unfinished", "hot")
    assert "Unfinished" in str(codes(case(team, "Design", "550 degC").sheet())["coil-cases-not-compared"].message)


def test_other_coils_and_archived_cases_do_not_count(team):
    case(team, "Elsewhere", "640 degC", coil=equipment.create_coil(team.engineer, team.heater, "Shield"))
    archiving.set_archived(team.engineer, case(team, "Abandoned", "630 degC").case, True)
    assert siblings.KEY not in case(team, "Design", "550 degC").sheet().case.stored


def test_too_many_cases_are_not_compared_in_silence(team, monkeypatch):
    monkeypatch.setattr(siblings, "MOST", 1)
    drafts = [case(team, name, "550 degC") for name in "ABC"]
    assert "coil-cases-not-compared" in codes(drafts[0].sheet())


def test_an_issued_sheet_is_out_of_date_when_a_sibling_that_it_relied_on_changes(team):
    hot = issued(team, case(team, "Hot", "600 degC"))
    design = issued(team, case(team, "Design", "550 degC"))
    assert outdated_by(design, design.sheet()) == outdated_by(hot, hot.sheet()) == []
    draft = revising.revise(team.engineer, hot)
    assert outdated_by(design, design.sheet()) == []
    factories.edit(draft, team.engineer, metal_temperature="610 degC")
    assert outdated_by(design, design.sheet()) == [f"Hot ({hot.case.document_number} B)"]
    assert design.sheet().lines["elastic.design_temperature"].value == pytest.approx(615)


def test_a_new_hotter_case_puts_an_issued_sheet_out_of_date(team):
    design = issued(team, case(team, "Design", "550 degC"))
    hot = case(team, "Hot", "551 degC")
    assert outdated_by(design, design.sheet()) == [f"Hot ({hot.case.document_number} A)"]


def test_a_case_that_does_not_govern_says_which_does(team):
    turndown = issued(team, case(team, "Turndown", "600 degC", rupture_pressure="2 MPa"))
    design = case(team, "Design", "600 degC")
    assert "other-case-governs" not in codes(design.sheet())
    assert outdated_by(turndown, turndown.sheet()) == [f"Design ({design.case.document_number} A)"]
    assert "Design" in str(codes(revising.revise(team.engineer, turndown).sheet())["other-case-governs"].message)


def test_a_short_term_condition_can_govern_the_coil(team):
    decoking = {"temperature": "650 degC", "pressure": "6 MPa"}
    other = case(team, "Decoking", "400 degC", short_term=decoking).sheet()
    needed = other.lines["short_term.minimum_thickness"]
    sheet = case(team, "Design", "400 degC").sheet()
    assert needed.value > sheet.lines["minimum_thickness"].value + 1
    assert "Decoking" in str(codes(sheet)["other-case-governs"].message)
    assert coil_summary.need(other.lines) == needed


def test_an_ordered_wall_must_serve_the_other_cases_too(team):
    """The wall is 12 mm. Each case needs about 4 mm and its corrosion allowance."""
    other = case(team, "Sour", "400 degC", corrosion_allowance="5 mm")
    design = issued(team, case(team, "Design", "400 degC", wall={"thickness": "12 mm", "basis": "minimum"}))
    assert outdated_by(design, design.sheet()) == []
    factories.edit(other, team.engineer, corrosion_allowance="9 mm")
    assert outdated_by(design, design.sheet()) == [f"Sour ({other.case.document_number} A)"]
    assert "Sour" in str(codes(revising.revise(team.engineer, design).sheet())["wall-too-thin"].message)
