"""A tube's creep from today on, by any model. Numbers only."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

from calcs.framework.work import NAN, known
from calcs.iso13704 import annex_a
from calcs.iso13704.floats import NEAR_ZERO, Array, Floats
from calcs.iso13704.thickness import mean_diameter_stress, stress_thickness
from materials.creep import CreepModel

ERROR = 5.0
"""The error in temperature whose effect A.2 shows, in K."""
COLDEST = 0.0
"""No answer is looked for below this temperature."""


def highest(excess: Callable[[float], float], low: float, high: float) -> float:
    """The highest value from `low` to `high` at which a rising function is not above zero. NaN if there is none."""
    excess = cache(excess)  # The solver asks for both ends again.
    if not (known(low, high) and low <= high and excess(low) <= 0):
        return NAN
    if excess(high) <= 0:
        return high
    return float(brentq(excess, low, high, xtol=NEAR_ZERO / 10, rtol=NEAR_ZERO, maxiter=500))


@dataclass(frozen=True)
class Service:
    """Times spent under pressure, each at one stress and temperature."""

    hours: Array
    stresses: Array
    temperatures: Array

    def damage(self, model: CreepModel, error: float = 0.0) -> float:
        return float(np.sum(self.hours / model.life(self.temperatures + error, self.stresses)))


@dataclass(frozen=True)
class Creep:
    """A tube on one model, at a steady pressure and corrosion rate (in mm/h)."""

    model: CreepModel
    remaining: float
    """The life fraction that the past has left."""
    diameter: float
    wall: float
    pressure: float
    temperature: float
    """The hottest: that at the end of each run."""
    rate: float
    warming: float = 0.0
    """Each run starts so many K cooler, and warms steadily. The first starts today."""
    run_length: float = math.inf

    @property
    def first_temperature(self) -> float:
        return self.temperature - self.warming

    @property
    def stress(self) -> float:
        return mean_diameter_stress(self.pressure, self.diameter, self.wall)

    @property
    def last_wall(self) -> float:
        """The wall at which the stress leaves the top of the curve, which ends the life."""
        return stress_thickness(self.pressure, self.diameter, self.model.range_mpa[1])

    @property
    def time_on_curve(self) -> float:
        if self.wall <= self.last_wall:
            return 0.0
        return (self.wall - self.last_wall) / self.rate if self.rate else math.inf

    def wall_after(self, duration: float) -> float:
        return self.wall - self.rate * duration

    def _damage_by_temperature(self, duration: float) -> Callable[[float], float]:
        cooler: Floats = 0.0
        if self.warming:
            walls, hours, progress = annex_a.warming_nodes(self.wall, self.rate, duration, self.run_length)
            cooler = self.warming * (1 - progress)
        else:
            walls, hours = annex_a.thinning_nodes(self.wall, self.rate, duration)
        log_lives = self.model.log_lives(self.pressure / 2 * (self.diameter / walls - 1))
        return lambda temperature: float(hours @ np.exp(-log_lives(temperature - cooler)))

    def damage(self, duration: float) -> float:
        """The life fraction that this time uses, by Equation (G.7). It must not be longer than `time_on_curve`."""
        return self._damage_by_temperature(duration)(self.temperature)

    def _excess(self, duration: float) -> float:
        """Above zero if the tube does not last this long. A logarithm, because that is nearly straight."""
        return math.log(max(self.damage(duration), 1e-300) / self.remaining)

    def life(self) -> float:
        """Question a)."""
        if not known(self.remaining, self.stress, self.temperature, self.rate):
            return NAN
        if self.remaining <= 0 or self.time_on_curve == 0:
            return 0.0
        unthinned = self.remaining * float(self.model.life(self.first_temperature, self.stress))
        if not (self.rate or self.warming):
            return unthinned
        longest = min(unthinned, self.time_on_curve)
        return longest * highest(lambda share: self.damage(share * longest) / self.remaining - 1, 0.0, 1.0)

    def lasts(self, duration: float) -> bool:
        """Far quicker than `life`."""
        return duration < self.time_on_curve and self.damage(duration) < self.remaining

    def highest_temperature(self, duration: float, ceiling: float) -> float:
        """Question b). NaN if no temperature will do."""
        if not (self.remaining > 0 and duration <= self.time_on_curve):
            return NAN
        damage = self._damage_by_temperature(duration)
        return highest(lambda at: math.log(damage(at) / self.remaining), COLDEST + self.warming, ceiling)

    def highest_pressure(self, duration: float) -> float:
        """The highest pressure at which the tube lasts this long. NaN if none will do."""
        last = self.wall_after(duration)
        if not (self.remaining > 0 and last > 0):
            return NAN
        top = annex_a.pressure_at_stress(self.model.range_mpa[1], self.diameter, last)
        return highest(lambda pressure: replace(self, pressure=pressure)._excess(duration), 0.0, top)
