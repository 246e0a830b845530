"""Thickness tables as inspection contractors deliver them."""

import io
import random
from datetime import date, datetime

import pytest
import time_machine
from openpyxl import Workbook

from calcs.exchange.life.thickness.reading import new_account, read_inspection
from calcs.exchange.tables import Choices, QuestionError
from calcs.framework.numbers import UnreadableError
from calcs.sheets.life.inspections.points import campaigns_of, key_of, points_of
from calcs.sheets.life.inspections.readings import Inspection

OLD, NEW = "2018-06-01", "2023-06-01"


def read(content, **choices):
    content = content if isinstance(content, bytes) else content.replace(" | ", "\n").encode()
    return read_inspection(content, new_account(Choices.from_data(choices)))


def histories(content, **choices):
    """Each point's dates and walls, whatever the point is called."""
    walls = [reading for reading in read(content, **choices).readings if reading.thickness]
    points = points_of(walls, campaigns_of(reading.date for reading in walls))
    return sorted([(one.date, round(one.thickness, 3)) for one in point.readings] for point in points)


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.strip("_").replace("_", " "))
        for row in rows:
            sheet.merge_cells(row) if isinstance(row, str) else sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


TWO = [[(OLD, 6.3), (NEW, 6.1)], [(OLD, 9.6), (NEW, 6.2)]]
TWO_POINTS = {
    "long": f"Tube,Date,Thickness_mm | A,{OLD},6.3 | B,{OLD},9.6 | A,{NEW},6.1 | B,{NEW},6.2",
    "names spelled two ways": f"Tube,Date,Wall mm | Tube 01,{OLD},6.3 | T2,{OLD},9.6 | 1,{NEW},6.1 | 2,{NEW},6.2",
    "numbers repeat by pass": f"Pass,Tube no.,Date,UT (mm) | A,1,{OLD},6.3 | ,1,{NEW},6.1"
    f" | B,1,{OLD},9.6 | ,,{NEW},6.2",
    "date once for a group": f"Date,Tube ID,Reading [mm] | {OLD},1,6.3 | ,2,9.6 | {NEW},1,6.1 | ,2,6.2",
    "ditto marks": f"Date;Tube;Thk [mm] | {OLD};1;6,3 | 〃;2;9,6 | {NEW};1;6,1 | do.;2;6,2",
    "date alone in a row": f"Tube,Thickness [mm] | Inspection of {OLD}, | 1,6.3 | 2,9.6 | {NEW}, | 1,6.1 | 2,6.2",
    "date alone in its column": f"Date,Tube,Thickness [mm] | {OLD},, | ,1,6.3 | ,2,9.6 | {NEW},, | ,1,6.1 | ,2,6.2",
    "date over each block": f"Date:,{OLD} | Tube,Wall [mm] | 1,6.3 | 2,9.6 |  | Date:,{NEW}"
    " | Tube,Wall [mm] | 1,6.1 | 2,6.2",
    "blocks in other units": f"Tube,Date,Wall [cm] | 1,{OLD},0.63 | 2,{OLD},0.96 | Date,Tube,Wall [mm]"
    f" | {NEW},1,6.1 | {NEW},2,6.2",
    "dates across": f"CML,{OLD},{NEW} | 1,6.3 mm,6.1 mm | 2,9.6 mm,6.2 mm",
    "dates across, with units": f"Tube,{NEW} [mm],{OLD} [mm] | 1,6.1,6.3 | 2,6.2,9.6",
    "dates across, no names": f"Wall {OLD} (mm),Wall {NEW} (mm) | 6.3,6.1 | 9.6,6.2",
    "dates across, row of units": f"Tube,{OLD},{NEW} | ,mm,mm | 1,6.3,6.1 | 2,9.6,6.2",
    "dates under a heading": f"Tube,Thickness [mm], | ,{OLD},{NEW} | 1,6.3,6.1 | 2,9.6,6.2",
    "heading over dates": f",Thickness [mm], | Tube,{OLD},{NEW} | 1,6.3,6.1 | 2,9.6,6.2",
    "dates over positions": f",{OLD},,{NEW}, | Tube,Top [mm],Bottom [mm],Top [mm],Bottom [mm] | 1,6.3,9.6,6.1,6.2",
    "unit in a title": "UT survey of H-101. All readings in mm | Tube,Nominal,1 Jun 2018,01-Jun-23"
    " | 1,10,6.3,6.1 | 2,10,9.6,6.2",
    "dates in a first row": f"Date,{OLD},{NEW} | Tube 1 [mm],6.3,6.1 | Tube 2 [mm],9.6,6.2",
    "tubes across": f"Date,Tube 1 [mm],Tube 2 [mm] | {OLD},6.3,9.6 | {NEW},6.1,6.2",
    "previous and current": (
        "TML,Prev. date,Prev. thk (mm),Date,Thk (mm),Loss (mm),CR (mm/yr),Remaining life (yr),Next due date"
        f" | 1,{OLD},6.3,{NEW},6.1,0.2,0.04,72,2027-06-01 | 2,{OLD},9.6,{NEW},6.2,3.4,0.68,4.4,2025-06-01"
    ),
    "previous and last": (
        f"CML,Last thickness [mm],Previous thickness [mm],Last date,Previous date | 1,6.1,6.3,{NEW},{OLD}"
        f" | 2,6.2,9.6,{NEW},{OLD}"
    ),
    "pairs": f"Tube,Date 1,Wall 1 [mm],Date 2,Wall 2 [mm] | 1,{OLD},6.3,{NEW},6.1 | 2,{OLD},9.6,{NEW},6.2",
    "pairs under groups": (
        f",Previous,,Current, | Tube,Date,Wall [mm],Date,Wall [mm] | 1,{OLD},6.3,{NEW},6.1 | 2,{OLD},9.6,{NEW},6.2"
    ),
    "dates in the title block": (
        f"Client:,Refinery,Inspection date:,{NEW} | Report date:,2023-08-15,Previous inspection:,{OLD} |  | "
        "Tube,Previous [mm],Current [mm] | 1,6.3,6.1 | 2,9.6,6.2"
    ),
    "side by side": f"Tube,Date,Wall [mm],Tube,Date,Wall [mm] | 1,{OLD},6.3,2,{OLD},9.6 | 1,{NEW},6.1,2,{NEW},6.2",
    "column of units": f"Tube,Date,Thickness,Unit | 1,{OLD},0.63,cm | 2,{OLD},9.6,mm | 1,{NEW},6.1,mm | 2,{NEW},6.2,mm",
    "clock positions": f"Date,Thickness [mm], | ,0,180 | {OLD},6.3,9.6 | {NEW},6.1,6.2",
    "angles": f"Date,0° (mm),180° (mm),Min (mm),Max (mm) | {OLD},6.3,9.6,6.3,9.6 | {NEW},6.1,6.2,6.1,6.2",
    "elevations": f"Date,Wall at 3 m [mm],El. 6 m | {OLD},6.3,9.6 | {NEW},6.1,6.2",
    "any position": f"Date,Fire side [mm],Opposite burner 3 [mm] | {OLD},6.3,9.6 | {NEW},6.1,6.2",
    "positions with other words": f"Date,Wall at max flux [mm],Wall under coke [mm] | {OLD},6.3,9.6 | {NEW},6.1,6.2",
    "locations down": (
        f"Tube,Elevation [m],Date,Thickness [mm] | 1,3.0,{OLD},6.3 | ,6.0,{OLD},9.6 | 1,3.0,{NEW},6.1 | ,6.0,{NEW},6.2"
    ),
    "unknown names": f"Spool,Date,Thickness [mm] | ax,{OLD},6.3 | by,{OLD},9.6 | by,{NEW},6.2 | ax,{NEW},6.1",
    "two heaters": f"Heater,Tube,Date,Wall [mm] | H1,1,{OLD},6.3 | H2,1,{OLD},9.6 | H1,1,{NEW},6.1 | H2,1,{NEW},6.2",
    "sections": f"Tube,{OLD} [mm],{NEW} [mm] | East cell,, | 1,6.3,6.1 | West cell,, | 1,9.6,6.2",
    "summary rows": (
        f"Tube,{OLD} [mm],{NEW} [mm] | 1,6.3,6.1 | 2,9.6,6.2 | Minimum,6.3,6.1 | Average,7.95,6.15 | "
        "Min allowable,3.2,3.2 | Readings by probe D790,,"
    ),
    "kinds of row": (
        f"Tube,Item,{OLD},{NEW},Unit | 1,Nominal,10,10,mm | 1,Measured,6.3,6.1,mm"
        " | 2,Measured,9.6,6.2,mm | 2,Oxide,1,2,mm"
    ),
    "minimum and average of each tube": (
        f"Tube,Value,{OLD} [mm],{NEW} [mm] | 1,min,6.3,6.1 | 1,avg,6.5,6.4 | 2,min,9.6,6.2 | 2,avg,9.8,7"
    ),
    "places with misleading words": f"Date,Wall mid-length [mm],Wall coked zone [mm] | {OLD},6.3,9.6 | {NEW},6.1,6.2",
    "more such places": f"Date,Wall OD side [mm],Wall high temperature zone [mm] | {OLD},6.3,9.6 | {NEW},6.1,6.2",
    "locations with misleading words": f"Location,{OLD} [mm],{NEW} [mm] | Bow,6.3,6.1 | Coke,9.6,6.2",
    "verdicts on the readings": f"Tube,{OLD} [mm],{NEW} [mm],Condition | 1,6.3,6.1,Scale | 2,9.6,6.2,Reject",
    "rows that are no measurement": (
        f"Tube,Date,Wall [mm],Status | 1,2010-01-01,10,nominal | 1,{OLD},6.3,Acceptable | 2,{OLD},9.6, | 1,{NEW},6.1,"
        f" | 2,{NEW},6.2,Alert | 2,2027-06-01,3.5,Projected"
    ),
    "a database's headings": (
        f"InspectionDate,TubeNo,WallThicknessMM,NominalThickness_mm | {OLD},1,6.3,10 | {OLD},2,9.6,10 | {NEW},1,6.1,10"
        f" | {NEW},2,6.2,10"
    ),
    "particulars around it": (
        f"Heater,H-101 | Nominal wall [mm],10 |  | Date,A [mm],B [mm] | {OLD},6.3,9.6 | {NEW},6.1,6.2"
        " | Next inspection,2027-06-01 |  | Inspector,JB | Signed,2023-07-01 |  | Hardness survey | Tube,HB | 1,180"
    ),
    "french": f"N° tube;Date de mesure;Épaisseur nominale (mm);Épaisseur mesurée (mm) | 1;{OLD};10;6,3 | 2;{OLD};10;9,6"
    f" | 1;{NEW};10;6,1 | 2;{NEW};10;6,2",
    "chinese": "序号,炉管编号,检测日期,公称壁厚(mm),实测壁厚(mm),备注 | 1,1#,2018年6月1日,10,6.3,"
    " | 2,2#,2018年6月1日,10,9.6,"
    " | 3,1#,2023年6月1日,10,6.1, | 4,2#,2023年6月1日,10,6.2,减薄",
    "a worksheet for each campaign": workbook(
        Cover=[["Inspection report"], ["Client", "Refinery"]],
        _2018=[["Date", date(2018, 6, 1)], [], ["Tube", "Wall [mm]"], [1, 6.3], [2, 9.6]],
        _01_Jun_2023=[["Tube", "Wall [mm]"], [1, 6.1], [2, 6.2]],
    ),
    "a worksheet for each pass": workbook(
        Pass_1=[["Tube", datetime(2018, 6, 1), datetime(2023, 6, 1)], [None, "mm", "mm"], [1, 6.3, 6.1]],
        Pass_2=[["Tube", datetime(2018, 6, 1), datetime(2023, 6, 1)], [None, "mm", "mm"], [1, 9.6, 6.2]],
    ),
    "worksheets with no names": workbook(
        Sheet1=[["Date", "Wall [mm]"], [OLD, 6.3], [NEW, 6.1]], Sheet2=[["Date", "Wall [mm]"], [OLD, 9.6], [NEW, 6.2]]
    ),
    "merged headings": workbook(
        UT=[
            ["Radiant coil, wall thickness"],
            ["Tube", datetime(2018, 6, 1), None, datetime(2023, 6, 1), None, "Oxide [mm]", None],
            [None, "N [mm]", "S [mm]", "N [mm]", "S [mm]", "N", "S"],
            [1, 6.3, 9.6, 6.1, 6.2, 0.6, 0.7],
            *("A1:G1", "A2:A3", "B2:C2", "D2:E2", "F2:G2"),
        ]
    ),
}


