"""A data set from a file, as `heaterweb calc --dataset-file` reads it."""

import json
from io import BytesIO

import numpy as np
import pytest
from openpyxl import Workbook

from calcs.datasets.building import build
from calcs.datasets.definition import Curve, Definition, Particulars
from calcs.exchange.datasets import load_dataset, read_dataset
from calcs.exchange.datasets.points import read_points
from calcs.framework.numbers import UnreadableError
from calcs.framework.work import Work
from calcs.sheets import calculate, read_case
from calcs.sheets.common.metal import choose_metal
from calcs.sheets.tube import LAYOUT
from materials.datasets import BUILT_IN, DataSet, built_in
from tests.calculation.cases import RUPTURE, codes, message, values
from tests.datasets.tables import HEADER, HP, HP_CASE, PSI, dataset_of, line, rupture_rows, table, yield_rows

USC = "alloy,structure,property,temperature [degF],life [h],stress [psi]\n" + "".join(
    f"HP-modified,austenitic,rupture_minimum,{f},100000,{line((f - 32) / 1.8, 100_000) / PSI:.0f}\n"
    for f in range(1400, 2001, 100)
)


def refusal(text):
    with pytest.raises(UnreadableError) as caught:
        dataset_of(text)
    return str(caught.value).replace("\xa0", " ")


def warnings_of(text, base=""):
    definition = Definition(base).updated(read_points(text, {"source": "Test"}))
    return " ".join(str(warning) for _, warning in build(definition, "test@1", "").warnings)


def sheet_on(text, **changes):
    return calculate(read_case(HP_CASE | changes), dataset_of(text))


@pytest.mark.parametrize("text", [HP, USC], ids=["si", "usc"])
def test_a_known_line_comes_back_between_its_points_and_at_other_lives(text):
    curve = dataset_of(text).materials["hp-modified"].rupture_minimum
    for life in (20_000, 40_000, 100_000, 200_000):
        for celsius in (813, 875, 926.5, 1001, 1060):
            assert curve.strength(celsius, life) == pytest.approx(line(celsius, life), rel=0.005)


def test_a_sheet_on_it_has_the_wall_of_equation_4():
    results, allowable = values(sheet_on(HP, design_life="40000 h")), line(925, 40_000)
    assert results["minimum_thickness"] == pytest.approx(2 * 120 / (2 * allowable + 2), rel=0.005)
    assert results["elastic.yield_strength"] == pytest.approx(150 - 110 * 225 / 400)


def test_the_constant_in_the_table_replaces_the_usual_one():
    rows = [f"HP,austenitic,rupture_minimum,{t},100000,{line(t, 100_000, 18):.5g},18" for t in (700, 800, 900)]
    curve = dataset_of(table(rows, header=HEADER + ",c_lm")).materials["hp"].rupture_minimum
    assert curve.strength(850, 20_000) == pytest.approx(line(850, 20_000, 18), rel=0.005)


def test_rounded_columns_of_several_lives_make_one_curve():
    rows = [
        f"HP,austenitic,rupture_minimum,{t},{life},{line(t, life):.3g}"
        for life in (20_000, 40_000, 60_000, 100_000)
        for t in range(750, 1001, 10)
    ]
    curve = dataset_of(table(rows)).materials["hp"].rupture_minimum
    assert curve.is_monotonic
    assert curve.strength(883, 75_000) == pytest.approx(line(883, 75_000), rel=0.005)


def test_a_curve_holds_only_over_its_points():
    material = dataset_of(HP).materials["hp-modified"]
    assert np.isnan(material.rupture_minimum.strength([749, 1101], 100_000)).all()
    assert np.isnan(material.yield_strength.at([19, 1101])).all()
    assert np.isfinite(material.rupture_minimum.strength([750, 1100], 100_000)).all()
    for changes in ({"design_temperature": "700 degC"}, {"design_temperature": "1095 degC", "design_life": "200000 h"}):
        sheet = sheet_on(HP, **changes)
        assert codes(sheet)["no-curve"] == "error"
        assert "minimum_thickness" not in values(sheet)


def test_a_sheet_cites_the_file_and_its_digest():
    sheet = sheet_on(HP)
    assert sheet.verdict == "ok"
    assert f"file:foundry.csv, SHA-256 {dataset_of(HP).digest}" in message(sheet, "company-data")


def test_a_new_alloy_has_its_own_limits():
    rows = [row + ",1050,yes" for row in rupture_rows() + yield_rows()]
    text = table(rows, header=HEADER + ",limiting_temperature [degC],cast")
    assert dataset_of(text).materials["hp-modified"].alloy.cast
    assert codes(sheet_on(text, design_temperature="1060 degC"))["above-limiting-temperature"] == "error"


