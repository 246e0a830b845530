"""Growth in diameter against the owner's limit."""

import math
from dataclasses import dataclass

import numpy as np

from calcs.framework.dates import day_text, hours_at
from calcs.framework.sheet import Axis, Column, Figure, Guide, Series, Table
from calcs.framework.text import Amount, _
from calcs.framework.work import NAN, Work, known
from calcs.iso13704.floats import HOURS_PER_YEAR, Array
from calcs.sheets.common.metal import Metal
from calcs.sheets.life.creep import Creep
from calcs.sheets.life.inputs import DIAMETERS
from calcs.sheets.life.omega.method import OMEGA, omega_of
from calcs.sheets.life.periods import cell
from calcs.sheets.life.times import FAR
from calcs.sheets.tube.chart import points
from materials.omega import Omega, strain_from_growth

LIKELY_DIAMETERS = (0.9, 1.3)
"""A measured diameter over the nominal one. Outside this, it is a circumference, a bore or another tube."""
_WELL_ABOVE = (1.5, 0.1)
"""A damage is well above another at so many times it, plus so much."""


@dataclass(frozen=True)
class Growth:
    """Diameters at two or more rising moments. The first is the baseline."""

    times: Array
    diameters: Array

    @property
    def shares(self) -> Array:
        return np.asarray(self.diameters / self.diameters[0] - 1)

    @property
    def total(self) -> float:
        return float(self.shares[-1])

    def rate_since(self, reading: int) -> float:
        """As a share of the baseline, in a year."""
        return float((self.total - self.shares[reading]) / (self.times[-1] - self.times[reading]) * HOURS_PER_YEAR)

    @property
    def rate(self) -> float:
        return max(self.rate_since(0), self.rate_since(-2))

    def life(self, limit: float, now: float = NAN) -> float:
        """The hours from `now` to the limit, or from the last reading if that is later. Infinite with no growth."""
        if self.shares.max() >= limit:
            return 0.0
        since = now - float(self.times[-1]) if now > self.times[-1] else 0.0
        return max(0.0, (limit - self.total) / self.rate * HOURS_PER_YEAR - since) if self.rate > 0 else math.inf


def _read(work: Work) -> Growth | None:
    rows, found = work.case.values.get(DIAMETERS.key, ()), dict[float, float]()
    for number, row in enumerate(rows, 1):
        ratio, at = row["diameter"] / work["outside_diameter"], hours_at(row["date"])
        if ratio < LIKELY_DIAMETERS[0] or ratio > LIKELY_DIAMETERS[1]:
            problem = _("It is too far from the outside diameter to be this tube's. Enter a diameter, not a girth.")
            work.refuse(DIAMETERS.place(row, "diameter"), DIAMETERS.about(number, "diameter", problem))
        elif at in found:
            problem = _("An earlier row has this date. Give one diameter for each date, measured at one place.")
            work.refuse(DIAMETERS.place(row, "date"), DIAMETERS.about(number, "date", problem))
        else:
            found[at] = row["diameter"]
    if len(found) < len(rows) or DIAMETERS.key in work.case.problems:
        return None
    if len(found) < 2 and (found or work.case.gives("growth_limit")):
        message = _(
            "Growth needs diameter readings of two dates, so it is not checked. The nominal diameter cannot be the"
            " first: its tolerance is as large as the growth that matters."
        )
        work.find("growth-not-known", "warning", message, DIAMETERS.key)
    return Growth(*np.array(sorted(found.items())).T) if len(found) > 1 else None


def _show(work: Work, growth: Growth, now: float, life: float) -> None:
    rates = [NAN, *np.diff(growth.shares) / np.diff(growth.times) * HOURS_PER_YEAR]
    readings = zip(growth.times, growth.diameters, growth.shares, rates, strict=True)
    columns = (
        Column(_("Date"), key="date"),
        Column(_("Diameter"), "length", key="diameter"),
        Column(_("Growth"), "share", "up", "growth"),
        Column(_("Rate since the one before"), "growth-rate", "up", "rate"),
    )
    rows = tuple((day_text(at), *map(cell, values)) for at, *values in readings)
    work.show("growth", Table("diameters", DIAMETERS.label, columns, rows))
    first, times = float(growth.times[0]), growth.times - growth.times[0]
    series, guides = [Series(_("Measured"), points(times, growth.shares), "dot")], []
    if known(work["growth_limit"]):
        guides.append(Guide(_("Owner's limit"), work["growth_limit"], "y"))
    if 0 < life < math.inf:
        ahead = np.array([0, min((work["growth_limit"] - growth.total) / growth.rate * HOURS_PER_YEAR, FAR / 4)])
        projected = points(times[-1] + ahead, growth.total + growth.rate * ahead / HOURS_PER_YEAR)
        series.append(Series(_("At the same rate"), projected, "dashed", 1))
    if known(now + work["target.time"]) and work["target.time"] < FAR:
        guides.append(Guide(_("Target"), now + work["target.time"] - first))
    axes = Axis(_("Date"), "years", since=day_text(first)), Axis(_("Growth"), "share")
    work.show("growth", Figure("growth", _("Growth in diameter"), *axes, tuple(series), tuple(guides)))