@pytest.mark.parametrize("layout", TWO_POINTS)
def test_two_points_keep_their_own_readings_in_any_layout(layout):
    assert histories(TWO_POINTS[layout]) == TWO


ONE = [[(OLD, 7.0), (NEW, 6.0)]]


@pytest.mark.parametrize(
    "heading",
    [
        *(
            "Nominal thickness [mm]",
            "Design wall [mm]",
            "Min allowable thickness [mm]",
            "Min. required wall (mm)",
            "t-min",
        ),
        *(
            "Retirement thk [mm]",
            "Thickness avg (mm)",
            "Mean wall",
            "Oxide thickness [mm]",
            "Coke thickness_mm",
            "MAWT",
        ),
        *("Scale [µm]", "Wall loss [mm]", "Wall [%]", "Pit depth [mm]", "Corrosion allowance [mm]", "Alert thickness"),
        *(
            "Hardness HB",
            "Original wall [mm]",
            "Tube ID [mm]",
            "OD [mm]",
            "最小允许壁厚(mm)",
            "Épaisseur de rebut (mm)",
        ),
    ],
)
def test_what_is_no_measured_wall_is_named_as_left_out(heading):
    content = f"Date,Thickness [mm],{heading} | {OLD},7.0,3.2 | {NEW},6.0,3.2"
    assert histories(content) == ONE
    assert ["The column C1" in str(note) for note in read(content).notes] == [True]


