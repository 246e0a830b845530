import numpy as np
import pytest
from django.urls import reverse

from calcs.sheets import calculate
from calcs.sheets.coil import alloy_choice
from materials.datasets import built_in
from tests import factories
from tests.bases.test_rules import on

# ISO 13704, 6.3.
RUPTURE = {"design_temperature": "705 degC", "rupture_pressure": "5.8 MPa", "corrosion_allowance": "3.18 mm"}
RUN = {
    "start_temperature": "635 degC",
    "end_temperature": "690 degC",
    "duration": "1 yr",
    "corrosion_rate": "0.3 mm/yr",
}


def sheet_of(**changes):
    return calculate(factories.make_case(**RUPTURE | changes))


def by_alloy(*sheets):
    return {candidate.alloy.id: candidate for candidate in alloy_choice.compare(sheets, built_in())}


def test_each_alloy_gets_its_wall_and_margin_or_its_reason():
    found = by_alloy(sheet_of())
    assert found.keys() == built_in().materials.keys()
    assert found["347"].sheet.lines["minimum_thickness"].value == pytest.approx(13.82, abs=0.1)
    assert found["347"].margin.value == pytest.approx(815 - 705)  # Table 4.
    assert "above-limiting-temperature" in [finding.code for finding in found["5cr-0.5mo"].objections]
    assert "no-curve" in [finding.code for finding in found["7cr-0.5mo"].objections]


def test_what_was_entered_for_one_alloy_is_not_lent_to_another():
    entered = {"overrides": {"rupture_allowable": "60 MPa", "reason": "Chart"}, "specification": "A213"}
    plain, lent = by_alloy(sheet_of()), by_alloy(sheet_of(**entered, wall={"thickness": "3 mm", "basis": "minimum"}))
    for alloy in ("347", "800h"):
        assert not lent[alloy].objections
        assert lent[alloy].sheet.lines["minimum_thickness"] == plain[alloy].sheet.lines["minimum_thickness"]


@pytest.mark.parametrize(
    "changes",
    [{}, {"design_temperature": None, "run": RUN}, {"outside_diameter": None, "bore": "140 mm"}, {"units": "usc"}],
)
def test_the_curve_passes_through_the_design(changes):
    sheet = sheet_of(**changes)
    table = alloy_choice.Sensitivity.of(sheet, built_in()).table()
    assert table.rows[1][2] == pytest.approx(sheet.lines["minimum_thickness"].value, rel=1e-6)


def test_the_curve_follows_a_companys_basis():
    sheet = sheet_of(design_temperature="425 degC", **on(austenitic_factor="0.6"))
    table = alloy_choice.Sensitivity.of(sheet, built_in()).table()
    assert table.rows[1][2] == pytest.approx(sheet.lines["minimum_thickness"].value, rel=1e-6)


def test_fifteen_kelvins_either_way_are_designs_of_their_own():
    rows = alloy_choice.Sensitivity.of(sheet_of(), built_in()).table().rows
    for row, celsius in ((rows[0], 690), (rows[2], 720)):
        assert row[2] == pytest.approx(sheet_of(design_temperature=f"{celsius} degC").lines["minimum_thickness"].value)


def test_the_change_over_is_where_rupture_begins_to_govern():
    change = alloy_choice.Sensitivity.of(sheet_of(), built_in()).change_over()
    around = (sheet_of(design_temperature=f"{change + step} degC") for step in (-0.1, 0.1))
    assert [sheet.lines["governing"].value for sheet in around] == ["elastic", "rupture"]


def test_nothing_is_drawn_above_the_limit():
    sensitivity = alloy_choice.Sensitivity.of(
        sheet_of(design_temperature="810 degC", rupture_pressure="1 MPa"), built_in()
    )
    assert np.max([x for series in sensitivity.figure().series for x, _y in series.points]) <= 815
    assert sensitivity.table().rows[2][2] is None


def test_the_page_compares_before_a_material_is_chosen(client, team):
    client.force_login(team.viewer)
    draft = factories.make_draft(team, material=None, **RUPTURE)
    text = client.get(reverse("calcs:alloy_choice", args=[draft.pk])).text
    assert "Not suitable" in text
    assert "Rupture governs from" in text


def test_an_incomplete_duty_is_named_once(client, team):
    client.force_login(team.viewer)
    draft = factories.make_draft(team, elastic_pressure=None)
    assert client.get(reverse("calcs:alloy_choice", args=[draft.pk])).text.count("Elastic design pressure: A") == 1


def test_an_alloy_that_is_too_hot_is_told_from_one_without_a_curve():
    found = by_alloy(sheet_of(design_temperature=None, run=RUN))
    assert found["low-carbon"].objections[0].code in {"above-limiting-temperature", "above-lower-critical"}
    assert by_alloy(sheet_of(design_temperature="600 degC"))["7cr-0.5mo"].lacks_data


def test_an_alloy_serves_if_a_thicker_wall_passes_the_test():
    candidate = by_alloy(sheet_of(design_temperature="425 degC", hydrotest={"pressure": "25 MPa"}))["347"]
    assert [finding.code for finding in candidate.cured] == ["hydrotest-exceeds-yield"]
    assert not candidate.objections


def test_the_decoking_of_another_case_rules_an_alloy_out():
    decoking = sheet_of(name="Decoking", design_temperature="400 degC", short_term={"temperature": "750 degC"})
    found = by_alloy(sheet_of(design_temperature="425 degC"), decoking)
    assert {finding.code for finding in found["medium-carbon"].objections} == {"above-lower-critical"}  # 720 °C
    assert not found["9cr-1mo"].objections  # 825 °C
