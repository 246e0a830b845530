"""What a reader made of one historian export.

The stored form is one line of JSON, then the arrays, little-endian: the steps between the times in seconds as int64,
the pressures in MPa, and each thermocouple in °C, as float64.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from calcs.framework.case import canonical
from calcs.framework.files import Parsed
from calcs.framework.freezing import freeze, thaw
from calcs.framework.text import Text
from calcs.iso13704.floats import Array

Seconds: TypeAlias = NDArray[np.int64]
"""Moments, in seconds since the start of 1970."""

_FORMAT = "heaterweb-readings-1"
_FACTS = ("source", "options", "pressure_column", "date_order", "utc", "left_out", "words", "lost_rows", "lost_example")
_LATER_FACTS = ("units", "notes", "hot_flagged", "step", "clock_changes")
"""Stored only where they say something, and not at all by earlier versions."""


@dataclass(frozen=True, eq=False)
class Export(Parsed):
    """The rows in the file's own order. A cell that holds no number is NaN."""

    times: Seconds
    pressures: Array
    temperatures: Mapping[str, Array]
    pressure_column: str = ""
    date_order: str = ""
    utc: bool = False
    """Whether its times had zones, and are now in UTC."""
    left_out: list[str] = field(default_factory=list)
    """The columns that nobody chose to skip, and of which it is not known what they hold."""
    words: list[str] = field(default_factory=list)
    """The commonest texts that stand in place of numbers."""
    lost_rows: int = 0
    """How many rows had no time."""
    lost_example: str = ""
    units: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The units that the file has each instrument in."""
    notes: Sequence[Text] = ()
    """All that was left out of the file, with the reasons, and what else the reader had to say."""
    hot_flagged: Sequence[str] = ()
    """The thermocouples whose hottest readings were set aside for a mark on their whole row, each with the time."""
    step: float = 0.0
    """In h. Where tags that are not in step were merged, the shortest of their own usual steps."""
    clock_changes: Sequence[float] = ()
    """The start of each hour that such tags went through twice."""

    def to_bytes(self) -> bytes:
        facts = {name: getattr(self, name) for name in _FACTS}
        later = {name: getattr(self, name) for name in _LATER_FACTS} | {"notes": tuple(self.notes)}
        facts |= {name: freeze(said) for name, said in later.items() if said}
        head = canonical({"format": _FORMAT, "rows": len(self.times), "columns": list(self.temperatures), **facts})
        line = head.encode(errors="replace")
        numbers = (np.ascontiguousarray(one, "<f8") for one in (self.pressures, *self.temperatures.values()))
        steps = self.times.astype("<i8")
        steps[1:] -= self.times[:-1]
        return b"".join([line, b" " * (7 - len(line) % 8), b"\n", steps.data, *(array.data for array in numbers)])

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        """Raises `ValueError` for anything else."""
        start = content.index(b"\n") + 1
        head: Any = json.loads(content[:start])
        if not isinstance(head, dict) or head.get("format") != _FORMAT:
            raise ValueError("This is no file of readings")
        rows, names = head["rows"], head["columns"]
        times = np.cumsum(np.frombuffer(content, "<i8", rows, start))
        pressures, *others = np.frombuffer(content, "<f8", offset=start + 8 * rows).reshape(len(names) + 1, rows)
        facts = {name: head[name] for name in _FACTS} | {name: head[name] for name in _LATER_FACTS if name in head}
        facts["notes"] = thaw(facts.get("notes", ()), {"Text": Text})
        return cls(times, pressures, dict(zip(names, others, strict=True)), **facts)
