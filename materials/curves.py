"""Strength curves. They take °C and h, give MPa, and give NaN wherever their source gives nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial.polynomial import polyder, polyroots
from numpy.typing import ArrayLike, NDArray
from scipy import constants

from calcs.iso13704.floats import ROUNDOFF, as_floats

Array: TypeAlias = NDArray[np.float64]

KSI = float(constants.psi) / 1000
"""MPa in one ksi."""


class Grade(StrEnum):
    """How far a curve can be trusted, from the most to the least."""

    COMPANY = "company"
    CROSS_CHECKED = "cross-checked"
    SINGLE_SOURCE = "single-source"
    ESTIMATE = "estimate"


def _polynomial(x: Array, coefficients: Sequence[float]) -> Array:
    """NumPy's `polyval`, without its cost for each call."""
    total = x * 0 + coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


def _fahrenheit(temperature: ArrayLike) -> Array:
    return as_floats(temperature) * 1.8 + 32


def rankine(temperature: ArrayLike) -> Array:
    """Absolute temperature as the curves' sources reckon it: °F + 460."""
    return _fahrenheit(temperature) + 460


def _within(values: Array, low: float, high: float) -> NDArray[np.bool_]:
    return (values >= low - ROUNDOFF) & (values <= high + ROUNDOFF)


def _inside(values: ArrayLike, low: float, high: float) -> Array:
    """The values, with NaN for those outside a range."""
    floats = as_floats(values)
    within = _within(floats, low, high)
    return floats if (within.all() if within.ndim else within) else as_floats(np.where(within, floats, np.nan))


@dataclass(frozen=True)
class PointStrength:
    """A strength that is linear in temperature between points."""

    source: str
    temperatures_c: tuple[float, ...]
    stresses_mpa: tuple[float, ...]
    grades: tuple[str, ...]
    held_down_to_c: float | None = None
    form: str = "points"

    @property
    def range_c(self) -> tuple[float, float]:
        return self.temperatures_c[0] if self.held_down_to_c is None else self.held_down_to_c, self.temperatures_c[-1]

    @property
    def turns_c(self) -> tuple[float, ...]:
        """The temperatures between which it only falls or only rises."""
        return self.temperatures_c

    def at(self, temperature: ArrayLike) -> Array:
        valid = _inside(temperature, *self.range_c)
        stress = np.interp(valid, self.temperatures_c, self.stresses_mpa)
        return np.where(np.isnan(valid), np.nan, stress)

    def grade_at(self, temperature: float) -> Grade:
        """The grade of the point at this temperature, or the weaker of the two around it."""
        below = [
            grade for t, grade in zip(self.temperatures_c, self.grades, strict=True) if t <= temperature + ROUNDOFF
        ]
        above = [
            grade for t, grade in zip(self.temperatures_c, self.grades, strict=True) if t >= temperature - ROUNDOFF
        ]
        return max(map(Grade, below[-1:] + above[:1]), key=list(Grade).index)


@dataclass(frozen=True)
class ExponentialStrength:
    """A strength in the form of WRC 541: its room value × 10^(c0 + c1·T + …), with T in °F."""

    source: str
    grade: str
    room_ksi: float
    range_c: tuple[float, float]
    coefficients: tuple[float, ...]
    form: str = "exponential"

    @cached_property
    def turns_c(self) -> tuple[float, ...]:
        """The temperatures between which it only falls or only rises."""
        roots = polyroots(polyder(self.coefficients))
        level = (roots[roots.imag == 0].real - 32) / 1.8
        return tuple(sorted({*self.range_c, *level[_within(level, *self.range_c)].tolist()}))

    def at(self, temperature: ArrayLike) -> Array:
        valid = _fahrenheit(_inside(temperature, *self.range_c))
        return np.asarray(self.room_ksi * KSI * 10 ** _polynomial(valid, self.coefficients))

    def grade_at(self, temperature: float) -> Grade:
        return Grade(self.grade)


StrengthCurve: TypeAlias = PointStrength | ExponentialStrength


