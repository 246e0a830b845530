"""Exports and inspection reports in other words, languages and code pages. Each is read like a plain one, or asks."""

import numpy as np
import pytest

from calcs.exchange.tables import QuestionError
from calcs.sheets.life import overstress
from calcs.sheets.life.plant import cache, threads
from tests.calculation.cases import codes
from tests.life import test_read_thickness as walls
from tests.life.plant import at, read, sheet_from
from tests.life.test_historians import EVENTS, HEAD, ROWS, UNITS, assert_plant, both, in_us_units, lines, workbook
from tests.life.test_read_export import asked, seconds, streamed
from tests.life.test_read_thickness import NEW, OLD, TWO, histories


def twelve_hours(pattern, before, after):
    return [
        [
            pattern.format(at=when, clock=f"{when.hour % 12 or 12}:00:00", half=after if when.hour >= 12 else before),
            *rest,
        ]
        for when, *rest in ROWS
    ]


@pytest.mark.parametrize(
    ("encoding", "pattern", "before", "after"),
    [
        ("cp949", "{at:%Y-%m-%d} {half} {clock}", "오전", "오후"),
        ("cp932", "{at:%Y/%m/%d}(日) {half} {clock}", "午前", "午後"),
        ("cp950", "{at:%Y/%m/%d} {half} {clock}", "上午", "下午"),
        ("gbk", "{at:%Y/%m/%d} 星期日 {half} {clock}", "上午", "下午"),
        ("cp1253", "{at:%d/%m/%Y} {clock} {half}", "πμ", "μμ"),
        ("cp1256", "{at:%d/%m/%Y} {clock} {half}", "ص", "م"),
        ("cp1252", "{at:%Y-%m-%d} {clock} {half}", "fm", "em"),
        ("cp1252", "{at:%Y.%m.%d.} {half} {clock}", "de.", "du."),
        ("cp1252", "{at:%d.%m.%Y} um {at:%H:%M} Uhr", "", ""),
        ("utf-8", "{at:%a %b %d %H:%M:%S} MSK {at:%Y}", "", ""),
    ],
)
def test_local_times_in_local_code_pages(encoding, pattern, before, after):
    assert_plant(both(lines(HEAD, *twelve_hours(pattern, before, after)).decode().encode(encoding)))


def test_russian_headings_and_units():
    head = "Время,Давление [бар],TI-1 [°С],TI-2 [°С]"
    assert_plant(read(lines(head, *ROWS).decode().encode("cp1251")))


@pytest.mark.parametrize("head", ["VarName,TimeString,VarValue,Unit", "Sigla,Quando,Valore,UM"])
def test_a_row_for_each_tag_under_any_headings(head):
    assert_plant(both(lines(head, *((*event, UNITS[event[0]]) for event in EVENTS))))


@pytest.mark.parametrize("time", ["%d%b%Y:%H:%M:%S", "%a %b %d %H:%M:%S CET %Y"])
def test_a_tag_with_no_number_beside_a_spelled_time_is_no_header(time):
    lost = ROWS[20][0]
    rows = (
        (tag, f"{when:{time}}", UNITS[tag], "Bad" if when == lost and "T" in tag else value)
        for tag, when, value in EVENTS
    )
    assert_plant(both(lines("Tag,Timestamp,Unit,Value", *rows)), missing={20})


@pytest.mark.parametrize(
    ("above", "below"),
    [
        (['"Heater H-1, June 2023, temperatures in °C"'], []),
        ([], ["", "All temperatures in °C"]),
        ([",barg,degC,degC"], []),
    ],
)
def test_a_unit_that_is_stated_anywhere_beats_a_letter(above, below):
    found = read(lines(*above, "Time,PI-1 [barg],North (F),South (F)", *ROWS, *below))
    assert [values[0] for values in found.temperatures.values()] == ROWS[0][2:]


