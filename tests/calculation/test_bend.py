"""Return bends and elbows (4.9). Expected values are Equations (9) to (14), worked apart from the program."""

import pytest

from calcs.sheets.tube.bend import standard_radii
from tests.calculation.cases import CAST, ELASTIC, RUPTURE, codes, message, minimum_wall, results_of, sheet_of

READ = {"elastic_allowable": "113 MPa", "rupture_allowable": "37.3 MPa", "rupture_exponent": 4.4, "reason": "E.17"}
LONG = {"centre_line_radius": "252.45 mm"}  # 1.5 D_o: N_i = 4/5 and N_o = 8/7.


def test_the_larger_design_governs_each_radius_with_the_full_allowance():
    results = results_of(RUPTURE, overrides=READ, bend=LONG)
    assert results["bend.elastic.inner"] == pytest.approx(168.3 * 6.2 / (1.6 * 113 + 6.2))
    assert results["bend.inner_thickness"] == pytest.approx(168.3 * 5.8 / (1.6 * 37.3 + 5.8) + 3.2)
    assert results["bend.outer_thickness"] == pytest.approx(168.3 * 5.8 / (16 / 7 * 37.3 + 5.8) + 3.2)
    assert results["bend.neutral_thickness"] == results["minimum_thickness"]
    assert results["bend.schedule"] == "XXS"  # 18.11 mm × 1.14 = 20.6 mm


def test_the_inner_wall_is_at_the_allowable_stress_by_equation_9():
    results = results_of(ELASTIC, bend={"centre_line_radius": "152.4 mm"})
    straight = 6.2 / 2 * (168.3 / results["bend.elastic.inner"] - 1)
    assert (2 * 152.4 - 84.15) / (2 * (152.4 - 84.15)) * straight == pytest.approx(results["elastic.allowable_stress"])


def test_a_bend_is_never_below_table_1():
    results = results_of(ELASTIC, elastic_pressure="1 MPa", corrosion_allowance="0 mm", bend=LONG)
    assert results["bend.inner_thickness"] < results["bend.minimum_thickness"] == 3.0


def test_a_short_term_pressure_acts_on_the_bend_too():
    results = results_of(ELASTIC, bend=LONG, short_term={"temperature": "650 C", "pressure": "6.2 MPa"})
    needed = 168.3 * 6.2 / (1.6 * results["short_term.allowable_stress"] + 6.2) + 3.2
    assert results["bend.inner_thickness"] == pytest.approx(needed)


def test_a_cast_bend_is_designed_from_its_bore_on_its_sound_wall():
    results = results_of(CAST, bend={"centre_line_radius": "200 mm"})
    wall, diameter = results["bend.rupture.inner"], results["bend.outside_diameter"]
    assert diameter == pytest.approx(100 + 2 * (1.6 + 0.5) + 2 * wall)
    factor = (800 / diameter - 2) / (800 / diameter - 1)
    assert wall == pytest.approx(diameter * 2.5 / (2 * factor * results["rupture.allowable_stress"] + 2.5))
    assert results["bend.as_cast_thickness"] == pytest.approx(wall + 0.5 + 1.6 + 0.8)


def test_the_bend_has_a_wall_of_its_own():
    tube = {**RUPTURE, "wall": minimum_wall(14)}
    assert codes(sheet_of(tube, bend=LONG))["bend-thicker-than-tube"] == "warning"
    assert "the inner radius needs" in message(sheet_of(tube, bend=LONG | {"wall": minimum_wall(17)}), "wall-too-thin")
    assert (
        not {"wall-too-thin", "bend-thicker-than-tube"}
        & codes(sheet_of(tube, bend=LONG | {"wall": minimum_wall(18.5)})).keys()
    )


@pytest.mark.parametrize(
    ("base", "radius", "code", "severity"),
    [
        (RUPTURE, "84.15 mm", "invalid-input", "error"),
        (RUPTURE, "85 mm", "no-possible-wall", "error"),
        (CAST, "75 mm", "no-possible-wall", "error"),
        (RUPTURE, "120 mm", "thick-wall", "deviation"),
    ],
)
def test_a_tight_bend_is_refused_or_flagged(base, radius, code, severity):
    sheet = sheet_of(base, bend={"centre_line_radius": radius})
    assert codes(sheet)[code] == severity
    assert ("bend.inner_thickness" in sheet.lines) == (severity != "error")


def test_the_standard_radii_are_offered():
    def offered(**values):
        return [text for text, _meaning in standard_radii(values)]

    assert offered(outside_diameter=168.3) == ["152.4 mm", "228.6 mm"]
    assert offered(outside_diameter=114.3, units="usc") == ["4 in", "6 in"]
    assert offered(outside_diameter=152.0) == ["152 mm", "228 mm"]
    assert offered() == []
