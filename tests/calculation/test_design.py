"""The rules of Clauses 3 to 5, each against a hand calculation or the standard's tables."""

import math

import pytest

from materials.datasets import BUILT_IN, built_in
from tests.calculation.cases import ELASTIC, RUN, RUN_INPUTS, RUPTURE, codes, message, results_of, sheet_of, values

LIGHT = {**ELASTIC, "elastic_pressure": "1 bar", "corrosion_allowance": "0 mm", "metal_temperature": "200 C"}


def test_defaults_of_3_1_are_spelled_out():
    data = sheet_of(ELASTIC).case.to_data()
    assert (data["design_life"], data["temperature_allowance"]) == ("100000 h", "15 K")
    assert (data["rupture_pressure"], data["tolerance"], data["dataset"]) == (
        "6.2 MPa",
        "hot-finished",
        "iso13704-2007",
    )
    assert sheet_of(ELASTIC, units="usc").case.to_data()["temperature_allowance"] == "25 degR"


def test_a_default_follows_the_input_that_it_depends_on():
    changed = sheet_of(ELASTIC).case.changed({"elastic_pressure": "8 MPa"})
    assert sheet_of(changed.to_data()).case.stored["rupture_pressure"] == "8 MPa"


def test_a_spelled_out_value_that_is_no_longer_the_default_counts_as_entered():
    sheet = sheet_of(sheet_of(ELASTIC).case.to_data(), design_life="50000 h")
    assert (sheet.lines["design_life"].value, sheet.lines["design_life"].origin) == (50_000, "entered")


def test_ferritic_allowable_is_two_thirds_of_yield():
    results = results_of(ELASTIC, material="P22", metal_temperature="385 C")
    assert results["elastic.allowable_stress"] == pytest.approx(167.0 * 2 / 3)


def test_a200_grades_have_83_percent_of_the_yield_and_the_same_rupture_strength():
    plain, a200 = (results_of(ELASTIC, material=grade, metal_temperature="500 C") for grade in ("T22", "A200 T22"))
    assert a200["elastic.yield_strength"] == pytest.approx(0.83 * plain["elastic.yield_strength"])
    assert a200["rupture.allowable_stress"] == plain["rupture.allowable_stress"]
    assert results_of(ELASTIC, material="T22", specification="ASTM A 200", metal_temperature="500 C") == a200


@pytest.mark.parametrize("base", [ELASTIC, RUPTURE, RUN])
def test_from_the_inside_gives_the_same_governing_design(base):
    outside = results_of(base)
    wall = outside[f"{outside['governing']}.stress_thickness"]
    for given in ({"inside_diameter": f"{168.3 - 2 * wall} mm"}, {"bore": f"{168.3 - 2 * wall - 6.4} mm"}):
        inside = results_of(base, outside_diameter=None, **given)
        assert inside["outside_diameter"] == pytest.approx(168.3)
        assert inside["minimum_thickness"] == pytest.approx(outside["minimum_thickness"])


def test_a_cast_tube_is_designed_on_its_sound_wall():
    layers = {"unsound_inside": "1.6 mm", "unsound_outside": "0.8 mm", "corrosion_allowance": "1 mm"}
    duty = {"material": "HK40", "bore": "100 mm", "elastic_pressure": "2 MPa", "design_temperature": "900 C"}
    results = results_of(duty, **layers)
    wall = 2 * 105.2 / (2 * results["rupture.allowable_stress"] - 2)
    assert results["rupture.stress_thickness"] == pytest.approx(wall)
    assert results["as_cast_thickness"] == pytest.approx(results["minimum_thickness"] + 2.4)
    assert results["as_cast_diameter"] == pytest.approx(105.2 + 2 * wall + 1.6)
    assert codes(sheet_of(duty, corrosion_allowance="1 mm"))["no-unsound-layer"] == "warning"


@pytest.mark.parametrize(
    ("changes", "expected", "finding"),
    [
        ({}, 3.0, None),
        ({"material": "P5"}, 6.2, None),
        ({"material": "P5", "units": "usc"}, 0.245 * 25.4, None),
        ({"material": "P5", "outside_diameter": "273 mm"}, 8.1, None),
        ({"material": "P5", "outside_diameter": "76 mm"}, 4.5, None),
        ({"material": "P5", "outside_diameter": "114.5 mm"}, 5.7, "table-1-next-row"),
        ({"outside_diameter": "40 mm"}, 2.4, "table-1-next-row"),
    ],
)
def test_table_1(changes, expected, finding):
    sheet = sheet_of(LIGHT, **changes)
    assert (values(sheet)["minimum_thickness"], values(sheet)["governing"]) == (pytest.approx(expected), "table")
    assert ("table-1-next-row" in codes(sheet)) == bool(finding)