@pytest.mark.parametrize(
    "head",
    [
        *(f"Time,PI-1 [barg],{name},TI-2 [degC]" for name in ("Row 2", "Level 3", "Tube", "Status")),
        "Time,PI-1 [barg],North (F),South (C)",
        "Time,PI-1 [barg],Skin pass (F),South pass (F)",
    ],
)
def test_a_column_that_may_be_the_hottest_is_asked_about(head):
    assert asked(lines(head, *ROWS)) == "C1"


@pytest.mark.parametrize(("name", "value"), [("Fuel gas", 410.5), ("Durchfluss", 900), ("X [Sm3/d]", 900)])
def test_a_column_that_cannot_change_the_answer_stops_nothing(name, value):
    assert_plant(both(lines(f"{HEAD},{name}", *([*row, value] for row in ROWS))))


def test_a_letter_is_no_unit_where_another_worksheet_has_such_numbers_in_celsius():
    sheets = {
        "E": ["Time,P [barg],Skin [°C]", *(row[:3] for row in ROWS)],
        "F": ["Time,P [barg],Skin (F)", *(row[:3] for row in ROWS)],
    }
    assert asked(workbook(sheets)) == "F!C1"


def test_a_bare_inlet_above_the_outlet_pressure_is_asked_about():
    assert asked(lines(f"{HEAD},Inlet", *([*row, 55.5] for row in ROWS))) == "E1"


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("Calidad", "Buena", "Mala"),
        ("Качество", "Хорошее", "Плохое"),
        ("품질", "양호", "불량"),
        ("Quality", "Good", "Offline"),
        ("Status", "OK", "NOT OK"),
        ("Status", "OK", "Out of range low"),
        ("StatusCode", "0x00000000", "0x80000000"),
        ("Error", 0, 1),
        ("PctGood", 100, 0),
        ("Remarks", "", "TC faulty"),
    ],
)
def test_other_words_for_quality(name, good, bad):
    rows = ([*row[:2], 500.5, 500.5, bad] if place in {20, 21} else [*row, good] for place, row in enumerate(ROWS))
    assert_plant(both(lines(f"{HEAD},{name}", *rows)), missing={20, 21})


@pytest.mark.parametrize(("name", "good"), [("Status", "Good"), ("Status", "Online"), ("Status", ""), ("Check", "OK")])
def test_offline_may_be_the_heater_or_the_instrument(name, good):
    rows = (
        [*row[:2], 500.5, 500.5, "Offline"] if place in {20, 21} else [*row, good] for place, row in enumerate(ROWS)
    )
    content = lines(f"{HEAD},{name}", *rows)
    assert asked(content) == "E1"
    assert_plant(both(content, columns={"E1": "quality"}), missing={20, 21})


@pytest.mark.parametrize("name", ["Signal", "Sensor", "Tag", "State", "Link", "Status", ""])
@pytest.mark.parametrize(
    ("good", "bad"), [("Online", "Offline"), ("", "Offline"), ("Live", "Fault"), ("Live", "Stale"), ("OK", "Held")]
)
def test_status_words_under_any_heading_and_in_any_row_are_asked_about(name, good, bad):
    for first in (20, 300):
        marks = [bad if first <= hour < first + 2 else good for hour in range(400)]
        rows = ([at(hour), 4, 500.5 if mark == bad else 650.5, mark] for hour, mark in enumerate(marks))
        content = lines(f"time,pressure [MPa],TI-1 [degC],{name}", *rows)
        for reader in (read, streamed):
            with pytest.raises(QuestionError, match=f"D1.*whether “{bad}” marks a bad reading"):
                reader(content)
        skins = both(content, columns={"D1": "quality"}).temperatures
        assert skins["TI-1"] == pytest.approx([np.nan if mark == bad else 650.5 for mark in marks], nan_ok=True)


@pytest.mark.parametrize("words", [("Good", "Bad"), ("Running", "Stopped")])
def test_status_words_do_not_part_a_thermocouple_in_two(words):
    assert asked(lines(f"{HEAD},Signal", *([*row, words[place > 20]] for place, row in enumerate(ROWS)))) == "E1"


