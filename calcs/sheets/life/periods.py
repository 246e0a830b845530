"""Damage from typed operating periods: Tables A.1 and A.2."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from calcs.framework.sheet import Column, Table
from calcs.framework.text import Text, _
from calcs.framework.work import NAN, Work, known
from calcs.iso13704.annex_a import period_stress
from calcs.iso13704.floats import HOURS_PER_YEAR, NEAR_ZERO, NEGLIGIBLE, ROUNDOFF, Array
from calcs.iso13704.thickness import mean_diameter_stress
from calcs.sheets.common.metal import Metal
from calcs.sheets.life import past
from calcs.sheets.life.creep import Service
from calcs.sheets.life.inputs import PERIODS
from calcs.sheets.life.models import ANNEX_A, Models
from calcs.sheets.life.overstress import Overstress
from calcs.sheets.life.past import Past
from calcs.sheets.life.watch import Exposure, Spectrum, Watch
from calcs.sheets.tube.chart import points

_WALLS = ("start_thickness", "end_thickness")
_HEADINGS = {
    "minimum": (_("Larson-Miller, minimum"), _("Rupture time, minimum"), _("Life fraction, minimum")),
    "average": (_("Larson-Miller, average"), _("Rupture time, average"), _("Life fraction, average")),
}


def cell(value: float) -> float | None:
    """A number for a table, where an unknown one leaves its cell empty."""
    return float(value) if known(value) else None


def _period(index: int) -> Text:
    return _("period {number}", number=int(index) + 1)


def _show_periods(work: Work, periods: Mapping[str, Array]) -> None:
    columns = [Column(_("Period"))]
    columns += [Column(column.label, column.quantity.id) for column in PERIODS.columns]  # type: ignore[attr-defined]
    rows: tuple[tuple[float | str, ...], ...] = tuple(
        (str(number), *map(float, values)) for number, values in enumerate(zip(*periods.values(), strict=True), 1)
    )
    work.show("periods", Table("periods", _("Operating periods, as in Table {#table:A.1}"), tuple(columns), rows))


def _has_bore(work: Work, rows: tuple[dict[str, Any], ...]) -> bool:
    solid = [
        (number, row, key)
        for number, row in enumerate(rows, 1)
        for key in _WALLS
        if 2 * row[key] >= work["outside_diameter"]
    ]
    for number, row, key in solid:
        work.refuse(PERIODS.place(row, key), PERIODS.about(number, key, past.NO_BORE))
    return not solid


def _walls(work: Work, periods: Mapping[str, Array]) -> None:
    starts, ends, times = periods["start_thickness"], periods["end_thickness"], np.cumsum(periods["duration"])
    past.check_walls(work, np.column_stack([starts, ends]).ravel(), "history")
    # The latest rate is that of the last period under pressure: a tube at rest says nothing of one at work.
    last = max(np.flatnonzero(periods["pressure"] > 0), default=len(times) - 1)
    began = times[last] - periods["duration"][last]
    if last:
        past.put_corrosion(work, np.array([0, began, times[last]]), np.array([starts[0], starts[last], ends[last]]))
    else:
        past.put_corrosion(work, np.array([0, times[0]]), np.array([starts[0], ends[0]]))
    if not work.case.gives("thickness"):
        work.put("thickness", ends[-1], clause="A.3", source=_("The wall at the end of the last period"))
    elif work["thickness"] > ends[-1] + NEGLIGIBLE:
        past.check_walls(work, np.array([ends[-1], work["thickness"]]), "thickness")
    past.check_wall_today(work, float(ends[last]))


def _highest_stresses(work: Work, periods: Mapping[str, Array]) -> Array:
    """Each at its period's thinnest wall. NaN in a shutdown."""
    pressures = np.where(periods["pressure"] > NEAR_ZERO, periods["pressure"], NAN)
    thinnest = np.minimum(*map(periods.__getitem__, _WALLS))
    return np.asarray(mean_diameter_stress(pressures, np.asarray(work["outside_diameter"]), thinnest))


def _exposure(work: Work, metal: Metal, periods: Mapping[str, Array], fractions: Array) -> Exposure | None:
    number = work["incident.period"]
    if not known(number):
        return None
    if not number.is_integer() or number > len(fractions):
        work.refuse("incident.period", _("It must be a whole number from 1 to {count}.", count=len(fractions)))
        return None
    one = slice(int(number) - 1, int(number))
    conditions = periods["duration"][one], periods["temperature"][one], _highest_stresses(work, periods)[one]
    return Exposure.of(metal, *conditions, float(fractions[one].sum()))


def _check(work: Work, metal: Metal, models: Models, periods: Mapping[str, Array], stresses: Array) -> None:
    hours, temperatures = periods["duration"], periods["temperature"]
    hottest = int(temperatures.argmax())
    above = float(hours[temperatures > metal.limit + ROUNDOFF].sum())
    past.check_hottest(work, metal, float(temperatures[hottest]), _period(hottest))
    past.report_heat(work, metal, above, float(temperatures[hottest]), _period(hottest))
    overstress = Overstress(metal, hours, _highest_stresses(work, periods))
    overstress.add(temperatures, _period)
    overstress.report(work)
    if any(cell.endswith("(a)") for cell in (row["pressure"] for row in work.case.stored["history"])):
        message = _("A period's absolute pressure was converted to gauge with an atmosphere of 101.325 kPa.")
        work.find("absolute-pressure", "note", message, "history")
    if np.isnan(stresses).any():
        numbers = ", ".join(str(index + 1) for index in np.flatnonzero(np.isnan(stresses)))
        message = _("With no pressure in the tube, these periods do no damage: {numbers}.", numbers=numbers)
        work.find("shutdown", "note", message, "history")
    if models.by_name:
        lowest, top = models.range_mpa
        past.report_below_curve(work, float(hours[stresses < lowest].sum()), lowest)
        if (over := stresses > top + ROUNDOFF).any():
            worst = int(np.nanargmax(stresses))
            past.report_above_curve(work, float(hours[over].sum()), float(stresses[worst]), top, _period(worst))


