"""Each rating and what limits it. That a rated value needs exactly the wall is in test_wall_properties.py."""

import pytest

from tests.calculation.cases import ELASTIC, RUPTURE, codes, minimum_wall, results_of, sheet_of, values

READ = {"elastic_allowable": "113 MPa", "rupture_allowable": "37.3 MPa", "rupture_exponent": 4.4, "reason": "E.17"}
NAMES = ("elastic_pressure", "rupture_pressure", "design_temperature", "life")


def limits(results):
    return tuple(results.get(f"rating.{name}_limit") for name in NAMES)


def test_the_wall_of_example_6_3_is_rated_at_its_duty():
    results = results_of(RUPTURE, overrides=READ, wall=minimum_wall(13.9))
    assert results["rating.elastic_pressure"] == pytest.approx(2 * 113 * 10.7 / (168.3 - 10.7))
    assert results["rating.rupture_pressure"] == pytest.approx(5.8, abs=0.03)
    assert results["rating.design_temperature"] == pytest.approx(705, abs=1)
    assert results["rating.life"] == pytest.approx(100_000 / 8760, rel=0.03)
    assert limits(results) == ("elastic", "rupture", "rupture", "rupture")


def test_temperature_and_life_never_use_an_entered_stress():
    sheet = sheet_of(RUPTURE, overrides=READ | {"rupture_allowable": "60 MPa"}, wall=minimum_wall(15))
    entered, plain = values(sheet), results_of(RUPTURE, wall=minimum_wall(15))
    assert [entered[f"rating.{name}"] for name in NAMES[2:]] == [plain[f"rating.{name}"] for name in NAMES[2:]]
    assert entered["rating.rupture_pressure"] > 1.5 * plain["rating.rupture_pressure"]
    assert codes(sheet)["rating-from-curves"] == codes(sheet)["rating-scope"] == "note"


def test_each_rating_stops_at_its_bound():
    sheet = sheet_of(ELASTIC, elastic_pressure="0.5 MPa", wall=minimum_wall(12))
    results = values(sheet)
    assert limits(results) == ("elastic", "elastic-pressure", "table-4", "longest-life")
    assert results["rating.rupture_pressure"] == results["rating.elastic_pressure"]
    assert results["rating.design_temperature"] == 815
    assert " ".join(str(sheet.lines["rating.life"].text).split()) == "over 22.83 yr"
    assert " ".join(str(sheet.lines["rating.life_hours"].text).split()) == "over 200 000 h"


def test_a_corrosion_rate_ends_the_life_of_a_cool_tube():
    results = results_of(ELASTIC, corrosion_allowance=None, corrosion_rate="0.3 mm/yr", wall=minimum_wall(9))
    assert results["rating.life"] == pytest.approx((9 - results["elastic.stress_thickness"]) / 0.3)
    assert results["rating.life_limit"] == "elastic"


def test_a_wall_within_its_allowance_has_no_rating():
    results = results_of(ELASTIC, wall=minimum_wall(3))
    assert limits(results) == ("too-thin", None, "too-thin", "too-thin")
    assert not any(f"rating.{name}" in results for name in NAMES)


@pytest.mark.parametrize(
    ("base", "wall", "code"),
    [
        (RUPTURE, 9, "rated-life-out-of-range"),
        (RUPTURE, 26, "rating-thick-wall"),
        (ELASTIC | {"material": "316L"}, 14, "rating-estimated"),
        (ELASTIC, 14, "carbon-content"),
    ],
)
def test_a_rating_is_flagged_where_a_design_at_it_would_be(base, wall, code):
    assert code not in codes(sheet_of(base))
    assert codes(sheet_of(base, wall=minimum_wall(wall)))[code] == "warning"


def test_an_alloy_without_curves_has_only_pressure_ratings():
    results = results_of(RUPTURE, material="P7", metal_temperature="600 C", overrides=READ, wall=minimum_wall(15))
    assert limits(results) == ("elastic", "rupture", "no-curve", "no-curve")


def test_a_design_above_table_4_is_told_its_highest_temperature():
    results = results_of(RUPTURE, metal_temperature="830 C", wall=minimum_wall(13.9))
    assert results["rating.design_temperature"] == pytest.approx(705, abs=1)
    assert "rating.life" not in results


def test_thermal_stress_can_limit_pressure_and_temperature():
    steel = {"material": "A106 B", "metal_temperature": "300 C", "wall": minimum_wall(14)}
    fired = {**ELASTIC, **steel, "thermal": {"heat_flux": "410 kW/m2"}}
    results = results_of(fired)
    assert (results["rating.elastic_pressure_limit"], results["rating.design_temperature_limit"]) == (
        "thermal-stress",
    ) * 2
    pressed = results_of(fired, elastic_pressure=f"{results['rating.elastic_pressure']!r} MPa")
    heated = results_of(fired, metal_temperature=None, design_temperature=f"{results['rating.design_temperature']!r} C")
    assert [pressed["thermal.utilisation"], heated["thermal.utilisation"]] == pytest.approx([1, 1])
