"""The corrosion fraction and the temperature fraction, solved from their equations in place of Figures 1 and 2."""

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

from calcs.iso13704.floats import ZERO_CELSIUS, Array, F, Floats, as_floats

_abscissae, _weights = leggauss(64)
NODES: Array = (_abscissae + 1) / 2
WEIGHTS: Array = _weights / 2
"""A Gauss-Legendre rule on 0 ≤ ρ ≤ 1."""

_STEPS = 60
_CONVERGED = 1e-8  # Newton's method squares the error, so the value after such a step is good to rounding.
_SERIES_BELOW = 1e-3  # G.19 loses its digits as B → 0, where its series is exact to 1e-12.
_STEADY_BELOW = 1e-7  # Likewise G.35 as γ → 0.


def _where(condition: NDArray[np.bool_], chosen: Floats, other: Floats) -> Array:
    return np.where(condition, chosen, other) if condition.ndim else as_floats(chosen if condition else other)


def _any(condition: NDArray[np.bool_]) -> bool:
    return bool(condition.any() if condition.ndim else condition)


def _at_nodes(values: Array) -> Array:
    """In the shape to meet `NODES`, which run along a last axis."""
    return values[..., None] if values.ndim else values


def corrosion_fraction(allowance_ratio: Floats, rupture_exponent: Floats) -> Array:
    """f_corr. Equation (G.19).

    allowance_ratio: B = δ_CA/δ_σ, at least 0
    rupture_exponent: n, above 0

    NaN where it has no root, which takes n < 1: the wall is then gone before creep has used up its life.

    >>> round(float(corrosion_fraction(0.264, 4.4)), 3)  # 6.3
    0.558
    """
    b, n = as_floats(allowance_ratio), as_floats(rupture_exponent)
    small = b * (n + 1) < _SERIES_BELOW
    with np.errstate(all="ignore"):
        log_b = np.log(_where(small, 1.0, b))
        m = _where(n == 1, 1e-200, n - 1)  # expm1 carries the limit n → 1.
        # x is the log of the end-of-life wall over δ_σ. The log of the damage is concave and falling in x,
        # so Newton's method closes in from x = 0 (f_corr = 1) without overshooting.
        x, tolerance = as_floats(0.0), _where(small, np.inf, _CONVERGED * np.minimum(b, 1))
        for _ in range(_STEPS):
            spread = np.logaddexp(0, log_b - x)
            share = -np.expm1(-m * spread) / m
            step = (np.log(share) - m * x - log_b) * share / np.expm1(-n * spread)
            x = x - step
            moving = abs(step) > tolerance
            if not _any(moving):
                break
        solved = _where(moving | ~np.isfinite(x), np.nan, 1 + np.expm1(x) / b)
    return np.asarray(_where(small, 0.5 + (n + 1) * b / 24, solved))


def _integrated(exponents: Array) -> tuple[Array, Array, Array]:
    """The log of ∫exp(exponents) dρ; and the integrand and the integral, scaled alike so that neither overflows."""
    top = np.maximum.reduce(exponents, axis=-1)
    terms = np.exp(exponents - _at_nodes(top))
    total = np.vecdot(terms, WEIGHTS)
    return top + np.log(total), terms, total


def temperature_fraction(start_exponent: Floats, stress_ratio: Floats, thinning: Floats, warming: Floats) -> Array:
    """f_T. Equation (G.35).

    start_exponent: n_0, the rupture exponent at the start of the run
    stress_ratio: σ_0/A
    thinning: Δδ/δ_0, below 1
    warming: γ = ΔT/T*_sor, at least 0

    >>> round(float(temperature_fraction(4.8, 58.1 / 1.23e6, 0.33 / 8.0, 55 / 908)), 2)  # 6.4
    0.62
    """
    n, ratio, b, gamma = map(as_floats, (start_exponent, stress_ratio, thinning, warming))
    with np.errstate(all="ignore"):
        log_stress = _at_nodes(np.log(ratio)) - np.log1p(_at_nodes(-b) * NODES)
        weights = WEIGHTS * log_stress
        damage, terms, _total = _integrated(_at_nodes(n) / (1 + _at_nodes(gamma) * NODES) * log_stress)
        # As γ → 0 both sides become equal, and the root tends to this weighted mean of ρ.
        limit = np.vecdot(terms, weights * NODES) / np.vecdot(terms, weights)
        exponent = n / (1 + gamma * limit)
        for _ in range(_STEPS):
            steady, terms, total = _integrated(_at_nodes(exponent) * log_stress)
            step = (steady - damage) * total / np.vecdot(terms, weights)
            exponent = exponent - step
            if not _any(abs(step) > _CONVERGED):
                break
        return np.asarray(_where(gamma < _STEADY_BELOW, limit, (n / exponent - 1) / gamma))


def absolute(temperature: F) -> F:
    """From °C to K."""
    return temperature + ZERO_CELSIUS


def parameter_v(start_exponent: Floats, stress_ratio: Floats, warming: Floats) -> Array:
    """V of Figure 2, with the parameters of `temperature_fraction`. Equation (7).

    >>> round(float(parameter_v(4.8, 58.1 / 1.23e6, 55 / 908)), 1)  # 6.4
    2.9
    """
    return np.asarray(-start_exponent * warming * np.log(stress_ratio))


def equivalent_temperature(start: F, end: F, fraction: F) -> F:
    """T_eq, from the temperatures at the start and the end of the run, all in °C, and f_T. Equation (6).

    >>> round(equivalent_temperature(635.0, 690.0, 0.62))  # 6.4
    669
    """
    return start + fraction * (end - start)


def line_intercept(strength: F, larson_miller_constant: float, rupture_exponent: F) -> F:
    """The constant A of the straight line (G.20) through the 100 000 h strength, both in MPa."""
    intercept: F = strength * 10.0 ** ((larson_miller_constant + 5) / rupture_exponent)
    return intercept
