"""Damage and remaining life by the linear-damage rule: Annex A and G.2.

Diameters and walls are in mm, pressures and stresses in MPa, and times in h. So a corrosion rate is in mm/h.
"""

import math

import numpy as np

from calcs.iso13704.floats import NEAR_ZERO, Array, F, Floats
from calcs.iso13704.thickness import mean_diameter_stress

DEVIATIONS_TO_MINIMUM = 1.65
"""The minimum rupture strength lies this many standard deviations below the average (H.2)."""

_PANELS = 8
_POINTS, _SHARES = np.polynomial.legendre.leggauss(8)
NODES = ((np.arange(_PANELS)[:, None] + (_POINTS + 1) / 2) / _PANELS).ravel()
WEIGHTS = np.tile(_SHARES / 2 / _PANELS, _PANELS)
_RUN_NODES, _RUN_WEIGHTS = (
    (one + shift) / 2 for one, shift in zip(np.polynomial.legendre.leggauss(16), (1, 0), strict=True)
)
_SINGLE_RUNS = 60


def period_stress(pressure: F, outside_diameter: F, start_thickness: F, end_thickness: F) -> F:
    """The mean of the stresses at the start and the end of a period, in MPa (A.2).

    >>> round(period_stress(4.34, 168.3, 5.51, 4.83), 1)  # Table A.2, period 4
    68.8
    """
    start = mean_diameter_stress(pressure, outside_diameter, start_thickness)
    return (start + mean_diameter_stress(pressure, outside_diameter, end_thickness)) / 2


def pressure_at_stress(stress: F, outside_diameter: F, thickness: F) -> F:
    """The pressure that gives a wall this stress, in MPa. Equation (1), solved for the pressure.

    >>> round(pressure_at_stress(48.47, 168.3, 6.605), 2)  # A.2
    3.96
    """
    return 2 * stress * thickness / (outside_diameter - thickness)


def thinning_nodes(thickness: float, corrosion_rate: float, duration: float) -> tuple[Array, Array]:
    """Walls, and the hours that each stands for, to integrate over a time in which the wall thins steadily.

    The Gauss nodes are even in the logarithm of the wall, in which the rate of damage is nearly exponential.
    The wall must outlast the duration.

    >>> walls, hours = thinning_nodes(5.0, 0.001, 2000.0)
    >>> round(float(hours.sum()), 6), round(float(walls @ hours / 2000), 6)
    (2000.0, 4.0)
    """
    lost = corrosion_rate * duration / thickness
    span = -math.log1p(-lost)
    shares = np.exp(-span * NODES)
    return thickness * shares, duration * (span / lost if lost else 1.0) * shares * WEIGHTS


def warming_nodes(
    thickness: float, corrosion_rate: float, duration: float, run_length: float
) -> tuple[Array, Array, Array]:
    """As `thinning_nodes`, for runs that follow each other. The third array is the share of its run that has passed.

    The latest runs are integrated one by one. The sum over any earlier ones is taken as an integral.

    >>> walls, hours, shares = warming_nodes(5.0, 0.001, 2050.0, 10.0)
    >>> [round(float(hours @ one) / 2050, 6) for one in (walls, shares)]
    [3.975, 0.5]
    """
    runs, rest = divmod(duration, run_length)
    late = int(min(runs, _SINGLE_RUNS))
    early = (runs - late) * run_length
    shares = np.concatenate([np.tile(_RUN_NODES, late), NODES * rest / run_length])
    times = (
        early
        + (np.append(np.repeat(np.arange(late), len(_RUN_NODES)), np.full(len(NODES), late)) + shares) * run_length
    )
    hours = np.concatenate([np.tile(_RUN_WEIGHTS, late) * run_length, WEIGHTS * rest])
    parts = [(thickness - corrosion_rate * times, hours, shares)]
    for share, weight in zip(_RUN_NODES, _RUN_WEIGHTS, strict=True) if early else ():
        walls, hours = thinning_nodes(thickness - corrosion_rate * run_length * (share - 0.5), corrosion_rate, early)
        parts.append((walls, hours * weight, np.full(len(walls), share)))
    walls, hours, shares = map(np.concatenate, zip(*parts, strict=True))
    return walls, hours, shares


def scattered_log_life(log_minimum: Floats, log_average: Floats, deviations: Floats) -> Floats:
    """The logarithm of the rupture time of a tube that is so many standard deviations stronger than average.

    >>> [round(10 ** scattered_log_life(4.0, 5.0, z)) for z in (-1.65, 0.0)]  # H.2
    [10000, 100000]
    """
    return log_average + deviations / DEVIATIONS_TO_MINIMUM * (log_average - log_minimum)


def thinning_lives(walls: Array, log_rates: Array, corrosion_rates: Array, remaining: Array) -> Array:
    """The times in which many tubes use up their remaining life fractions, or thin to the last of the `walls`.

    `walls` falls from today's wall. `log_rates` has a row for each tube: the natural logarithm of its damage per
    hour at each wall, which is taken as linear between them. The corrosion rates are above zero.

    >>> walls, even = np.array([5.0, 4.0, 3.0]), np.full((2, 3), np.log(0.001))
    >>> thinning_lives(walls, even, np.array([0.002, 0.004]), np.array([0.7, 0.7])).round(6).tolist()
    [700.0, 500.0]
    """
    widths = -np.diff(walls)
    growth = np.diff(log_rates, axis=1)
    growth[np.abs(growth) < NEAR_ZERO] = NEAR_ZERO
    scale = np.exp(log_rates[:, :-1]) * widths / growth
    steps = scale * np.expm1(growth)
    used = np.cumsum(steps, axis=1)
    budget = remaining * corrosion_rates
    step = np.minimum((used < budget[:, None]).sum(axis=1), len(widths) - 1)
    tube = np.arange(len(budget))
    left = np.minimum(budget - np.where(step > 0, used[tube, step - 1], 0.0), steps[tube, step])
    share = np.log1p(left / scale[tube, step]) / growth[tube, step]
    return np.asarray((walls[0] - walls[step] + share * widths[step]) / corrosion_rates)
