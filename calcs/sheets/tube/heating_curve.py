"""What the reader made of a simulator's heating curve."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from calcs.framework.case import canonical
from calcs.framework.files import READING_OPTIONS, FilesInput, Parsed
from calcs.framework.freezing import freeze, thaw
from calcs.framework.inputs import ChoiceInput
from calcs.framework.text import TEXT_TYPES, Text, _
from calcs.iso13704.floats import NEGLIGIBLE

_FORMAT = "heaterweb-heating-curve-1"

FRACTION_BASIS = ChoiceInput(
    key="fraction_basis", label=_("Basis of the vapour fraction"), choices={"mass": _("By mass"), "molar": _("Molar")}
)
CURVE_FILE = FilesInput(
    key="skin.curve_file",
    label=_("Heating curve"),
    help=_("A simulator's table, in place of the bulk temperature and the fluid's properties."),
    options=(*READING_OPTIONS, FRACTION_BASIS),
    most=1,
)


class Phase(NamedTuple):
    """In Pa·s, W/(m·K) and J/(kg·K)."""

    viscosity: float
    conductivity: float
    specific_heat: float


class Point(NamedTuple):
    temperature: float
    pressure: float | None
    vapour_fraction: float
    """By mass."""
    liquid: Phase | None
    vapour: Phase | None
    row: str = ""
    """Its row in the file. Empty for a point between two rows."""


@dataclass(frozen=True)
class HeatingCurve(Parsed):
    points: tuple[Point, ...]
    """From the cooler end to the hotter."""
    notes: tuple[Text, ...] = ()
    """What was left out, and what the user said about the file."""

    def to_bytes(self) -> bytes:
        parts = {"points": self.points, "notes": freeze(self.notes), "source": self.source, "options": self.options}
        return canonical({"format": _FORMAT, **parts}).encode(errors="replace")

    @staticmethod
    @lru_cache(maxsize=32)
    def from_bytes(content: bytes) -> "HeatingCurve":
        """Raises `ValueError` for anything else."""
        data = json.loads(content)
        if not isinstance(data, dict) or data.get("format") != _FORMAT:
            raise ValueError("This is no heating curve")
        points = tuple(
            Point(temperature, pressure, fraction, liquid and Phase(*liquid), vapour and Phase(*vapour), row)
            for temperature, pressure, fraction, liquid, vapour, row in data["points"]
        )
        return HeatingCurve(points, thaw(data["notes"], TEXT_TYPES), source=data["source"], options=data["options"])


def only_rises(points: Sequence[Point]) -> bool:
    """A fluid that flashes can cool towards the outlet. A temperature then names no single place."""
    return all(one.temperature <= other.temperature for one, other in pairwise(points))


def _phase_between(one: Phase | None, other: Phase | None, share: float) -> Phase | None:
    if one is None or other is None:
        return one or other
    return Phase(
        one.viscosity * (other.viscosity / one.viscosity) ** share,
        one.conductivity + share * (other.conductivity - one.conductivity),
        one.specific_heat + share * (other.specific_heat - one.specific_heat),
    )


def _interpolated(points: Sequence[Point], temperature: float) -> list[Point]:
    """The point at this temperature, unless a row has it."""
    for one, other in pairwise(points):
        if one.temperature + NEGLIGIBLE < temperature < other.temperature - NEGLIGIBLE:
            share = (temperature - one.temperature) / (other.temperature - one.temperature)
            pressure = None
            if one.pressure is not None and other.pressure is not None:
                pressure = one.pressure + share * (other.pressure - one.pressure)
            fraction = one.vapour_fraction + share * (other.vapour_fraction - one.vapour_fraction)
            liquid = _phase_between(one.liquid, other.liquid, share)
            return [Point(temperature, pressure, fraction, liquid, _phase_between(one.vapour, other.vapour, share))]
    return []


def between(points: Sequence[Point], inlet: float, outlet: float) -> list[Point]:
    """The part of a curve that `only_rises` from one temperature to another, with a point at each end."""
    inside = (point for point in points if inlet - NEGLIGIBLE <= point.temperature <= outlet + NEGLIGIBLE)
    return [*_interpolated(points, inlet), *inside, *_interpolated(points, outlet)]
