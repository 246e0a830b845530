"""Annex B at each point of a heating curve. The hottest point governs, and the sheet shows its working (B.1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from calcs.framework.files import missing, parsed_in
from calcs.framework.sheet import Axis, Column, Figure, Series, Table
from calcs.framework.text import Amount, Text, _, verbatim
from calcs.framework.units import ATMOSPHERE
from calcs.framework.work import NAN, Work, known
from calcs.iso13704 import annex_b
from calcs.iso13704.floats import NEGLIGIBLE
from calcs.sheets.common.metal import Metal
from calcs.sheets.tube import chart, film, profile, properties
from calcs.sheets.tube.heating_curve import CURVE_FILE, HeatingCurve, Phase, Point, between, only_rises
from calcs.sheets.tube.skin_form import ALONG_THE_COIL, GIVEN_BY_A_CURVE

_HOTTER = 1e-3  # In K. Less is only what the iteration left.
KEY = CURVE_FILE.key
_INLET, _OUTLET, _GOVERNING = "skin.inlet_temperature", "skin.outlet_temperature", "skin.governing_bulk_temperature"
_WORTH_A_WARNING = 2.0
"""In K: by how much the skin may be hotter between two rows."""


@dataclass(frozen=True)
class _PointFilm:
    """`film.Film` for one point of the curve, without writing its lines."""

    point: Point
    bore: float
    mass_velocity: float

    def _numbers(self, phase: Phase) -> tuple[float, float, float, float]:
        reynolds = annex_b.reynolds(self.bore, self.mass_velocity, phase.viscosity)
        prandtl = annex_b.prandtl(phase.specific_heat, phase.viscosity, phase.conductivity)
        return phase.conductivity, self.bore, reynolds, prandtl

    @property
    def is_turbulent(self) -> bool:
        limits = (self.point.liquid, annex_b.LIQUID_REYNOLDS), (self.point.vapour, annex_b.VAPOUR_REYNOLDS)
        return all(self._numbers(phase)[2] > least for phase, least in limits if phase)

    def coefficient(self, wetted: float) -> float:
        point, liquid, vapour = self.point, 0.0, 0.0
        if point.liquid:
            liquid = annex_b.liquid_coefficient(*self._numbers(point.liquid), 1.0)
        if point.vapour:
            vapour = annex_b.vapour_coefficient(*self._numbers(point.vapour), point.temperature, wetted)
        return annex_b.two_phase_coefficient(liquid, vapour, point.vapour_fraction)


class _Place(NamedTuple):
    film: _PointFilm
    fouled: profile.Profile
    clean: profile.Profile

    @property
    def point(self) -> Point:
        return self.film.point


def _curve(work: Work) -> HeatingCurve | None:
    files = work.case.values.get(KEY)
    return parsed_in(work.case.files, files[0], HeatingCurve.from_bytes) if files else None


def _points(work: Work) -> Sequence[Point]:
    """From the inlet to the outlet. None at all where the inputs were refused."""
    curve = _curve(work)
    if curve is None or not known(work[_INLET], work[_OUTLET]):
        return ()
    return between(curve.points, work[_INLET], work[_OUTLET]) if only_rises(curve.points) else curve.points


def _take_ends(work: Work, points: Sequence[Point]) -> None:
    coolest, hottest = points[0].temperature, points[-1].temperature
    for key, end in ((_INLET, coolest), (_OUTLET, hottest)):
        if not work.case.gives(key):
            work.put(key, end, origin="table", source=_("The end of the heating curve"))
        elif not known(entered := work.number(key)):
            continue
        elif not only_rises(points):
            problem = _(
                "The curve's temperature rises and falls, so a temperature names no single place. Clear this, and leave"
                " out the rows that lie outside the coil."
            )
            work.refuse(key, problem)
        elif not coolest - NEGLIGIBLE <= entered <= hottest + NEGLIGIBLE:
            problem = _(
                "The heating curve runs only from {coolest} to {hottest}.",
                coolest=Amount(coolest, "temperature"),
                hottest=Amount(hottest, "temperature"),
            )
            work.refuse(key, problem)
    ends_given = work.case.gives(_INLET) or work.case.gives(_OUTLET)
    if ends_given and work[_OUTLET] <= work[_INLET]:
        work.refuse(_OUTLET if work.case.gives(_OUTLET) else _INLET, _("The outlet must be hotter than the inlet."))


def _check_pressure(work: Work, points: Sequence[Point]) -> None:
    """A simulator's “bar” is often absolute, so one atmosphere is allowed for."""
    highest = max((point.pressure for point in points if point.pressure is not None), default=NAN)
    if highest - ATMOSPHERE > work["rupture_pressure"] + NEGLIGIBLE:
        message = _(
            "The heating curve reaches {highest}, above the rupture design pressure of {rupture}. That is to be the"
            " highest pressure in normal operation ({#2.13}).",
            highest=Amount(highest, "pressure"),
            rupture=work.amount("rupture_pressure"),
        )
        work.find("curve-above-design-pressure", "warning", message, "rupture_pressure")


