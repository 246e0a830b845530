"""What one design basis prescribes, and how it numbers its clauses. The equations are always those of ISO 13704."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar

from calcs.framework.sheet import Sheet
from calcs.framework.text import CITATION, Text, _, with_texts
from calcs.rules.table_1 import SAME_ROW, TableRow
from materials.alloys import Alloy

T = TypeVar("T")
_OWN_KINDS = frozenset({"", "eq", "table", "figure", "annex"})
"""The kinds of clause id that name no other standard."""


@cache
def _value(factor: str) -> float:
    return float(Fraction(factor.replace(" ", "")))


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The clauses named here are those of ISO 13704. A mapping by `si` and `usc` has one value for each column."""

    id: str
    name: str
    titles: Mapping[str, Text] = field(default_factory=dict)
    """What the title block says, by kind of sheet, with "" for any other. By default, "To" and the name."""
    statement: Text | None = None
    """What every sheet says of a company's basis: who confirmed it, and whose equations apply."""

    ferritic_factor: str
    austenitic_factor: str
    """The elastic allowable stress as a share of the yield strength (5.2), as a formula prints it."""
    table_1: tuple[TableRow, ...]
    alloys: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    """Its own Tables 3 and 4: by alloy, then by field of `Alloy`."""
    thin_wall_limit: float
    """The method holds for δ_min/D_o below this (3.2.4)."""
    life_range: tuple[float, float]
    """The design lives, in h, for which the curves are reliable (3.2.7)."""
    default_life: str
    default_allowance: Mapping[str, str]
    """The temperature allowance (3.1)."""
    critical_margin: Mapping[str, float]
    """How far, in K, a ferritic steel stays below its lower critical temperature (5.7)."""
    carbon_above: Mapping[str, float]
    """Above this, in °C, the stresses of some austenitic steels need 0.04 % carbon."""
    allowance_from_rate: bool = False
    """Whether the corrosion allowance is the rate times the life, and has a minimum. Sheets cite HG/T 20589, 2.4.3."""
    refers_to_gb_t_9222: bool = False
    """Whether it leaves fittings, fired openings and steam headers to that standard. Sheets cite HG/T 20589 for it."""

    numbers: Mapping[str, str] = field(default_factory=dict)
    """Its own number for each clause id of ISO 13704, such as `4.6`, `eq:2` or `table:1`. Empty if they are alike."""
    prefix: str = ""
    """What starts a clause id that is in its own numbers already, as in `hgt:2.4.3`."""

    def title(self, kind: str) -> Text:
        return self.titles.get(kind) or self.titles.get("") or _("To {standard}", standard=self.name)

    def elastic_formula(self, ferritic: bool) -> str:
        return self.ferritic_factor if ferritic else self.austenitic_factor

    def elastic_factor(self, ferritic: bool) -> float:
        return _value(self.elastic_formula(ferritic))

    def table_1_row(self, outside_diameter: float) -> TableRow | None:
        """The row for a diameter in mm, else the next larger one. There is none above the table."""
        near = (row for row in self.table_1 if row.diameter > outside_diameter - 2 * SAME_ROW)
        return next((row for row in near if row.is_for(outside_diameter) or row.diameter > outside_diameter), None)

    def tabulated(self, alloy: Alloy) -> Alloy:
        """An alloy with its Tables 3 and 4. A data set's lower temperature stays, since the curves may end there."""
        own: dict[str, Any] = {
            name: value if name.startswith("constant_a") else min(value, getattr(alloy, name) or value)
            for name, value in self.alloys.get(alloy.id, {}).items()
        }
        return replace(alloy, **own) if own else alloy

    def gives_constant_a(self, alloy: Alloy) -> bool:
        return "constant_a_mpa" in self.alloys.get(alloy.id, ())

    def _number(self, clause: str) -> str | None:
        """A bare number that no clause has, such as C.13, is an equation's."""
        return self.numbers.get(clause) or self.numbers.get(f"eq:{clause}")

    def clause(self, ids: str) -> str:
        """`4.3 eq:2` as `2.4.3 eq:2.4.3-1`. What it does not number is cited from ISO 13704, by name."""

        def one(clause: str) -> str:
            kind, _colon, number = clause.rpartition(":")
            if self.prefix and kind.startswith(self.prefix):
                return clause.removeprefix(self.prefix).lstrip(":")
            if kind not in _OWN_KINDS or not self.numbers:
                return clause
            own = self._number(clause)
            return f"{kind}:{own}".lstrip(":") if own else f"iso{kind}:{number}"

        return " ".join(map(one, ids.split()))

    def _cite(self, text: Text) -> Text:
        numbers = {
            f"#{clause}": self._number(clause) or f"{clause.rpartition(':')[2]} [ISO 13704]"
            for clause in CITATION.findall(text.key)
        }
        inner = {name: self._cite(given) for name, given in text.parameters.items() if isinstance(given, Text)}
        return replace(text, parameters={**text.parameters, **inner, **numbers}) if numbers or inner else text

    def cite(self, thing: T) -> T:
        """A message, or frozen data that holds messages, with its own numbers for their citations."""
        return with_texts(thing, self._cite) if self.numbers else thing

    def cited(self, sheet: Sheet) -> Sheet:
        """A calculated sheet in its numbers."""
        if not self.numbers:
            return sheet
        lines = {
            name: replace(
                line, clause=self.clause(line.clause), text=self.cite(line.text), source=self.cite(line.source)
            )
            for name, line in sheet.lines.items()
        }
        return replace(sheet, lines=lines, sections=self.cite(sheet.sections), findings=self.cite(sheet.findings))
