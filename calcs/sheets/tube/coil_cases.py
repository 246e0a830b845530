"""What a tube case holds of the other cases of its coil, so that its file recalculates with no database.

`calculate_coil` writes these records. `coil_cases` has a row of facts for each other case, and `coil_result` what was
found for all of them together.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from calcs.framework.case import Case, alike
from calcs.framework.fields import length, temperature
from calcs.framework.inputs import ChoiceInput, Entry, FlagInput, NumberInput, RecordInput, TextInput
from calcs.framework.numbers import DecimalMark, UnreadableError
from calcs.framework.rows import BadCellsError, RowsInput
from calcs.framework.sheet import Line, Sheet, number_of
from calcs.framework.text import Text, _
from calcs.framework.units import CORROSION_RATE, COUNT, KELVINS, LENGTH
from calcs.iso13704.floats import NEGLIGIBLE
from calcs.rules import rules_of
from calcs.sheets.tube import coil_data
from calcs.sheets.tube.sizes import given_diameter

KEY, RESULT = "coil_cases", "coil_result"
RECORDS = (KEY, RESULT)
HOTTER = "elastic_temperature"
MOST = 20
"""The most rows in a record. A larger coil's sheets list only the cases that decide something."""
TOO_MANY = "too-many"
"""What release 0.1.0 stored in place of the rows of a larger coil, whose cases it did not compare."""

Facts: TypeAlias = Mapping[str, Any]
"""One case, in the equations' units, by the keys of a row."""

NAMES = {"name": _("Case"), "document": _("Document no."), "revision": _("Rev.")}
TEMPERATURES = {
    "metal_temperature": _("Maximum metal temperature"),
    "design_temperature": _("Design metal temperature"),
    "short_term_temperature": _("Short-term metal temperature"),
}
NEED = _("Required minimum thickness")
CHECKS = {
    "wall": _("the thickness of the tube"),
    "bend": _("the thickness of the bend"),
    "thermal-stress": _("the thermal stress"),
    "hydrotest": _("the hydrostatic test"),
}
"""What an ordered wall can fail by."""

_DIAMETERS = {
    "outside_diameter": _("Outside diameter"),
    "inside_diameter": _("Inside diameter, corroded"),
    "bore": _("Bore as made"),
}
_ORDERED = {
    "wall": ("wall.minimum_thickness", _("Wall ordered")),
    "bend_radius": ("bend.centre_line_radius", _("Centre-line radius")),
    "bend_wall": ("bend.wall.minimum_thickness", _("Wall ordered for the bend")),
}
_DATA = {declared.key.removeprefix("coil."): declared for declared in coil_data.INPUTS}
_SHARED = {
    "alloy": _("Material"),
    **_DIAMETERS,
    "dataset": _("Data set"),
    "corrosion_allowance": _("Corrosion allowance"),
    **{key: label for key, (_line, label) in _ORDERED.items()},
    **{key: declared.label for key, declared in _DATA.items()},
}
_SLACK = {
    **dict.fromkeys((*_DIAMETERS, "bend_radius"), 0.1),
    **dict.fromkeys(("wall", "bend_wall"), 0.01),
    "corrosion_allowance": 0.03,
    "tube_length": 0.002,
}
"""What a size loses by being typed in other units."""
_OWN_TEMPERATURES = ("metal_temperature", "run.end_temperature", "skin.metal_temperature")
_NEEDS = ("minimum_thickness", "short_term.minimum_thickness")

ROWS = RowsInput(
    key=KEY,
    label=_("Other operating cases of this coil"),
    columns=(
        *(TextInput(key=key, label=label, longest=200) for key, label in NAMES.items()),
        *(TextInput(key=key, label=_SHARED[key], longest=200) for key in ("alloy", "dataset")),
        *(temperature(key, label) for key, label in TEMPERATURES.items()),
        replace(temperature("hottest", _("Hottest temperature, with its allowance")), at_most=2300),
        replace(temperature("designed_at", _("Design metal temperature, elastic")), at_most=2300),
        *(replace(length(key, _SHARED[key]), at_most=None) for key in (*_DIAMETERS, *_ORDERED)),
        NumberInput(key="corrosion_allowance", label=_SHARED["corrosion_allowance"], quantity=LENGTH, at_least=0),
        NumberInput(key="corrosion_rate", label=_("Corrosion rate"), quantity=CORROSION_RATE, at_least=0),
        replace(length("minimum_thickness", NEED), at_most=None),
        replace(length("bend_thickness", _("Minimum thickness of a bend with an even wall")), at_most=None),
        *(replace(declared, key=key) for key, declared in _DATA.items()),
        FlagInput(key="unsettled", label=_("Error")),
        ChoiceInput(key="fails", label=_("Failed check"), choices=CHECKS),
    ),
    most=MOST,
)
_RESULT = RowsInput(
    key=RESULT,
    label=_("Result for the whole coil"),
    columns=(
        NumberInput(key="unlisted", label=_("Cases that are not listed"), quantity=COUNT, at_least=0),
        replace(length("minimum_thickness", NEED), at_most=None),
        TextInput(key="schedule", label=_("Pipe schedule"), longest=10),
        replace(length("minimum_wall", _("Minimum wall")), at_most=None),
    ),
    most=1,
)


