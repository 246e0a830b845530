"""The wall at each moment, from the thickness readings of inspections."""

import numpy as np

from calcs.framework.case import Case
from calcs.framework.dates import day_text, hours_at
from calcs.framework.sheet import Column, Table
from calcs.framework.text import Amount, _
from calcs.framework.work import NAN, Work, known
from calcs.iso13704.floats import HOURS_PER_YEAR, Array
from calcs.sheets.life import past
from calcs.sheets.life.inputs import INSPECTIONS
from calcs.sheets.life.periods import cell
from calcs.sheets.life.plant.cleaning import Plant

_FEWEST_RUNNING = 0.02  # Between two readings of one turnaround, a difference is scatter.


def measured_walls(case: Case) -> dict[float, float]:
    """The thinnest wall of each date, in order of time."""
    readings = sorted((hours_at(row["date"]), -row["thickness"]) for row in case.values.get(INSPECTIONS.key, ()))
    return {at: -wall for at, wall in readings}


def _are_possible(work: Work) -> bool:
    rows = work.case.values.get(INSPECTIONS.key, ())
    if not rows:
        work.refuse(INSPECTIONS.key, _("At least one is required, such as the wall when new."))
    for number, row in enumerate(rows, 1):
        if 2 * row["thickness"] >= work["outside_diameter"]:
            work.refuse(INSPECTIONS.place(row, "thickness"), INSPECTIONS.about(number, "thickness", past.NO_BORE))
            return False
        if row["date"] < (replaced := work.case.values.get("readings.replaced", "")):
            problem = _(
                "It is before {date}, when the tube was replaced, so it belongs to the old tube.", date=replaced
            )
            work.refuse(INSPECTIONS.place(row, "date"), INSPECTIONS.about(number, "date", problem))
            return False
    return bool(rows)


def _show(work: Work, times: Array, walls: Array) -> None:
    rates = [NAN, *(-np.diff(walls) / np.diff(times) * HOURS_PER_YEAR)]
    rows = tuple((day_text(at), float(wall), cell(rate)) for at, wall, rate in zip(times, walls, rates, strict=True))
    columns = (
        Column(_("Date")),
        Column(_("Wall"), "length"),
        Column(_("Corrosion rate since the one before"), "corrosion-rate"),
    )
    note = _("The wall is linear in time between these dates, and before the first it is as thin as at the first.")
    work.show("readings", Table("inspections", _("Thickness readings"), columns, rows, note=note))


def _report_age(work: Work, times: Array, end: float) -> None:
    if end - times[-1] > max(times[-1] - times[0], HOURS_PER_YEAR):
        message = _(
            "The wall was last measured on {date}. Today's is projected over {time}, which is longer than the"
            " thickness readings span. Measure it again.",
            date=day_text(times[-1]),
            time=Amount(float(end - times[-1]), "years"),
        )
        work.find("wall-not-recent", "warning", message, INSPECTIONS.key)


def _project(work: Work, last: float, wall: float, end: float) -> float:
    measured = past.measured_rate(work)
    rate = measured if known(measured) else work["future.corrosion_rate"]
    if not known(rate):
        if not work.case.gives("future.corrosion_rate"):
            work.refuse("future.corrosion_rate", _("A value is required, because the measured walls give no rate."))
        return NAN
    source = _(
        "The {wall} of {date}, less {rate} since then",
        wall=Amount(wall, "length"),
        date=day_text(last),
        rate=Amount(rate, "corrosion-rate"),
    )
    today = wall - rate * (end - last) / HOURS_PER_YEAR
    if today <= 0:
        problem = _("At {rate} no wall would be left today. Add a later reading.", rate=Amount(rate, "corrosion-rate"))
        return work.refuse(INSPECTIONS.key, problem)
    return work.put("thickness", today, clause="A.3", source=source)


def wall_history(work: Work, end: float) -> tuple[Array, Array] | None:
    """Moments and walls to interpolate between. It writes the corrosion rates and the wall today."""
    if not _are_possible(work):
        return None
    measured = measured_walls(work.case)
    times, walls = np.array(list(measured)), np.array(list(measured.values()))
    if work.case.gives("thickness") and not known(work["thickness"]):
        return None
    if work.case.gives("thickness") and times[-1] < end - 24:
        times, walls = np.append(times, end), np.append(walls, work["thickness"])
    _show(work, times, walls)
    past.put_corrosion(work, times, walls)
    past.check_walls(work, np.append(walls, work["thickness"] if work.case.gives("thickness") else []), INSPECTIONS.key)
    past.check_wall_today(work, float(walls[-1]))
    if not work.case.gives("thickness") and times[-1] >= end:
        source = _("The thickness reading of {date}", date=day_text(times[-1]))
        work.put("thickness", walls[-1], clause="A.3", source=source)
    elif not work.case.gives("thickness"):
        _report_age(work, times, end)
        times, walls = np.append(times, end), np.append(walls, _project(work, times[-1], float(walls[-1]), end))
    return (times, walls) if known(walls[-1]) else None


def running_rate(work: Work, plant: Plant) -> float:
    """The measured rate over the time in which the heater ran, in mm/yr: the greater of long-term and latest."""
    measured, line, rates = measured_walls(work.case), plant.line, [0.0]
    times, down = list(measured), ~plant.running
    for first in {times[0], *times[-2:-1]} - {times[-1]}:
        idle = np.minimum(line.times[down] + line.hours[down], times[-1]) - np.maximum(line.times[down], first)
        ran = times[-1] - first - float(idle.clip(0).sum())
        if ran > _FEWEST_RUNNING * (times[-1] - first):
            rates.append((measured[first] - measured[times[-1]]) / ran * HOURS_PER_YEAR)
    return max(rates)