@pytest.mark.parametrize("cell", ["NR", "N/A", "-", "n.m.", "No access", "未测"])
def test_a_cell_that_was_not_read_is_named(cell):
    content = f"Date,Thickness [mm] | {OLD},7.0 | 2021-01-04,{cell} | {NEW},6.0"
    assert histories(content) == ONE
    assert f"B3 ({cell})" in str(read(content).notes[0])


QUESTIONS = [
    (f"Date,Wall [mm],Min thickness [mm] | {OLD},7,4 | {NEW},6,4", "C1.*allowed", {"columns": {"C1": "skip"}}),
    (f"Date,Wall [mm],Zed [mm] | {OLD},7,5 | {NEW},6,5", "C1.*measured walls", {"columns": {"C1": "skip"}}),
    (
        f"Date,Wall [mm],Zed | {OLD},9,7 | {NEW},8,6",
        "C1",
        {"columns": {"B1": "skip", "C1": "thickness"}, "units": {"C1": "mm"}},
    ),
    (f"Date,Thickness | {OLD},7 | {NEW},6", "B1.*unit", {"units": {"B1": "mm"}}),
    ("Date,Wall [mm] | 01/06/2018,7 | 01/06/2023,6", "B2.*order", {"date_order": "day-first"}),
    ("Tube,2018 [mm],2023 [mm] | 1,7,6", "B2 is dated only “2018”", {"dates": f"{NEW}, {OLD}"}),
    (f"Tube,Date,Previous wall [mm],Wall [mm] | 1,{NEW},7,6", "C2.*which day", {"dates": OLD}),
    (f"Date,Wall [mm] | {OLD},7 | 2021-01-04,0 | {NEW},6", r"B3 \(0\)", {"odd_cells": "not-measured"}),
    (f"Date,Wall [mm] | {OLD},7 | 2021-01-04,holed | {NEW},6", r"B3 \(holed\)", {"parts": {"3": "skip"}}),
    (f"Date,Shutdown,Wall [mm] | {OLD},2018-01-01,7 | {NEW},2023-01-01,6", "B1.*Several", {"columns": {"B1": "skip"}}),
]


