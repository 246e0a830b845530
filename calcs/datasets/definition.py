"""A company data set as it was entered: points as typed, coefficients, and the limits of its alloys."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from calcs.framework.case import canonical
from calcs.framework.inputs import Entry, NumberInput, TextInput
from calcs.framework.numbers import DecimalMark, UnreadableError
from calcs.framework.text import Text, _, verbatim
from calcs.framework.units import CONDUCTIVITY, DENSITY, EXPANSION, HOURS, MODULUS, RATIO, SHARE, STRESS, TEMPERATURE
from materials.alloys import standard_alloys
from materials.curves import frozen
from materials.omega import OmegaCoefficients

STRUCTURES = {"ferritic": _("ferritic"), "austenitic": _("austenitic")}
RUPTURE = ("rupture_minimum", "rupture_average")
PHYSICAL = {
    declared.key: declared
    for declared in (
        NumberInput(
            key="conductivity", label=_("Thermal conductivity"), quantity=CONDUCTIVITY, at_least=1, at_most=500
        ),
        NumberInput(
            key="expansion", label=_("Mean expansion coefficient"), quantity=EXPANSION, at_least=1e-6, at_most=1e-4
        ),
        NumberInput(key="modulus", label=_("Modulus of elasticity"), quantity=MODULUS, at_least=1e4, at_most=5e5),
        NumberInput(key="density", label=_("Density"), quantity=DENSITY, at_least=6000, at_most=10_000),
    )
}
"""The properties that are no strengths, each with the bounds of its values."""
ROOM = "20 degC"
"""The temperature of a density that is given without one."""
FIELDS = {
    "yield": "yield_strength",
    "elastic_allowable": "elastic_allowable",
    "tensile": "tensile_strength",
    "rupture_minimum": "rupture_minimum",
    "rupture_average": "rupture_average",
    **{name: name for name in PHYSICAL},
}
"""The field of a `Material` that holds each property."""
STRENGTHS = {
    "yield": _("Yield strength"),
    "elastic_allowable": _("Elastic allowable stress"),
    "tensile": _("Tensile strength"),
    "rupture_minimum": _("Minimum rupture strength"),
    "rupture_average": _("Average rupture strength"),
}
PROPERTIES = STRENGTHS | {name: declared.label for name, declared in PHYSICAL.items()}
OMEGA = "omega"
"""In place of a property, for the Omega coefficients."""
COEFFICIENTS = {"log": 4, "rational": 7, "cubic": 4}
"""How many coefficients each form of `RuptureCurve` has."""

ALLOY_INPUT = TextInput(key="alloy", label=_("Alloy"), longest=60)
SOURCE_INPUT = TextInput(key="source", label=_("Source"), longest=1000)
TEMPERATURE_INPUT = NumberInput(key="temperature", label=_("Temperature"), quantity=TEMPERATURE, at_least=-200)
LIFE_INPUT = NumberInput(key="life", label=_("Life"), quantity=HOURS, at_least=1, at_most=1e7)
STRESS_INPUT = NumberInput(key="stress", label=_("Stress"), quantity=STRESS, above=0)
CONSTANT_INPUT = NumberInput(key="c_lm", label=_("Larson-Miller constant"), quantity=RATIO, at_least=5, at_most=60)
AVERAGE_CONSTANT_INPUT = replace(
    CONSTANT_INPUT, key="c_lm_average", label=_("Larson-Miller constant of the average strength")
)
CONSTANT_A_INPUT = NumberInput(key="constant_a", label=_("Constant A"), quantity=STRESS, at_least=1000, at_most=1e12)
FRACTION = re.compile(r"\s*([1-9]\d?) ?/ ?([1-9]\d?)\s*")


class _FactorInput(NumberInput):
    def read(self, raw: object, decimal: DecimalMark) -> Entry:
        """`2/3` stays a fraction, since no decimal is exact."""
        if found := FRACTION.fullmatch(str(raw)):
            return Entry(f"{found[1]}/{found[2]}", super().read(int(found[1]) / int(found[2]), ".").value)
        entry = super().read(raw, decimal)
        return Entry(str(entry.stored), entry.value)


FACTOR_INPUT = _FactorInput(key="elastic_factor", label=_("Elastic factor"), quantity=SHARE, at_least=0.2, at_most=1)

_LISTED = 12
_OPTIONAL = {"elastic_factor", "constant_a", "average_constant"}
"""Fields that are stored only when they are given, so that the text of a definition without them stays the same."""


class DataError(UnreadableError):
    """Every reason why curves cannot be taken."""

    def __init__(self, problems: Iterable[Text]) -> None:
        found = list(problems)
        self.problems = found[:_LISTED]
        if found[_LISTED:]:
            self.problems.append(_("Problems not listed here: {count}.", count=len(found) - _LISTED))
        whole = self.problems[0]
        for problem in self.problems[1:]:
            whole = Text("{first} {second}", {"first": whole, "second": problem})
        super().__init__(whole)


def value_of(declared: NumberInput, stored: str) -> float:
    return float(declared.read(stored, ".").value)


def input_of(name: str) -> NumberInput:
    """What reads the values of a property."""
    return PHYSICAL.get(name, STRESS_INPUT)


def _data(part: "Curve | Particulars") -> dict[str, Any]:
    return {name: said for name, said in asdict(part).items() if said or name not in _OPTIONAL}


@dataclass(frozen=True)
class Point:
    """Quantities as a case file holds them, such as `800 degC`."""

    temperature: str
    stress: str
    """Or the value of a physical property."""
    life: str = ""
    row: str = field(default="", compare=False)
    """Where it stands in the table that is being entered. A point that was saved earlier has none."""

    @property
    def celsius(self) -> float:
        return value_of(TEMPERATURE_INPUT, self.temperature)

    @property
    def mpa(self) -> float:
        return value_of(STRESS_INPUT, self.stress)

    @property
    def hours(self) -> float:
        return value_of(LIFE_INPUT, self.life)

    @property
    def place(self) -> Text:
        values = ", ".join(filter(None, (self.temperature, self.life, self.stress))).replace("deg", "°")
        if self.row:
            return _("row {row} ({values})", row=self.row, values=values)
        return _("the saved point ({values})", values=values)


@dataclass(frozen=True)
class Curve:
    """One property of one alloy: points, or coefficients in one of the forms of `RuptureCurve`."""

    source: str
    points: tuple[Point, ...] = ()
    constant: float | None = None
    """C_LM, where it is not the usual one."""
    form: str = "points"
    coefficients: tuple[float, ...] = ()
    range_ksi: tuple[float, ...] = ()
    average_constant: float | None = None
    """Of a minimum rupture strength: the C_LM with which this same curve gives the average strength."""


@dataclass(frozen=True)
class Particulars:
    """What is said of an alloy besides its curves. What is left empty is the standard's, or follows from the points."""

    name: str = ""
    structure: str = ""
    limit: str = ""
    lower_critical: str = ""
    cast: bool | None = None
    elastic_factor: str = ""
    constant_a: str = ""

    def updated(self, newer: "Particulars") -> Self:
        return replace(self, **{name: said for name, said in asdict(newer).items() if said not in ("", None)})


