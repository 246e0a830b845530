"""A design basis is one object. Adding one edits no sheet."""

from dataclasses import replace

import pytest

import heaterweb
from calcs import rules
from calcs.documents.html import standalone_html
from calcs.documents.plain import sheet_text
from calcs.framework.display import Style
from calcs.rules.table_1 import TableRow
from tests.calculation.cases import ELASTIC, RUPTURE, codes, message, results_of, sheet_of
from tests.calculation.printed import check_arithmetic
from tests.calculation.test_header import FIREBOX
from tests.life.cases import A2

OURS = {"design_basis": "made-up"}
MADE_UP = replace(
    rules.ISO_13704,
    id="made-up",
    name="XS 1:2030",
    thin_wall_limit=0.04,
    austenitic_factor="0.8",
    table_1=(TableRow(200, 9, 0.35, 8, 0.3),),
    alloys={"347": {"limit_c": 750, "limit_f": 1382}},
    default_life="50000 h",
    default_allowance={"si": "20 K", "usc": "36 degR"},
    critical_margin={"si": 50.0, "usc": 50.0},
    numbers={"3.2.4": "7.1", "4.3": "8.1", "eq:2": "12", "table:4": "9"},
)


@pytest.fixture(autouse=True)
def made_up(monkeypatch):
    monkeypatch.setitem(rules.BASES, MADE_UP.id, MADE_UP)


@pytest.mark.parametrize("case", [ELASTIC, A2, FIREBOX], ids=["tube", "life", "header"])
def test_every_kind_takes_its_limit_and_prints_its_title_and_clause(case):
    assert "thick-wall" not in codes(sheet_of(case))
    sheet = sheet_of(case | OURS)
    assert codes(sheet)["thick-wall"] == "deviation"
    assert "less than 0.04 (7.1)" in message(sheet, "thick-wall")
    for printed in (standalone_html(sheet), sheet_text(sheet, Style())):
        assert "XS 1:2030" in printed
        assert "HG/T" not in printed


def test_its_factors_tables_and_defaults_apply():
    sheet, results = sheet_of(ELASTIC | OURS), results_of(ELASTIC | OURS)
    assert results["elastic.design_temperature"] == 410 + 20
    assert results["elastic.allowable_stress"] == pytest.approx(0.8 * results["elastic.yield_strength"])
    assert (results["table_minimum"], results["limiting_temperature"], sheet.number("design_life")) == (8, 750, 50_000)
    assert sheet.lines["elastic.stress_thickness"].clause == "8.1 eq:12"
    assert sheet.lines["average_thickness"].clause == "iso:4.7"
    assert check_arithmetic(sheet, "si")
    assert "(Table 9)" in message(sheet_of(RUPTURE | OURS, metal_temperature="740 degC"), "above-limiting-temperature")


def test_the_short_term_limit_is_printed_with_its_own_margin():
    """Table 4 has 825 °C as the lower critical temperature of 9Cr-1Mo."""
    case = ELASTIC | {"material": "P9", "short_term": {"temperature": "700 degC", "duration": "24 h"}}
    for given, margin in ((case, 30), (case | OURS, 50)):
        limit = sheet_of(given).lines["short_term.limit"]
        assert limit.value == 825 - margin
        assert str(limit.source).replace("\xa0", " ").startswith(f"{margin} K ")


def test_a_sweep_follows_it():
    swept = heaterweb.sweep(ELASTIC | OURS, elastic_pressure=([6.2], "MPa"))
    assert swept["minimum_thickness"][0] == pytest.approx(results_of(ELASTIC | OURS)["minimum_thickness"])