@dataclass(frozen=True, kw_only=True)
class _RowsRecord(RecordInput):
    rows: RowsInput

    def read(self, raw: object, decimal: DecimalMark) -> Entry:
        if self.key == KEY and raw == TOO_MANY:
            return Entry(TOO_MANY, ())
        try:
            return self.rows.read(raw, ".")
        except BadCellsError as error:
            raise UnreadableError(error.problem) from error

    def change(self, old: Any, new: Any) -> Text:
        before, after = ({facts["id"]: facts for facts in rows or ()} for rows in (old, new))
        names = [named(facts) for key, facts in (before | after).items() if not alike(before.get(key), after.get(key))]
        return _("Changed: {text}", text=", ".join(names)) if names and all(names) else super().change(old, new)


INPUTS = tuple(_RowsRecord(key=rows.key, label=rows.label, rows=rows) for rows in (ROWS, _RESULT))


class Row(NamedTuple):
    """One case's facts, as a case file holds them and as values."""

    stored: Mapping[str, Any]
    facts: Facts

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> "Row":
        entry = ROWS.read([stored], ".")
        return cls(entry.stored[0], entry.value[0])

    def also(self, **words: str | bool) -> "Row":
        """With these texts or flags. An empty one is left out."""
        given = {key: said for key, said in words.items() if said}
        return Row({**self.stored, **given}, {**self.facts, **given})


def rows_in(case: Case) -> list[Row]:
    return list(map(Row, case.stored[KEY], case.values[KEY])) if case.values.get(KEY) else []


def alone(case: Case) -> Case:
    """The case without its records of the others, and without the temperature that it took from them."""
    return case.without(*({HOTTER} & case.defaults)).without_problem(KEY).without_problem(RESULT)


def among(case: Case, rows: Sequence[Row], result: Mapping[str, Any] | None = None) -> Case:
    """A case that is `alone`, with these records."""
    if rows:
        entry = Entry([row.stored for row in rows], tuple(row.facts for row in rows))
        case = case.with_entry(KEY, entry, default=False)
    return case.with_entry(RESULT, _RESULT.read([result], "."), default=False) if rows and result else case


def result_in(case: Case) -> Facts:
    return next(iter(case.values.get(RESULT, ())), {})


def named(facts: Facts) -> str:
    document = " ".join(facts[key] for key in ("document", "revision") if key in facts)
    return f"{facts['name']} ({document})" if "name" in facts and document else facts.get("name", document)


@lru_cache(maxsize=32)
def _kelvins(text: str) -> float:
    return float(NumberInput(key="", label=NEED, quantity=KELVINS).read(text, ".").value)


def allowance_of(case: Case) -> float:
    key = "temperature_allowance"
    if key in case.values and key not in case.defaults:
        return float(case.values[key])
    return _kelvins(rules_of(case).default_allowance[case.values.get("units", "si")])


def need(lines: Mapping[str, Line]) -> Line | None:
    """The sound wall that a case needs: its design's, or its short-term condition's if that is more."""
    needs = [lines[line_id] for line_id in _NEEDS if line_id in lines] if _NEEDS[0] in lines else []
    return max(needs, key=number_of, default=None)


def _rounded_up(degrees: float) -> str:
    return f"{math.ceil(round(degrees * 1e4, 3)) / 1e4:.10g} degC"


def temperatures_of(case: Case, lines: Mapping[str, Line]) -> dict[str, str]:
    """The temperatures of a case itself, never those that it took from another. They are known even with an error."""
    typed = case.entered()
    metal = {case.values[key]: typed[key] for key in (*_OWN_TEMPERATURES, HOTTER) if key in typed.keys() & case.values}
    for line in (lines.get(key) for key in _OWN_TEMPERATURES if key not in typed):
        if line and isinstance(line.value, float) and -273 < line.value < 2000:
            metal[math.ceil(round(line.value * 1e4, 3)) / 1e4] = _rounded_up(line.value)
    found = {"metal_temperature": metal[max(metal)]} if metal else {}
    for name, key in (("design_temperature",) * 2, ("short_term_temperature", "short_term.temperature")):
        found |= {name: typed[key]} if key in case.values else {}
    hottest = max(max(metal, default=-math.inf) + allowance_of(case), case.values.get("design_temperature", -math.inf))
    return found | ({"hottest": f"{hottest!r} degC"} if math.isfinite(hottest) else {})


