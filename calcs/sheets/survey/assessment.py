"""One pass from a survey case to its report."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from calcs.framework.case import Case
from calcs.framework.dates import day_text
from calcs.framework.sheet import Sheet
from calcs.framework.text import Text, _
from calcs.framework.work import Work, known
from calcs.sheets import life as life_sheet
from calcs.sheets.common import carbon
from calcs.sheets.common.metal import Metal, basis, curves_to_keep
from calcs.sheets.life import evidence, future, rerating
from calcs.sheets.life import past as checks
from calcs.sheets.life.assessment import assess as assess_life
from calcs.sheets.life.assessment import take_tube
from calcs.sheets.life.incident.report import take_incident
from calcs.sheets.life.inspections.points import CAMPAIGN_LENGTH, Lenders, moment_of
from calcs.sheets.life.inspections.service import check_service
from calcs.sheets.life.models import ANNEX_A, Models, choose
from calcs.sheets.life.omega.method import omega_of
from calcs.sheets.life.omega.report import check_thin, explain
from calcs.sheets.life.outlook import Outlook
from calcs.sheets.life.times import FAR, reword_times
from calcs.sheets.survey import report
from calcs.sheets.survey.advice import advise
from calcs.sheets.survey.as_life import life_case, take_back, take_findings
from calcs.sheets.survey.doubts import Doubt, find_doubts, report_doubts
from calcs.sheets.survey.inputs import PASSES, REPLACEMENTS
from calcs.sheets.survey.layout import DECISION, TITLE
from calcs.sheets.survey.lives import Assessor, Life, Spot
from calcs.sheets.survey.mass import put_mass
from calcs.sheets.survey.past import Past, PlantPast, pass_temperatures, plant_past, steady_past
from calcs.sheets.survey.tubes import Coil, read_coil, refuse_row
from calcs.sheets.survey.working import with_working
from calcs.sheets.tube.duty import take_diameter
from materials.datasets import DataSet
from materials.omega import Omega

_SUMMARY = ("tubes.replace", "tubes.reinspect", "tubes.keep", "governing_tube", "remaining_life.usable")
_SAID_FOR_ALL = {
    *("life-spent", "target-not-reached", "no-history", "estimated-curve", "single-source-curve"),
    *("wall-grows", "wall-not-recent", "corrosion-below-measured", "growth-not-known", "history-starts-late"),
    *("stress-above-curve", "stress-above-yield", "plastic-collapse", "history-ends-early"),
}
"""The findings of one tube's life sheet that the survey makes in its own way."""


@dataclass(frozen=True)
class Assessed:
    case: Case
    coil: Coil
    assessor: Assessor
    lives: list[Life]
    doubts: list[Doubt]
    futures: Mapping[str, Mapping[str, str]]
    """By the key of a pass with its own temperature, the inputs of a life sheet that differ."""

    def life_case(self, life: Life, spot: Spot, *, quick: bool = False) -> Case | None:
        """The life sheet of one point. None where no wall is left to calculate on.

        A `quick` one has the same results, from only the thermocouples that give them.
        """
        if not spot.wall:
            return None
        own = {**self.futures.get(life.tube.key[0], {}), **self.assessor.life_inputs(life, spot)}
        if quick and isinstance(past := self.assessor.past, PlantPast) and not spot.is_lost:
            own["readings.thermocouples"] = "\n".join(past.deciding(life.tube, spot.times, spot.walls))
        return life_case(self.case, own)


def _futures(shared: Work, passes: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, str]]:
    """A pass that starts its run hotter also ends it hotter."""
    futures, warming = {}, shared["future.end_temperature"] - shared["future.temperature"]
    for key, row in passes.items():
        if (start := row.get("future.temperature")) is not None:
            futures[key] = {"future.temperature": f"{start:.12g} degC"}
            futures[key] |= {"future.end_temperature": f"{start + warming:.12g} degC"} if known(warming) else {}
    return futures


