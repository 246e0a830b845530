"""From the points or coefficients of one property to its curve."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from calcs.datasets.definition import COEFFICIENTS, PHYSICAL, PROPERTIES, Curve, Point, value_of
from calcs.framework.inputs import NumberInput
from calcs.framework.text import Amount, Numeral, Text, _
from calcs.iso13704.floats import ROUNDOFF
from materials.alloys import Alloy
from materials.curves import KSI, Grade, PointStrength, RuptureCurve, rankine
from materials.physical import Tabulated

HOTTEST = 1400.0
"""In °C: steels melt at about this temperature."""
STRONGEST = 2000.0
"""In MPa: far more than any tube steel has."""

_ROUNDING = 1.01  # What printing a table to three digits can do to two of its stresses.
_HUMP = 1.02  # The WRC 541 yield curves rise by up to 1 % on their plateau.
_ZIGZAG = 0.02


@dataclass
class Remarks:
    """What is found while a data set is built. A problem stops it, and a warning is for whoever approves it."""

    problems: list[Text] = field(default_factory=list)
    warnings: list[tuple[str, Text]] = field(default_factory=list)
    """Each with the id of its alloy."""

    def refuse(self, alloy: Alloy, name: str, problem: Text) -> None:
        self.problems.append(_about(alloy, name, problem))

    def warn(self, alloy: Alloy, name: str, doubt: Text) -> None:
        self.warnings.append((alloy.id, _about(alloy, name, doubt)))


def _about(alloy: Alloy, name: str, remark: Text) -> Text:
    if name:
        return _("{alloy}, {property}: {remark}", alloy=alloy.title, property=PROPERTIES[name], remark=remark)
    return _("{alloy}: {remark}", alloy=alloy.title, remark=remark)


def usual_constant(alloy: Alloy) -> float:
    """C_LM of H.3."""
    return 30.0 if alloy.id == "9cr-1mo-v" else 20.0 if alloy.ferritic else 15.0


def _molten(point: Point) -> Text:
    return _("No steel is solid at {point}. Are the temperatures in °F?", point=point.place)


def _impossible(points: tuple[Point, ...]) -> Text | None:
    for point in points:
        if point.celsius > HOTTEST:
            return _molten(point)
        if point.mpa > STRONGEST:
            return _("No tube steel is as strong as {point}. Check the unit of the stresses.", point=point.place)
    return None


def _too_few(point: Point) -> Text:
    return _("A curve needs two different points or more, and has only {point}.", point=point.place)


def _not_monotonic(stronger: Point, weaker: Point) -> Text:
    return _(
        "The curve is not monotonic: {point} must be weaker than {other}.", point=stronger.place, other=weaker.place
    )


def _contradiction(one: Point, other: Point) -> Text:
    return _("The same condition has two stresses, in {point} and {other}.", point=one.place, other=other.place)


def strength_curve(alloy: Alloy, name: str, entered: Curve, remarks: Remarks) -> PointStrength | None:
    before = len(remarks.problems)
    if problem := _impossible(entered.points):
        remarks.refuse(alloy, name, problem)
    first, *others = sorted(entered.points, key=lambda point: point.celsius)
    kept, weakest, rise = [first], first, None
    for point in others:
        if point.celsius - kept[-1].celsius < ROUNDOFF:
            if abs(point.mpa - kept[-1].mpa) > ROUNDOFF:
                remarks.refuse(alloy, name, _contradiction(kept[-1], point))
            continue
        if point.mpa <= weakest.mpa + ROUNDOFF:
            weakest = point
        elif name != "tensile" and point.mpa > _HUMP * weakest.mpa:
            remarks.refuse(alloy, name, _not_monotonic(point, weakest))
            weakest = point
        elif rise is None:
            rise = _("It rises with temperature, from {point} to {other}.", point=weakest.place, other=point.place)
        kept.append(point)
    if len(kept) < 2:
        remarks.refuse(alloy, name, _too_few(first))
    if len(remarks.problems) > before:
        return None
    if rise:
        remarks.warn(alloy, name, rise)
    temperatures, stresses = zip(*((round(point.celsius, 10), point.mpa) for point in kept), strict=True)
    return PointStrength(entered.source, temperatures, stresses, (Grade.COMPANY.value,) * len(kept))


def physical_curve(alloy: Alloy, name: str, entered: Curve, remarks: Remarks) -> Tabulated | None:
    """It may rise or fall. Only a density needs no second point."""
    before, found = len(remarks.problems), dict[float, tuple[float, Point]]()
    for point in sorted(entered.points, key=lambda point: point.celsius):
        value = value_of(PHYSICAL[name], point.stress)
        had, other = found.setdefault(round(point.celsius, 10), (value, point))
        if point.celsius > HOTTEST:
            remarks.refuse(alloy, name, _molten(point))
        elif not math.isclose(had, value):
            problem = _("One temperature has two values, in {point} and {other}.", point=other.place, other=point.place)
            remarks.refuse(alloy, name, problem)
    if len(found) < 2 and name != "density":
        remarks.refuse(alloy, name, _too_few(entered.points[0]))
    if len(remarks.problems) > before:
        return None
    return Tabulated(entered.source, tuple(found), tuple(value for value, _point in found.values()))


def physical_problem(name: str, curve: Tabulated) -> Text | None:
    """Why a ready-made physical property cannot be used."""
    temperatures, declared = curve.temperatures_c, PHYSICAL[name]
    whole = (1 if name == "density" else 2) <= len(temperatures) == len(curve.values)
    if not whole or any(colder >= hotter for colder, hotter in pairwise(temperatures)) or temperatures[-1] > HOTTEST:
        return _("It needs a value for each of its temperatures, which must rise.")
    return None if all(map(partial(is_within, declared), curve.values)) else _("Its values are out of range.")


def is_within(declared: NumberInput, value: float) -> bool:
    return (declared.at_least or 0) <= value <= (declared.at_most or math.inf)


def rise_problem(curve: object) -> Text | None:
    """Why a ready-made yield strength or elastic allowable cannot be used."""
    if not isinstance(curve, PointStrength):
        return None
    rising = np.array(curve.stresses_mpa) > _HUMP * np.minimum.accumulate(curve.stresses_mpa) + ROUNDOFF
    place = Amount(float(curve.temperatures_c[np.argmax(rising)]), "temperature")
    return _("The curve is not monotonic: it rises at {temperature}.", temperature=place) if rising.any() else None


class _Node(NamedTuple):
    parameter: float
    mpa: float
    celsius: float
    hours: float
    point: Point


def _within_one_series(nodes: list[_Node]) -> Text | None:
    """What no constant can mend: a point that is hotter or longer-lived than another, and no weaker."""
    for milder, harsher in combinations(nodes, 2):
        hotter, longer = harsher.celsius - milder.celsius, harsher.hours / milder.hours - 1
        if abs(hotter) < ROUNDOFF and abs(longer) < ROUNDOFF:
            if abs(harsher.mpa - milder.mpa) > ROUNDOFF:
                return _contradiction(milder.point, harsher.point)
        elif min(hotter, longer) > -ROUNDOFF and harsher.mpa >= milder.mpa:
            return _not_monotonic(harsher.point, milder.point)
    return None


def _discord(nodes: list[_Node], constant: float) -> float:
    """How far the other lives' stresses typically lie off the curve of the life with the most points, as a share."""
    lives = [node.hours for node in nodes]
    main = np.array(lives) == max(lives, key=Counter(lives).__getitem__)
    parameters = rankine([node.celsius for node in nodes]) * (constant + np.log10(lives))
    logs = np.log([node.mpa for node in nodes])
    off = logs[~main] - np.interp(parameters[~main], parameters[main], logs[main], left=np.nan, right=np.nan)
    return float(np.nanmedian(np.abs(off))) if np.isfinite(off).any() else np.inf


