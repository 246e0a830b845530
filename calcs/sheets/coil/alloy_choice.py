"""A coil's cases in every alloy of a data set, and how each one's required thickness follows the temperature."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from calcs.framework.case import Case
from calcs.framework.sheet import Axis, Column, Figure, Finding, Guide, Series, Sheet, Table
from calcs.framework.text import Amount, Text, _
from calcs.framework.work import known, largest
from calcs.iso13704.floats import Array
from calcs.rules import KEYS
from calcs.sheets.coil.calculation import CoilSheets, calculate_coil
from calcs.sheets.kinds import read_case
from calcs.sheets.tube import checks, coil_cases, coil_checks
from calcs.sheets.tube.chart import points
from calcs.sheets.tube.design import GOVERNING
from calcs.sheets.tube.sizes import given_diameter
from calcs.sheets.tube.sweep import Sweeper
from materials.alloys import Alloy
from materials.datasets import DataSet
from materials.grades import spelling_of

SHIFT = 15.0
"""In K: the usual temperature allowance, as a measure of what an error in temperature costs."""

_OF_ONE_ALLOY = (
    "specification",
    "overrides",
    "thermal.conductivity",
    "thermal.expansion",
    "thermal.modulus",
    "thermal.poisson",
    "skin.metal_conductivity",
    "hydrotest.yield_strength",
)
_UNSOUND = ("unsound_inside", "unsound_outside")
_ORDERED = ("wall", "bend.wall")
_KEPT = ("material", "specification", "units", "elastic_pressure", "rupture_pressure", "design_life", *_UNSOUND)
_MOVED = frozenset({"design_temperature", "elastic_temperature"})


@dataclass(frozen=True)
class Candidate:
    alloy: Alloy
    coil: CoilSheets
    own: bool
    """Whether it is the alloy that the first case names."""

    @property
    def sheet(self) -> Sheet:
        """Of the case that governs in this alloy. Its proposed walls serve every case."""
        return self.coil[self.coil.governing or 0]

    @cached_property
    def _findings(self) -> list[tuple[str, Finding]]:
        """Of all cases, the governing one first, each once and with the name of its case."""
        found: dict[object, tuple[str, Finding]] = {}
        for sheet in (self.sheet, *self.coil.briefs()):
            for finding in (each for each in sheet.findings if each.code != coil_checks.UNSETTLED):
                found.setdefault(repr(finding), (sheet.case.name, finding))
        return list(found.values())

    @property
    def findings(self) -> list[Finding]:
        return [finding for _name, finding in self._findings]

    def case_of(self, finding: Finding) -> str:
        """The name of the case that has a finding. Empty if the coil has only one."""
        return next(name for name, each in self._findings if each is finding) if len(self.coil) > 1 else ""

    @property
    def cured(self) -> list[Finding]:
        """The checks that fail at the required thickness, and that a proposed wall passes."""
        proposed = any(self.coil.proposal or ())
        return [finding for finding in self.findings if proposed and finding.code in checks.FAILURES]

    @property
    def objections(self) -> list[Finding]:
        """Why it cannot serve, the weightiest reason first."""
        found = (f for f in self.findings if f.severity == "error" or f.code == "no-wall-passes")
        found = (finding for finding in found if finding not in self.cured)
        return sorted(found, key=lambda finding: (finding.code == "no-curve", bool(finding.key)))

    @property
    def lacks_data(self) -> bool:
        """Whether nothing speaks against it but a missing curve."""
        return {finding.code for finding in self.objections} == {"no-curve"}

    @property
    def margin(self) -> Amount | None:
        """From the highest rupture design temperature up to the alloy's limit."""
        hottest = largest(*(sheet.number("rupture.design_temperature") for sheet in self.coil.briefs()))
        margin = self.sheet.number("limiting_temperature") - hottest
        return Amount(margin, "kelvins", "down") if known(margin) else None


def alloy_of(sheet: Sheet) -> str | None:
    return next(iter(sheet.curves.get("materials", ())), None)


def _changes_for(sheet: Sheet, alloy: Alloy) -> dict[str, Any]:
    """What turns a case into its duty in an alloy: no ordered wall, and nothing that was entered for another alloy."""
    if alloy.id == alloy_of(sheet):
        changes = dict.fromkeys((*_ORDERED, "overrides"))
    else:
        changes = dict.fromkeys((*_ORDERED, *_OF_ONE_ALLOY, *(() if alloy.cast else _UNSOUND)))
        changes["material"] = spelling_of(alloy)
        if alloy.cast:  # A wrought tube's tolerance is not the foundry's.
            return changes | {"tolerance": None}
    return changes | {key: sheet.case.stored[key] for key in ("tolerance",) if key in sheet.case.stored}


def in_alloy(sheet: Sheet, alloy: Alloy) -> Case:
    return coil_cases.alone(sheet.case).changed(_changes_for(sheet, alloy), ".")


