"""One pass from a life case to its sheet."""

from typing import NamedTuple

from calcs.framework.sheet import Sheet, Table
from calcs.framework.text import _
from calcs.framework.work import Work
from calcs.sheets.common.metal import Metal, basis, choose_metal, curves_to_keep
from calcs.sheets.life import evidence, future, pictures, questions, rerating
from calcs.sheets.life.creep import Creep
from calcs.sheets.life.growth import Growth, assess_growth, weigh_growth
from calcs.sheets.life.incident.report import assess_incident, take_incident
from calcs.sheets.life.inspections.service import check_service, dates_of_readings
from calcs.sheets.life.inspections.worst import at_worst_point
from calcs.sheets.life.layout import TITLE
from calcs.sheets.life.limits.levels import show_levels
from calcs.sheets.life.limits.solving import Spot
from calcs.sheets.life.limits.table import show_table, take_limits
from calcs.sheets.life.models import ANNEX_A, Models, choose, report_unused
from calcs.sheets.life.omega import report as omega
from calcs.sheets.life.outlook import Outlook
from calcs.sheets.life.past import Past
from calcs.sheets.life.periods import assess_periods
from calcs.sheets.life.plant.cache import assess_readings, summed
from calcs.sheets.life.plant.log import log_table
from calcs.sheets.life.times import reword_times
from calcs.sheets.tube.duty import take_diameter
from materials.datasets import DataSet

_SUMMARY = ("remaining_life.usable", "target.reached", "governing", "end_date")
_AFTER_INCIDENT = (*_SUMMARY[:2], "incident.supports", "incident.damage")
_ONLY_WITH_READINGS = ("thickness_readings", "readings", "shutdowns", "instrument_faults")


def _past(work: Work, metal: Metal, models: Models) -> Past:
    if work.case.gives("history_file"):
        return assess_readings(work, metal, models)
    for key in _ONLY_WITH_READINGS:
        if any(name.partition(".")[0] == key for name in work.case.entered()):
            work.refuse(key, _("It is for plant readings, and has no meaning for operating periods."))
    if work.case.values.get("history") == () and not work.case.gives("thickness"):
        work.refuse("thickness", _("A value is required, because there is no period to take it from."))
    return assess_periods(work, metal, models)


class _Life(NamedTuple):
    past: Past
    now: float
    outlook: Outlook
    tubes: dict[str, Creep]
    growth: Growth | None
    growth_life: float


def _find_life(work: Work, metal: Metal, models: Models) -> _Life:
    """As far as the usable life."""
    work.put("limiting_temperature", metal.limit, clause="5.7 table:4", origin="table")
    evidence.report_curves(work, metal)
    past = _past(work, metal, models)
    now = future.today(work, past)
    future.take_corrosion(work, past.running_rate)
    future.compare_with_readings(work)
    future.take_target(work, now)
    outlook = Outlook.of(work, metal, models)
    tubes = future.creep_lives(work, outlook)
    growth, growth_life = assess_growth(work, now)
    rerating.rerate(work, outlook, tubes.get(models.deciding), growth_life, now)
    return _Life(past, now, outlook, tubes, growth, growth_life)


def _advise(work: Work, life: _Life) -> None:
    """The operating limits, and the incident."""
    limits = take_limits(work, life.outlook) if "remaining_life.usable" in work.lines else None
    wall, rate = work["thickness"], work["future.corrosion_rate"]
    watched = [(one, [Spot(wall, rate, one.damage, life.growth_life)] if limits else []) for one in life.past.watches]
    if limits:
        show_table(work, limits, watched[0][1])
        show_levels(work, limits, watched, pictures.time_axis(life.past, life.now))
    assess_incident(work, life.outlook, limits, watched)


def _assess(work: Work, metal: Metal, models: Models, advise: bool) -> None:
    past, now, outlook, tubes, growth, growth_life = life = _find_life(work, metal, models)
    tube = tubes.get(models.deciding)
    usable = outlook.usable(tube, growth_life) if tube and "remaining_life.usable" in work.lines else None
    if advise:
        questions.answer(work, outlook, tubes, usable)
    if work.case.gives("probability"):
        from calcs.sheets.life.probability import estimate

        estimate(work, tubes, past.service)
    if growth and tube:
        weigh_growth(work, metal, growth, tube, models.deciding)
    omega.report(work, metal, models, past, tube, growth, now)
    evidence.weigh(work, outlook, tube, past.service)
    if advise:
        pictures.show_history(work, outlook, past, tubes, now)
        if usable:
            pictures.show_window(work, outlook, tubes, usable)
        _advise(work, life)
    report_unused(work)


def take_tube(work: Work, dataset: DataSet | None) -> Metal | None:
    """The material, the diameter and the future conditions."""
    metal = choose_metal(work, dataset)
    work.take("design_reference")
    take_diameter(work)
    work.find("life-is-an-estimate", "note", evidence.CAUTION)
    future.take_conditions(work, metal)
    return metal


def assess(work: Work, dataset: DataSet | None, *, advise: bool = True) -> Sheet:
    """Without `advise`, only the life and how far it can be trusted: no questions, pictures, limits or incident."""
    metal, method = take_tube(work, dataset), ANNEX_A
    take_incident(work)
    if metal and work.case.understood and not work.case.clashes:
        models = choose(work, metal)
        method = models.chosen
        with at_worst_point(work, metal, models, lambda trial: _find_life(trial, metal, models)) as usable:
            if usable:
                _assess(work, metal, models, advise)
        check_service(work, dates_of_readings(work) if usable else ())
    reword_times(work)
    deciding, *others = method.names
    first = _AFTER_INCIDENT if "incident.supports" in work.lines else _SUMMARY
    summary = (*first, f"damage.{deciding}", *(f"remaining_life.{name}" for name in others))
    title = TITLE if method is ANNEX_A else _("{title}: {model}", title=TITLE, model=method.title)
    return work.sheet(basis(work, metal, title), summary, curves_to_keep(metal))


def full_log(work: Work, dataset: DataSet | None) -> Table:
    metal = take_tube(work, dataset)
    if not metal or "history_file" not in work.case.values:
        return log_table([], None)
    models = choose(work, metal)
    with at_worst_point(work, metal, models, lambda trial: _find_life(trial, metal, models)) as usable:
        found = summed(work, metal, models) if usable else None
    return log_table(found.log if found else [], None)
