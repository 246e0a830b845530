"""A designed case beside the other cases of its coil: one elastic temperature (2.5), one tube and one wall."""

from collections.abc import Sequence
from dataclasses import replace

from calcs.framework.layout import Cell, row
from calcs.framework.sheet import Column, Table
from calcs.framework.text import Amount, _, verbatim
from calcs.framework.units import LENGTH
from calcs.framework.work import Work, known
from calcs.iso13704.floats import NEGLIGIBLE
from calcs.sheets.common.metal import Metal
from calcs.sheets.tube import coil_cases, limits, wall
from calcs.sheets.tube.coil_cases import HOTTER, KEY, Facts, named, rank, reach

NEED, GOVERNING, SCHEDULE = "coil.minimum_thickness", "coil.governing_case", "coil.schedule"
UNSETTLED, IGNORED = "coil-unsettled", "hotter-case-ignored"
ROWS = (
    row(_("Case that governs the coil"), Cell(GOVERNING)),
    row(_("Required minimum thickness of the coil"), Cell(NEED, "δ~min,coil~", LENGTH, "up")),
    row(_("Lightest schedule for the coil"), Cell(SCHEDULE), printed=False),
)
CODES = {
    "wall": "wall-too-thin",
    "bend": "wall-too-thin",
    "thermal-stress": "thermal-stress-exceeded",
    "hydrotest": "hydrotest-exceeds-yield",
}
"""The finding for each of `coil_cases.CHECKS`."""

SAME_NEED = 1e-3  # mm
SAME_TEMPERATURE = 0.01  # K
_SET_BY_IT = 2e-3  # K. An elastic temperature this near to the hottest case's was taken from that case.


def _check_hottest(work: Work) -> Facts | None:
    """Gives the other case that sets the elastic design temperature, if one does."""
    allowance, hottest = coil_cases.allowance_of(work.case), coil_cases.hotter_case(work.case)
    if hottest is None or HOTTER not in work.lines:
        return None
    if HOTTER in work.case.defaults:
        if coil_cases.is_as_typed(hottest, allowance):
            source = _("From {case}", case=named(hottest))
        else:
            source = _("The design metal temperature of {case}, less this case's allowance", case=named(hottest))
        line = work.lines[HOTTER]
        typed = line.typed if len(line.typed.partition(" ")[0].partition(".")[2]) < 3 else ""
        work.lines[HOTTER] = replace(line, source=source, typed=typed)
    needed = reach(hottest, allowance)
    if work["elastic.design_temperature"] < needed - NEGLIGIBLE:
        message = _(
            "{case} needs an elastic design temperature of {temperature}, and a cooler case was entered. Clear"
            " “{label}” to use the coil's hottest case ({#2.5}).",
            case=named(hottest),
            temperature=Amount(needed, "temperature", "up"),
            label=work.case.schema.inputs[HOTTER].label,
        )
        work.find(IGNORED, "error", message, HOTTER)
    return hottest if work["elastic.design_temperature"] < needed + _SET_BY_IT else None


def _check_other(work: Work, metal: Metal, mine: Facts, other: Facts) -> None:
    if not coil_cases.is_calculated(other):
        message = _(
            "The case {case} has an error, so the coil's wall is not settled. Correct that case, or archive it.",
            case=named(other),
        )
        work.find(UNSETTLED, "error", message)
    if "short_term_temperature" in other:
        what = _("The short-term temperature of {case}", case=named(other))
        limits.check_lower_critical(work, metal, what, other["short_term_temperature"])
    for label in coil_cases.differences(mine, other):
        message = _(
            "{what}: {case} gives another. The cases of one coil describe one tube.", what=label, case=named(other)
        )
        work.find("coil-cases-differ", "warning", message)


def _check_wall(work: Work, mine: Facts, others: Sequence[Facts]) -> None:
    """The ordered wall and bend of this sheet, under the other cases of the same tube."""
    governing, reported = max(others, key=rank, default={}), False
    needed = Amount(governing.get("minimum_thickness", 0.0), "length", "up")
    if needed.value > mine.get("minimum_thickness", needed.value) + SAME_NEED:
        message = _(
            "{case} needs {wall}, which is more than this case needs. The coil's wall must serve both.",
            case=named(governing),
            wall=needed,
        )
        work.find("other-case-governs", "warning", message)
        if reported := needed.value > work[wall.sound_id(work)] + wall.SLACK:
            wall.report_too_thin(work, work.amount(wall.sound_id(work)), named(governing), needed)
    reported = reported or work["wall.utilisation"] > 1 + wall.SLACK
    for other in (other for other in others if "fails" in other and not (reported and other["fails"] == "wall")):
        check = other["fails"]
        message = _(
            "What is ordered fails in the case {case}: see {check} on its sheet.",
            case=named(other),
            check=coil_cases.CHECKS[check],
        )
        key = "wall.schedule" if work.case.gives("wall.schedule") else "wall.thickness"
        work.find(CODES[check], "error", message, "bend.wall.thickness" if check == "bend" else key)


