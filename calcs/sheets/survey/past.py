"""What a survey's tubes have been through: a plant history, or one steady condition."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from calcs.framework.dates import day_text
from calcs.framework.inputs import Entry, not_one_of
from calcs.framework.sheet import Column, Figure, Table
from calcs.framework.text import Text, _, first_of
from calcs.framework.work import Work, known
from calcs.iso13704.floats import ROUNDOFF, Array
from calcs.iso13704.thickness import mean_diameter_stress
from calcs.sheets.common.metal import Metal
from calcs.sheets.life import past as checks
from calcs.sheets.life.inspections.names import name_key
from calcs.sheets.life.inspections.points import Point, moment_of
from calcs.sheets.life.models import Models
from calcs.sheets.life.overstress import yield_strengths
from calcs.sheets.life.periods import cell
from calcs.sheets.life.plant.cache import merged_history
from calcs.sheets.life.plant.merged import Harm, MergedHistory
from calcs.sheets.life.watch import Watch
from calcs.sheets.survey.as_life import take_findings
from calcs.sheets.survey.inputs import PASSES, THERMOCOUPLES
from calcs.sheets.survey.tubes import Coil, Tube, refuse_row
from calcs.sheets.tube.duty import take_pressure

_OF_ONE_WALL = {"stress-above-yield", "stress-above-elastic-allowable", "stress-below-curve", "thick-wall"}
_TABLES = {"files", "shutdowns", "instrument-faults", "log"}
_LINES = ("assessment_date", "readings.first", "readings.last", "readings.count", "readings.usual_step")


def _since(tube: Tube) -> float:
    return moment_of(tube.replaced) if tube.replaced else -math.inf


def _no_such_pass(name: str, coil: Coil) -> Text:
    if not any(coil.passes):
        return _("The thickness tables name no passes. Set the column that holds them to “Pass”.")
    return not_one_of(name, first_of(coil.passes.values(), 30))


def pass_temperatures(work: Work, coil: Coil) -> dict[str, Mapping[str, Any]]:
    """The rows of `passes`, by the key of their pass."""
    rows: dict[str, Mapping[str, Any]] = {}
    for row in work.case.values.get(PASSES.key, ()):
        key = name_key("pass", row["name"])
        if key not in coil.passes:
            refuse_row(work, PASSES, row, "name", _no_such_pass(row["name"], coil))
        elif key in rows:
            refuse_row(work, PASSES, row, "name", _("It is given twice."))
        elif "past.temperature" in row and not work.case.gives("past"):
            refuse_row(work, PASSES, row, "past.temperature", _("With a plant history, the thermocouples give it."))
        rows[key] = row
    return rows


@dataclass(frozen=True)
class PlantPast:
    history: MergedHistory
    watching: Mapping[str, Sequence[str]]
    """The thermocouples that count, by the key of the pass."""
    watches: Sequence[Watch] = ()

    @property
    def now(self) -> float:
        """The moment at which it ends."""
        return float(self.history.edges[-1])

    def harm(self, tube: Tube, times: Sequence[float], walls: Sequence[float], only: str = "") -> Harm:
        """At a point whose wall is linear between these moments: by its worst thermocouple, or by `only` this one."""
        return self.history.harm([only] if only else self.watching[tube.key[0]], times, walls, _since(tube))

    def deciding(self, tube: Tube, times: Sequence[float], walls: Sequence[float]) -> list[str]:
        """The thermocouple with the most damage at a point, and that with the highest stress over yield."""
        harms = [self.harm(tube, times, walls, name) for name in self.watching[tube.key[0]]]
        worst = max(harms, key=lambda one: one.damage), max(harms, key=lambda one: one.over_yield)
        return list(dict.fromkeys(one.thermocouple for one in worst))

    def hottest(self, tube: Tube) -> float:
        return max(self.history.levels[name][1] for name in self.watching[tube.key[0]])

    def life_inputs(self, tube: Tube, point: Point, times: Sequence[float], walls: Sequence[float]) -> dict[str, Any]:
        """The same past, as the life sheet of this point takes it."""
        inputs = {
            "thickness_readings": point.as_rows("thickness"),
            "readings.thermocouples": "\n".join(self.watching[tube.key[0]]),
        }
        return inputs | ({"readings.replaced": tube.replaced} if tube.replaced else {})


def _watching(work: Work, coil: Coil, history: MergedHistory) -> dict[str, list[str]]:
    working, assigned = list(history.thermocouples), dict[str, list[str]]()
    names = {name.casefold(): name for name in history.levels}
    for row in work.case.values.get(THERMOCOUPLES.key, ()):
        column = row["column"].casefold()
        name = (
            names.get(column)
            or names.get(column.rpartition("[")[0].strip())
            or names.get(column.rpartition("(")[0].strip())
        )
        if name is None:
            problem = not_one_of(row["column"], first_of(names.values(), 30))
            refuse_row(work, THERMOCOUPLES, row, "column", problem)
        elif (key := name_key("pass", row["pass"])) not in coil.passes:
            refuse_row(work, THERMOCOUPLES, row, "pass", _no_such_pass(row["pass"], coil))
        else:
            assigned.setdefault(name, []).append(key)
    own = {key: [name for name in working if key in assigned.get(name, ())] for key in coil.passes}
    if (assigned or len(history.levels) > 1) and (
        bare := [name for key, name in coil.passes.items() if name and not own[key]]
    ):
        message = _(
            "These passes have no thermocouple of their own, and take the worst of all: {names}.",
            names=first_of(bare, 40),
        )
        work.find("pass-without-thermocouple", "warning", message, THERMOCOUPLES.key)
    return {key: [name for name in working if not own[key] or name in own[key] or name not in assigned] for key in own}


def _show_thermocouples(work: Work, coil: Coil, past: PlantPast) -> None:
    def passes(name: str) -> Text | str:
        watched = [coil.passes[key] for key, names in past.watching.items() if name in names]
        return _("All") if len(watched) == len(coil.passes) else ", ".join(watched)

    columns = (
        Column(_("Thermocouple"), key="column"),
        Column(_("Counts for the passes"), key="passes"),
        Column(_("Usual temperature"), "temperature", key="usual"),
        Column(_("Peak"), "temperature", "up", "peak"),
    )
    rows = tuple((name, passes(name) or None, *map(cell, levels)) for name, levels in past.history.levels.items())
    work.show("readings", Table("thermocouples", _("Thermocouples"), columns, rows))


def plant_past(work: Work, shared: Work, metal: Metal, models: Models, coil: Coil) -> PlantPast | None:
    """The life sheet's own account of the history, on a wall of middling thickness."""
    wall = float(np.median([wall for point in coil.points for wall in point.values]))
    dates = {*coil.campaigns.values(), max(coil.campaigns)}
    cuts = [_since(tube) for tube in coil.tubes if tube.replaced]
    windowed = shared.trial()
    for key in work.case.values.keys() & {"incident.start", "incident.end"}:
        windowed.case = windowed.case.with_entry(
            key, Entry(work.case.stored[key], work.case.values[key]), default=False
        )
    found, summed = merged_history(windowed, metal, models, wall, sorted(dates), sorted(set(cuts)))
    shared.adopt(windowed)
    shared.case, history = shared.case.without("incident.start").without("incident.end"), summed.merged
    take_findings(work, found, _OF_ONE_WALL)
    shared.lines.update((line_id, line) for line_id, line in found.lines.items() if line_id in _LINES)
    work.exhibits += [
        (part, exhibit)
        for part, exhibit in found.exhibits
        if isinstance(exhibit, Table) and exhibit.id in _TABLES and part in {"readings", "log"}
    ]
    charts = {one.id: one for _part, one in found.exhibits if isinstance(one, Figure)}
    if chart := charts.get("rise") or charts.get("readings"):
        work.show("readings", chart)
    if history is None:
        return None
    past = PlantPast(history, _watching(work, coil, history), summed.watches)
    _show_thermocouples(work, coil, past)
    return past


