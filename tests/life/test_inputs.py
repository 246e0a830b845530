import json

import pytest

from calcs.sheets import Case, read_case
from tests.calculation.cases import message, sheet_of
from tests.life.cases import A2, si_periods


def test_rows_keep_their_ids():
    first, second, *_ = read_case(A2).stored["history"]
    rows = [second, *si_periods((1, 4, 600, 6, 6)), first, first]
    assert [row["id"] for row in read_case({**A2, "history": rows}).stored["history"]] == ["2", "3", "1", "4"]


def test_a_bad_cell_is_named_and_kept():
    rows = [A2["history"][0], {**A2["history"][1], "pressure": "high", "duration": None, "colour": "red"}]
    sheet = sheet_of(A2, history=rows)
    assert {finding.key for finding in sheet.findings if finding.severity == "error"} == {
        f"history.2.{column}" for column in ("pressure", "duration", "colour")
    }
    assert "Row 2, Pressure: “high” is not a number" in message(sheet, "invalid-input")
    again = Case.from_text(sheet.case.to_text())
    assert (again.stored["history"][1]["pressure"], again.problems) == ("high", sheet.case.problems)


@pytest.mark.parametrize("rows", ["many", 3, {"duration": "1 yr"}, [1], [{}] * 501, "[" * 100_000])
def test_what_is_no_list_of_rows_is_refused(rows):
    assert "history" in read_case({**A2, "history": rows}).problems


def test_rows_can_be_json_text_and_settle_a_decimal_comma():
    rows = json.dumps(si_periods(("1,250", "3,96", 649, 6, 6)))
    case = read_case({"kind": "life", "history": rows})
    assert case.stored["history"][0]["duration"] == "1.250 yr"


def test_rows_in_other_units_are_the_same_inputs():
    rows = [{**A2["history"][0], "pressure": "39.6 bar"}, *A2["history"][1:]]
    assert read_case(A2).same_inputs(read_case({**A2, "history": rows}))
    assert not read_case(A2).same_inputs(read_case({**A2, "history": rows[:3]}))


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("2019-1-5", "2019-01-05"),
        ("2019-01-05T06:30", "2019-01-05 06:30"),
        ("2019-01-05 00:00:00", "2019-01-05"),
        ("31.01.2019", "2019-01-31"),
        ("01/31/2019", "2019-01-31"),
        ("2019年1月5日", "2019-01-05"),
        ("05/01/2019", None),
        ("2019-02-30", None),
        ("19-01-05", None),
        ("0001-01-01", None),
        (2019, None),
    ],
)
def test_dates(typed, stored):
    assert read_case({**A2, "target_date": typed}).values.get("target_date") == stored