def _life(work: Work, growth: Growth, now: float) -> float:
    if not known(work["growth_limit"]):
        if not work.case.gives("growth_limit"):
            message = _("No limit was entered, so the growth in diameter does not count in the usable life.")
            work.find("no-growth-limit", "warning", message, "growth_limit")
        return math.inf
    life, last = growth.life(work["growth_limit"], now), day_text(growth.times[-1])
    if life == math.inf:
        work.say("remaining_life.growth", _("no growth"))
        return life
    source = _("The time to the limit at this rate, from the reading of {date}, less the time since then", date=last)
    if not known(now):
        source = _("The time to the limit at this rate, from the reading of {date}, which is taken as today", date=last)
    message = _("The life until the growth limit is an upper bound, because creep speeds up towards the end.")
    work.find("growth-life-is-upper-bound", "note", message)
    return work.put("remaining_life.growth", life, source=source)


def assess_growth(work: Work, now: float) -> tuple[Growth | None, float]:
    """The readings, and the life that they allow: infinite where they set no end."""
    work.take("growth_limit")
    growth = _read(work)
    if growth is None:
        return None, math.inf
    work.put("growth.total", growth.total, source=_("The last diameter over the first, less 1"))
    work.put("growth.long_term_rate", growth.rate_since(0), source=_("From the first reading to the last"))
    work.put("growth.latest_rate", growth.rate_since(-2), source=_("Between the last two readings"))
    work.put("growth.rate", growth.rate, "max(growth.long_term_rate, growth.latest_rate)")
    if (np.diff(growth.diameters) < 0).any():
        message = _(
            "The diameter is smaller at one time than it was before. Scale that falls off can hide growth, and a tube"
            " that was replaced needs a sheet of its own."
        )
        work.find("diameter-shrinks", "warning", message, DIAMETERS.key)
    life = _life(work, growth, now)
    _show(work, growth, now, life)
    return growth, life


def implied_damage(model: Omega, total: float, tube: Creep) -> tuple[float, float]:
    """That of this growth, and the Ωm that it rests on."""
    multiaxial = float(model.working(tube.first_temperature, tube.stress)["multiaxial"])
    return -float(np.expm1(-multiaxial * max(strain_from_growth(total, tube.diameter, tube.wall), 0))), multiaxial


def is_well_above(implied: float, calculated: float) -> bool:
    return implied > _WELL_ABOVE[0] * calculated + _WELL_ABOVE[1]


def weigh_growth(work: Work, metal: Metal, growth: Growth, tube: Creep, name: str) -> None:
    """The damage that the growth implies by Omega, against that of the model with this name."""
    model = omega_of(work, metal)
    if model is None:
        return
    formula = "2 / sqrt(3) * ln(1 + growth.total) * (outside_diameter / (outside_diameter - thickness)) ** 2"
    work.put("growth.strain", strain_from_growth(growth.total, tube.diameter, tube.wall), formula)
    implied, multiaxial = implied_damage(model, growth.total, tube)
    source = _(
        "1 − exp(−Ω~m~ ε), with today's Ω~m~ of {omega} ({source}). This is our own derivation, with no published"
        " example",
        omega=Amount(multiaxial, "ratio"),
        source=OMEGA.cite(metal, model),
    )
    if is_well_above(work.put("growth.damage", implied, source=source), work[f"damage.{name}"]):
        message = _(
            "The growth in diameter implies a damage of {implied}, well above the calculated {damage}. The tube may"
            " have run hotter than its history says, or be weaker than the model.",
            implied=work.amount("growth.damage"),
            damage=work.amount(f"damage.{name}"),
        )
        work.find("growth-implies-more-damage", "warning", message, DIAMETERS.key)
