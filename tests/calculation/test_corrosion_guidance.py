"""Corrosion guidance and hydrogen attack. The spot values are API 581's and API 941's, in their own units."""

import math

import numpy as np
import pytest

from materials.corrosion import nelson_fit, rate_fit, rate_fits
from tests.calculation.cases import ELASTIC, codes, message, sheet_of, values
from tests.calculation.printed import check_arithmetic

OIL = {"fluid": "sulfur-oil", "sulfur": "1.5 wt%"}
CRUDE = ELASTIC | {"material": "P5", "elastic_pressure": "2 MPa", "metal_temperature": "700 degF", "service": OIL}


def celsius(fahrenheit):
    return (fahrenheit - 32) / 1.8


@pytest.mark.parametrize(
    ("mechanism", "alloy", "fahrenheit", "content", "mpy"),
    [
        ("sulfur-oil", "medium-carbon", 650, 1.5, 50),
        ("sulfur-oil", "9cr-1mo", 750, 3.0, 15),
        ("sulfur-oil", "321", 750, 3.0, 1),
        ("h2s-naphtha", "2.25cr-1mo", 725, 0.08, 23),
        ("h2s-gas-oil", "5cr-0.5mo", 975, 1.0, 330),
        ("h2s-gas-oil", "347", 925, 0.3, 5),
        ("oxidation", "9cr-1mo", 1425, 1, 23),
    ],
)
def test_a_tabulated_rate_is_within_the_stated_error(mechanism, alloy, fahrenheit, content, mpy):
    fit = rate_fit(mechanism, alloy)
    low, high = fit.table_over_fit
    assert 0.5 < low <= mpy * 0.0254 / fit.rate(celsius(fahrenheit), content) + 1e-9 <= high + 2e-9 < 2


@pytest.mark.parametrize("mechanism", ["sulfur-oil", "h2s-naphtha", "h2s-gas-oil", "oxidation"])
def test_a_fit_rises_with_temperature_and_content_and_keeps_to_its_range(mechanism):
    for fit in rate_fits(mechanism):
        (cold, hot), (lean, rich) = fit.temperatures, fit.contents
        grid = np.array([[fit.rate(t, c) for t in np.linspace(cold, hot, 25)] for c in np.geomspace(lean, rich, 9)])
        assert min(np.diff(grid, axis=0).min(), np.diff(grid, axis=1).min()) > -1e-6
        outside = [(cold - 1, lean), (hot + 1, lean), (cold, lean * 0.99), (cold, rich * 1.01)]
        assert all(math.isnan(fit.rate(*point)) for point in outside)


@pytest.mark.parametrize(
    ("alloy", "psia", "fahrenheit"),
    [("medium-carbon", 900, 500), ("1.25cr-0.5mo", 1500, 695), ("2.25cr-1mo", 2000, 855)],
)
def test_a_nelson_limit_is_within_the_stated_error(alloy, psia, fahrenheit):
    fit = nelson_fit(alloy)
    assert abs(fit.limit(psia / 145.038) - celsius(fahrenheit)) <= fit.largest_error <= 30


def test_an_estimate_changes_nothing_and_has_a_chart_across_alloys():
    sheet = sheet_of(CRUDE)
    assert values(sheet)["service.estimated_rate"] == pytest.approx(20 * 0.0254, rel=0.15)
    assert values(sheet)["minimum_thickness"] == values(sheet_of(CRUDE, service=None))["minimum_thickness"]
    assert codes(sheet)["allowance-below-guidance"] == "warning"
    assert "allowance-below-guidance" not in codes(sheet_of(CRUDE, corrosion_allowance="7 mm"))
    [chart] = next(section.figures for section in sheet.sections if section.id == "service")
    assert {"carbon steel", "5Cr", "9Cr", "316", "This design"} <= {str(series.label) for series in chart.series}


def test_an_accepted_rate_keeps_its_source_only_while_it_is_the_estimate():
    rate = math.ceil(100 * values(sheet_of(CRUDE))["service.estimated_rate"]) / 100
    accepted = CRUDE | {"corrosion_allowance": None, "corrosion_rate": f"{rate} mm/yr"}
    assert "corrosion guidance" in str(sheet_of(accepted).lines["corrosion_rate"].source)
    assert "API 581" in message(sheet_of(accepted), "corrosion-rate-accepted")
    hotter = sheet_of(accepted, metal_temperature="740 degF")
    assert hotter.lines["corrosion_rate"].source is None
    assert "allowance-below-guidance" in codes(hotter)