@dataclass(frozen=True)
class SteadyPast:
    """Annex A's periods, one from each reading to the next."""

    metal: Metal
    models: Models
    diameter: float
    start: float
    now: float
    pressure: float
    temperatures: Mapping[str, float]
    """By the key of the pass."""

    def _periods(self, tube: Tube, times: Sequence[float], walls: Sequence[float]) -> tuple[Array, Array]:
        start = min(max(self.start, _since(tube)), self.now)
        moments = np.unique([start, *(at for at in times if start < at < self.now), self.now])
        return np.diff(moments), np.interp(moments, times, walls)

    def harm(self, tube: Tube, times: Sequence[float], walls: Sequence[float]) -> Harm:
        (hours, ends), model = self._periods(tube, times, walls), self.models.by_name[self.models.deciding]
        stresses = model.period_stress(np.asarray(self.pressure), np.asarray(self.diameter), ends[:-1], ends[1:])
        highest = mean_diameter_stress(self.pressure, self.diameter, float(ends.min())) if len(hours) else 0.0
        over_yield = float(np.fmax(highest / yield_strengths(self.metal, self.hottest(tube)), 0.0))
        return Harm(float((hours / model.life(self.hottest(tube), stresses)).sum()), over_yield)

    def hottest(self, tube: Tube) -> float:
        return self.temperatures[tube.key[0]]

    def life_inputs(self, tube: Tube, point: Point, times: Sequence[float], walls: Sequence[float]) -> dict[str, Any]:
        hours, ends = (values.tolist() for values in self._periods(tube, times, walls))
        duty = {"pressure": f"{self.pressure:.12g} MPa", "temperature": f"{self.hottest(tube):.12g} degC"}
        periods = [
            {
                "duration": f"{time:.12g} h",
                **duty,
                "start_thickness": f"{start:.12g} mm",
                "end_thickness": f"{end:.12g} mm",
            }
            for time, start, end in zip(hours, ends, ends[1:], strict=False)
        ]
        today = {} if periods and walls[-1] == ends[-1] else {"thickness": f"{walls[-1]:.12g} mm"}
        return {"history": periods, "assessment_date": day_text(self.now), **today}