def _show_fractions(work: Work, models: Models, periods: Mapping[str, Array], stresses: Array) -> None:
    columns, values = [Column(_("Period")), Column(_("Average stress"), "stress")], [stresses]
    totals: list[float | None] = []
    for name in (name for name in _HEADINGS if name in models.by_name):
        model, (constant, time, fraction) = models.by_name[name], _HEADINGS[name]
        lives = model.life(periods["temperature"], stresses)
        columns += [Column(constant, "larson-miller"), Column(time, "years", "down"), Column(fraction, "ratio", "up")]
        fractions = np.where(np.isnan(stresses), 0.0, periods["duration"] / lives)
        values += [np.asarray(model.working(periods["temperature"], stresses)["larson_miller"]), lives, fractions]
        totals += [None, None, cell(work[f"damage.{name}"])]
    body = tuple((str(number), *map(cell, row)) for number, row in enumerate(zip(*values, strict=True), 1))
    note = _(
        "The stress is the mean of Equation ({#eq:1}) at the start and at the end of a period. The life fraction"
        " is the duration over the rupture time."
    )
    title, rows = _("Life fractions for each period, as in Table {#table:A.2}"), (*body, (_("Sum"), None, *totals))
    if totals:
        work.show("damage", Table("life-fractions", title, tuple(columns), rows, (len(body),), note))


def _show_working(work: Work, models: Models, periods: Mapping[str, Array], stresses: Array, fractions: Array) -> None:
    """The periods by the model that decides, where that is not Annex A."""
    method, name, model = models.chosen, models.deciding, models.by_name[models.deciding]
    working, lives = model.working(periods["temperature"], stresses), model.life(periods["temperature"], stresses)
    values = stresses, *(np.asarray(working[step.name]) for step in method.tabled), lives, fractions
    columns = (
        Column(_("Period"), key="period"),
        Column(_("Stress"), "stress", key="stress"),
        *(Column(step.label, step.quantity.id, key=step.name) for step in method.tabled),
        Column(_("Rupture time"), "years", "down", "rupture_time"),
        Column(_("Fraction"), "ratio", "up", "fraction"),
    )
    body = tuple((str(number), *map(cell, row)) for number, row in enumerate(zip(*values, strict=True), 1))
    rows = (*body, (_("Sum"), *[None] * (len(columns) - 2), cell(work[f"damage.{name}"])))
    title = _("Life fractions for each period: {model}", model=models.label(name))
    work.show(method.id, Table(f"life-fractions-{name}", title, columns, rows, (len(body),)))


def assess_periods(work: Work, metal: Metal, models: Models) -> Past:
    rows = work.take("history")
    if rows is None or not _has_bore(work, rows):
        return Past()
    periods = {column.key: np.array([row[column.key] for row in rows], dtype=float) for column in PERIODS.columns}
    hours, temperatures, running = periods["duration"], periods["temperature"], periods["pressure"] > NEAR_ZERO
    diameters = np.full(len(rows), work["outside_diameter"])
    stresses = np.where(
        running, period_stress(periods["pressure"], diameters, *map(periods.__getitem__, _WALLS)), np.nan
    )
    if rows:
        _show_periods(work, periods)
        _walls(work, periods)
    if not known(work["outside_diameter"]):
        return Past()
    if rows:
        _check(work, metal, models, periods, stresses)
    else:
        work.find(
            "no-history", "warning", _("No operating period was entered, so the tube is taken as new."), "history"
        )
    service = Service(hours[running], stresses[running], temperatures[running])
    times = np.concatenate([[0.0], np.cumsum(hours)])
    work.put("service_time", times[-1], clause="A.2", source=_("The sum of the periods' durations"))
    damages, exposure = {}, None
    for name, model in models.by_name.items():
        own = np.where(
            running, model.period_stress(periods["pressure"], diameters, *map(periods.__getitem__, _WALLS)), NAN
        )
        source = _("The sum of the periods' life fractions ({source})", source=models.cite(metal, name))
        for line, error in past.DAMAGES.items():
            damage = replace(service, stresses=own[running]).damage(model, error)
            work.put(f"{line}.{name}", damage, "", models.method(name).clause("A.2 eq:G.6"), source=source)
        fractions = np.where(running, hours / model.life(temperatures, own), 0.0)
        if name == models.deciding:
            exposure = _exposure(work, metal, periods, fractions)
        if rows and name == models.deciding and models.chosen is not ANNEX_A:
            _show_working(work, models, periods, own, fractions)
        damages[name] = points(times, np.concatenate([[0.0], np.cumsum(fractions)]))
    if rows:
        _show_fractions(work, models, periods, stresses)
    steps = points(np.repeat(times, 2)[1:-1], np.repeat(temperatures, 2))
    lost = periods["start_thickness"][0] - periods["end_thickness"][running][-1] if running.any() else NAN
    rate = float(lost / (service.hours.sum() or NAN) * HOURS_PER_YEAR)
    thickest = float(max(periods[key].max(initial=0.0) for key in _WALLS))
    lines, spectrum = (steps,) if steps else (), Spectrum.of(service.temperatures, service.hours)
    watch = Watch("", work[f"damage.{models.deciding}"], spectrum.median, spectrum, lines, exposure)
    return Past(float(times[-1]), service, lines, damages, running_rate=rate, thickest=thickest, watches=(watch,))