def test_an_accepted_rate_says_how_much_higher_the_table_can_be():
    service = {"fluid": "h2s-naphtha", "h2s": "0.08 %", "temperature": "725 degF"}
    case = CRUDE | {"material": "P22", "service": service}
    results = values(sheet_of(case))
    assert results["service.estimated_rate"] < results["service.upper_rate"] >= 23 * 0.0254
    assert check_arithmetic(sheet_of(case), "usc")
    rate = math.ceil(100 * results["service.estimated_rate"]) / 100
    accepted = sheet_of(case, corrosion_allowance=None, corrosion_rate=f"{rate} mm/yr")
    assert "can be too low" in message(accepted, "corrosion-rate-may-be-low")


def test_the_table_for_oil_without_hydrogen_is_flagged_in_hydrogen_service():
    assert (
        codes(sheet_of(CRUDE, service=OIL | {"hydrogen_pressure": "2 MPa"}))["estimate-without-hydrogen"] == "warning"
    )
    assert "estimate-without-hydrogen" not in codes(sheet_of(CRUDE))


def test_a_fluid_with_hydrogen_is_not_left_unscreened_in_silence():
    service = {"fluid": "h2s-gas-oil", "h2s": "0.3 %"}
    assert codes(sheet_of(CRUDE, service=service))["hydrogen-attack-not-screened"] == "warning"
    assert "hydrogen-attack-not-screened" not in codes(
        sheet_of(CRUDE, service=service | {"hydrogen_pressure": "2 MPa"})
    )
    assert "hydrogen-attack-not-screened" not in codes(sheet_of(CRUDE))


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"metal_temperature": "420 degC"}, "the table runs from 232.2 °C to 398.9 °C"),
        ({"service": OIL | {"sulfur": "4 %"}}, "the table runs from 0.20 % to 3 %"),
        ({"material": "800H"}, "do not name this alloy"),
        ({"service": {"fluid": "acidic-crude"}}, "Enter one"),
        (
            {
                "material": "347",
                "metal_temperature": "650 degC",
                "service": OIL | {"temperature": "380 degC", "oxidation": True},
            },
            "do not name this alloy",
        ),
    ],
)
def test_no_rate_is_offered_outside_the_tables(changes, why):
    sheet = sheet_of(CRUDE | changes)
    assert "service.estimated_rate" not in sheet.lines
    assert why in message(sheet, "no-corrosion-estimate")


def test_oxidation_adds_to_the_inside_rate_once_it_is_hot_enough():
    both = OIL | {"temperature": "700 degF", "oxidation": True}
    hot, cool = (
        values(sheet_of(CRUDE, metal_temperature="1125 degF", service=both)),
        values(sheet_of(CRUDE, service=both)),
    )
    assert hot["service.estimated_rate"] - cool["service.estimated_rate"] == pytest.approx(4 * 0.0254, rel=0.2)


@pytest.mark.parametrize(
    ("service", "key"),
    [
        ({"fluid": "h2s-naphtha"}, "service.h2s"),
        ({"sulfur": "1 %"}, "service.fluid"),
        (OIL | {"sulfur": 0.5}, "service.sulfur"),
        ({"hydrogen_pressure": "10 barg"}, "service.hydrogen_pressure"),
    ],
)
def test_bad_input_names_its_field(service, key):
    assert [finding.key for finding in sheet_of(CRUDE, service=service).findings if finding.severity == "error"] == [
        key
    ]


@pytest.mark.parametrize(
    ("material", "fahrenheit", "code", "severity"),
    [
        ("P22", 900, "above-nelson-limit", "warning"),
        ("P22", 780, "near-nelson-limit", "warning"),
        ("P22", 600, "hydrogen-service", "note"),
        ("A106 B", 200, "hydrogen-needs-heat-treatment", "warning"),
        ("P1", 600, "hydrogen-attack-not-screened", "warning"),
        ("347", 900, "hydrogen-attack-not-screened", "note"),
    ],
)
def test_hydrogen_attack_always_refers_to_api_941(material, fahrenheit, code, severity):
    service = {"hydrogen_pressure": "2000 psia"}
    sheet = sheet_of(
        ELASTIC, material=material, metal_temperature=None, design_temperature=f"{fahrenheit} degF", service=service
    )
    assert codes(sheet)[code] == severity
    assert "API 941" in message(sheet, code)
    assert "safe" not in message(sheet, code)
