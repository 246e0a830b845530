"""One plant history for many walls. Readings that are nearly alike are merged, so a wall costs little. Numbers only."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from calcs.iso13704.floats import NEAR_ZERO, ROUNDOFF, Array
from calcs.iso13704.thickness import mean_diameter_stress
from calcs.sheets.common.metal import Metal
from calcs.sheets.life.overstress import yield_strengths
from calcs.sheets.life.plant.damage import Loads
from materials.creep import CreepModel

_INSTANT = 1e-4  # In h, and less than the second to which times are read.
_SPANS = 128
"""The history is cut into so many. Within one, a wall hardly changes."""
_KELVINS, _PRESSURES = 12.0, 0.06
"""The widths of the classes, in K and in the logarithm of the pressure."""
_CLEARLY_LESS = 0.97


class Harm(NamedTuple):
    """What the past did at one point."""

    damage: float
    """NaN if the stress left the top of the curve."""
    over_yield: float
    """The highest stress over the yield strength."""
    thermocouple: str = ""


@dataclass(frozen=True)
class _Classes:
    """Of one thermocouple. Each class stands at the centre of its damage, and keeps that damage on the given wall."""

    starts: Array
    ends: Array
    pressures: Array
    temperatures: Array
    hours: Array
    loads: Array
    """For each span, the highest pressure over the yield strength."""
    damages: Array
    """For each span, on the given wall."""


def _merged(
    loads: Loads, temperatures: Array, fractions: Array, spans: Array, wall: float, diameter: float
) -> list[Array]:
    line, model = loads.plant.line, loads.models.by_name[loads.models.deciding]
    rows = np.flatnonzero(fractions > NEAR_ZERO**2)
    if not len(rows):
        return [np.zeros(0)] * 5
    ends = line.until(rows + 1)
    values, fractions = (line.times[rows], ends, loads.pressures[rows], temperatures[rows]), fractions[rows]
    across = ((values[3] - values[3].min()) / _KELVINS).astype(np.intp)
    down = (np.log(np.maximum(values[2] / values[2].max(), 1e-3)) / -_PRESSURES).astype(np.intp)
    classes = (spans[rows].astype(np.intp) * (down.max() + 1) + down) * (across.max() + 1) + across
    long = ends - values[0] > (line.times[-1] - line.times[0]) / _SPANS / 4
    classes[long] = classes.max() + 1 + np.arange(np.count_nonzero(long))
    damages = np.bincount(classes, fractions)
    used = damages > NEAR_ZERO * damages.max()
    starts, ends, pressures, heat = (np.bincount(classes, fractions * one)[used] / damages[used] for one in values)
    stresses = model.period_stress(pressures, np.asarray(diameter), np.asarray(wall), np.asarray(wall))
    return [starts, ends, pressures, heat, damages[used] * model.life(heat, stresses)]


@dataclass(frozen=True)
class MergedHistory:
    model: CreepModel
    diameter: float
    edges: Array
    """The moments between the spans, with the start and the end."""
    peaks: Array
    """For each span, the highest pressure."""
    thermocouples: dict[str, _Classes]
    levels: dict[str, tuple[float, float]]
    """Each thermocouple's usual and highest temperature."""
    _known: dict[tuple[str, ...], tuple[list[str], Array]] = field(default_factory=dict, compare=False)

    @classmethod
    def of(
        cls, loads: Loads, metal: Metal, names: Iterable[str], diameter: float, wall: float, cuts: Sequence[float]
    ) -> Self:
        """wall: the steady one of `loads`. cuts: the moments at which a tube may be new"""
        plant, line = loads.plant, loads.plant.line
        first, last = line.times[0], line.times[-1]
        edges = np.union1d(np.linspace(first, last, _SPANS + 1), np.clip(cuts, first, last))
        spans = np.maximum(np.searchsorted(edges, np.append(line.times[1:], last)) - 1, 0)
        starts = np.flatnonzero(np.diff(spans, prepend=-1))
        pressures = np.where(plant.running & (line.hours > 0), loads.pressures, 0.0)

        def highest(values: Array) -> Array:
            peaks = np.zeros(len(edges) - 1)
            peaks[spans[starts]] = np.fmax(np.fmax.reduceat(values, starts), 0.0)
            return peaks

        thermocouples, levels = {}, dict.fromkeys(plant.thermocouples, (math.nan, math.nan))
        for name in names:
            heat = plant.temperatures(name)
            fractions = loads.fractions(loads.models.deciding, heat)
            merged = _merged(loads, heat, fractions, spans, wall, diameter)
            damages = np.bincount(spans, fractions, len(edges) - 1).astype(float)
            merged += [highest(pressures / yield_strengths(metal, heat)), damages]
            thermocouples[name] = _Classes(*merged)
            levels[name] = plant.thermocouples[name].usual, float(np.fmax.reduce(heat))
        return cls(
            loads.models.by_name[loads.models.deciding], diameter, edges, highest(pressures), thermocouples, levels
        )

    def harm(
        self, names: Sequence[str], times: Sequence[float], walls: Sequence[float], since: float = -math.inf
    ) -> Harm:
        """At the worst of these thermocouples, for a wall that is linear between these moments."""
        at_edges: Array = np.interp(self.edges, times, walls)
        per_pressure = mean_diameter_stress(
            np.asarray(1.0), np.asarray(self.diameter), np.minimum(at_edges[:-1], at_edges[1:])
        )
        per_pressure = per_pressure * (self.edges[1:] > since)
        rivals, loads = self._rivals(tuple(names))
        over_yield = float((loads * per_pressure).max())
        if (self.peaks * per_pressure).max() > self.model.range_mpa[1] + ROUNDOFF:
            return Harm(math.nan, over_yield)
        damage, name = max((self._damage(self.thermocouples[name], times, walls, since), name) for name in rivals)
        return Harm(damage, over_yield, name)

    def _rivals(self, names: tuple[str, ...]) -> tuple[list[str], Array]:
        """Without those that do clearly less damage than another in every span, and so on any wall. And their loads."""
        if names not in self._known:
            own = [self.thermocouples[name] for name in names]
            damages = np.array([one.damages for one in own])
            beaten = [
                ((mine <= _CLEARLY_LESS * damages).all(axis=1) & (damages.sum(axis=1) > mine.sum())).any()
                for mine in damages
            ]
            rivals = [name for name, lost in zip(names, beaten, strict=True) if not lost]
            self._known[names] = rivals, np.max([one.loads for one in own], axis=0)
        return self._known[names]

    def _damage(self, one: _Classes, times: Sequence[float], walls: Sequence[float], since: float) -> float:
        ends = (np.interp(at, times, walls) for at in (one.starts, one.ends))
        stresses = self.model.period_stress(one.pressures, np.asarray(self.diameter), *ends)
        return float((one.hours / self.model.life(one.temperatures, stresses)).sum(where=one.ends > since + _INSTANT))