def take_curve(work: Work) -> None:
    """In place of the bulk temperature and `film.take_fluid`."""
    film.require(work, "skin.mass_flow")
    if film.refuse_given(work, GIVEN_BY_A_CURVE, _("The heating curve takes its place. Clear one of the two.")):
        return
    for file in work.case.values.get(KEY, ()):
        if (curve := _curve(work)) is None:
            work.refuse(KEY, missing(file))
            return
        # Every pass reads the curve again, and a project's files are in its database.
        work.case = work.case.with_files({file["parsed"]: work.case.files[file["parsed"]]})
        work.say(KEY, verbatim(file["name"]), source=_("SHA-256 {digest}", digest=curve.source[:12]))
        work.lines[KEY] = replace(work.lines[KEY], origin="entered")
        for note in curve.notes:
            work.find("curve-reading", "note", _("{key}: {problem}", key=file["name"], problem=note), KEY)
        _take_ends(work, curve.points)
    if points := _points(work):
        hottest = max(point.temperature for point in points)
        work.put("skin.bulk_temperature", hottest, origin="table", source=_("The hottest of the heating curve"))
        _check_pressure(work, points)
        if any(point.liquid for point in points):
            film.note_no_wall_viscosity(work, KEY)


def _place(work: Work, tube: profile.Tube, point: Point) -> _Place:
    fluid = _PointFilm(point, tube.inside, annex_b.mass_velocity(work["skin.mass_flow"], tube.inside))
    here = replace(tube, film=fluid, bulk=point.temperature)
    fouled = here.solve()
    return _Place(fluid, fouled, here.clean().solve() if tube.resistance else fouled)


def _heat(place: _Place) -> float:
    """A point that has no solution governs, so that the sheet reports it."""
    return place.fouled.skin if known(place.fouled.skin) else np.inf


def _put_point(work: Work, point: Point) -> None:
    source = _("Row {row} of the heating curve", row=point.row)
    source = source if point.row else _("Interpolated on the heating curve")
    for line_id in (_GOVERNING, "skin.bulk_temperature"):
        work.put(line_id, point.temperature, origin="table", source=source)
    work.put("skin.vapour_fraction", point.vapour_fraction, origin="table", source=source)
    film.say_regime(work, film.regime_of(point.vapour_fraction))
    for name, phase in (("liquid", point.liquid), ("vapour", point.vapour)):
        for key, value in phase._asdict().items() if phase else ():
            work.put(f"skin.{name}.{key}", value, origin="table", source=source)


def _where(place: _Place) -> Text:
    return _("Where the fluid is at {temperature}", temperature=Amount(place.point.temperature, "temperature"))


def _put_highest(work: Work, places: Sequence[_Place]) -> None:
    """Where F_T follows the skin, the flux and the clean tube's temperatures can peak at other points."""
    highest = max(places, key=lambda place: place.fouled.flux)
    if highest.fouled.flux > work["skin.peak_flux"] * (1 + NEGLIGIBLE):
        work.put("skin.highest_flux", highest.fouled.flux, clause="B.3 eq:B.6", source=_where(highest))
    for line_id, name in (("skin.film_temperature", "wetted"), ("skin.clean_temperature", "skin")):
        value, place = max(((getattr(place.clean, name), place) for place in places), key=lambda pair: pair[0])
        if value > work[line_id] + _HOTTER:
            work.put(line_id, value, clause=work.lines[line_id].clause, source=_where(place))


def _check_turbulence(work: Work, places: Sequence[_Place], governing: _Place) -> None:
    outside = [place.point.temperature for place in places if place is not governing and not place.film.is_turbulent]
    if outside:
        message = _(
            "From {coolest} to {hottest} on the heating curve, the Reynolds number is too low for the correlations of"
            " {#B.2}. The skin may be much hotter there than calculated. Raise the flow, or enter the temperature at"
            " which the fluid enters this coil.",
            coolest=Amount(min(outside), "temperature"),
            hottest=Amount(max(outside), "temperature"),
        )
        work.find("correlation-out-of-range", "deviation", message, "skin.mass_flow")


