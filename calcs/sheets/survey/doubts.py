"""Readings that count as they stand, but that an engineer should look at."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

import numpy as np

from calcs.framework.sheet import Column, Severity, Table, coded
from calcs.framework.text import Amount, Text, _
from calcs.framework.work import Work, known
from calcs.iso13704.floats import NEGLIGIBLE, ROUNDOFF
from calcs.sheets.life.growth import implied_damage, is_well_above
from calcs.sheets.life.inspections.points import key_of
from calcs.sheets.life.inspections.readings import Reading
from calcs.sheets.life.omega.report import collapse_share
from calcs.sheets.life.overstress import yield_strengths
from calcs.sheets.survey.lives import Assessor, Life
from calcs.sheets.survey.tubes import Coil, Tube

SCATTER = 0.5
"""In mm. A wall or a diameter that changes by more was not just measured a little to one side."""
OUTLIER_SHARE, OUTLIER_SPREADS, NEIGHBOURS = 0.1, 5, 4
"""An outlier is so far from the median of its neighbours: as a share, and in standard deviations of all the tubes."""
_MOST_NAMED, _MOST_LISTED = 12, 300

_FINDINGS: dict[str, tuple[Severity, Text]] = {
    "tube-not-assessed": (
        "deviation",
        _("These tubes have no reading of their present wall, so their life is not known: {tubes}."),
    ),
    "stress-above-curve": (
        "deviation",
        _("The past stress of these tubes was above the rupture curve, so they are given no life: {tubes}."),
    ),
    "stress-above-yield": (
        "deviation",
        _(
            "The past stress of these tubes was above the yield strength. They may have bulged, and the damage does"
            " not count that: {tubes}."
        ),
    ),
    "plastic-collapse": (
        "deviation",
        _("The stress of these tubes is above the Omega method's limit for plastic collapse: {tubes}."),
    ),
    "corrosion-below-measured": (
        "deviation",
        _("The future corrosion rate that was entered is below the one measured on these tubes: {tubes}."),
    ),
    "wall-grows": (
        "warning",
        _(
            "The wall of these tubes grew. Enter those that were replaced, and check the readings of the others:"
            " {tubes}."
        ),
    ),
    "growth-implies-more-damage": (
        "warning",
        _(
            "The growth in diameter of these tubes implies much more damage than was calculated (our derivation). They"
            " may have run hotter than their history says: {tubes}."
        ),
    ),
    "diameter-shrinks": (
        "warning",
        _("The diameter of these tubes is smaller than it was before. Scale that falls off can hide growth: {tubes}."),
    ),
    "outlier": (
        "warning",
        _("A reading of these tubes lies far from those of their neighbours. It counts as read: {tubes}."),
    ),
    "tube-missed": (
        "warning",
        _(
            "The last campaign missed these tubes, or a point on them. They are projected from their earlier"
            " readings: {tubes}."
        ),
    ),
    "tables-differ": (
        "warning",
        _("Two tables give different walls for one point of these tubes in one campaign. The thinner counts: {tubes}."),
    ),
    "borrowed-rate": (
        "warning",
        _("A point on these tubes has no corrosion rate of its own, and takes the highest nearby: {tubes}."),
    ),
}


@dataclass(frozen=True)
class Doubt:
    tube: Tube
    code: str
    text: Text
    readings: tuple[Reading, ...] = ()
    grave: bool = False


def _at(reading: Reading, text: Text) -> Text:
    return _("{key}: {problem}", key=reading.location, problem=text) if reading.location else text


def _wall(reading: Reading) -> Amount:
    return Amount(reading.thickness or 0.0, "length")


def _grown(tube: Tube) -> Iterator[Doubt]:
    for point in tube.points:
        for before, after in pairwise(point.readings):
            if (gain := (after.thickness or 0) - (before.thickness or 0)) > NEGLIGIBLE and before.cell:
                text = _(
                    "The wall grew from {before} to {after} on {date}.",
                    before=_wall(before),
                    after=_wall(after),
                    date=after.date,
                )
                yield Doubt(tube, "wall-grows", _at(after, text), (after,), gain > SCATTER + ROUNDOFF)


def _missed(tube: Tube, coil: Coil) -> Iterator[Doubt]:
    last = coil.campaigns[max(coil.campaigns)]
    missed = [point.readings[-1] for point in tube.points if point.readings[-1].date < last]
    if not tube.points:
        yield Doubt(tube, "tube-not-assessed", _("No reading of its present wall counts."))
    elif len(missed) == len(tube.points):
        yield Doubt(tube, "tube-missed", _("It was last measured on {date}.", date=max(one.date for one in missed)))
    else:
        yield from (
            Doubt(tube, "tube-missed", _at(one, _("It was last measured on {date}.", date=one.date))) for one in missed
        )


def _differing(tube: Tube, coil: Coil) -> Iterator[Doubt]:
    thinnest: dict[object, dict[str, Reading]] = defaultdict(dict)
    for one in sorted((one for one in tube.counted if one.thickness and one.file), key=lambda one: one.thickness or 0):
        thinnest[key_of(one), coil.campaigns[one.date]].setdefault(one.file, one)
    for first, *others in (found.values() for found in thinnest.values()):
        if others and (others[-1].thickness or 0) - (first.thickness or 0) > 0.01:
            text = _(
                "One table gives {one} for {date}, and another {other}.",
                one=_wall(first),
                other=_wall(others[-1]),
                date=first.date,
            )
            yield Doubt(tube, "tables-differ", _at(first, text), (first, others[-1]))


def _outliers(coil: Coil) -> Iterator[Doubt]:
    """Among the tubes of one pass, at one location and in one campaign. A replaced tube has no like."""
    rows: dict[object, list[tuple[Tube, Reading]]] = defaultdict(list)
    for tube in (tube for tube in coil.tubes if not tube.replaced):
        for point in tube.points:
            for reading in point.readings:
                rows[point.key.pass_, point.key.location, coil.campaigns[reading.date]].append((tube, reading))
    found = []
    for row in (row for row in rows.values() if len(row) > 3):
        walls = [reading.thickness or 0 for _tube, reading in row]
        for place, (tube, reading) in enumerate(row):
            first = max(min(place - NEIGHBOURS // 2, len(row) - NEIGHBOURS - 1), 0)
            usual = median(walls[first:place] + walls[place + 1 : first + NEIGHBOURS + 1])
            found.append((abs(walls[place] - usual), usual, tube, reading))
    spread = 1.4826 * median(one[0] for one in found) if found else 0.0
    for distance, usual, tube, reading in found:
        if distance > max(OUTLIER_SHARE * usual, OUTLIER_SPREADS * spread):
            text = _(
                "{wall} on {date}, where its neighbours have {usual}.",
                wall=_wall(reading),
                date=reading.date,
                usual=Amount(usual, "length"),
            )
            yield Doubt(tube, "outlier", _at(reading, text), (reading,))


def _of_growth(life: Life, assessor: Assessor) -> Iterator[Doubt]:
    tube, gauge, spot = life.tube, life.gauge, life.worst
    for before, after in (pair for one in tube.gauges for pair in pairwise(one.readings)):
        if (before.diameter or 0) - (after.diameter or 0) > SCATTER + ROUNDOFF:
            text = _(
                "The diameter fell from {before} to {after} on {date}.",
                before=Amount(before.diameter or 0.0, "length"),
                after=Amount(after.diameter or 0.0, "length"),
                date=after.date,
            )
            yield Doubt(tube, "diameter-shrinks", _at(after, text), (after,))
    if assessor.omega and gauge and spot and spot.wall and gauge.values[-1] - gauge.values[0] > SCATTER + ROUNDOFF:
        implied = implied_damage(assessor.omega, life.growth, assessor.outlooks[tube.key[0]].creep(spot.wall, 0, 0))[0]
        if is_well_above(implied, spot.harm.damage):
            text = _(
                "Its growth of {growth} implies a damage of {implied}, where {damage} was calculated.",
                growth=Amount(life.growth, "share", "up"),
                implied=Amount(implied, "ratio", "up"),
                damage=Amount(spot.harm.damage, "ratio", "up"),
            )
            yield Doubt(tube, "growth-implies-more-damage", text, gauge.readings[-1:])


def _of_life(life: Life, assessor: Assessor) -> Iterator[Doubt]:
    tube, outlook = life.tube, assessor.outlooks[life.tube.key[0]]
    for spot in life.spots:
        last = spot.point.readings[-1]
        if spot.lender:
            rate = Amount(spot.rate, "corrosion-rate")
            text = _("It takes {rate}, from {point}.", rate=rate, point=spot.lender.label)
            if spot.lender in tube.earlier:
                text = _("It takes {rate}, from the tube that it replaced.", rate=rate)
            yield Doubt(tube, "borrowed-rate", _at(last, text))
        if known(assessor.entered_rate) and assessor.entered_rate < 0.9 * spot.point.rate:
            yield Doubt(
                tube,
                "corrosion-below-measured",
                _at(last, _("{rate} was measured.", rate=Amount(spot.point.rate, "corrosion-rate"))),
            )
    if any(spot.is_lost and spot.wall for spot in life.spots):
        yield Doubt(tube, "stress-above-curve", _("Its past stress was above the rupture curve."))
    ratio = max((spot.harm.over_yield for spot in life.spots), default=0.0)
    code = "stress-above-yield" if ratio > 1 else ""
    if not code and outlook.models.deciding == "omega" and life.spots and life.spots[0].wall:
        future = outlook.creep(life.spots[0].wall, 0, 0).stress / yield_strengths(outlook.metal, outlook.temperature)
        ratio = float(np.fmax(ratio, future))
        code = "plastic-collapse" if ratio > collapse_share(outlook.metal) + ROUNDOFF else ""
    if code:
        yield Doubt(
            tube, code, _("Its stress reaches {ratio} of the yield strength.", ratio=Amount(ratio, "share", "up"))
        )


def find_doubts(coil: Coil, lives: Sequence[Life], assessor: Assessor) -> list[Doubt]:
    """The gravest kinds first."""
    found = [*_outliers(coil), *(doubt for life in lives for doubt in _of_life(life, assessor))]
    found += [doubt for life in lives for doubt in _of_growth(life, assessor)]
    found += [doubt for tube in coil.tubes for doubt in (*_grown(tube), *_missed(tube, coil), *_differing(tube, coil))]
    order, places = list(_FINDINGS), {tube.key: place for place, tube in enumerate(coil.tubes)}
    return sorted(found, key=lambda doubt: (order.index(doubt.code), not doubt.grave, places[doubt.tube.key]))


def named(tubes: Sequence[Tube]) -> Text | str:
    titles = list(dict.fromkeys(tube.title for tube in tubes))
    first = ", ".join(titles[:_MOST_NAMED])
    return (
        _("{others}, and {count} more", others=first, count=len(titles) - _MOST_NAMED)
        if titles[_MOST_NAMED:]
        else first
    )


def report_doubts(work: Work, doubts: Sequence[Doubt]) -> None:
    for code, (severity, message) in _FINDINGS.items():
        for grave in (True, False):
            if tubes := [doubt.tube for doubt in doubts if (doubt.code, doubt.grave) == (code, grave)]:
                work.find(code, "deviation" if grave else severity, Text(message.key, {"tubes": named(tubes)}))
    columns = (Column(_("Tube"), key="tube"), Column(_("Doubt"), key="doubt"), Column(_("Cells"), key="cells"))
    rows = tuple(
        (doubt.tube.title, coded(doubt.text, doubt.code), "; ".join(one.place for one in doubt.readings) or None)
        for doubt in doubts[:_MOST_LISTED]
    )
    note = _("The rules that pick these out are our own. A reading counts until it is set aside.")
    cut = _(
        "These are the first {shown} of {count}. Each tube's own page has all of its own.",
        shown=len(rows),
        count=len(doubts),
    )
    if rows:
        note = _("{first} {second}", first=note, second=cut) if len(doubts) > len(rows) else note
        work.show("doubts", Table("doubts", _("Readings and tubes to look at"), columns, rows, note=note))
