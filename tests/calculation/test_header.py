"""Headers and their openings. Expected values are B31.3's printed ones, or are worked out here from its rules."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calcs.sheets import Sheet
from tests.calculation.cases import codes, message, results_of, sheet_of, values
from tests.calculation.printed import check_arithmetic

H301 = {
    "kind": "header",
    "material": "A106 B",
    "outside_diameter": "219.1 mm",
    "nominal_thickness": "8.18 mm",
    "design_pressure": "2.068 MPa",
    "design_temperature": "200 degC",
    "corrosion_allowance": "2.5 mm",
    "piping.allowable_stress": "110 MPa",
    "piping.stress_source": "B31.3, Appendix H",
    "branch.outside_diameter": "114.3 mm",
    "branch.nominal_thickness": "6.02 mm",
}
H302 = H301 | {
    "outside_diameter": "323.8 mm",
    "nominal_thickness": "17.48 mm",
    "design_pressure": "4.347 MPa",
    "corrosion_allowance": "0 mm",
    "piping.allowable_stress": "55.2 MPa",
    "piping.pad_allowable_stress": "39.3 MPa",
    "branch.outside_diameter": "219.1 mm",
    "branch.nominal_thickness": "12.7 mm",
    "pad": {"outside_diameter": "350 mm", "nominal_thickness": "17.48 mm", "mill_tolerance": "12.5 %"},
}
H303 = H301 | {
    "outside_diameter": "406.4 mm",
    "nominal_thickness": "12.7 mm",
    "design_pressure": "3.45 MPa",
    "piping.allowable_stress": "99.3 MPa",
    "branch.outside_diameter": "168.3 mm",
    "branch.nominal_thickness": "7.11 mm",
    "branch.angle": "60°",
    "branch.weld_leg": "10 mm",
    "pad.outside_diameter": "305 mm",
    "pad.nominal_thickness": "12.7 mm",
    "pad.weld_leg": "10 mm",
}
FIREBOX = {
    "kind": "header",
    "material": "347",
    "outside_diameter": "168.3 mm",
    "nominal_thickness": "28 mm",
    "design_pressure": "6.2 MPa",
    "design_temperature": "705 degC",
    "corrosion_allowance": "3.2 mm",
    "firebox.rupture_pressure": "5.8 MPa",
    "branch.outside_diameter": "60.3 mm",
    "branch.nominal_thickness": "11.07 mm",
}
"""The tube of ISO 13704, 6.3, as a header."""
HG_T = {"design_basis": "hg-t-20589"}


def changed(base, **changes):
    return sheet_of(base | {key.replace("__", "."): value for key, value in changes.items()})


@pytest.mark.parametrize(
    ("case", "required", "available"), [(H301, 222, 345), (H302, 2435.6, 2435.6), (H303, 1466, 1952)]
)
def test_the_examples_of_b31_3(case, required, available):
    sheet = sheet_of(case)
    assert sheet.verdict == "ok"
    assert values(sheet)["branch.required_area"] == pytest.approx(required, rel=0.005)
    assert values(sheet)["branch.available_area"] == pytest.approx(available, rel=0.005)


def test_the_highest_pressure_of_h302():
    assert results_of(H302, design_pressure="1 MPa")["maximum_pressure"] == pytest.approx(4.347, rel=0.002)


def test_h303_fails_without_its_pad():
    sheet = sheet_of({key: value for key, value in H303.items() if not key.startswith("pad")})
    assert codes(sheet)["opening-not-reinforced"] == "error"


@pytest.mark.parametrize(
    "case",
    [
        H301,
        H303,
        H301 | {"branch.pitch": "180 mm"},
        H301 | {"branch.outside_diameter": None, "branch.nominal_thickness": None},
    ],
)
def test_a_header_holds_at_its_highest_pressure_and_not_above(case):
    highest = results_of(case)["maximum_pressure"]
    assert sheet_of(case, design_pressure=f"{highest * 0.9999} MPa").verdict == "ok"
    assert sheet_of(case, design_pressure=f"{highest * 1.0001} MPa").verdict == "error"


def test_overlapping_zones_share_the_metal_between_them():
    alone, apart, row = (values(changed(H301, branch__pitch=pitch)) for pitch in (None, "218 mm", "172 mm"))
    assert apart["branch.available_area"] == alone["branch.available_area"]
    ligament, spare = 172 - 108.765, 8.18 * 0.875 - 2.044 - 2.5
    assert row["branch.header_area"] == pytest.approx(ligament * spare, rel=1e-3)
    assert row["branch.required_area"] == alone["branch.required_area"]
    close = codes(changed(H301, branch__pitch="160 mm"))
    assert (close["close-pitch"], close["opening-not-reinforced"]) == ("warning", "error")


def test_a_pad_counts_only_inside_the_zone():
    wide = values(changed(H303, pad__outside_diameter="500 mm"))
    assert wide["pad.area"] == pytest.approx(12.7 * (2 * 185.74 - 168.3 / math.sin(math.pi / 3)), rel=1e-4)
    assert wide["pad.weld_area"] == 0
    thick = values(changed(H303, pad__nominal_thickness="30 mm", pad__weld_leg=None))
    assert thick["pad.area"] == pytest.approx(2.5 * (12.7 * 0.875 - 2.5) * (305 - 194.336), rel=1e-4)
    assert thick["branch.weld_area"] == 0
    assert values(changed(H303, branch__pitch="260 mm"))["pad.area"] == pytest.approx(12.7 * (260 - 194.336), rel=1e-4)


def test_a_weaker_branch_counts_for_less_and_a_stronger_pad_for_no_more():
    branch = 2.068 * 114.3 / (2 * (88 + 2.068 * 0.4))
    weaker = values(changed(H301, piping__branch_allowable_stress="88 MPa"))
    assert weaker["branch.branch_area"] == pytest.approx(2 * 6.919 * (5.2675 - branch - 2.5) * 0.8, rel=1e-3)
    assert values(changed(H303, piping__pad_allowable_stress="150 MPa"))["pad.area"] == pytest.approx(1405.4, rel=1e-4)


def test_a_seam_weakens_the_opening_only_where_it_crosses_it():
    wall = 2.068 * 219.1 / (2 * (110 * 0.85 + 2.068 * 0.4))
    clear, crossed = (
        values(changed(H301, piping__seam=seam, piping__quality_factor=0.85)) for seam in ("clear", "crossed")
    )
    assert clear["stress_thickness"] == crossed["branch.header_thickness"] == pytest.approx(wall)
    assert clear["branch.header_thickness"] == pytest.approx(2.044, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "code", "key"),
    [
        ({"branch__angle": 44}, "outside-b31-3", "branch.angle"),
        ({"branch__outside_diameter": "273 mm"}, "outside-b31-3", "branch.outside_diameter"),
        (
            {"outside_diameter": "900 mm", "branch__outside_diameter": "450 mm"},
            "outside-b31-3",
            "branch.outside_diameter",
        ),
        ({"design_pressure": "43 MPa"}, "outside-b31-3", ""),
        ({"design_pressure": "0 MPa"}, "external-pressure", "design_pressure"),
        ({"nominal_thickness": "5 mm"}, "wall-too-thin", "nominal_thickness"),
        ({"branch__nominal_thickness": "4 mm"}, "wall-too-thin", "branch.nominal_thickness"),
        ({"branch__nominal_thickness": "2 mm"}, "wall-too-thin", "branch.nominal_thickness"),
        ({"branch__nominal_thickness": "60 mm"}, "invalid-input", "branch.nominal_thickness"),
        ({"branch__weld_leg": "5 mm"}, "weld-too-small", "branch.weld_leg"),
        ({"branch__pitch": "114 mm"}, "invalid-input", "branch.pitch"),
        ({"pad": {"outside_diameter": "100 mm", "nominal_thickness": "8 mm"}}, "invalid-input", "pad.outside_diameter"),
        ({"branch__type": "lateral"}, "invalid-input", "branch.angle"),
        ({"pad": {"outside_diameter": "120 mm", "nominal_thickness": "8 mm"}}, "invalid-input", "pad.outside_diameter"),
        (
            {"pad": {"outside_diameter": "150 mm", "nominal_thickness": "3 mm", "weld_leg": "30 mm"}},
            "invalid-input",
            "pad.weld_leg",
        ),
        ({"piping__seam": "clear"}, "invalid-input", "piping.quality_factor"),
        (
            {"piping__seam": "clear", "piping__quality_factor": 1, "design_temperature": "500 degC"},
            "invalid-input",
            "piping.weld_factor",
        ),
        ({"material": "A672 C60"}, "invalid-input", "piping.seam"),
        ({"piping__coefficient": 0.7}, "invalid-input", "piping.coefficient"),
        ({"piping__stress_source": None}, "invalid-input", "piping.stress_source"),
        ({"overrides": {"rupture_allowable": "50 MPa", "reason": "chart"}}, "invalid-input", "overrides.reason"),
        ({"firebox__rupture_pressure": "2 MPa"}, "invalid-input", "firebox"),
        ({"branch__type": "y-piece"}, "fitting-not-covered", "branch.type"),
        ({"branch__type": "formed-tee"}, "fitting-not-covered", "branch.type"),
        ({"contents": "water-steam", **HG_T}, "needs-gb-t-9222", "contents"),
    ],
)
def test_what_is_refused(changes, code, key):
    errors = {(f.code, f.key) for f in changed(H301, **changes).findings if f.severity == "error"}
    assert (code, key) in errors


def test_a_saved_default_does_not_stand_in_for_a_seams_factor():
    saved = sheet_of(H301).case.to_data()
    saved["piping"]["seam"] = "crossed"
    assert "piping.quality_factor" in {finding.key for finding in sheet_of(saved).findings}


@pytest.mark.parametrize(
    ("case", "deviates"),
    [
        (H301, False),
        (H303, True),
        (H301 | {"branch.type": "tee"}, True),
        (H302 | {"branch.outside_diameter": "323.8 mm"}, True),
        (FIREBOX, True),
    ],
)
def test_what_hg_t_refers_to_gb_t_9222_is_a_named_deviation(case, deviates):
    sheet = sheet_of(case | HG_T)
    assert (codes(sheet).get("not-gb-t-9222") == "deviation") is deviates
    assert not deviates or "GB/T 9222" in message(sheet, "not-gb-t-9222")
    assert not deviates or "has not been made" in message(sheet, "not-gb-t-9222")
    assert "not-gb-t-9222" not in codes(sheet_of(case))


def test_inside_the_firebox_the_wall_is_a_tubes():
    sheet = sheet_of(FIREBOX)
    results = values(sheet)
    assert (sheet.verdict, results["governing"], codes(sheet)["area-rule-borrowed"]) == ("ok", "rupture", "warning")
    assert results["minimum_thickness"] == pytest.approx(13.9, abs=0.1)
    assert results["branch.header_thickness"] == pytest.approx(12.1, abs=0.1)
    assert results["branch.stress_thickness"] == pytest.approx(12.1 * 60.3 / 168.3, abs=0.04)
    assert codes(sheet_of(FIREBOX, nominal_thickness="15 mm"))["wall-too-thin"] == "error"
    assert codes(sheet_of(FIREBOX, design_temperature="830 degC"))["above-limiting-temperature"] == "error"
    above = changed(FIREBOX, firebox__rupture_pressure="7 MPa").findings[0]
    assert (above.code, above.key) == ("rupture-above-elastic-pressure", "firebox.rupture_pressure")


@pytest.mark.parametrize(
    "duty",
    [
        {"design_temperature": "705 degC"},
        {"design_temperature": "600 degC"},
        {"design_temperature": "425 degC"},
        {"design_temperature": "705 degC", "corrosion_allowance": "0 mm"},
        {"design_temperature": "705 degC", "overrides": {"corrosion_fraction": 1, "reason": "Client's rule"}},
    ],
)
def test_a_branch_in_the_firebox_needs_the_wall_of_a_tube_of_its_size(duty):
    tube = {"material": "347", "outside_diameter": "60.3 mm", "corrosion_allowance": "3.2 mm"}
    needed = results_of(tube | {"elastic_pressure": "6.2 MPa", "rupture_pressure": "5.8 MPa"} | duty)[
        "minimum_thickness"
    ]
    thin, thick = (
        changed(FIREBOX | duty, branch__nominal_thickness=f"{needed * factor} mm", branch__mill_tolerance="0 %")
        for factor in (0.999, 1.001)
    )
    assert codes(thin)["wall-too-thin"] == "error"
    assert "wall-too-thin" not in codes(thick)
    assert check_arithmetic(thick, "si")


def test_2_4_3_holds_for_a_header_in_the_firebox():
    assert "allowance-not-from-rate" in codes(sheet_of(FIREBOX | HG_T))
    assert "allowance-not-from-rate" not in codes(sheet_of(H301 | HG_T))


def test_an_entered_stress_of_a_firebox_header_goes_stale():
    entered = sheet_of(FIREBOX, overrides={"rupture_allowable": "37.3 MPa", "reason": "Figure E.17"})
    assert values(entered)["rupture.allowable_stress"] == 37.3
    assert codes(sheet_of(entered.case.to_data(), design_temperature="710 degC"))["stale-override"] == "error"


def test_a_firebox_header_has_its_thermal_stress_checked():
    cool = FIREBOX | {"design_temperature": "425 degC"}
    assert "thermal-stress-not-checked" in codes(sheet_of(cool))
    assert codes(changed(cool, thermal__heat_flux="200 kW/m2"))["thermal-stress-exceeded"] == "error"


@pytest.mark.parametrize("case", [H301, H302, H303 | HG_T, FIREBOX | HG_T, FIREBOX | {"thermal.heat_flux": "30 kW/m2"}])
def test_a_sheet_is_frozen_whole_and_recalculates_alike(case):
    sheet = sheet_of(case)
    assert Sheet.from_text(sheet.to_text()).to_text() == sheet.to_text() == sheet_of(sheet.case.to_data()).to_text()
    assert check_arithmetic(sheet, "usc") > 15


def area_of(shape):
    points = shape.points
    return abs(sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(points, points[1:] + points[:1], strict=True))) / 2


@given(
    pitch=st.none() | st.floats(200, 420), pad=st.floats(220, 420), thickness=st.floats(4, 28), leg=st.floats(7.1, 25)
)
def test_the_drawing_shows_the_areas_that_the_printed_arithmetic_gives(pitch, pad, thickness, leg):
    sheet = changed(
        H303,
        branch__angle=90,
        branch__pitch=pitch and f"{pitch:.1f} mm",
        branch__weld_leg=f"{leg:.1f} mm",
        pad__outside_diameter=f"{pad:.1f} mm",
        pad__nominal_thickness=f"{thickness:.1f} mm",
        pad__weld_leg=None,
    )
    check_arithmetic(sheet, "si")
    results = values(sheet)
    [drawing] = [drawing for section in sheet.sections for drawing in section.drawings]
    openings = sum(shape.style == "centre" for shape in drawing.shapes)
    drawn = [
        sum(area_of(s) for s in drawing.shapes if (s.style, s.colour) == ("area", colour)) / openings
        for colour in range(4)
    ]
    added = results["pad.area"] + results["pad.weld_area"] + results["branch.weld_area"]
    expected = [results["branch.header_area"], results["branch.required_area"], results["branch.branch_area"], added]
    assert drawn == pytest.approx(expected, rel=0.005, abs=2)