@pytest.mark.parametrize(("content", "asked", "answer"), QUESTIONS)
def test_what_can_be_read_two_ways_is_asked_and_can_be_answered(content, asked, answer):
    with pytest.raises(QuestionError, match=asked):
        read(content)
    assert histories(content, **answer) == ONE


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (f"Date,Wall [mm] | new,7 | {NEW},6", "Cell A2.*not a date"),
        (f"Date,Wall [mm] | ,7 | {NEW},6", "Cell A2.*no date"),
        (f"Date,Wall [mm] | {OLD},7 | {NEW},<3.0", "Cell B3"),
        (f"Date,Wall [mm] | {OLD},7 | {NEW},0.24", "Cell B3.*unit"),
        (f"Date,Wall [mm] | {OLD},7 | {NEW},-6", "Cell B3"),
        (f"Date,Wall [mm],Unit | {OLD},7,mm | {NEW},0.6,in", "Cell B3.*row says in"),
        (f"Date,Average wall [mm] | {OLD},7 | {NEW},6", "B1.*average"),
        (f"Tube,{NEW} [mm] | 1,6 | Min,3.2", "Cell A3.*minimum"),
    ],
)
def test_what_cannot_be_read_names_its_cell(content, said):
    with pytest.raises(UnreadableError, match=said):
        read(content)