def test_above_table_1_there_is_no_row():
    sheet = sheet_of(LIGHT, outside_diameter="323.9 mm")
    assert "table_minimum" not in values(sheet)
    assert codes(sheet)["beyond-table-1"] == "warning"


@pytest.mark.parametrize(
    ("changes", "ratio"),
    [
        ({}, 1.14),
        ({"tolerance": "cold-drawn"}, 1.11),
        ({"tolerance": "pipe"}, 1 / 0.875),
        ({"material": "P9"}, 1 / 0.875),
        ({"material": "A312 TP347"}, 1 / 0.875),
        ({"material": "T9"}, 1.14),
        ({"tolerance": {"plus": "20 %", "minus": "10 %"}}, 1.05 / 0.9),
    ],
)
def test_average_wall(changes, ratio):
    results = results_of(ELASTIC, **changes)
    assert results["average_thickness"] == pytest.approx(results["minimum_thickness"] * ratio)


def test_corrosion_rate_times_life():
    assert results_of(ELASTIC, corrosion_allowance=None, corrosion_rate="0.1 mm/yr", design_life="20 yr")[
        "corrosion_allowance"
    ] == pytest.approx(2)


def test_below_the_creep_range_there_is_no_rupture_result():
    sheet = sheet_of(ELASTIC)
    assert str(sheet.lines["rupture.minimum_thickness"].text) == "not in the creep range"
    assert not {"rupture.allowable_stress", "rupture.minimum_thickness"} & values(sheet).keys()


def test_a_hotter_case_sets_the_elastic_temperature_only():
    results = results_of(RUPTURE, elastic_temperature="750 C")
    assert (results["elastic.design_temperature"], results["rupture.design_temperature"]) == (765, 705)
    assert results_of(RUPTURE, elastic_temperature="600 C")["elastic.design_temperature"] == 705


def test_a_design_temperature_takes_no_allowance():
    sheet = sheet_of(RUPTURE, metal_temperature=None, design_temperature="705 C", temperature_allowance="15 K")
    assert values(sheet)["minimum_thickness"] == results_of(RUPTURE)["minimum_thickness"]
    assert "allowance-included" in codes(sheet)


def test_the_last_cycle_governs_at_a_high_corrosion_rate():
    results = results_of(RUN, corrosion_allowance="10 mm", run={**RUN_INPUTS, "corrosion_rate": "0.87 mm/yr"})
    assert results["run.last_cycle.thickness"] == pytest.approx(results["rupture.minimum_thickness"] - 10 + 0.87)
    assert (
        results["run.temperature_fraction"] == results["run.last_cycle.fraction"] > results["run.first_cycle.fraction"]
    )


def test_a_run_that_starts_below_the_creep_range_uses_its_end_temperature():
    sheet = sheet_of(RUN, run={**RUN_INPUTS, "start_temperature": "400 C"})
    assert values(sheet)["run.equivalent_temperature"] == 690
    assert codes(sheet)["run-starts-below-creep-range"] == "note"


def test_other_data_sets_take_a_from_their_own_line():
    """Type 304H is a straight line in WRC 541: lg S = (43 539.46 − P)/9 731.8, with S in ksi."""
    results = results_of(RUN, material="304H", dataset="wrc541")
    assert results["run.constant"] == pytest.approx(10 ** (43539.46 / 9731.8) * 6.894757, rel=1e-5)
    assert results_of(RUN, material="304H")["run.constant"] == 1.55e6


def test_the_editions_differ_as_their_sources_do():
    later = sheet_of(RUPTURE, dataset="wrc541")
    assert values(later)["rupture.allowable_stress"] == pytest.approx(20.7, abs=0.05)
    assert "WRC 541" in later.basis.edition
    assert "7" not in later.basis.edition.replace("13704:2007", "")
    assert f"{math.ceil(values(later)['minimum_thickness'] * 100) / 100:.2f} mm" in message(
        sheet_of(RUPTURE), "later-edition-thicker"
    )


@pytest.mark.parametrize("dataset", BUILT_IN)
def test_every_alloy_is_designed_up_to_its_limit_or_has_no_curve(dataset):
    missing = set()
    for alloy, material in built_in(dataset).materials.items():
        hottest = f"{material.alloy.limit_c} C"
        sheet = sheet_of(LIGHT, dataset=dataset, material=alloy, metal_temperature=None, design_temperature=hottest)
        if "no-curve" in codes(sheet):
            missing.add(alloy)
        else:
            assert sheet.verdict != "error"
            assert dataset in str(sheet.lines["rupture.allowable_stress"].source)
    estimated = {"3cr-1mo", "5cr-0.5mo-si", "316l"}
    assert missing == {"7cr-0.5mo"} | (estimated if dataset == "wrc541" else set())
