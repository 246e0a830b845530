"""What a history comes to, whether it was typed as periods or read from the plant."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from calcs.framework.text import Amount, Text, _
from calcs.framework.work import NAN, Work, known
from calcs.iso13704.floats import HOURS_PER_YEAR, NEGLIGIBLE, Array
from calcs.rules import rules_of
from calcs.sheets.common.metal import Metal
from calcs.sheets.life.creep import ERROR, Service
from calcs.sheets.life.plant.merged import MergedHistory
from calcs.sheets.life.times import time_amount
from calcs.sheets.life.watch import Points, Watch
from calcs.sheets.tube.limits import check_lower_critical, check_thin_wall

DAMAGES = {"damage": 0.0, "damage_if_hotter": ERROR, "damage_if_cooler": -ERROR}
"""The lines of damage, each with its error in temperature."""

_SAME_WALL = 0.995  # A wall that was rounded, or converted from inches, is no thinner.


@dataclass(frozen=True)
class Past:
    hours: float = NAN
    service: Service | None = None
    """The times under pressure. Readings that are nearly alike are merged, keeping their damage."""
    temperatures: tuple[Points, ...] = ()
    """Lines against the time from the start of the history, as are the damages."""
    damages: Mapping[str, Points] = field(default_factory=dict)
    end: float = NAN
    """The moment at which it ends, if it has dates."""
    running_rate: float = NAN
    """The measured loss of wall for each year under pressure, in mm/yr."""
    merged: MergedHistory | None = None
    """A plant history for other walls, if that was asked for."""
    thickest: float = NAN
    watches: tuple[Watch, ...] = ()
    """From the most damage to the least."""


def put_corrosion(work: Work, times: Array, walls: Array) -> None:
    """The corrosion rates from walls at rising times: from the first to the last, and over the last step."""
    if len(times) < 2:
        return
    for name, first in (("long_term", 0), ("latest", -2)):
        span = float(times[-1] - times[first])
        source = _(
            "From {before} to {after} in {time}",
            before=Amount(float(walls[first]), "length"),
            after=Amount(float(walls[-1]), "length"),
            time=time_amount(span),
        )
        work.put(f"measured_rate.{name}", (walls[first] - walls[-1]) / span * HOURS_PER_YEAR, "", "A.2", source=source)


def measured_rate(work: Work) -> float:
    """The rate to go on with, in mm/yr. NaN if nothing was measured, or the wall seems to have grown."""
    rate = max(work["measured_rate.long_term"], work["measured_rate.latest"])
    return rate if rate >= 0 else NAN


def check_walls(work: Work, walls: Array, key: str) -> None:
    """Findings on a history's walls, which are in order of time."""
    if np.any(np.diff(walls) > NEGLIGIBLE):
        message = _(
            "The wall is thicker at one time than it was before. Check the readings: a tube that was replaced needs a"
            " sheet of its own."
        )
        work.find("wall-grows", "warning", message, key)
    ratio = float(walls.max()) / work["outside_diameter"]
    check_thin_wall(work, Amount(ratio, "ratio"), rules_of(work.case).thin_wall_limit)


NO_BORE = _("The wall must be less than half the outside diameter.")


def check_wall_today(work: Work, last: float) -> None:
    """`last` is the wall at which the history's damage and corrosion end."""
    if work["thickness"] < _SAME_WALL * last:
        message = _(
            "The wall today, {today}, is thinner than the {last} at which the history ends. That loss is in neither the"
            " damage nor the measured corrosion rate: enter it in the history.",
            today=work.amount("thickness"),
            last=Amount(last, "length"),
        )
        work.find("wall-below-history", "warning", message, "thickness")


def check_hottest(work: Work, metal: Metal, peak: float, where: Text | str) -> None:
    if known(peak):
        check_lower_critical(work, metal, _("The hottest past metal temperature ({where})", where=where), peak)


def report_heat(work: Work, metal: Metal, hours: float, peak: float, where: Text | str) -> None:
    """`hours` were above Table 4."""
    if hours > 0:
        work.put("time_above_limit", hours, clause="table:4")
        message = _(
            "For {time} the metal was above the limit of {limit} (Table {#table:4}), up to {peak} ({where}). The"
            " damage of that time comes from the rupture curve, which is unreliable there ({#5.6}).",
            time=Amount(hours, "hours"),
            limit=Amount(metal.limit, "temperature"),
            peak=Amount(peak, "temperature", "up"),
            where=where,
        )
        work.find("above-limiting-temperature", "deviation", message)


def report_below_curve(work: Work, hours: float, lowest: float) -> None:
    if hours > 0:
        message = _(
            "For {time} the stress was below the rupture curve. That time counts at the curve's lowest stress,"
            " {stress}.",
            time=Amount(hours, "hours"),
            stress=Amount(lowest, "stress"),
        )
        work.find("stress-below-curve", "note", message)


def report_above_curve(work: Work, hours: float, stress: float, top: float, where: Text | str) -> None:
    message = _(
        "For {time} the stress was above the top of the rupture curve, {top}, up to {stress} ({where}). The damage"
        " cannot be calculated: check the pressure and the wall.",
        time=Amount(hours, "hours"),
        top=Amount(top, "stress"),
        stress=Amount(stress, "stress"),
        where=where,
    )
    work.find("stress-above-curve", "error", message)