def test_a_grade_names_the_standards_alloy_whose_limit_cannot_be_raised():
    rows = rupture_rows("TP347H", temperatures=(700, 800))
    assert dataset_of(table(rows)).materials["347h"].alloy.limit_c == 815
    assert "cannot be raised" in refusal(table([row + ",900" for row in rows], header=HEADER + ",limit [degC]"))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("minimum,900,100000,26.82", "minimum,900,100000,46.82", ["not monotonic", "row 5", "row 4"]),
        ("average,900,100000,33.52", "average,900,100000,26.0", ["row 5", "above", "Average rupture"]),
        ("yield,700,,150", "yield,700,,260", ["not monotonic", "row 19"]),
        ("yield,700,,150", "yield,20,,150", ["two stresses", "row 18", "row 19"]),
        ("minimum,900,100000,", "minimum,900,,", ["E5", "“Life”"]),
        ("minimum,900,100000,26.82", "minimum,900,100000,-1", ["F5", "more than"]),
        ("minimum,900,100000,26.82", "minimum,900,100000,nan", ["F5", "not a number"]),
        ("austenitic,yield,700", "austenitic,creep,700", ["C19", "rupture_minimum"]),
        ("austenitic,yield,700", "ferritic,yield,700", ["Row 19", "ferritic"]),
        ("yield,20,,240", "yield,20,,35000", ["row 18", "unit"]),
        ("yield,1100", "yield,2012", ["row 20", "°F"]),
        ("austenitic", "", ["give its structure"]),
        ("stress [MPa]", "stress", ["No unit"]),
        ("stress [MPa]", "stress [MPa],c_lmp", ["c_lm"]),
        ("HP-modified", "HP welded", ["Choose another"]),
    ],
)
def test_a_bad_table_is_refused_by_its_row(old, new, words):
    assert old in HP
    said = refusal(HP.replace(old, new))
    assert all(word in said for word in words), said


def test_lives_that_do_not_fit_the_constant_are_refused():
    rows = rupture_rows() + rupture_rows(life=10_000, factor=0.7)
    assert "another constant" in refusal(table(rows))


def test_lives_that_zigzag_name_the_constant_that_fits():
    def rows(step):
        points = [(t, life) for t in range(700, 1001, step) for life in (10_000, 100_000)]
        return table([f"HP,austenitic,rupture_minimum,{t},{life},{line(t, life, 19):.4g}" for t, life in points])

    assert "agree best with about 19." in warnings_of(rows(100))
    assert "agree best with about 19." in refusal(rows(10))
    assert "disagree" not in warnings_of(table(rupture_rows(), rupture_rows(life=10_000)))


def points_of_347(factor=1.0, unit="degC"):
    curve = built_in().materials["347"].rupture_minimum
    rows = [f"347,,rupture_minimum,{t} {unit},100000,{factor * curve.strength(t, 1e5):.4g}" for t in (600, 700, 800)]
    return table(rows)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (points_of_347(1 / 6.895), "in ksi or kgf/mm², but marked as MPa"),
        (points_of_347(6.895), "in MPa, but marked as ksi"),
        (points_of_347(unit="degF"), "in °C, but marked as °F"),
        (points_of_347().replace("600 ", "1112 ").replace("700 ", "1292 ").replace("800 d", "1399 d"), "marked as °C"),
        (points_of_347(1.5), "far above the built-in"),
        (points_of_347().replace("100000", "11.4"), "in years"),
    ],
)
def test_a_likely_slip_is_warned_of(text, words):
    assert words in warnings_of(text, "iso13704-2007")


def test_sound_points_raise_no_warning_and_a_doubt_reaches_the_sheet():
    assert not warnings_of(points_of_347(1.05), "iso13704-2007")
    sheet = calculate(read_case(RUPTURE), dataset_of(points_of_347(1.5)))
    assert codes(sheet)["far-above-built-in"] == "warning"


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_curve_can_be_entered_as_coefficients(name):
    curves = {
        (key, field): Curve("Test", (), curve.constant, curve.form, curve.coefficients, curve.range_ksi)
        for key, material in built_in(name).materials.items()
        for field in ("rupture_minimum", "rupture_average")
        if (curve := getattr(material, field))
    }
    built = build(Definition(name, {key: Particulars() for key, _ in curves}, curves), "test@1", "")
    assert [str(warning) for _, warning in built.warnings] == []
    for key, field in curves:
        own, theirs = (getattr(one.materials[key], field) for one in (built.dataset, built_in(name)))
        assert own.parameter_at(50) == theirs.parameter_at(50)


def test_inherited_curves_keep_their_grade_and_are_not_mixed_with_own_rupture_curves():
    definition = Definition("wrc541").updated(read_points(points_of_347(), {"source": "Test"}))
    assert Definition.from_text(definition.to_text()) == definition
    material = build(definition, "test@1", "").dataset.materials["347"]
    assert (material.yield_strength.grade, material.rupture_minimum.grade) == ("single-source", "company")
    assert "wrc541" in material.yield_strength.source
    assert material.rupture_average is None


