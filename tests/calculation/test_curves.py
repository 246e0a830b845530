import math

import numpy as np
import pytest

from materials.curves import Grade
from materials.datasets import BUILT_IN, DataSet, built_in

KSI = 6.894757293
CURVES = [
    curve
    for name in BUILT_IN
    for material in built_in(name).materials.values()
    for curve in (material.rupture_minimum, material.rupture_average)
    if curve
]


def test_every_rupture_curve_is_monotonic_and_inverts():
    for curve in CURVES:
        stresses = np.geomspace(*curve.range_mpa, 50)
        assert curve.is_monotonic
        assert curve.strength_at(curve.parameter_at(stresses)) == pytest.approx(stresses, rel=1e-7)


def test_nothing_is_extrapolated():
    material = built_in().materials["347"]
    assert np.isnan(material.rupture_minimum.strength([300, 1300], 1e5)).all()
    assert np.isnan(material.yield_strength.at([-1, 851])).all()
    assert material.yield_strength.at(0) == material.yield_strength.at(40)


def test_a_straight_curve_in_closed_form():
    """Type 347, minimum: P = 40.978191 − 3.3967083 ln S."""
    curve, rankine = built_in().materials["347"].rupture_minimum, 705 * 1.8 + 32 + 460
    assert curve.strength(705, 1e5) == pytest.approx(KSI * math.exp((40.978191 - rankine * 20 / 1000) / 3.3967083))
    assert curve.exponent(705) == pytest.approx(1000 * 3.3967083 * math.log(10) / rankine)
    assert curve.end_exponent(705) == pytest.approx(curve.exponent(705))


def test_between_two_points_the_weaker_grade_holds():
    curve = built_in().materials["low-carbon"].yield_strength
    grades = [Grade.CROSS_CHECKED, Grade.CROSS_CHECKED, Grade.SINGLE_SOURCE, Grade.SINGLE_SOURCE, Grade.ESTIMATE]
    assert [curve.grade_at(temperature) for temperature in (20, 500, 501, 540, 541)] == grades


@pytest.mark.parametrize("name", BUILT_IN)
def test_an_extract_keeps_its_curves_and_the_digest_of_the_whole(name):
    extract = DataSet.from_data(built_in(name).extract("hk-40").to_data())
    assert extract.materials == {"hk-40": built_in(name).materials["hk-40"]}
    assert extract.digest == built_in(name).digest
