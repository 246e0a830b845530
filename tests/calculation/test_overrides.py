import pytest

from calcs.sheets import calculate
from tests.calculation.cases import ELASTIC, RUN, RUPTURE, codes, message, results_of, sheet_of, values


def entered(base=RUPTURE, **overrides):
    return sheet_of(base, overrides={"reason": "Figure E.17", **overrides})


@pytest.mark.parametrize(
    ("overrides", "severity"),
    [
        ({"rupture_allowable": "38.3 MPa"}, "note"),  # The curve has 37.56 MPa.
        ({"rupture_allowable": "38.4 MPa"}, "deviation"),
        ({"rupture_allowable": "20 MPa"}, "note"),
        ({"yield_strength": "130 MPa"}, "deviation"),
        ({"rupture_exponent": 4.0}, "deviation"),
        ({"rupture_exponent": 5.0}, "note"),
        ({"corrosion_fraction": 0.5}, "deviation"),
        ({"corrosion_fraction": 1}, "note"),
    ],
)
def test_an_entered_value_is_a_deviation_when_over_2_percent_less_safe(overrides, severity):
    sheet = entered(**overrides)
    assert codes(sheet)["override"] == severity
    assert sheet.blockers() == []


def test_both_values_and_the_reason_are_printed():
    sheet = entered(rupture_allowable="37.3 MPa")
    assert "37.3" in message(sheet, "override")
    assert "37.5" in message(sheet, "override")
    assert sheet.lines["rupture.allowable_stress"].origin == "overridden"
    assert [finding.justification for finding in sheet.findings if finding.code == "override"] == ["Figure E.17"]


def test_a_corrosion_fraction_of_one_adds_the_whole_allowance():
    results = values(entered(corrosion_fraction=1))
    assert results["minimum_thickness"] == pytest.approx(results["rupture.stress_thickness"] + 3.2)


def test_an_entered_temperature_fraction():
    assert values(entered(RUN, temperature_fraction=0.8))["run.equivalent_temperature"] == pytest.approx(635 + 0.8 * 55)


@pytest.mark.parametrize("base", [RUPTURE, RUN])
def test_an_alloy_without_curves_is_designed_on_entered_values(base):
    read = {"elastic_allowable": "50 MPa", "rupture_allowable": "25 MPa", "rupture_exponent": 5}
    sheet = entered({**base, "material": "T7"}, **read, start_exponent=5.2)
    assert values(sheet)["rupture.stress_thickness"] == pytest.approx(5.8 * 168.3 / 55.8)
    assert codes(sheet)["unchecked-override"] == "warning"
    assert sheet.verdict == "ok"


@pytest.mark.parametrize(
    "change",
    [
        {"material": "321H"},
        {"metal_temperature": "691 C"},
        {"temperature_allowance": "20 K"},
        {"design_life": "150000 h"},
    ],
)
def test_an_entered_value_does_not_outlive_its_conditions(change):
    changed = calculate(entered(rupture_allowable="37.3 MPa").case.changed(change))
    assert codes(changed)["stale-override"] == "error"
    assert "minimum_thickness" not in values(changed)
    assert codes(calculate(changed.case))["stale-override"] == "error"
    confirmed = calculate(changed.case.changed({"overrides.entered_for": None}))
    assert values(confirmed)["rupture.allowable_stress"] == 37.3


@pytest.mark.parametrize(
    "change",
    [
        {"metal_temperature": "1274 F"},
        {"rupture_pressure": "5 MPa"},
        {"material": "TP347"},
        {"metal_temperature": "700 C", "overrides.rupture_allowable": "33 MPa"},
    ],
)
def test_it_stays_when_its_conditions_do_or_it_is_entered_anew(change):
    assert calculate(entered(rupture_allowable="37.3 MPa").case.changed(change)).verdict == "ok"


def test_an_entered_corrosion_fraction_goes_stale_with_b():
    changed = entered(corrosion_fraction=0.56).case.changed({"corrosion_allowance": "6 mm"})
    assert "stale-override" in codes(calculate(changed))


def test_a_value_that_the_design_does_not_use_is_reported():
    sheet = entered(ELASTIC, temperature_fraction=0.6)
    assert codes(sheet)["unused-override"] == "warning"
    assert values(sheet) == results_of(ELASTIC)