def _better_constant(nodes: list[_Node], constant: float) -> Text | None:
    """With the wrong constant, a table of several lives zigzags, which spoils the exponent and every other life."""
    discord = _discord(nodes, constant)
    if not _ZIGZAG < discord < np.inf:
        return None
    best = min(np.arange(10, 40.1, 0.5).tolist(), key=lambda tried: _discord(nodes, tried))
    if _discord(nodes, best) > discord / 2:
        return None
    return _(
        "With C~LM~ = {constant} its lives disagree by about {share}. They agree best with about {best}. Give the"
        " source's own Larson-Miller constant.",
        constant=Numeral(f"{constant:g}"),
        share=Amount(discord, "share"),
        best=Numeral(f"{best:g}"),
    )


def _rupture_from_points(alloy: Alloy, name: str, entered: Curve, remarks: Remarks) -> RuptureCurve | None:
    constant = float(entered.constant or usual_constant(alloy))
    nodes = []
    for point in entered.points:
        celsius, hours = point.celsius, point.hours
        parameter = round(float(rankine(celsius) * (constant + np.log10(hours)) / 1000), 10)
        nodes.append(_Node(parameter, point.mpa, celsius, hours, point))
    nodes.sort(key=lambda node: node[:2])
    if problem := _impossible(entered.points) or _within_one_series(nodes):
        remarks.refuse(alloy, name, problem)
        return None
    advice = _better_constant(nodes, constant)
    kept, dropped = nodes[:1], []
    for node in nodes[1:]:
        last = kept[-1]
        if node.mpa < last.mpa:
            kept.append(node)
        elif node.mpa > _ROUNDING * last.mpa:
            problem = _(
                "With C~LM~ = {constant} the curve is not monotonic: {point} must be weaker than {other}. If both are"
                " right, the table was made with another constant: give that Larson-Miller constant, or give one life"
                " only.",
                constant=Numeral(f"{constant:g}"),
                point=node.point.place,
                other=last.point.place,
            )
            for remark in filter(None, (problem, advice)):
                remarks.refuse(alloy, name, remark)
            return None
        elif node[:2] != last[:2]:
            dropped.append(node.point)
    if len(kept) < 2:
        remarks.refuse(alloy, name, _too_few(nodes[0].point))
        return None
    if advice:
        remarks.warn(alloy, name, advice)
    if dropped:
        doubt = _(
            "Points left out, each within 1 % of a weaker one at another life: {count}. The first is {point}.",
            count=len(dropped),
            point=dropped[0].place,
        )
        remarks.warn(alloy, name, doubt)
    if max(node.hours for node in nodes) < 1000:
        remarks.warn(alloy, name, _("Every life is under 1000 h. Are they in years, or in thousands of hours?"))
    points = tuple((node.mpa / KSI, node.parameter) for node in reversed(kept))
    return RuptureCurve(
        "points", entered.source, Grade.COMPANY.value, constant, (points[0][0], points[-1][0]), (), points
    )


