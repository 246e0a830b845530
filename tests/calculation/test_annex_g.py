"""The two fractions, against a slow and plain solution of the same equations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

from calcs.iso13704.annex_g import corrosion_fraction, temperature_fraction


@given(st.floats(0.01, 20), st.floats(1.5, 30))
def test_corrosion_fraction_solves_g_19(b, n):
    def damage(f):
        return ((1 + f * b - b) ** (1 - n) - (1 + f * b) ** (1 - n)) / ((n - 1) * b) - 1

    assert corrosion_fraction(b, n) == pytest.approx(brentq(damage, max(0, 1 - 1 / b) + 1e-9, 1), abs=1e-9)


def test_corrosion_fraction_tends_to_one_half():
    fractions = corrosion_fraction(np.array([0, 1e-12, 1e-6, 1e-4, 1e-3]), 4.4)
    assert fractions == pytest.approx(0.5, abs=3e-4)
    assert (np.diff(fractions) >= 0).all()


def test_corrosion_fraction_at_an_exponent_of_one():
    """G.19 becomes ln((1 + fB)/(1 + fB − B)) = B."""
    assert corrosion_fraction(2.0, 1.0) == pytest.approx(1 / (1 - math.exp(-2)) - 1 / 2)


def test_corrosion_fraction_without_a_root_is_unknown():
    """With n = ½ a wall that corrodes away entirely takes a damage of 2/√B, which is below 1 for B > 4."""
    assert np.isnan(corrosion_fraction(5.0, 0.5))


@given(st.floats(2, 15), st.floats(1e-6, 1e-2), st.floats(0, 0.6), st.floats(0.005, 0.3))
def test_temperature_fraction_solves_g_35(n, ratio, b, gamma):
    def damage(exponent):
        return quad(lambda rho: (ratio / (1 - b * rho)) ** exponent(rho), 0, 1, epsabs=0)[0]

    varying = damage(lambda rho: n / (1 + gamma * rho))
    expected = brentq(lambda f: damage(lambda rho: n / (1 + gamma * f)) / varying - 1, 0, 1)
    assert temperature_fraction(n, ratio, b, gamma) == pytest.approx(expected, abs=1e-7)


def test_temperature_fraction_is_one_half_when_nothing_changes():
    assert temperature_fraction(4.8, 5e-5, 0.0, 0.0) == pytest.approx(0.5)
