import math
from statistics import NormalDist

import pytest

from tests.calculation.cases import codes, message, results_of, sheet_of, values
from tests.life.cases import A2, AVERAGE, NEW, future, hours_to_rupture, si_periods

STRENGTH_ONLY = {"temperature_deviation": "0 K"}


@pytest.mark.parametrize("rate", ["0 mm/yr", "0.0001 mm/yr", "0.33 mm/yr"])
def test_scatter_in_strength_alone_gives_the_two_bounding_lives(rate):
    results = results_of(NEW, future=future(corrosion_rate=rate), probability=STRENGTH_ONLY)
    assert results["probability.life_5"] == pytest.approx(results["remaining_life.minimum"], rel=0.01)
    assert results["probability.life_50"] == pytest.approx(results["remaining_life.average"], rel=0.005)


def test_survival_so_far_against_the_closed_form():
    """With one steady condition, the whole life is log-normal, cut off at the time already served."""
    results = results_of(
        A2,
        history=si_periods((10, 4.27, 660, 4.83, 4.83)),
        future=future(corrosion_rate="0 mm/yr"),
        required_life="4 yr",
        probability=STRENGTH_ONLY,
    )
    median = math.log(hours_to_rupture(4.27, 660, 4.83, AVERAGE) / 8760)
    life = NormalDist(median, (median - math.log(hours_to_rupture(4.27, 660, 4.83) / 8760)) / 1.65)
    gone = life.cdf(math.log(10))
    assert results["probability.survival"] == pytest.approx(1 - gone, abs=1e-3)
    assert results["probability.rupture"] == pytest.approx((life.cdf(math.log(14)) - gone) / (1 - gone), abs=2e-3)
    for percent in (5, 50, 95):
        expected = math.exp(life.inv_cdf(gone + percent / 100 * (1 - gone))) - 10
        assert results[f"probability.life_{percent}"] == pytest.approx(expected, rel=0.01)


def test_uncertainty_in_temperature_adds_to_the_scatter_in_quadrature():
    results = results_of(NEW, future=future(corrosion_rate="0 mm/yr"), probability={"temperature_deviation": "10 K"})
    median = math.log(hours_to_rupture(4.27, 660, 6, AVERAGE))
    strength = (median - math.log(hours_to_rupture(4.27, 660, 6))) / 1.65
    heat = math.log(hours_to_rupture(4.27, 650, 6, AVERAGE) / hours_to_rupture(4.27, 670, 6, AVERAGE)) / 2
    expected = math.exp(median - 1.645 * math.hypot(strength, heat)) / 8760
    assert results["probability.life_5"] == pytest.approx(expected, rel=0.02)


def test_a_cold_tube_takes_the_scatter_of_its_corrosion_rate():
    results = results_of(NEW, future=future(temperature="300 degC"), probability={"corrosion_deviation": "50 %"})
    spread = math.sqrt(math.log(1.25))
    expected = results["remaining_life.minimum"] / math.exp(1.645 * spread - spread**2 / 2)
    assert results["probability.life_5"] == pytest.approx(expected, rel=0.01)


def test_it_is_optional_seeded_and_labelled():
    assert not any(name.startswith("probability") for name in results_of(A2))
    sheet = sheet_of(A2, probability={"temperature_deviation": "5 K"})
    assert sheet.case.stored["probability.seed"] == 1
    assert "cross-checked" in message(sheet, "probability-extension")
    other = results_of(A2, probability={"temperature_deviation": "5 K", "seed": 2})["probability.life_5"]
    assert other != values(sheet)["probability.life_5"]
    assert other == pytest.approx(values(sheet)["probability.life_5"], rel=0.03)


@pytest.mark.parametrize(
    "changes",
    [
        {"history": si_periods((300, 4.27, 660, 4.83, 4.83))},
        {"material": "3cr-1mo", "history": si_periods((1, 2, 500, 6, 6)), "future": future(temperature="500 degC")},
    ],
)
def test_none_is_given_without_survivors_or_an_average_curve(changes):
    sheet = sheet_of(A2, probability=STRENGTH_ONLY, **changes)
    assert codes(sheet)["no-probability"] == "warning"
    assert "probability.life_5" not in values(sheet)