@dataclass(frozen=True)
class RuptureCurve:
    """Rupture strength against the Larson-Miller parameter P = (°F + 460)(C + lg t)/1000. Clause 5.6.

    With S in ksi, the forms are:

    - `log`: P = a0 + a1·S + a2·S² + a3·ln S
    - `rational`: P = (a0 + a2·S^0.5 + a4·S + a6·S^1.5)/(1 + a1·S^0.5 + a3·S + a5·S^1.5)
    - `cubic`: 1000·P = a0 + a1·lg S + a2·lg²S + a3·lg³S
    - `points`: ln S is linear in P between `points`, which are pairs (S, P) in order of rising S
    """

    form: str
    source: str
    grade: str
    constant: float
    range_ksi: tuple[float, float]
    coefficients: tuple[float, ...] = ()
    points: tuple[tuple[float, float], ...] = ()

    @property
    def range_mpa(self) -> tuple[float, float]:
        return self.range_ksi[0] * KSI, self.range_ksi[1] * KSI

    def _parameter(self, log_ksi: Array, ksi: Array | None = None) -> Array:
        """ksi: the stress itself, from a caller that has it"""
        a = self.coefficients
        if self.form == "points":
            stresses, parameters = zip(*self.points, strict=True)
            return np.asarray(np.interp(log_ksi, np.log(stresses), parameters))
        if self.form == "cubic":
            return np.asarray(_polynomial(log_ksi / np.log(10), a) / 1000)
        if self.form == "rational":
            root = np.exp(log_ksi / 2)
            return np.asarray(_polynomial(root, a[0::2]) / _polynomial(root, (1, *a[1::2])))
        ksi = np.exp(log_ksi) if ksi is None else ksi
        return np.asarray(a[0] + (a[1] + a[2] * ksi) * ksi + a[3] * log_ksi)

    @cached_property
    def _nodes(self) -> tuple[Array, Array, Array]:
        """P, ln S and d(ln S)/dP along the curve, in order of rising P, for inverting it."""
        if self.form == "points":
            log_ksi = np.log([stress for stress, _ in reversed(self.points)])
        else:
            log_ksi = np.linspace(np.log(self.range_ksi[1]), np.log(self.range_ksi[0]), 4096)
        parameter = self._parameter(log_ksi)
        return parameter, log_ksi, np.gradient(log_ksi, parameter)

    @property
    def is_monotonic(self) -> bool:
        with np.errstate(all="ignore"):
            return bool(np.all(np.diff(self._nodes[0]) > 0))

    def parameter(self, temperature: ArrayLike, life: ArrayLike) -> Array:
        """The Larson-Miller parameter of a temperature and a life. Equation (16)."""
        return np.asarray(rankine(temperature) * (self.constant + np.log10(life)) / 1000)

    def parameter_at(self, stress: ArrayLike) -> Array:
        """The Larson-Miller parameter at which the strength is `stress`."""
        ksi = _inside(stress, *self.range_mpa) / KSI
        return self._parameter(np.log(ksi), ksi)

    def strength_at(self, parameter: ArrayLike) -> Array:
        """The strength at a Larson-Miller parameter: a dense table, then one Newton step."""
        parameters, log_ksi, slopes = self._nodes
        wanted = _inside(parameter, parameters[0], parameters[-1])
        guess = np.interp(wanted, parameters, log_ksi)
        step = (wanted - as_floats(self._parameter(guess))) * np.interp(wanted, parameters, slopes)
        return np.asarray(KSI * np.exp(guess + step))

    def strength(self, temperature: ArrayLike, life: ArrayLike) -> Array:
        return self.strength_at(self.parameter(temperature, life))

    def life(self, temperature: ArrayLike, stress: ArrayLike) -> Array:
        """Time to rupture, in h."""
        return np.asarray(10 ** (1000 * self.parameter_at(stress) / rankine(temperature) - self.constant))

    def is_above_top(self, temperature: ArrayLike, life: ArrayLike) -> NDArray[np.bool_]:
        """Whether the metal is stronger, at this temperature and life, than the curve reaches."""
        return np.asarray(self.parameter(temperature, life) < self._nodes[0][0] - ROUNDOFF)

    def exponent(self, temperature: ArrayLike) -> Array:
        """The rupture exponent from the 60 000 h and 100 000 h strengths. Equation (H.4)."""
        ratio = self.strength(temperature, 60_000) / self.strength(temperature, 100_000)
        return np.asarray(np.log(100_000 / 60_000) / np.log(ratio))

    def end_exponent(self, temperature: ArrayLike) -> Array:
        """The rupture exponent from the slope of the curve's nearest end, for where `exponent` has no value."""
        slopes = self._nodes[2]
        slope = np.where(self.is_above_top(temperature, 60_000), slopes[0], slopes[-1])
        return np.asarray(-1000 * np.log(10) / (slope * rankine(temperature)))


def frozen(data: Any) -> Any:
    """JSON lists as tuples, for the fields of a frozen dataclass."""
    if isinstance(data, dict):
        return {key: frozen(value) for key, value in data.items()}
    return tuple(map(frozen, data)) if isinstance(data, list | tuple) else data


def strength_curve(data: dict[str, Any]) -> StrengthCurve:
    return PointStrength(**frozen(data)) if data["form"] == "points" else ExponentialStrength(**frozen(data))
