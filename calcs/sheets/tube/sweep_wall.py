"""The check of an ordered `wall` (4.7) for arrays of inputs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calcs.framework.work import NAN
from calcs.iso13704.floats import ROUNDOFF, Array
from calcs.rules.table_1 import SAME_ROW
from calcs.sheets.common.metal import Metal
from calcs.sheets.tube import wall


class Ordered(NamedTuple):
    """In mm."""

    minimum: Array
    sound: Array
    average: Array
    by_average: NDArray[np.bool_]

    @classmethod
    def of(cls, thickness: Array, basis: str, ratio: float, layers: Array | float) -> "Ordered":
        """`ratio` is the average wall over the minimum wall."""
        if basis == "average":
            minimum, average = thickness / ratio, thickness
        else:
            minimum = thickness + layers if basis == "sound" else thickness
            average = minimum * ratio
        return cls(minimum, minimum - layers, average, thickness == average)


def _by_row(metal: Metal, diameter: Array, values: list[float]) -> Array:
    edges = [row.diameter + SAME_ROW + ROUNDOFF / 2 for row in metal.rules.table_1]
    return np.array([*values, NAN])[np.searchsorted(edges, diameter)]


def table_minimum(metal: Metal, diameter: Array) -> Array:
    return _by_row(metal, diameter, [row.thickness(metal.alloy.ferritic, metal.units) for row in metal.rules.table_1])


def table_for(metal: Metal, ordered: Ordered, diameter: Array, designed: Array) -> Array:
    """Table 1 as `wall.table_ids` applies it. `designed` is its value for the design's own diameter."""
    tabulated = table_minimum(metal, diameter)
    schedules = (wall.rounded_schedule(metal, row.diameter) for row in metal.rules.table_1)
    scheduled = _by_row(metal, diameter, [schedule.wall if schedule else NAN for schedule in schedules])
    meets = ordered.by_average & (0.875 * (scheduled - wall.SAME_SCHEDULE) <= ordered.sound)
    rounded = meets & (ordered.sound < tabulated - wall.SLACK)
    tabulated = np.where(rounded, np.minimum(ordered.sound, 0.875 * scheduled), tabulated)
    return np.where(np.isnan(tabulated), designed, tabulated)
