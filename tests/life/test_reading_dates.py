"""A reading with a mistyped year does not pass: it would make the tube seem to change too slowly."""

from datetime import date, timedelta

import pytest
import time_machine

from calcs.sheets import calculate
from tests.calculation.cases import codes, message
from tests.life.test_read_thickness import histories
from tests.survey.heaters import case_of, table

OLD, NEW = "2018-06-01", "2023-06-01"
EARLY, LATE = "history-starts-late", "history-ends-early"
_DAYS = (f"{date(2018, 1, 1) + timedelta(day)},{30 + day % 3 / 10},{630 + day % 5}" for day in range(1978))
HISTORY = "\n".join(["time,pressure [barg],temperature [degC]", *_DAYS]).encode()
"""From 2018-01-01 to 2023-06-01."""
DUTY = {"pressure": "30 barg", "temperature": "630 degC"}
PERIODS = {"history": [{"duration": "5.5 yr", **DUTY, "start_thickness": "7 mm", "end_thickness": "6.9 mm"}]}
STEADY = {"past": {**DUTY, "since": "2018-01-01"}}
IN_SERVICE = {"readings.in_service": "2018-01-01"}


def assess(source, first=OLD, last=NEW, past=None, **changes):
    """In a table, the dates are those of tube 2. Tube 1 is dated rightly, and ends first."""
    walls = table({("A", "1", "top"): (7, 6)}, (OLD, NEW)) + f"\nA,2,top,{first},7\nA,2,top,{last},6.1".encode()
    files = {} if past else {"history_file": [HISTORY]}
    inputs = {"kind": "survey" if source == "survey_file" else "life", "future": DUTY, **(past or {})}
    if source.endswith("_file"):
        files[source] = [walls]
    elif source == "thickness_readings":
        inputs[source] = [{"date": first, "thickness": "7 mm"}, {"date": last, "thickness": "6 mm"}]
    else:
        inputs[source] = [{"date": first, "diameter": "168.3 mm"}, {"date": last, "diameter": "168.5 mm"}]
        files |= {"thickness_file": [table({("A", "1", "top"): (7, 6)}, (OLD, NEW))]}
    with time_machine.travel("2027-01-01"):
        return calculate(case_of({"target_date": None, "required_life": "2 yr"} | inputs | changes, **files))


def found(sheet):
    return {code: severity for code, severity in codes(sheet).items() if code in {EARLY, LATE}}


@pytest.mark.parametrize("source", ["thickness_readings", "diameter_readings", "thickness_file", "survey_file"])
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, {}),
        ({"last": "2023-06-25", "first": "2017-12-10"}, {}),
        ({"last": "2023-09-01"}, {LATE: "warning"}),
        ({"last": "2024-06-01"}, {LATE: "deviation"}),
        ({"last": "2025-06-01", "assessment_date": "2023-07-01"}, {LATE: "deviation"}),
        ({"last": "2024-01-01", "assessment_date": "2024-01-01"}, {}),
        ({"first": "2008-06-01"}, {EARLY: "warning"}),
        ({"first": "2017-06-01", **IN_SERVICE}, {EARLY: "warning"}),
        ({"first": "2008-06-01", **IN_SERVICE}, {EARLY: "deviation"}),
        ({"first": "2017-06-01", "readings.in_service": "2017-06-01"}, {}),
    ],
)
def test_readings_are_held_against_a_plant_history(source, changes, expected):
    sheet = assess(source, **changes)
    assert found(sheet) == expected
    assert (sheet.verdict == "ok") == ("deviation" not in expected.values())


@pytest.mark.parametrize("source", ["diameter_readings", "thickness_file"])
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"assessment_date": NEW}, {}),
        ({"assessment_date": NEW, "last": "2025-06-01"}, {LATE: "deviation"}),
        ({"assessment_date": NEW, "first": "2008-06-01"}, {EARLY: "warning"}),
        ({"last": "2025-06-01"}, {EARLY: "warning"}),
    ],
)
def test_readings_are_held_against_periods(source, changes, expected):
    assert found(assess(source, past=PERIODS, **changes)) == expected


def test_a_survey_names_the_cell_until_it_is_set_aside():
    sheet = assess("survey_file", "2008-06-01", past=STEADY)
    assert found(sheet) == {EARLY: "deviation"}
    assert "2008-06-01 (1.csv, E4)" in message(sheet, EARLY)
    aside = [{"tube": "2", "date": "2008-06-01", "reason": "Wrong year"}]
    assert not found(assess("survey_file", "2008-06-01", past=STEADY, set_aside=aside))


def test_a_reading_of_the_old_tube_is_found_on_any_point():
    assert found(assess("thickness_file", "2016-06-01", **{"readings.replaced": OLD})) == {EARLY: "deviation"}
    assert found(assess("thickness_file", "2016-06-01", **{"readings.replaced": "2016-06-01"})) == {EARLY: "warning"}


def test_a_typed_year_still_to_come_keeps_its_arithmetic_and_loses_its_verdict():
    sheet = assess("thickness_readings", last="2032-06-01")
    assert sheet.number("future.corrosion_rate") == pytest.approx(1 / (5114 / 365))
    assert sheet.verdict != "ok"


def test_a_lone_reading_gives_no_rate_that_its_year_could_slow():
    lone = {"thickness_readings": [{"date": "2025-06-01", "thickness": "6 mm"}], "future.corrosion_rate": "0.1 mm/yr"}
    inputs = {"kind": "life", "future": DUTY, "target_date": None, "required_life": "2 yr"} | lone
    assert found(calculate(case_of(inputs, history_file=[HISTORY]))) == {LATE: "warning"}


def test_nor_does_a_campaign_of_two_days():
    sheet = assess("thickness_readings", "2024-03-01", "2024-03-02", **{"future.corrosion_rate": "0.1 mm/yr"})
    assert found(sheet) == {LATE: "warning"}


def test_a_table_may_hold_a_campaign_of_the_coming_year():
    with time_machine.travel("2027-01-01 12:00"):
        assert histories(f"Date,Wall [mm] | {OLD},7 | 2027-12-31,6") == [[(OLD, 7), ("2027-12-31", 6)]]