@pytest.mark.parametrize("by_tag", [False, True])
def test_a_tag_that_names_a_fault_is_a_tag(by_tag):
    tags = {"Inlet": (30, "barg"), "North": (660, "degC"), "South": (600, "degC"), "BMS_FAULT": (0, "-")}
    rows = [(tag, at(hour), *tags[tag]) for hour in range(30) for tag in tags]
    skins = both(lines("Tag,Time,Value,Unit", *(sorted(rows) if by_tag else rows))).temperatures
    assert {name: set(values) for name, values in skins.items()} == {"North": {660}, "South": {600}}


def test_a_question_about_a_column_of_tags_offers_to_keep_it():
    with pytest.raises(QuestionError, match="say that it holds the tag"):
        read(lines(f"{HEAD},Tag", *([*row, "Fault" if place > 20 else "Live"] for place, row in enumerate(ROWS))))


def test_a_status_beside_a_row_for_each_tag_is_asked_about():
    rows = ((*event, UNITS[event[0]], "Offline" if event[1] == ROWS[20][0] else "Online") for event in EVENTS)
    assert asked(lines("Tag,Time,Value,Unit,Signal", *rows)) == "E1"


@pytest.mark.parametrize(
    ("name", "usual", "rare"),
    [
        ("Mode", "Auto", "Manual"),
        ("State", "Running", "Decoking"),
        ("Status", "Cracking", "Decoke"),
        ("Status", "Baking", "Hot standby"),
        ("Status", "Running", "Pigging"),
        ("Mode", "Online", "Spalling"),
        ("状态", "生产", "烧焦"),
        ("Controller status", "AUTO", "CAS"),
        ("Burner", "Online", "Offline"),
        ("Crew", "A", "B"),
        ("Remarks", "", "Feed pump failed"),
        ("Signal", "Online", "Online"),
        ("XY-3", "Bad", "I/O Timeout"),
    ],
)
def test_words_about_other_things_are_left_out(name, usual, rare):
    rows = ([*row, rare if place in {20, 21} else usual] for place, row in enumerate(ROWS))
    assert_plant(both(lines(f"{HEAD},{name}", *rows)))


@pytest.mark.parametrize("marked", ["{} B", "[{}]", "({})", "{} H2"])
def test_a_mark_does_not_drop_a_hot_reading(marked):
    assert_plant(both(lines(HEAD, *([t, p, marked.format(a) if a > 700 else a, b] for t, p, a, b in ROWS))))


def test_fahrenheit_that_turns_to_celsius_is_asked_about():
    head, early = "Time,PI-1 [psig],TI-1 [degF],TI-2 [degF]", in_us_units(ROWS[:24])
    assert asked(lines(head, *early, *ROWS[24:])) == "C1"
    with pytest.raises(QuestionError, match="Row 26 may change"):
        read(lines(head, *early, "New DCS since 14 January: temperatures in degC", *ROWS[24:]))


def test_a_hidden_worksheet_of_readings_is_asked_about():
    def hide(book):
        book["Later"].sheet_state = book["Tags"].sheet_state = "hidden"

    content = workbook(
        {"Early": [HEAD, *ROWS[:24]], "Later": [HEAD, *ROWS[24:]], "Tags": ["Tag,Span", ["TI-1", 900]]}, hide
    )
    assert asked(content) == "Later"
    assert_plant(read(content, parts={"Later": "use"}))
    assert len(read(content, parts={"Later": "skip"}).times) == 24


def beside_the_top(name, first=7.0, second=5.8):
    return f"Date,Top [mm],{name} [mm] | {OLD},7.2,{first} | {NEW},6.9,{second}"


TOP = [(OLD, 7.2), (NEW, 6.9)]


@pytest.mark.parametrize(
    "name",
    [
        "Refractory side",
        "Mid-length",
        "Coke zone",
        "Max heat flux zone",
        "By door",
        "Next to burner",
        "Zona media",
        "+3.5 m",
    ],
)
def test_a_place_may_be_called_anything(name):
    assert histories(beside_the_top(name)) == [[(OLD, 7.0), (NEW, 5.8)], TOP]


