"""What one thermocouple saw of the past. Typed periods are one thermocouple with no name."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from calcs.iso13704.floats import NEGLIGIBLE, ROUNDOFF, Array
from calcs.sheets.common.metal import Metal
from calcs.sheets.life.overstress import yield_is_known, yield_strengths
from calcs.sheets.life.plant.spans import Rows
from calcs.sheets.life.plant.threads import batches

Points = tuple[tuple[float, float], ...]

_CLASSES_PER_KELVIN = 100


@dataclass(frozen=True)
class Spectrum:
    """The hours spent at each temperature, which is rounded up to 0.01 K."""

    temperatures: Array
    hours: Array

    @classmethod
    def of(cls, temperatures: Array, hours: Array) -> Self:
        def classes(values: Array) -> Rows:
            return np.ceil(values * _CLASSES_PER_KELVIN - NEGLIGIBLE).astype(np.intp)

        if not len(temperatures):
            return cls(np.zeros(0), np.zeros(0))
        lowest, highest = classes(np.array([temperatures.min(), temperatures.max()]))
        sums = np.zeros(highest - lowest + 1)
        for part in batches(len(hours)):
            sums += np.bincount(classes(temperatures[part]) - lowest, hours[part], len(sums))
        used = np.flatnonzero(sums)
        return cls((used + lowest) / _CLASSES_PER_KELVIN, sums[used])

    @property
    def median(self) -> float:
        if not len(self.hours):
            return np.nan
        return float(self.temperatures[np.searchsorted(np.cumsum(self.hours), self.hours.sum() / 2)])

    def hours_above(self, temperature: float) -> float:
        return float(self.hours.sum(where=self.temperatures > temperature + ROUNDOFF)) + 0 * temperature


@dataclass(frozen=True)
class Exposure:
    """What the incident did at one thermocouple. NaN where it was shut down throughout."""

    peak: float
    hours_above_limit: float
    damage: float
    stress_over_yield: float
    yield_unknown: bool
    """Whether it was under pressure while hotter than the yield strength is known."""
    filled_hours: float = 0.0
    lines: tuple[Points, ...] = ()
    """The readings around it, against the moment."""
    rows: tuple[Array, ...] = ()
    """For other walls: each reading's start, end, hours in the window, pressure and temperature."""

    @classmethod
    def of(cls, metal: Metal, hours: Array, temperatures: Array, stresses: Array, damage: float) -> Self:
        """The arrays are those of its rows or periods. A stress is NaN in a shutdown."""
        peak, ratio = (
            float(np.fmax.reduce(values, initial=np.nan))
            for values in (temperatures, stresses / yield_strengths(metal, temperatures))
        )
        unknown = bool(((stresses > 0) & ~yield_is_known(metal, temperatures)).any())
        return cls(peak, float(hours.sum(where=temperatures > metal.limit + ROUNDOFF)), damage, ratio, unknown)


@dataclass(frozen=True)
class Watch:
    name: str
    damage: float
    """By the model that decides."""
    usual: float
    spectrum: Spectrum
    """Of what it read while the heater ran."""
    lines: tuple[Points, ...] = ()
    """Its readings against the time from the start of the history."""
    exposure: Exposure | None = None
