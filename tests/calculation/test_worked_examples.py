"""Clauses 6 and B.5 of ISO 13704:2007. Every expected value is printed there, unless a comment says otherwise."""

import pytest

from tests.calculation.cases import ELASTIC, RUN, RUN_INPUTS, RUPTURE, SKIN, THERMAL, results_of, sheet_of, values

USC = {
    "units": "usc",
    "material": "347",
    "outside_diameter": "6.625 in",
    "elastic_pressure": "900 psi",
    "corrosion_allowance": "0.125 in",
}


def test_6_1_elastic_design():
    results = results_of(ELASTIC)
    assert results["elastic.design_temperature"] == pytest.approx(425)
    assert results["elastic.yield_strength"] == pytest.approx(139, abs=1.5)  # printed as 138 and as 140
    assert results["elastic.allowable_stress"] == pytest.approx(125, abs=1)
    assert results["minimum_thickness"] == pytest.approx(7.2, abs=0.1)
    assert results["average_thickness"] == pytest.approx(8.2, abs=0.1)
    assert results["governing"] == "elastic"


def test_6_1_in_usc_units():
    overrides = {"elastic_allowable": "18250 psi", "reason": "Figure F.17"}
    results = values(sheet_of(USC, metal_temperature="775 degF", overrides=overrides), "usc")
    assert results["elastic.design_temperature"] == pytest.approx(800)
    assert results["elastic.stress_thickness"] == pytest.approx(0.159, abs=0.0005)
    assert results["minimum_thickness"] == pytest.approx(0.284, abs=0.0005)


def test_6_2_thermal_stress_of_the_minimum_wall():
    results = results_of(THERMAL)
    assert results["thermal.scale"] == pytest.approx(553.2, abs=0.05)
    assert results["thermal.stress"] == pytest.approx(58.6, abs=1)  # The example rounds δ_min down to 7.2 mm.
    assert results["thermal.intensity_limit"] == pytest.approx(238, abs=1)
    assert results["thermal.ratchet_limit"] == pytest.approx(252, abs=0.1)
    assert results["thermal.form"] == "simple"


@pytest.mark.parametrize("wall", [{"thickness": "11.0 mm", "basis": "average"}, {"schedule": "80S"}])
def test_6_2_thermal_stress_of_schedule_80s(wall):
    results = results_of(THERMAL, wall=wall)
    assert results["wall.minimum_thickness"] == pytest.approx(9.6, abs=0.05)
    assert results["thermal.diameter_ratio"] == pytest.approx(1.150, abs=0.0005)
    assert results["thermal.stress"] == pytest.approx(80.9, abs=0.4)
    assert results["thermal.intensity_limit"] == pytest.approx(319.1, abs=0.5)
    assert results["thermal.ratchet_limit"] == pytest.approx(551.2, abs=1.5)
    assert results["thermal.form"] == "exact"


def test_b_5_skin_temperature():
    results = results_of(SKIN)
    assert results["skin.mass_velocity"] == pytest.approx(777.1, abs=0.05)
    assert results["skin.liquid.reynolds"] == pytest.approx(3.95e4, abs=50)
    assert results["skin.vapour.reynolds"] == pytest.approx(1.13e7, abs=5e4)
    assert results["skin.circumferential_factor"] == pytest.approx(1.91, abs=0.01)
    assert results["skin.peak_flux"] == pytest.approx(66_278, abs=300)
    assert results["skin.film_coefficient"] == pytest.approx(659.9, abs=6)  # The example keeps 1.1 for its 1.09.
    assert results["skin.wall_rise"] == pytest.approx(11, abs=0.5)
    assert results["skin.film_temperature"] == pytest.approx(384, abs=1.5)
    assert results["skin.metal_temperature"] == pytest.approx(395, abs=1.5)
    assert results["elastic.design_temperature"] == pytest.approx(results["skin.metal_temperature"] + 15)