def _check_bend(work: Work, others: Sequence[Facts]) -> None:
    """A schedule for the bend that serves this case alone is not proposed."""
    governing = max(others, key=lambda other: (other.get("bend_thickness", 0.0), other.get("name", "")), default={})
    if governing.get("bend_thickness", 0.0) > work["bend.minimum_thickness"] + SAME_NEED:
        work.lines.pop("bend.schedule", None)
        if not work.case.gives("bend.wall"):
            message = _(
                "{case} needs a bend of {wall}, which is more than this case needs. Order the bend from that sheet.",
                case=named(governing),
                wall=Amount(governing["bend_thickness"], "length", "up"),
            )
            work.find("other-case-governs", "warning", message, "bend.wall.thickness")


def check_rating(work: Work) -> None:
    """After the rating, which changes this case alone."""
    if work.case.values.get(KEY) and work["rating.design_temperature"] > work["elastic.design_temperature"]:
        message = _(
            "The rated temperature is for this case alone. Above {temperature} it would raise the elastic design"
            " temperature of the coil's other cases too, and they may then need more wall ({#2.5}).",
            temperature=work.amount("elastic.design_temperature"),
        )
        work.find("rating-one-case", "warning", message)


def _are_current(work: Work, others: Sequence[Facts]) -> bool:
    """Whether the others' walls were found at this sheet's elastic temperature. A case file can be edited alone."""
    coolest = work["elastic.design_temperature"] - SAME_TEMPERATURE
    if any(other.get("designed_at", coolest) < coolest for other in others) and not work.has_errors:
        message = _(
            "The other cases of the coil were calculated at a lower elastic design temperature, so they may need more"
            " wall than is listed. Calculate the cases together, in one list or one project."
        )
        work.find("coil-cases-not-compared", "warning", message)
    return all(other.get("designed_at", -1000) >= coolest for other in others)


def _put_result(work: Work, mine: Facts, others: Sequence[Facts]) -> None:
    governing, own = max((mine, *others), key=rank), coil_cases.need(work.lines)
    if name := governing.get("name", named(governing)):
        work.say(GOVERNING, verbatim(name), value=name)
    if governing is mine and own:
        work.put(NEED, work[own.id], own.id, "4.5")
    else:
        work.put(NEED, governing["minimum_thickness"], clause="4.5", source=_("From {case}", case=named(governing)))


def _table(others: Sequence[Facts], hottest: Facts | None, unlisted: int) -> Table:
    shown = [key for key in coil_cases.TEMPERATURES if any(key in other for other in others)]
    columns = (
        *map(Column, coil_cases.NAMES.values()),
        *(Column(coil_cases.TEMPERATURES[key], "temperature") for key in shown),
        Column(coil_cases.NEED, "length", "up"),
    )
    rows = tuple(tuple(map(other.get, (*coil_cases.NAMES, *shown, "minimum_thickness"))) for other in others)
    note = None
    if hottest:
        note = _("{case} is the hottest, and sets the elastic design temperature ({#2.5}).", case=named(hottest))
    if unlisted:
        more = _("Further cases that were compared, and decide nothing: {count}.", count=unlisted)
        note = _("{first} {second}", first=note, second=more) if note else more
    return Table(KEY, coil_cases.ROWS.label, columns, rows, (others.index(hottest),) if hottest else (), note)


def check_coil(work: Work, metal: Metal, mine: Facts) -> None:
    """List the other cases on a designed sheet, and check it against them. A case alone is its whole coil."""
    if work.case.stored.get(KEY) == coil_cases.TOO_MANY:
        message = _(
            "The other cases of this coil were not compared, so its wall is not settled. Calculate the cases together,"
            " in one list or one project."
        )
        work.find("coil-cases-not-compared", "error", message)
        return
    others = work.case.values.get(KEY, ())
    hottest = _check_hottest(work)
    for other in others:
        _check_other(work, metal, mine, other)
    alike = [other for other in others if coil_cases.same_tube(mine, other)]
    _check_wall(work, mine, alike)
    _check_bend(work, alike)
    settled = not others or (
        _are_current(work, others)
        and len(alike) == len(others)
        and all(map(coil_cases.is_calculated, (mine, *others)))
        and not any(finding.code == IGNORED for finding in work.findings)
    )
    if settled and known(work["minimum_thickness"]):
        _put_result(work, mine, others)
    if others:
        work.show("result", _table(others, hottest, int(coil_cases.result_in(work.case).get("unlisted", 0))))
