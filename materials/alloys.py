"""The alloys of Tables 3, 4 and 5."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from materials.curves import KSI, frozen

DATA = Path(__file__).parent / "data"

A200_YIELD_FACTOR = 0.83
"""The yield strength of an A200 grade, as a share of the curve's (Table 5)."""


def _celsius(fahrenheit: float) -> float:
    return (fahrenheit - 32) / 1.8


@dataclass(frozen=True)
class Alloy:
    """What the standard tabulates about an alloy. Its SI and USC columns are rounded separately, so both are kept."""

    id: str
    name: str
    structure: str
    limit_c: float
    limit_f: float
    lower_critical_c: float | None = None
    lower_critical_f: float | None = None
    constant_a_mpa: float | None = None
    constant_a_psi: float | None = None
    figure: int | None = None
    grades: tuple[str, ...] = ()
    specifications: tuple[str, ...] = ()
    chinese_grades: tuple[str, ...] = ()
    has_a200_grade: bool = False
    needs_carbon: bool = False
    cast: bool = False

    @property
    def ferritic(self) -> bool:
        return self.structure == "ferritic"

    @property
    def title(self) -> str:
        """The name with the grades that tell it from its neighbours."""
        return (
            f"{self.name.removesuffix(' (high carbon)').removesuffix(' (low carbon)')} ({', '.join(self.grades)})"
            if self.grades
            else self.name
        )

    def limit(self, units: str) -> float:
        """The limiting design metal temperature of Table 4, in °C."""
        return float(self.limit_c) if units == "si" else _celsius(self.limit_f)

    def lower_critical(self, units: str) -> float | None:
        """The lower critical temperature of Table 4, in °C. Austenitic steels have none."""
        if units == "si" or self.lower_critical_f is None:
            return self.lower_critical_c
        return _celsius(self.lower_critical_f)

    def constant_a(self, units: str) -> float | None:
        """The material constant of Table 3, in MPa."""
        if units == "si" or self.constant_a_psi is None:
            return self.constant_a_mpa
        return self.constant_a_psi * KSI / 1000


def read_data(name: str) -> Any:
    return json.loads((DATA / f"{name}.json").read_text(encoding="utf-8"))


@cache
def standard_alloys() -> dict[str, Alloy]:
    return {alloy: Alloy(id=alloy, **frozen(data)) for alloy, data in read_data("alloys").items()}