def compare(sheets: Sequence[Sheet], dataset: DataSet) -> list[Candidate]:
    """Every alloy for the cases of one coil, each on the data set's own curves."""
    alloys = [material.alloy for material in dataset.materials.values()]
    return [
        Candidate(
            alloy,
            calculate_coil((in_alloy(sheet, alloy) for sheet in sheets), dataset),
            alloy.id == alloy_of(sheets[0]),
        )
        for alloy in alloys
    ]


@dataclass(frozen=True)
class Sensitivity:
    """A design with both of its design temperatures moved by the same amount."""

    sweeper: Sweeper
    rupture: float
    elastic: float

    @classmethod
    def of(cls, sheet: Sheet, dataset: DataSet) -> "Sensitivity | None":
        case = sheet.case
        rupture, elastic = (sheet.number(f"{column}.design_temperature") for column in ("rupture", "elastic"))
        diameter = given_diameter(case)
        lengths = {key: sheet.number(key) for key in (diameter, "corrosion_allowance")}
        if not known(rupture, elastic, *lengths.values()):
            return None
        data = {key: case.stored[key] for key in (*_KEPT, *KEYS) if key in case.stored}
        data |= {key: f"{length!r} mm" for key, length in lengths.items()}
        data |= dict.fromkeys(_MOVED, f"{rupture!r} degC") | {"temperature_allowance": "0 K"}
        sweeper = Sweeper.of(read_case(data, decimal="."), _MOVED, dataset)
        return cls(sweeper, rupture, elastic) if sweeper else None

    def at(self, temperatures: Array) -> dict[str, Array]:
        """By rupture design temperature. Where a sheet would have an error there is no thickness."""
        moved = {"design_temperature": temperatures, "elastic_temperature": temperatures + self.elastic - self.rupture}
        with np.errstate(all="ignore"):
            swept = self.sweeper.design(moved)
        refused = np.any(np.broadcast_arrays(temperatures < 0, *swept.errors.values()), axis=0)
        return {name: np.where(refused, np.nan, values) for name, values in swept.values.items()}

    def change_over(self) -> float | None:
        """The temperature above which the rupture design needs more wall than the elastic design."""
        low, high = 0.0, self.sweeper.metal.limit
        for _refinement in range(2):
            temperatures = np.linspace(low, high, 400)
            walls = self.at(temperatures)
            rupture = walls["rupture.minimum_thickness"] > walls["elastic.minimum_thickness"]
            first = int(np.argmax(rupture))
            if not rupture.any() or first == 0:
                return None
            low, high = temperatures[first - 1], temperatures[first]
        return float(high)

    def table(self) -> Table:
        temperatures = self.rupture + np.array([-SHIFT, 0, SHIFT])
        walls = self.at(temperatures)
        shift = Amount(SHIFT, "kelvins")
        labels = _("{shift} cooler", shift=shift), _("As designed"), _("{shift} hotter", shift=shift)
        needed = walls["minimum_thickness"].tolist()

        def outcome(place: int) -> tuple[float | Text | None, ...]:
            if not known(needed[place]):
                return None, None, _("outside the method")
            change = needed[place] - needed[1]
            governing = list(GOVERNING.values())[int(walls["governing"][place])]
            return needed[place], change if place != 1 and known(change) else None, governing

        columns = (
            Column(_("Condition")),
            Column(_("Rupture design temperature"), "temperature"),
            Column(_("Required minimum thickness"), "length", "up"),
            Column(_("Change"), "length"),
            Column(_("Governed by")),
        )
        rows = tuple((label, float(temperatures[place]), *outcome(place)) for place, label in enumerate(labels))
        return Table("shift", _("Effect of an error in temperature"), columns, rows, (1,))

    def figure(self) -> Figure | None:
        metal, change = self.sweeper.metal, self.change_over()
        coldest = max(0.0, min(self.rupture, change or metal.limit) - 80)
        hottest = min(metal.limit, max(self.rupture, change or 0) + 60)
        temperatures = np.linspace(coldest, hottest, 121)
        walls = self.at(temperatures)
        around = self.rupture + np.array([-SHIFT, 0, SHIFT])
        marked = self.at(around)["minimum_thickness"]
        series = (
            Series(_("Required minimum thickness"), points(temperatures, walls["minimum_thickness"])),
            Series(GOVERNING["elastic"], points(temperatures, walls["elastic.minimum_thickness"]), "dotted", 2),
            Series(GOVERNING["rupture"], points(temperatures, walls["rupture.minimum_thickness"]), "dashed", 1),
            Series(_("As designed"), points(around[1:2], marked[1:2]), "square"),
            Series(_("±{shift}", shift=Amount(SHIFT, "kelvins")), points(around[::2], marked[::2]), "dot", 3),
        )
        if not series[0].points:
            return None
        guides = (
            *(
                [Guide(_("Rupture governs from {temperature}", temperature=Amount(change, "temperature")), change)]
                if change
                else []
            ),
            *([Guide(_("Table {#table:4}"), metal.limit)] if hottest == metal.limit else []),
        )
        axes = Axis(_("Rupture design temperature"), "temperature"), Axis(_("Required minimum thickness"), "length")
        title = _("Required thickness against temperature: {alloy}", alloy=metal.alloy.title)
        return Figure("thickness", title, *axes, tuple(one for one in series if one.points), guides)
