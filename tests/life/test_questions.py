import pytest

from tests.calculation.cases import codes, results_of, sheet_of, values
from tests.life.cases import A2, NEW, figure, future

THINNING = {**NEW, "future": future(temperature="560 degC"), "elastic_pressure": "6 MPa"}


def at(case, **changes):
    return results_of(case, future={**case["future"], **changes})


@pytest.mark.parametrize("answer", ["minimum", "average", "usable"])
@pytest.mark.parametrize("years", [0.5, 3, 5.2])
def test_running_at_the_answer_to_b_gives_the_required_life(answer, years):
    temperature = results_of(A2, required_life=f"{years} yr")[f"highest_temperature.{answer}"]
    assert at(A2, temperature=f"{temperature} degC")[f"remaining_life.{answer}"] == pytest.approx(years, rel=1e-7)


def test_thinning_can_set_a_lower_temperature_than_creep():
    results = results_of(THINNING, required_life="6 yr")
    assert results["highest_temperature.usable"] < results["highest_temperature.minimum"] - 50
    there = at(THINNING, temperature=f"{results['highest_temperature.usable']} degC")
    assert (there["governing"], there["remaining_life.usable"]) == ("thinning", pytest.approx(6))


def test_the_answer_to_b_stops_at_table_4():
    sheet = sheet_of(NEW, future=future(pressure="0.3 MPa"), required_life="1 yr")
    assert values(sheet)["highest_temperature.usable"] == 815
    assert "temperature-at-limit" in codes(sheet)


def test_no_temperature_saves_a_wall_that_corrodes_away():
    sheet = sheet_of(A2, required_life="3 yr", retirement_thickness="4 mm")
    assert "highest_temperature.usable" not in values(sheet)
    assert codes(sheet)["required-life-out-of-reach"] == "warning"


@pytest.mark.parametrize(
    ("case", "answer"),
    [(A2, "minimum"), (A2, "average"), (A2, "usable"), ({**THINNING, "elastic_pressure": None}, "usable")],
)
def test_either_cut_of_c_extends_the_life_by_the_share(case, answer):
    results = results_of(case, life_extension="5 %")
    temperature = float(case["future"]["temperature"].split()[0]) - results[f"temperature_cut.{answer}"]
    pressure = 4.27 - results[f"pressure_cut.{answer}"]
    longer = pytest.approx(1.05 * results[f"remaining_life.{answer}"], rel=1e-7)
    assert at(case, temperature=f"{temperature} degC")[f"remaining_life.{answer}"] == longer
    assert at(case, pressure=f"{pressure} MPa")[f"remaining_life.{answer}"] == longer


def test_a_cut_in_operating_pressure_does_not_help_against_the_relief_setting():
    assert "pressure_cut.usable" not in results_of(THINNING, life_extension="5 %")


def test_the_thinning_life_ends_at_equation_2_or_the_retirement_thickness():
    results = results_of(THINNING)
    lowest = 6 * 168.3 / (2 * results["elastic.allowable_stress"] + 6)
    assert results["remaining_life.usable"] == results["remaining_life.thinning"] == pytest.approx((6 - lowest) / 0.33)
    assert results_of(THINNING, retirement_thickness="5.34 mm")["remaining_life.usable"] == pytest.approx(2)


def test_without_corrosion_there_is_no_thinning_life():
    results = at(A2, corrosion_rate="0 mm/yr")
    assert "remaining_life.thinning" not in results
    assert results["remaining_life.usable"] == results["remaining_life.minimum"]


def test_a_wall_that_is_too_thin_today_has_no_life():
    sheet = sheet_of(A2, elastic_pressure="7 MPa")
    assert (values(sheet)["today.check"], values(sheet)["remaining_life.usable"]) == ("too-thin", 0)
    assert codes(sheet)["life-spent"] == "deviation"


def test_the_rated_pressures_just_reach_today_and_the_target():
    case = {**A2, "assessment_date": "2025-01-01", "target_date": "2028-01-01"}
    results = results_of(case)
    assert results["target.thickness"] == pytest.approx(4.83 - 3 * 0.33)
    for name, years in (("rating.elastic_pressure", 0), ("target.elastic_pressure", 3)):
        thinning = results_of(case, elastic_pressure=f"{results[name]} MPa")["remaining_life.thinning"]
        assert thinning == pytest.approx(years, abs=1e-9)
    there = at(case, pressure=f"{results['target.pressure'] - 1e-9} MPa")
    assert (there["remaining_life.usable"], there["end_date"]) == (pytest.approx(3), "2028-01-01")


def test_every_point_of_the_window_gives_the_required_life():
    usable = figure(sheet_of(A2, required_life="3 yr"), "window").series[0]
    assert len(usable.points) > 12
    for pressure, temperature in usable.points[::4]:
        there = at(A2, pressure=f"{pressure} MPa", temperature=f"{temperature} degC")
        assert there["remaining_life.usable"] == pytest.approx(3, rel=2e-3)