def _outlook(
    work: Work, shared: Work, metal: Metal, models: Models, own: Mapping[str, str], row: Mapping[str, Any] | None
) -> Outlook:
    one = Work(life_case(work.case, own), shared.layout)
    take_diameter(one)
    future.take_conditions(one, metal)
    outlook = Outlook.of(one, metal, models)
    rerating.put_lowest_wall(one, outlook)
    for finding in (
        finding for finding in one.findings if finding.severity == "error" and finding not in shared.findings
    ):
        if row:
            refuse_row(work, PASSES, row, "future.temperature", finding.message)
        else:
            shared.findings.append(finding)
    return outlook


def _check_dates(work: Work, shared: Work, now: float) -> None:
    for row in work.case.values.get(REPLACEMENTS.key, ()):
        if moment_of(row["date"]) > now + CAMPAIGN_LENGTH * 24:
            problem = _(
                "It is after the date of assessment, {date}. Enter only what has been done.", date=day_text(now)
            )
            refuse_row(work, REPLACEMENTS, row, "date", problem)
    future.take_target(shared, now)
    if shared["required_life"] > shared["target.time"]:
        shared.put("target.time", shared["required_life"], "required_life", source=_("It ends after the target date"))


def _check_coil(work: Work, shared: Work, coil: Coil, assessor: Assessor) -> None:
    outlook = max(assessor.outlooks.values(), key=lambda outlook: outlook.temperature)
    thickest = max(wall for point in coil.points for wall in point.values)
    checks.check_walls(shared, np.array([thickest]), "")
    if outlook.models.deciding == "omega":
        check_thin(shared, thickest)
    if isinstance(model := outlook.models.by_name.get("omega"), Omega):
        explain(shared, model)
    hottest = float(np.fmax.reduce([outlook.temperature, *map(assessor.past.hottest, coil.tubes)]))
    carbon.screen_graphitization(shared, outlook.metal.alloy, hottest)
    carbon.screen_carburization(shared, hottest)
    if not all(known(assessor.rate(tube, point)[0]) for tube in coil.tubes for point in tube.points):
        work.refuse("unmeasured_rate", _("A value is required, because the measured walls give no rate."))
    if coil.has_growth and not work.case.gives("growth_limit"):
        message = _("No limit was entered, so the growth in diameter does not count in the usable life.")
        work.find("no-growth-limit", "warning", message, "growth_limit")
    elif not coil.has_growth and (work.case.gives("growth_limit") or any(tube.gauges for tube in coil.tubes)):
        message = _("No tube has diameters of two campaigns at one place, so growth is not checked.")
        work.find("growth-not-known", "warning", message, "growth_limit")


def _is_blocked(work: Work, shared: Work) -> bool:
    """A missing target stops only the decision. A past that was too hot still has its incident to show."""
    errors = (one for one in (*work.findings, *shared.findings) if one.severity == "error")
    return any(one.key != "target_date" and (one.code, one.key) != ("above-lower-critical", "") for one in errors)


def _assess(work: Work, shared: Work, metal: Metal) -> Assessed | None:
    models = choose(shared, metal)
    shared.put("limiting_temperature", metal.limit, clause="5.7 table:4", origin="table")
    evidence.report_curves(shared, metal)
    if not known(shared["outside_diameter"]) or not (coil := read_coil(work)):
        return None
    report.show_entered(work, coil)
    passes = pass_temperatures(work, coil)
    past: Past | None = None
    if work.case.gives("past"):
        past = steady_past(work, shared, metal, models, coil, passes)
    elif "history_file" in work.case.values:
        past = plant_past(work, shared, metal, models, coil)
    if past is None or _is_blocked(work, shared):
        return None

    _check_dates(work, shared, past.now)
    usual, futures = _outlook(work, shared, metal, models, {}, None), _futures(shared, passes)
    outlooks = {
        key: _outlook(work, shared, metal, models, futures[key], passes[key]) if key in futures else usual
        for key in coil.passes
    }
    rates = shared["future.corrosion_rate"], work["unmeasured_rate"]
    omega = omega_of(shared, metal) if coil.has_growth else None
    assessor = Assessor(past, outlooks, Lenders(coil.points), *rates, shared["growth_limit"], omega)
    _check_coil(work, shared, coil, assessor)
    if _is_blocked(work, shared):
        return None
    lives = list(map(assessor.life, coil.tubes))
    if not all(known(life.usable) for life in lives if life.worst):
        return None
    return Assessed(work.case, coil, assessor, lives, find_doubts(coil, lives, assessor), futures)