def _check_start_of_boiling(work: Work, tube: profile.Tube, points: Sequence[Point]) -> None:
    """The skin often peaks just before boiling starts. At worst, that is just below the first row with vapour."""
    for before, after in pairwise(points):
        if before.vapour or not after.vapour or after.vapour_fraction < 0.005:
            continue
        liquid = after._replace(vapour_fraction=0.0, liquid=after.liquid or before.liquid, vapour=None)
        if (skin := _place(work, tube, liquid).fouled.skin) > work["skin.metal_temperature"] + _WORTH_A_WARNING:
            message = _(
                "Boiling starts between the rows at {before} and {after}. If it starts late in that step, the skin"
                " reaches {skin}. Give the curve a row at the bubble point, and one just after it.",
                before=Amount(before.temperature, "temperature"),
                after=Amount(after.temperature, "temperature"),
                skin=Amount(skin, "temperature"),
            )
            work.find("curve-too-coarse", "warning", message, KEY)


def put_hottest(work: Work, metal: Metal) -> None:
    """`profile.put_profile` at the point of the curve where the skin is hottest."""
    points, tube = _points(work), profile.tube_of(work.trial(), metal)
    if not points or tube is None or not tube.is_known or not known(work["skin.mass_flow"]):
        profile.tube_of(work, metal)  # For its findings.
        return
    places = [_place(work, tube, point) for point in points]
    walls = (one.mean for place in places for one in (place.fouled, place.clean))
    if not properties.conductivity_holds(work, metal, profile.CONDUCTIVITY, walls):
        return
    governing = max(reversed(places), key=_heat)
    _put_point(work, governing.point)
    profile.put_profile(work, metal)
    if "skin.metal_temperature" in work.lines:
        _put_highest(work, places)
        _check_turbulence(work, places, governing)
        _check_start_of_boiling(work, tube, points)


def _figure(places: Sequence[_Place], governing: int, *, fouled: bool) -> Figure:
    bulk = np.array([place.point.temperature for place in places])
    by_temperature = bool(np.all(np.diff(bulk) > 0))
    along = bulk if by_temperature else np.arange(1.0, len(places) + 1)

    def line(values: Sequence[float]) -> tuple[tuple[float, float], ...]:
        return chart.points(along, np.array(values))

    skin = line([place.fouled.skin for place in places])
    hottest = _("Hottest skin, {temperature}", temperature=Amount(places[governing].fouled.skin, "temperature"))
    series = (
        Series(_("Skin"), skin),
        *([Series(_("Skin of the clean tube"), line([place.clean.skin for place in places]), "dashed")] * fouled),
        Series(_("Film of the clean tube"), line([place.clean.wetted for place in places]), "dotted", 4),
        Series(_("Fluid"), line(bulk.tolist()), "solid", 5),
        Series(hottest, skin[governing : governing + 1], "dot", 1),
    )
    x = Axis(_("Bulk fluid temperature"), "temperature") if by_temperature else Axis(_("Point of the curve"), "count")
    return Figure("heating-curve", _("Temperatures along the coil"), x, Axis(_("Temperature"), "temperature"), series)


def _table(places: Sequence[_Place], governing: int) -> Table:
    columns = (
        Column(_("Row"), key="row"),
        Column(_("Bulk fluid temperature"), "temperature", key="bulk_temperature"),
        Column(_("Vapour fraction by mass"), "share", key="vapour_fraction"),
        Column(_("Film coefficient"), "film-coefficient", key="film_coefficient"),
        Column(_("Maximum local flux"), "heat-flux", key="peak_flux"),
        Column(_("Film of the clean tube"), "temperature", key="film_temperature"),
        Column(_("Skin"), "temperature", key="metal_temperature"),
    )
    rows = tuple(
        (
            *(fluid.point.row or None, fluid.point.temperature, fluid.point.vapour_fraction),
            *(fluid.coefficient(fouled.wetted), fouled.flux, clean.wetted, fouled.skin),
        )
        for fluid, fouled, clean in places
    )
    return Table("heating-curve", _("Each point of the heating curve"), columns, rows, (governing,))


def show_curve(work: Work, metal: Metal) -> None:
    if _GOVERNING not in work.lines or "skin.metal_temperature" not in work.lines:
        return
    if tube := profile.tube_of(work.trial(), metal):
        places = [_place(work, tube, point) for point in _points(work)]
        governing = places.index(max(reversed(places), key=_heat))
        work.show(ALONG_THE_COIL.id, _figure(places, governing, fouled=bool(tube.resistance)))
        work.show(ALONG_THE_COIL.id, _table(places, governing))