def test_b_5_in_usc_units():
    results = values(sheet_of(SKIN), "usc")
    assert results["skin.mass_velocity"] == pytest.approx(5.73e5, abs=500)
    assert results["skin.peak_flux"] == pytest.approx(21_010, abs=95)
    assert results["skin.film_coefficient"] == pytest.approx(116.3, abs=1.06)
    assert results["skin.metal_temperature"] == pytest.approx(742, abs=2.7)


def test_6_3_with_the_stresses_read_from_the_chart():
    read = {"elastic_allowable": "113 MPa", "rupture_allowable": "37.3 MPa", "rupture_exponent": 4.4, "reason": "E.17"}
    results = results_of(RUPTURE, overrides=read)
    assert results["elastic.stress_thickness"] == pytest.approx(4.5, abs=0.05)
    assert results["elastic.minimum_thickness"] == pytest.approx(7.7, abs=0.05)
    assert results["rupture.stress_thickness"] == pytest.approx(12.1, abs=0.05)
    assert results["rupture.b"] == pytest.approx(0.264, abs=0.001)
    assert results["rupture.corrosion_fraction"] == pytest.approx(0.558, abs=0.001)
    assert results["minimum_thickness"] == pytest.approx(13.9, abs=0.05)
    assert results["governing"] == "rupture"


def test_6_3_from_the_curves():
    results = results_of(RUPTURE)
    assert results["rupture.allowable_stress"] == pytest.approx(37.3, abs=0.4)
    assert results["rupture.exponent"] == pytest.approx(4.4, abs=0.05)
    assert results["rupture.corrosion_fraction"] == pytest.approx(0.558, abs=0.002)
    assert results["minimum_thickness"] == pytest.approx(13.9, abs=0.1)


def test_6_3_in_usc_units():
    read = {
        "elastic_allowable": "16400 psi",
        "rupture_allowable": "5450 psi",
        "rupture_exponent": 4.4,
        "reason": "F.17",
    }
    results = values(sheet_of(USC, rupture_pressure="840 psi", metal_temperature="1275 degF", overrides=read), "usc")
    assert results["elastic.minimum_thickness"] == pytest.approx(0.302, abs=0.0005)
    assert results["rupture.stress_thickness"] == pytest.approx(0.474, abs=0.0005)
    assert results["minimum_thickness"] == pytest.approx(0.544, abs=0.0005)


def test_6_4_first_pass():
    results = results_of(RUN, run={**RUN_INPUTS, "initial_thickness": "8.0 mm"})
    assert results["run.initial_stress"] == pytest.approx(58.1, abs=0.05)
    assert results["run.start_exponent"] == pytest.approx(4.8, abs=0.05)
    assert results["run.v"] == pytest.approx(2.9, abs=0.05)
    assert results["run.n"] == pytest.approx(0.2, abs=0.01)
    assert results["run.temperature_fraction"] == pytest.approx(0.62, abs=0.005)
    assert results["run.equivalent_temperature"] == pytest.approx(669, abs=0.5)


def test_6_4_iterated():
    results = results_of(RUN)
    assert results["run.v"] == pytest.approx(3.0, abs=0.05)
    assert results["run.equivalent_temperature"] == pytest.approx(669, abs=0.5)
    assert results["elastic.design_temperature"] == pytest.approx(705)
    assert results["rupture.design_temperature"] == pytest.approx(684, abs=0.5)
    assert results["rupture.corrosion_fraction"] == pytest.approx(0.572, abs=0.003)
    assert results["minimum_thickness"] == pytest.approx(11.7, abs=0.15)  # The example rounds T_d up to 685 °C.
    assert results["run.first_cycle.thickness"] == pytest.approx(results["rupture.minimum_thickness"])


def test_321h_at_660_degrees():
    """The project's reference case: 41 MPa for type 321H at 660 °C."""
    results = results_of(
        ELASTIC,
        material="321h",
        elastic_pressure="38 kgf/cm2",
        metal_temperature="660 degC",
        temperature_allowance="0 K",
        corrosion_allowance="1 mm",
    )
    assert results["rupture.allowable_stress"] == pytest.approx(41, abs=1)
    assert results["governing"] == "rupture"
