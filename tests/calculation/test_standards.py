"""What 3.1, 4.7 and 5.7 ask of a sheet besides its equations."""

import pytest

from calcs.sheets import Case, calculate
from calcs.sheets.coil.alloy_choice import compare
from calcs.sheets.common.standards import on_basis
from materials.datasets import built_in
from tests.calculation.cases import CAST, ELASTIC, RUN, RUN_INPUTS, RUPTURE, codes, message, sheet_of, values
from tests.calculation.test_entered_conditions import HEADER

LOW = {**ELASTIC, "elastic_pressure": "1 MPa", "metal_temperature": None}


def tube(material, temperature):
    return sheet_of(LOW, material=material, design_temperature=temperature)


def header(material, temperature):
    return sheet_of(HEADER, material=material, design_temperature=temperature)


def fired_header(material, temperature):
    fired = {"piping": None, "firebox": {"rupture_pressure": "0.5 MPa"}, "design_pressure": "0.5 MPa"}
    return sheet_of(HEADER, material=material, design_temperature=temperature, **fired)


def life(material, future, past="300 degC"):
    period = {"duration": "1 yr", "pressure": "1 MPa", "temperature": past}
    return sheet_of(
        {"kind": "life", "material": material, "outside_diameter": "168.3 mm"},
        history=[period | {"start_thickness": "8 mm", "end_thickness": "7.9 mm"}],
        future={"pressure": "1 MPa", "temperature": future},
    )


def used_tube(material, temperature):
    return life(material, "300 degC", temperature)


@pytest.mark.parametrize("sheet_at", [tube, header, fired_header, life, used_tube])
@pytest.mark.parametrize(
    ("material", "onset", "code"),
    [
        ("A106 B", 427, "graphitization"),  # 46 CFR 56.60-5 (a)
        ("A192", 427, "graphitization"),
        ("P1", 468, "graphitization"),  # 46 CFR 56.60-5 (b)
        ("P9", 593, "carburization"),  # API RP 571, 4.4.3
        ("347H", 593, "carburization"),
    ],
)
def test_a_warning_begins_where_its_source_says(sheet_at, material, onset, code):
    at, above = (sheet_at(material, f"{onset + rise} degC") for rise in (0, 1))
    assert code not in codes(at)
    found = [(one.code, one.severity) for one in above.findings if one.code in {"graphitization", "carburization"}]
    assert found == [(code, "warning")]


def test_a_chromium_steel_does_not_graphitize():
    assert "graphitization" not in codes(tube("P11", "550 degC"))


def test_a_header_of_an_unknown_material_is_not_cleared():
    assert "does not know its composition" in message(header("Steel 17GS", "450 degC"), "graphitization")


def test_decoking_counts_for_carburization_and_steam_does_not_carburize():
    assert "carburization" in codes(sheet_of(ELASTIC, short_term={"temperature": "700 degC"}))
    assert "carburization" not in codes(sheet_of(HEADER, design_temperature="600 degC", contents="water-steam"))


@pytest.mark.parametrize(("end", "deviates"), [(800, False), (801, True), (820, True)])
def test_a_run_that_ends_above_table_4_needs_a_justification(end, deviates):
    """Table 4 has 815 °C for type 347, and the allowance is 15 K."""
    hot = {**RUN, "rupture_pressure": "1 MPa", "run": {**RUN_INPUTS, "end_temperature": f"{end} degC"}}
    sheet = sheet_of(hot, elastic_pressure="1 MPa")
    assert values(sheet)["rupture.design_temperature"] < 815
    assert codes(sheet).get("hot-end-above-limit") == ("deviation" if deviates else None)
    if deviates:
        reasons = dict.fromkeys(("hot-end-above-limit", "estimated-curve"), "The last week of the run only")
        assert sheet.blockers()
        assert not calculate(sheet.case.changed({"annotations": reasons})).blockers()


def test_so_does_a_hotter_case_that_is_entered():
    assert codes(sheet_of(RUPTURE, elastic_temperature="805 degC"))["hot-end-above-limit"] == "deviation"


def test_the_default_allowance_of_hg_t_is_15_k_with_usc_tables_also_on_a_stored_case():
    case = sheet_of(RUPTURE, units="usc").case
    for basis, allowance in (("hg-t-20589", 15), ("iso-13704", 25 / 1.8)):
        sheet = calculate(on_basis(Case.from_text(case.to_text()), basis, ""))
        assert values(sheet)["rupture.design_temperature"] == pytest.approx(690 + allowance)
        assert "temperature_allowance" in sheet.case.defaults
        case = sheet.case


@pytest.mark.parametrize("stored", [{}, {"tolerance": "hot-finished", "defaults": ["tolerance"]}])
def test_a_cast_tube_takes_no_tolerance_unasked(stored):
    sheet = sheet_of(CAST, **stored)
    assert values(sheet)["average_thickness"] == values(sheet)["as_cast_thickness"]
    assert codes(sheet)["no-foundry-tolerance"] == "warning"
    assert not sheet.case.gives("tolerance")


def test_a_cast_tube_takes_the_foundrys_tolerance():
    sheet = sheet_of(CAST, tolerance={"plus": "10 %", "minus": "0 %"})
    assert values(sheet)["average_thickness"] == pytest.approx(1.05 * values(sheet)["as_cast_thickness"])
    assert not codes(sheet).keys() & {"no-foundry-tolerance", "tolerance-differs"}
    assert codes(sheet_of(CAST, tolerance="hot-finished"))["tolerance-differs"] == "warning"


@pytest.mark.parametrize("part", ["wall", "bend.wall"])
def test_an_average_cast_wall_is_not_taken_for_a_minimum(part):
    ordered = {f"{part}.thickness": "25 mm", f"{part}.basis": "average"}
    sheet = sheet_of(CAST, **ordered, **({"bend.centre_line_radius": "300 mm"} if part != "wall" else {}))
    assert [finding.key for finding in sheet.findings if finding.severity == "error"] == ["tolerance.minus"]


def test_a_cast_alloy_does_not_borrow_the_tolerance_of_the_tube_that_it_is_compared_with():
    cast = next(one for one in compare([sheet_of(RUPTURE)], built_in()) if one.alloy.cast)
    assert "no-foundry-tolerance" in codes(cast.sheet)