@pytest.mark.parametrize(
    "name", ["Design hot spot", "Cal block", "Oxide-free wall", "RT estimated wall", "CA-2", "Limit wall"]
)
def test_a_thinner_column_that_may_be_a_place_is_asked_about(name):
    with pytest.raises(QuestionError, match="Column C1"):
        histories(beside_the_top(name))


@pytest.mark.parametrize(
    "name",
    ["Espesor promedio", "Erforderliche Wanddicke", "Koksdicke", "必要肉厚", "Coke fire side", "Thickness at next TA"],
)
def test_what_is_never_a_wall(name):
    assert histories(beside_the_top(name, 5.9, 5.5)) == [TOP]


def test_a_limit_that_does_not_vary_is_left_out():
    assert histories(beside_the_top("Limit wall", 5.5, 5.5)) == [TOP]


def test_a_tube_may_be_called_like_an_abbreviation():
    assert histories(f"Tube,Date,Wall [mm] | CB,{OLD},6.3 | CA,{OLD},9.6 | CB,{NEW},6.1 | CA,{NEW},6.2") == TWO


@pytest.mark.parametrize("tube", ["", "1"])
def test_readings_that_nothing_tells_apart_hide_no_corrosion(tube):
    content = f"Date,Wall [mm],Tube | {OLD},6.3,{tube} | {OLD},9.6,{tube} | {NEW},6.1,{tube} | {NEW},6.2,{tube}"
    with pytest.raises(QuestionError, match="If B3 and B5 are of one point"):
        histories(content)
    assert histories(content, unnamed_rows="in-order") == TWO
    assert histories(content, unnamed_rows="one-point") == TWO[:1]
    assert histories(content.replace("9.6", "6.6")) == TWO[:1]


@pytest.mark.parametrize(
    ("rest", "answer"),
    [
        (",local thinning to 5.8 mm", {"columns": {"C1": "skip"}}),
        (" | Note: thin spot of 5.8 mm", {"parts": {"4": "skip"}}),
    ],
)
def test_a_thinner_wall_in_a_remark_is_asked_about(rest, answer):
    content = f"Date,Wall [mm],Remarks | {OLD},7.2,local pit 3 mm deep | {NEW},6.9{rest}"
    with pytest.raises(QuestionError, match="thinner than all readings"):
        walls.read(content)
    assert histories(content, **answer) == [TOP]


def test_the_short_cuts_of_a_long_history_change_nothing(monkeypatch):
    """Passes run side by side, and only some rows are held against the yield strength."""
    chance = np.random.default_rng(1)
    heat, pressure = chance.normal(640, 20, (2, 300)).round(1), chance.normal(80, 8, 300).round(2)
    heat[0, 100:110], pressure[200:230] = np.nan, 0
    content = lines(HEAD, *zip(map(at, range(300)), pressure, *heat, strict=True))
    usual = sheet_from(content)
    assert codes(usual).keys() & {"stress-above-elastic-allowable", "stress-above-yield"}
    for module in (threads, overstress):
        monkeypatch.setattr(module, "LONG", 0)
    cache.forget()
    fast = sheet_from(content)
    assert (fast.lines, fast.findings, fast.sections) == (usual.lines, usual.findings, usual.sections)


@pytest.mark.parametrize(
    ("written", "clock"),
    [
        ("2019-01-17 04", None),
        ("2019-01-17T04", None),
        ("2019-01-17 04+01", None),
        ("2019-01-17", 0),
        ("2019-01-17T04:00", 4),
    ],
)
def test_a_time_deep_in_a_long_file_is_read_as_in_a_short_one(written, clock):
    for place in range(200, 230, 5):  # The rows at both ends of each piece are read as in a short file anyway.
        rows = [[at(hour), "4.0", "650.5"] for hour in range(1000, 1400)]
        rows[place][0] = written
        found = both(lines("time,pressure [MPa],temperature [degC]", *rows))
        early = [second for second in found.times.tolist() if second < seconds(at(1000))]
        assert (early, found.lost_rows) == (([], 1) if clock is None else ([seconds(at(16 * 24 + clock))], 0))