def rupture_problem(curve: RuptureCurve) -> Text | None:
    """Why a curve that comes ready-made cannot be used."""
    low, high = curve.range_mpa
    if not 0 < low < high <= STRONGEST:
        return _("Its range must rise from above zero to at most {limit}.", limit=Amount(STRONGEST, "stress"))
    if curve.form == "points":
        rising = all(weaker[0] < stronger[0] for weaker, stronger in pairwise(curve.points))
        if len(curve.points) < 2 or not rising or curve.range_ksi != (curve.points[0][0], curve.points[-1][0]):
            return _("Its points must rise in stress, from one end of its range to the other.")
    elif len(curve.coefficients) != COEFFICIENTS.get(curve.form):
        return _("Its coefficients do not fit its form.")
    stresses = np.geomspace(low, high, 4096)
    with np.errstate(all="ignore"):
        parameters = curve.parameter_at(stresses)
        falling = np.diff(parameters) < 0
    if not (falling.all() and curve.is_monotonic):
        return _(
            "The curve is not monotonic: the parameter stops falling at {stress}. Check the coefficients, or narrow"
            " the range.",
            stress=Amount(float(stresses[np.argmin(falling)]), "stress"),
        )
    if parameters[0] < curve.parameter(200, 100_000) or parameters[-1] > curve.parameter(HOTTEST, 100_000):
        return _("The curve gives no strength at any temperature of a heater. Its formula must be in ksi and °F.")
    return None


def rupture_curve(alloy: Alloy, name: str, entered: Curve, remarks: Remarks) -> RuptureCurve | None:
    if entered.form == "points":
        return _rupture_from_points(alloy, name, entered, remarks)
    constant, (low, high) = float(entered.constant or usual_constant(alloy)), entered.range_ksi
    curve = RuptureCurve(entered.form, entered.source, Grade.COMPANY.value, constant, (low, high), entered.coefficients)
    if problem := rupture_problem(curve):
        remarks.refuse(alloy, name, problem)
        return None
    return curve