def test_a_reading_has_its_names_and_its_cell():
    found = read(f"Pass 2 | Tube,Level,Date,North [in],OD [mm] | 7,top,{NEW},0.25*,169.1 | 8,top,{NEW},,168.9")
    assert [reading[:-1] for reading in found.readings[:2]] == [
        ("7", "2", "top, North", NEW, 6.35, None, "D3"),
        ("7", "2", "top", NEW, None, 169.1, "E3"),
    ]
    assert Inspection.from_bytes(found.to_bytes()) == found


def test_numbers_across_the_top_are_tubes_where_the_rows_are_places():
    found = read(f"Date: {NEW} (mm) | Tube,1,2,3 | Top,6.0,6.1,6.2 | Bottom,6.3,6.4,6.5").readings
    assert [(one.tube, one.location) for one in found[2:4]] == [("3", "Top"), ("1", "Bottom")]


def test_the_only_wall_may_be_called_the_minimum_and_a_month_is_taken_at_its_middle():
    assert histories("Date,Min wall [mm] | Jun 2018,7 | 2023-06,6") == [[("2018-06-15", 7.0), ("2023-06-15", 6.0)]]


def test_readings_a_few_days_apart_are_one_campaign():
    assert histories(f"Date,Wall [mm] | {OLD},7 | 2023-05-28,6.4 | {NEW},6 | 2023-06-09,6.5") == ONE


def _arranged(rng, walls, dates, tubes, places):
    """The same readings in a layout drawn by lot."""

    def block(date_list, tube_list):
        across = rng.choice(["nothing", "date", "place", "tube"])
        sides = {"date": date_list, "tube": tube_list, "place": places}
        heads = {"date": "Inspection date", "tube": "Tube no", "place": "Location"}
        title = [[f"Date: {date_list[0]}"]] if len(date_list) == 1 and across != "date" and rng.random() < 0.5 else []
        down = [side for side in rng.sample(list(sides), 3) if side != across and not (title and side == "date")]
        spelled = {"date": "{} [mm]", "tube": "Tube {} [mm]", "place": "Wall {} [mm]", "nothing": "Thickness [mm]"}
        over = sides.get(across, [""])
        rows = {}
        for key, wall in walls.items():
            at = dict(zip(("date", "tube", "place"), key, strict=True))
            if at["date"] in date_list and at["tube"] in tube_list:
                rows.setdefault(tuple(at[side] for side in down), {})[at.get(across, "")] = wall
        body = [[*names, *map(own.get, over), 3.1] for names, own in rows.items()]
        rng.shuffle(body)
        return [*title, [*map(heads.get, down), *map(spelled[across].format, over), "Min allowable [mm]"], *body]

    parts = rng.choice([[(dates, tubes)], [([one], tubes) for one in dates], [(dates, tubes[:2]), (dates, tubes[2:])]])
    blocks = [block(*part) for part in parts]
    if rng.random() < 0.3:
        return workbook(**{f"Sheet{number}": rows for number, rows in enumerate(blocks)})
    return "\n\n".join("\n".join(",".join(map(str, row)) for row in rows) for rows in blocks)


def test_any_arrangement_gives_the_same_readings():
    dates, tubes, places = [OLD, "2021-04-15", NEW], ["1", "2", "3", "4"], ["top", "bottom"]
    for seed in range(60):
        rng = random.Random(seed)
        walls = {(d, t, p): round(rng.uniform(5, 8), 1) for d in dates for t in tubes for p in places}
        readings = read(_arranged(rng, walls, dates, tubes, places)).readings
        assert {(one.date, *key_of(one)[1:]): one.thickness for one in readings} == walls, seed


def test_a_year_of_two_digits_is_one_year_with_or_without_a_day():
    assert histories("Tube,Wall Jun-98 [mm],Wall Jun-18 [mm] | 1,8.0,6.0") == [[("1998-06-15", 8), ("2018-06-15", 6)]]
    assert histories("Tube,Wall 1-Jun-98 [mm],Wall 1-Jun-18 [mm] | 1,8.0,6.0") == [[("1998-06-01", 8), (OLD, 6)]]


@pytest.mark.parametrize("written", ["2181-06-01", "Jun-69", "1-Jun-69", "2032-06-01", "2028-01-03", "Feb-28"])
def test_a_reading_still_to_come_is_refused(written):
    with time_machine.travel("2027-01-01"), pytest.raises(UnreadableError, match=r"cell B3 is dated .* still to come"):
        read(f"Date,Min wall [mm] | {OLD},7 | {written},6")