def row_of(case: Case, lines: Mapping[str, Line], alloy: str, dataset: str) -> Row:
    """What the other cases of its coil rely on in a calculated case."""
    diameter = given_diameter(case)
    sizes = {diameter: lines.get(diameter)} | {key: lines.get(line_id) for key, (line_id, _label) in _ORDERED.items()}
    numbers = {key: (number_of(line), "mm") for key, line in (sizes | {"minimum_thickness": need(lines)}).items()}
    numbers["bend_thickness"] = number_of(lines.get("bend.minimum_thickness")), "mm"
    numbers["corrosion_allowance"] = number_of(lines.get("corrosion_allowance")), "mm"
    numbers["corrosion_rate"] = number_of(lines.get("corrosion_rate")), "mm/yr"
    numbers["designed_at"] = number_of(lines.get("elastic.design_temperature")), "degC"
    stored = {"name": case.name, "alloy": alloy, "dataset": dataset, **temperatures_of(case, lines)}
    stored |= {key: f"{number!r} {unit}" for key, (number, unit) in numbers.items() if math.isfinite(number)}
    stored |= {key: case.stored[declared.key] for key, declared in _DATA.items() if declared.key in case.values}
    try:
        return Row.of(stored)
    except BadCellsError as error:  # A size or a temperature that no tube has.
        bad = {place.rpartition(".")[2] for place in error.problems}
        return Row.of({key: fact for key, fact in stored.items() if key not in bad}).also(unsettled=True)


def facts_of(sheet: Sheet) -> Facts:
    return row_of(sheet.case, sheet.lines, next(iter(sheet.curves.get("materials", ())), ""), sheet.basis.dataset).facts


def reach(facts: Facts, allowance: float) -> float:
    """The elastic design temperature that covers a case. A row of release 0.1.0 takes the reader's allowance."""
    if "hottest" in facts:
        return float(facts["hottest"])
    return float(max(facts.get("metal_temperature", -math.inf) + allowance, facts.get("design_temperature", -math.inf)))


def hotter_case(case: Case) -> Facts | None:
    """The hottest of the others, unless this case is known to be as hot."""
    others = case.values.get(KEY)
    if not others:
        return None
    allowance = allowance_of(case)
    metal = max(case.values.get(key, -math.inf) for key in _OWN_TEMPERATURES)
    own = max(metal + allowance, case.values.get("design_temperature", -math.inf))
    hottest: Facts = max(others, key=lambda facts: (reach(facts, allowance), facts.get("name", "")))
    return hottest if reach(hottest, allowance) > own + NEGLIGIBLE else None


def is_as_typed(facts: Facts, allowance: float) -> bool:
    """Whether a case's own metal temperature, with this allowance, covers it exactly."""
    return alike(facts.get("metal_temperature", math.nan) + allowance, reach(facts, allowance))


def hotter_default(case: Case) -> str | None:
    """The default of `elastic_temperature`. With this case's allowance, it gives the coil's elastic temperature."""
    hottest = hotter_case(case)
    if hottest is None:
        return None
    allowance = allowance_of(case)
    if is_as_typed(hottest, allowance):
        return str(next(row.stored["metal_temperature"] for row in rows_in(case) if row.facts is hottest))
    metal = reach(hottest, allowance) - allowance
    if "hottest" not in hottest:
        metal = math.ceil(round(metal * 1000, 4)) / 1000
    return _rounded_up(metal) if -273 < metal <= 2000 else None


def _differ(key: str, one: Facts, other: Facts) -> bool:
    if key not in one or key not in other:
        return False
    if key == "corrosion_allowance" and alike(*(each.get("corrosion_rate", math.nan) for each in (one, other))):
        return False  # One rate gives each design life its own allowance.
    if isinstance(one[key], str):
        return bool(one[key].casefold() != other[key].casefold())
    return bool(abs(one[key] - other[key]) > _SLACK.get(key, 0))


def differences(one: Facts, other: Facts) -> Iterator[Text]:
    """What two cases say differently about the coil that they share."""
    return (label for key, label in _SHARED.items() if _differ(key, one, other))


def tube_differences(one: Facts, other: Facts) -> Iterator[Text]:
    """Those of the `differences` that leave in doubt which tube, wall or bend is meant."""
    keys = ("alloy", *_DIAMETERS, "corrosion_allowance", *_ORDERED)
    return (_SHARED[key] for key in keys if _differ(key, one, other))


def shared_facts(facts: Facts) -> tuple[Any, ...]:
    return tuple(facts.get(key) for key in _SHARED)


def same_tube(one: Facts, other: Facts) -> bool:
    """Whether two cases agree on the alloy and the diameter, so that their walls can be compared."""
    return not any(_differ(key, one, other) for key in ("alloy", *_DIAMETERS))


def is_calculated(facts: Facts) -> bool:
    return "minimum_thickness" in facts and not facts.get("unsettled")


def rank(facts: Facts) -> tuple[float, float, str]:
    """Highest for the case that governs: it needs the most wall, and of equals it is the hottest."""
    return round(facts.get("minimum_thickness", -math.inf), 6), round(reach(facts, 0), 6), facts.get("name", "")