@dataclass(frozen=True)
class Definition:
    base: str = ""
    """The built-in data set that supplies every curve that is not entered, if there is one."""
    alloys: Mapping[str, Particulars] = field(default_factory=dict)
    curves: Mapping[tuple[str, str], Curve] = field(default_factory=dict)
    """By alloy and property."""
    omega: Mapping[str, OmegaCoefficients] = field(default_factory=dict)

    def curves_of(self, alloy: str) -> dict[str, Curve]:
        return {name: self.curves[alloy, name] for name in PROPERTIES if (alloy, name) in self.curves}

    def label(self, alloy: str, name: str = "") -> Text:
        """What users call an alloy, or one of its properties."""
        title = (
            getattr(standard_alloys().get(alloy), "title", "") or self.alloys.get(alloy, Particulars()).name or alloy
        )
        what = _("Omega coefficients") if name == OMEGA else PROPERTIES.get(name)
        return _("{label} ({column})", label=title, column=what) if what else verbatim(title)

    def updated(self, newer: "Definition") -> Self:
        """Each curve of `newer` replaces the whole of the curve for that alloy and property."""
        alloys = {alloy: self.alloys.get(alloy, Particulars()).updated(said) for alloy, said in newer.alloys.items()}
        curves, omega = {**self.curves, **newer.curves}, {**self.omega, **newer.omega}
        return replace(self, alloys={**self.alloys, **alloys}, curves=curves, omega=omega)

    def without(self, alloy: str, name: str = "") -> Self:
        """Without one curve, or without all that was entered for an alloy. One with no limit goes with its last."""
        curves = {key: curve for key, curve in self.curves.items() if key[0] != alloy or name not in ("", key[1])}
        omega = {other: said for other, said in self.omega.items() if other != alloy or name not in ("", OMEGA)}
        stays = name and (alloy in {*omega, *(key[0] for key in curves)} or self.alloys.get(alloy, Particulars()).limit)
        alloys = {other: said for other, said in self.alloys.items() if stays or other != alloy}
        return replace(self, alloys=alloys, curves=curves, omega=omega)

    def to_text(self) -> str:
        alloys = {
            alloy: _data(said)
            | {
                "curves": {
                    name: _data(curve) | {"points": [[p.temperature, p.stress, p.life] for p in curve.points]}
                    for name, curve in self.curves_of(alloy).items()
                }
            }
            for alloy, said in self.alloys.items()
        }
        omega = {OMEGA: {alloy: asdict(said) for alloy, said in self.omega.items()}} if self.omega else {}
        return canonical({"format": 1, "base": self.base, "alloys": alloys, **omega})

    @classmethod
    def from_text(cls, text: str) -> Self:
        data = frozen(json.loads(text))
        curves = {
            (alloy, name): Curve(**curve | {"points": tuple(Point(*point) for point in curve["points"])})
            for alloy, said in data["alloys"].items()
            for name, curve in said.pop("curves").items()
        }
        omega = {alloy: OmegaCoefficients(**said) for alloy, said in data.get(OMEGA, {}).items()}
        return cls(data["base"], {alloy: Particulars(**said) for alloy, said in data["alloys"].items()}, curves, omega)