def test_a_workbook_gives_the_same_curves(tmp_path):
    book, output = Workbook(), BytesIO()
    for row in HP.splitlines():
        book.active.append([float(cell) if cell[:1].isdigit() else cell for cell in row.split(",")])
    book.save(output)
    (tmp_path / "foundry.xlsx").write_bytes(output.getvalue())
    curves = (
        one.materials["hp-modified"].rupture_minimum
        for one in (load_dataset(tmp_path / "foundry.xlsx"), dataset_of(HP))
    )
    assert len({curve.points for curve in curves}) == 1


def test_every_worksheet_of_points_is_read():
    book, output = Workbook(), BytesIO()
    book.active.append(["Notes on the tests"])
    short = [row.replace(",,", ",") for row in yield_rows()]
    for name, text in (("creep", table(rupture_rows())), ("hot", table(short, header=HEADER.replace(",life [h]", "")))):
        sheet = book.create_sheet(name)
        for row in text.splitlines():
            sheet.append(row.split(","))
    book.save(output)
    material = read_dataset(output.getvalue(), "foundry.xlsx").materials["hp-modified"]
    assert (material.yield_strength.at(700), len(material.rupture_minimum.points)) == (150, 8)


@pytest.mark.parametrize("dataset", [*map(built_in, BUILT_IN), dataset_of(HP)], ids=lambda dataset: dataset.id)
def test_json_comes_back_whole_and_as_an_extract(dataset):
    for one in (dataset, dataset.extract(next(iter(dataset.materials)))):
        read = read_dataset(json.dumps(one.to_data()).encode(), "curves.json")
        assert (read, read.digest) == (one, dataset.digest)


def test_the_curves_of_a_sheet_recalculate_it():
    sheet = sheet_on(HP)
    again = calculate(sheet.case, read_dataset(json.dumps(sheet.curves).encode(), "curves.json"))
    assert again.to_text() == sheet.to_text()


def test_whatever_entry_accepts_in_a_source_comes_back_from_json():
    pasted = read_points(HP, {"source": "Data\N{SOFT HYPHEN}sheet\N{ZERO WIDTH SPACE} 4"})
    dataset = build(pasted, "test@1", "").dataset
    assert read_dataset(json.dumps(dataset.to_data()).encode(), "curves.json") == dataset


def test_the_built_in_curves_of_another_release_recalculate_its_sheet_with_a_warning():
    curves = built_in().extract("347").to_data() | {"whole_digest": "a" * 64}
    curves["materials"]["347"]["rupture_minimum"]["constant"] += 0.1
    signed = calculate(read_case(RUPTURE), DataSet.from_data(curves))
    again = calculate(signed.case, read_dataset(json.dumps(curves).encode(), "curves.json"))
    today = calculate(signed.case)
    assert again.results() == signed.results() != today.results()
    assert ["other-curves" in {finding.code for finding in sheet.findings} for sheet in (again, today)] == [True, False]


def test_json_that_gives_a_key_twice_is_refused():
    text = json.dumps(dataset_of(HP).to_data())
    assert "given twice" in refusal(text.replace('"constant":', '"constant": 20, "constant":'))


def test_changed_curves_cannot_pass_as_built_in():
    text = json.dumps(built_in().extract("347").to_data())
    assert "other curves" in refusal(text.replace("40.978191", "41.2"))


@pytest.mark.parametrize(
    "bad", [None, "text", True, [], {}, [[]], -1, float("nan"), 10**400], ids=lambda bad: str(bad)[:6]
)
def test_no_value_in_json_crashes_the_reader_or_a_sheet(bad):
    text = json.dumps(dataset_of(HP).to_data())
    parts = json.loads(text)["materials"]["hp-modified"]
    places = [(key,) for key in json.loads(text)]
    places += [("materials", "hp-modified", name, *key) for name in parts for key in [(), *zip(parts[name])]]
    refused = 0
    for *above, last in places:
        data = holder = json.loads(text)
        for key in above:
            holder = holder[key]
        holder[last] = bad
        try:
            dataset = read_dataset(json.dumps(data).encode(), "curves.json")
        except UnreadableError:
            refused += 1
        else:
            calculate(read_case(HP_CASE), dataset).to_text()
    assert refused > len(places) / 2


def test_a_built_in_curve_keeps_its_lineage_inside_a_company_data_set():
    def lineage(text):
        definition = Definition("iso13704-2007").updated(read_points(text, {"source": "Test [iso13704-2007]"}))
        dataset = build(definition, "test@1", "").dataset
        return choose_metal(Work(read_case(RUPTURE), LAYOUT), dataset).lineage

    assert (lineage(HP), lineage(points_of_347())) == ("iso13704-2007", "")
