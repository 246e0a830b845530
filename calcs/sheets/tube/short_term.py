"""A short-term condition such as decoking (5.7). It takes no part in the rupture design."""

from calcs.framework.case import alike
from calcs.framework.fields import pressure, temperature
from calcs.framework.inputs import NumberInput
from calcs.framework.layout import Cell, Part, row
from calcs.framework.text import Amount, _
from calcs.framework.units import HOURS, LENGTH, PRESSURE, STRESS, TEMPERATURE
from calcs.framework.work import Work, known
from calcs.iso13704 import thickness
from calcs.iso13704.floats import ROUNDOFF
from calcs.rules import ISO_13704
from calcs.sheets.common import lookups
from calcs.sheets.common.metal import Metal
from calcs.sheets.tube import columns, evidence, limits, wall
from calcs.sheets.tube.duty import take_pressure

_LONGEST = 31 * 24.0
"""In h. The standard gives no figure, and speaks of short loads as lasting hours or days (4.1)."""

INPUTS = (
    temperature(
        "short_term.temperature", _("Short-term metal temperature"), _("No allowance is added to it."), required=True
    ),
    pressure("short_term.pressure", _("Short-term pressure")),
    NumberInput(key="short_term.duration", label=_("Short-term duration"), quantity=HOURS, above=0, at_most=1e7),
)

PART = Part(
    "short_term",
    _("Short-term condition, such as decoking"),
    optional=True,
    rows=(
        row(_("Metal temperature"), Cell("short_term.temperature", "T~st~", TEMPERATURE)),
        row(_("Pressure, gauge"), Cell("short_term.pressure", "p~st~", PRESSURE)),
        row(_("Duration"), Cell("short_term.duration", "t~st~", HOURS)),
        row(_("Highest permitted temperature"), Cell("short_term.limit", "T~st,lim~", TEMPERATURE)),
        row(_("Elastic allowable stress at T~st~"), Cell("short_term.allowable_stress", "σ~el~", STRESS, "down")),
        row(_("Stress thickness"), Cell("short_term.stress_thickness", "δ~σ~", LENGTH, "up")),
        row(_("Minimum thickness"), Cell("short_term.minimum_thickness", "δ~min~", LENGTH, "up")),
    ),
)


def check_short_term(work: Work, metal: Metal) -> None:
    hot = work.number("short_term.temperature")
    take_pressure(work, "short_term.pressure", atmospheric=True)
    if work.number("short_term.duration") > _LONGEST and hot > work["rupture.design_temperature"]:
        message = _(
            "The short-term condition is hotter than the rupture design and lasts more than {longest}. Its creep"
            " damage is not counted ({#5.7}). Design for it as an operating case.",
            longest=Amount(_LONGEST, "hours"),
        )
        work.find("short-term-long", "warning", message, "short_term.duration")
    limit = limits.short_term_limit(metal)
    if limit is None:
        work.say("short_term.limit", _("no lower critical temperature"), "5.7")
    else:
        source = _("30 K (50 °F) below the lower critical temperature")
        if not alike(margins := metal.rules.critical_margin, ISO_13704.critical_margin):
            source = _("{margin} below the lower critical temperature", margin=Amount(margins[metal.units], "kelvins"))
        work.put("short_term.limit", limit, clause="5.7 table:4", origin="table", source=source)
    limits.check_lower_critical(work, metal, _("The short-term temperature"), hot, "short_term.temperature")
    if not known(hot):
        return
    found = lookups.elastic_allowable(metal, hot)
    if not work.case.gives("short_term.pressure"):
        work.find(
            "short-term-pressure-not-checked",
            "warning",
            _("No short-term pressure was entered, so it was not checked."),
        )
        return
    if not known(found.value):
        message = _(
            "There is no yield strength at {temperature}, so the short-term pressure was not checked.",
            temperature=work.amount("short_term.temperature"),
        )
        work.find("short-term-pressure-not-checked", "warning", message)
        return
    work.put("short_term.allowable_stress", found.value, clause="5.2", origin="curve", source=found.source)
    evidence.report_borrowed(work, metal, found, hot)
    evidence.report_grade(work, _("short-term allowable stress"), found.grade, governs=False)
    stress_wall = columns.put_stress_thickness(
        work, "short_term.stress_thickness", "short_term.pressure", "short_term.allowable_stress", "4.3 eq:2"
    )
    minimum = thickness.minimum_thickness(stress_wall, work["corrosion_allowance"], 1.0)
    work.put("short_term.minimum_thickness", minimum, "short_term.stress_thickness + corrosion_allowance", "4.3 eq:3")
    if minimum > work["minimum_thickness"] + ROUNDOFF and not wall.is_ordered(work):
        message = _(
            "The short-term condition needs {needed}, more than the design's {wall}. Enter a wall that meets both.",
            needed=work.amount("short_term.minimum_thickness"),
            wall=work.amount("minimum_thickness"),
        )
        work.find("wall-too-thin", "error", message, "short_term.pressure")
