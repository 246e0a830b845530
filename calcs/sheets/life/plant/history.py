"""One pass from a case's exports to what its past comes to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from calcs.framework.dates import day_text, hours_at, minute_text
from calcs.framework.inputs import not_one_of
from calcs.framework.rows import RowsInput
from calcs.framework.text import _, first_of, verbatim
from calcs.framework.work import Work, known
from calcs.iso13704.floats import ROUNDOFF, Array
from calcs.sheets.common.metal import Metal
from calcs.sheets.life import past
from calcs.sheets.life.export import Export
from calcs.sheets.life.inputs import FAULTS, FILES, SHUTDOWNS
from calcs.sheets.life.models import Models
from calcs.sheets.life.overstress import Overstress
from calcs.sheets.life.past import Past
from calcs.sheets.life.plant import charts, report, timeline, walls
from calcs.sheets.life.plant.cleaning import Instrument, Plant, Rule, Settings, Span
from calcs.sheets.life.plant.damage import Loads, Tube
from calcs.sheets.life.plant.doubts import doubts
from calcs.sheets.life.plant.log import Entries, log_table
from calcs.sheets.life.plant.merged import MergedHistory
from calcs.sheets.life.plant.threads import meanwhile
from calcs.sheets.life.plant.timeline import Timeline
from calcs.sheets.life.plant.watching import exposure_of, incident_window, watch_of
from calcs.sheets.life.watch import Watch
from calcs.sheets.tube.chart import points


def _spans(work: Work, declared: RowsInput) -> list[Span]:
    spans = []
    for number, row in enumerate(work.case.values.get(declared.key, ()), 1):
        spans.append((hours_at(row["start"]), hours_at(row["end"])))
        if spans[-1][1] <= spans[-1][0]:
            work.refuse(declared.place(row, "end"), declared.about(number, "end", _("It must be after the start.")))
    return spans


def _settings(work: Work, line: Timeline, exports: Sequence[Export]) -> Settings:
    columns: dict[str, str | None] = {
        name.casefold(): None for name in ("pressure", *(e.pressure_column for e in exports))
    }
    columns |= {name.casefold(): name for name in line.temperatures}
    faults: dict[str | None, list[Span]] = {}
    for number, (row, span) in enumerate(
        zip(work.case.values.get(FAULTS.key, ()), _spans(work, FAULTS), strict=True), 1
    ):
        said = row["column"].casefold()
        titled = [name for name in columns if said.endswith(f" {name}") and name != "pressure"]
        if said in columns or len(titled) == 1:  # Earlier versions put a table's title before each name.
            faults.setdefault(columns[said if said in columns else titled[0]], []).append(span)
        else:
            names = first_of([exports[0].pressure_column, *line.temperatures], 30)
            problem = not_one_of(row["column"], names)
            work.refuse(FAULTS.place(row, "column"), FAULTS.about(number, "column", problem))
    entered = work.case.values.get
    gap = entered("readings.gap_temperature"), entered("readings.gap_pressure")
    return Settings(work["readings.frozen_after"], *gap, _spans(work, SHUTDOWNS), faults)


def _extent(work: Work, line: Timeline) -> Span:
    """The moments at which the history starts and ends."""
    start, end, entered = float(line.first), float(line.last), work.case.values
    if "readings.in_service" not in entered:
        message = _("The tube is taken as new at the first reading, {date}.", date=day_text(start))
        work.find("new-at-first-reading", "note", message, "readings.in_service")
    elif hours_at(entered["readings.in_service"]) > start:
        work.refuse("readings.in_service", _("It cannot be after the first reading, {date}.", date=minute_text(start)))
    else:
        start = hours_at(entered["readings.in_service"])
    if "assessment_date" not in entered:
        work.say("assessment_date", verbatim(day_text(end)), value=day_text(end), source=_("The last reading"))
        message = _(
            "“Today” on this sheet is the last reading, {date}, and the remaining life counts from then. If the heater"
            " has run since, append later readings, or enter the date of assessment.",
            date=day_text(end),
        )
        work.find("life-from-last-reading", "note", message, "assessment_date")
    elif entered["assessment_date"] < day_text(end):
        work.refuse("assessment_date", _("It cannot be before the last reading, {date}.", date=day_text(end)))
    else:
        end = max(end, hours_at(entered["assessment_date"]))
    return start, end


def read_plant(work: Work, exports: Sequence[Export], cuts: Sequence[float] = ()) -> Plant | None:
    """cuts: further moments at which a gap is parted"""
    line = timeline.join(exports)
    if line.count < 2:
        work.refuse(FILES.key, _("A history needs readings at two times at least."))
        return None
    report.report_order(work, line)
    for line_id, at in (("readings.first", line.first), ("readings.last", line.last)):
        work.say(line_id, verbatim(minute_text(at)), value=minute_text(at))
    work.put("readings.count", line.count)
    work.put("readings.usual_step", line.usual_step, source=_("The median of the steps between readings"))
    settings, (start, end) = _settings(work, line, exports), _extent(work, line)
    if work.has_errors:
        return None
    gaps = timeline.gap_starts(line, work.case.values.get("readings.longest_step"))
    replaced = [hours_at(date) for date in [work.case.values.get("readings.replaced")] if date]
    cuts = [*cuts, *replaced, *(at for span in settings.shutdowns for at in span)]
    cuts += [hours_at(row["date"]) for row in work.case.values.get("thickness_readings", ())]
    plant = Plant(timeline.with_gaps(line, gaps, start, end, cuts), settings)
    for since in replaced:
        ends = np.append(plant.line.times[1:], plant.line.times[-1])
        plant.line = replace(plant.line, hours=np.where(ends > since, plant.line.hours, 0.0))
    return plant


def _watching(work: Work, plant: Plant, usable: list[str]) -> list[str]:
    """Those of the usable thermocouples that are said to watch this tube."""
    key, names = "readings.thermocouples", {name.casefold(): name for name in plant.thermocouples}
    said = [name for name in work.case.values.get(key, "").splitlines() if name]
    for name in (name for name in said if name.casefold() not in names):
        choices = first_of(names.values(), 30)
        work.refuse(key, not_one_of(name, choices))
        return []
    own = [name for name in usable if not said or name.casefold() in map(str.casefold, said)]
    if usable and not own:
        work.refuse(key, _("No thermocouple shows a running heater. Check the columns and their units."))
    return own


def usable_thermocouples(work: Work, plant: Plant) -> list[str]:
    """The thermocouples that can be charged for every hour. None, if the pressure cannot be."""
    if not plant.running.any():
        work.find("never-running", "warning", _("The readings show nothing but a shutdown. Check their units."))
        return list(plant.thermocouples)

    def lacking(one: Instrument, entered: float | None) -> bool:
        return entered is None and not known(one.high) and bool((plant.running & ~one.read).any())

    if lacking(plant.pressure, plant.settings.gap_pressure):
        work.refuse("readings.gap_pressure", _("A value is required, because no reading shows a working pressure."))
        return []
    dead = [name for name, one in plant.thermocouples.items() if lacking(one, plant.settings.gap_temperature)]
    if len(dead) == len(plant.thermocouples):
        problem = _("No thermocouple shows a running heater. Check the columns and their units.")
        work.refuse(FILES.key, problem)
    elif dead:
        message = _(
            "These thermocouples never worked, so nothing is known of their tubes: {names}.", names=", ".join(dead)
        )
        work.find("dead-thermocouple", "warning", message)
    return [name for name in plant.thermocouples if name not in dead]


def _instrument_log(plant: Plant, one: Instrument, name: str, *charged: Array | None) -> Iterator[Entries]:
    rules = one.rules * plant.running
    for rule in np.flatnonzero(np.bincount(rules[rules > 0])).tolist():
        if rule >= Rule.BAD:
            yield Entries.where(plant.line, rules == rule, report.rule_name(rule), name, *charged)
    if one.flat.any():
        yield Entries.where(plant.line, one.flat & one.read & plant.running, "flat", name, *charged)


def _common_log(plant: Plant, temperatures: Array, pressures: Array) -> Iterator[Entries]:
    line = plant.line
    for rule in (Rule.SHUTDOWN, Rule.KNOWN_SHUTDOWN):
        yield Entries.where(line, plant.states == rule.value, report.rule_name(rule))
    for rule in (Rule.GAP, Rule.UNRECORDED):
        mask = plant.running & (plant.pressure.rules == rule.value)
        yield Entries.where(line, mask, report.rule_name(rule), "", temperatures, pressures)
    yield Entries.between("clock-change", [(hour, hour + 1) for hour in line.disorder.clock_changes])
    yield Entries.between("overlap", list(line.disorder.overlaps))


def _off_curve(work: Work, loads: Loads) -> Iterator[Entries]:
    line, (lowest, top) = loads.plant.line, loads.models.range_mpa
    below = Entries.where(line, loads.stresses < lowest, "below-curve", "", None, loads.pressures)
    above = Entries.where(line, loads.stresses > top + ROUNDOFF, "above-curve", "", None, loads.pressures)
    past.report_below_curve(work, below.hours, lowest)
    if above.hours:
        worst = int(np.nanargmax(loads.stresses))
        past.report_above_curve(work, above.hours, float(loads.stresses[worst]), top, minute_text(line.times[worst]))
    yield from (below, above)


def _reading(line: Timeline, name: str, row: int) -> str:
    return f"{name}, {minute_text(line.times[row])}"


def _rank(work: Work, metal: Metal, loads: Loads, names: Sequence[str], log: list[Entries]) -> list[tuple[Tube, Watch]]:
    """The thermocouples, from the most damage to the least."""
    plant, tubes, watches, window = loads.plant, [], [], incident_window(work, loads.plant.line)
    too_hot, overstress = np.zeros(len(plant.line.times), bool), Overstress(metal, plant.line.hours, loads.stresses)
    for name in names:
        temperatures = plant.temperatures(name)
        with meanwhile(len(temperatures), partial(loads.tube, name, temperatures)) as summed:
            overstress.add(temperatures, partial(_reading, plant.line, name))
            log += _instrument_log(plant, plant.thermocouples[name], name, temperatures)
            watch = watch_of(plant, name, temperatures)
            tubes.append(summed())
        exposure = exposure_of(metal, loads, name, temperatures, window) if window else None
        watches.append(replace(watch, damage=tubes[-1].damage, exposure=exposure))
        if tubes[-1].peak > metal.limit + ROUNDOFF:
            too_hot |= (above := temperatures > metal.limit + ROUNDOFF)
            log.append(Entries.where(plant.line, above, "above-limit", name, temperatures, loads.pressures))
    overstress.report(work)
    peak, name, at = plant.hottest  # What was only filled in is no ground for an error.
    past.check_hottest(work, metal, peak, f"{name}, {minute_text(at)}")
    hottest = max(tubes, key=lambda tube: np.nan_to_num(tube.peak))
    where = f"{hottest.name}, {minute_text(hottest.peak_at)}"
    past.report_heat(work, metal, float(plant.line.hours.sum(where=too_hot)), hottest.peak, where)
    return sorted(zip(tubes, watches, strict=True), key=lambda pair: -np.nan_to_num(pair[0].damage))


def _governing(work: Work, metal: Metal, loads: Loads, tubes: Sequence[Tube], log: list[Entries]) -> Past:
    """Of the first of the tubes. The log gets what is common to all, and what is doubtful."""
    plant, line, tube = loads.plant, loads.plant.line, tubes[0]
    one, temperatures = plant.thermocouples[tube.name], plant.temperatures(tube.name)
    work.say("readings.thermocouple", verbatim(tube.name), value=tube.name, source=_("It has the most damage"))
    work.put("service_time", line.hours.sum(), clause="A.2", source=_("The sum of the hours in the account"))
    growth, fractions = {}, {strength: loads.fractions(strength, temperatures) for strength in loads.models.by_name}
    errors = [(strength, error) for strength in fractions for error in past.DAMAGES.values() if error]
    with meanwhile(len(line.times), lambda: [loads.damage(s, temperatures, error) for s, error in errors]) as summed:
        drawn = one.read & (temperatures > one.usual - charts.BELOW_USUAL)
        lines = charts.envelope(line, temperatures, drawn, 400)
        filled = charts.filled_marks(line, temperatures, plant.running & ~one.read)
        service = loads.service(temperatures, fractions["minimum"])
        log += [*_common_log(plant, temperatures, loads.pressures), *doubts(loads, tubes)]
        with_error = dict(zip(errors, summed(), strict=True))
    for strength in loads.models.by_name:
        source = _("The sum of the readings' life fractions ({source})", source=loads.models.cite(metal, strength))
        for name, error in past.DAMAGES.items():
            damage = with_error[strength, error] if error else fractions[strength].sum()
            clause = loads.models.method(strength).clause("A.2 eq:G.6")
            work.put(f"{name}.{strength}", damage, "", clause, source=source)
        growth[strength] = points(line.times[loads.marks] - line.times[0], loads.growth(fractions[strength]))
    report.show_account(work, plant, tube.name, fractions[loads.models.deciding], loads.models.damage_heading)
    report.put_gap_condition(work, plant, tube.name)
    work.put("readings.usual_temperature", one.usual, source=_("Exceeded for half of the running time"))
    work.put("readings.usual_pressure", plant.pressure.usual, source=_("Exceeded for half of the running time"))
    charts.show_readings(work, line, tube, lines, filled, metal.limit)
    return Past(float(line.times[-1] - line.times[0]), service, (), growth, float(line.times[-1]))


def assess_exports(
    work: Work, metal: Metal, models: Models, exports: Sequence[Export], cuts: Sequence[float] | None = None
) -> tuple[Past, list[Entries]]:
    """`work` must hold no error yet. With `cuts`, the moments at which tubes were new, it also serves other walls."""
    report.report_files(work, exports)
    plant = read_plant(work, exports, cuts or ())
    if plant is None:
        return Past(), []
    line = plant.line
    ended = Past(end=float(line.times[-1]))
    measured = walls.wall_history(work, ended.end)
    report.show_entered(work)
    names = _watching(work, plant, usable_thermocouples(work, plant))
    if measured is None or not names or not {"minimum", models.deciding} <= models.by_name.keys():
        return ended, []
    loads = Loads(plant, models, work["outside_diameter"], np.interp(line.times, *measured))
    log = [
        *_off_curve(work, loads),
        *_instrument_log(plant, plant.pressure, exports[0].pressure_column, None, loads.pressures),
    ]
    tubes, watches = zip(*_rank(work, metal, loads, names, log), strict=True)
    history = _governing(work, metal, loads, tubes, log)
    report.report_log(work, log)
    if len(tubes) > 1 and known(work["damage.minimum"]):
        report.show_ranking(work, plant, models, tubes)
        charts.show_ranking(work, loads, tubes)
        charts.show_rise(work, plant)
    report.show_excursions(work, tubes, models.damage_heading)
    if (table := log_table(log)).rows:
        work.show("log", table)
    history = replace(history, temperatures=watches[0].lines, watches=watches)
    if cuts is not None:
        history = replace(
            history, merged=MergedHistory.of(loads, metal, names, work["outside_diameter"], float(measured[1][0]), cuts)
        )
    return replace(history, running_rate=walls.running_rate(work, plant), thickest=float(measured[1].max())), log