Past: TypeAlias = PlantPast | SteadyPast


def _today(work: Work, shared: Work, coil: Coil) -> float:
    last = max(coil.campaigns)
    if "assessment_date" not in work.case.values:
        shared.say("assessment_date", Text("{text}", {"text": last}), value=last, source=_("The last reading"))
        return moment_of(last)
    if work.case.values["assessment_date"] < coil.campaigns[last]:
        return work.refuse("assessment_date", _("It cannot be before the last reading, {date}.", date=last))
    return moment_of(work.case.values["assessment_date"][:10])


def steady_past(
    work: Work, shared: Work, metal: Metal, models: Models, coil: Coil, passes: Mapping[str, Mapping[str, Any]]
) -> SteadyPast | None:
    for key in ("thermocouples", "readings", "shutdowns", "instrument_faults", "incident"):
        if any(name.partition(".")[0] == key for name in work.case.entered()):
            work.refuse(key, _("It is for plant readings, and has no meaning for one past condition."))
    pressure = take_pressure(work, "past.pressure")
    usual = work.number("past.temperature")
    since = work.take("past.since")
    now = _today(work, shared, coil)
    if since is None or not known(pressure, usual, now):
        return None
    if moment_of(since) > now:
        work.refuse("past.since", _("It cannot be after the date of assessment, {date}.", date=day_text(now)))
        return None
    temperatures = {key: passes.get(key, {}).get("past.temperature", usual) for key in coil.passes}
    hottest, where = max(temperatures.values()), _("Past operation")
    checks.check_hottest(shared, metal, hottest, where)
    checks.report_heat(shared, metal, (now - moment_of(since)) * (hottest > metal.limit + ROUNDOFF), hottest, where)
    return SteadyPast(metal, models, shared["outside_diameter"], moment_of(since), now, pressure, temperatures)