def assess_tubes(work: Work, dataset: DataSet | None) -> tuple[Metal | None, Assessed | None]:
    """What holds for every tube is taken by the life sheet's own steps, on a sheet of that kind."""
    shared, assessed = Work(life_case(work.case), life_sheet.KIND.layout), None
    metal = take_tube(shared, dataset)
    shared.take("growth_limit")
    for key in ("unmeasured_rate", "longest_interval", "new_thickness", "tube_length", "spare_tubes"):
        work.take(key)
    take_incident(work)
    if not (work.case.gives("target_date") or work.case.gives("required_life")):
        work.refuse("target_date", _("A value is required."))
    take_back(work, shared)
    if 2 * work["new_thickness"] >= work["outside_diameter"]:
        work.refuse("new_thickness", checks.NO_BORE)
    if metal and work.case.understood and not work.case.clashes:
        assessed = _assess(work, shared, metal)
    take_back(work, shared)
    take_findings(work, shared)
    return metal, assessed and replace(assessed, case=work.case)


def _name(life: Life) -> Text:
    return _("Tube {name}", name=life.tube.title)


def _life_sheet(work: Work, assessed: Assessed, life: Life, dataset: DataSet | None) -> Sheet | None:
    """That of a tube's worst point. The survey takes over what only that sheet finds."""
    if not (life.worst and (case := assessed.life_case(life, life.worst, quick=True))):
        return None
    own = Work(case, life_sheet.KIND.layout)
    sheet = assess_life(own, dataset, advise=False)
    own.findings = [
        replace(finding, message=_("{key}: {problem}", key=_name(life), problem=finding.message))
        for finding in own.findings
        if not (life.worst.is_lost and finding.severity == "error")
    ]
    take_findings(work, own, _SAID_FOR_ALL | {finding.code for finding in work.findings})
    return sheet


def _weigh(work: Work, assessed: Assessed, dataset: DataSet | None) -> tuple[Life, Sheet | None]:
    """The tube that ends first, with its life sheet. What is doubtful about creep shows on the one worst in creep."""
    lives, outlooks = [life for life in assessed.lives if life.worst], assessed.assessor.outlooks
    hottest = max(outlooks.values(), key=lambda outlook: outlook.temperature)
    first = report.first_to_end(lives)
    evidence.report_grades(
        work, hottest, {life.ends.governing for life in lives if life.usable <= FAR or life is first}
    )
    working = _life_sheet(work, assessed, first, dataset)
    sound = (life for life in lives if life.worst and not life.worst.is_lost)
    if (creeping := min(sound, key=lambda life: life.ends.creep, default=first)) is not first:
        _life_sheet(work, assessed, creeping, dataset)
    return first, working


def assess(work: Work, dataset: DataSet | None) -> Sheet:
    metal, assessed = assess_tubes(work, dataset)
    if metal is None or assessed is None:
        return work.sheet(basis(work, metal, TITLE), _SUMMARY, curves_to_keep(metal))
    lives, assessor = assessed.lives, assessed.assessor
    report.decide(work, lives, assessor)
    report.check_new_tubes(work, lives, assessor)
    tubes = assessed.coil.tubes
    check_service(work, ((one.date, one.place) for tube in tubes for one in tube.readings if one not in tube.aside))
    report_doubts(work, assessed.doubts)
    report.show_lists(work, lives, assessor)
    put_mass(work, metal)
    report.show_tubes(work, lives, assessor, assessed.doubts)
    report.show_run_lengths(work, lives, assessor.past.now)
    advise(work, assessor, lives)
    first, working = _weigh(work, assessed, dataset)
    reword_times(work)
    method = assessor.outlooks[first.tube.key[0]].models.chosen
    title = TITLE if method is ANNEX_A else _("{title}: {model}", title=TITLE, model=method.title)
    survey = work.sheet(basis(work, metal, title), _SUMMARY, curves_to_keep(metal))
    survey = replace(survey, sections=tuple(sorted(survey.sections, key=lambda section: section.id != DECISION.id)))
    return with_working(survey, working, _name(first)) if working else survey
