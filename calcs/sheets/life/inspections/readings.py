"""What the reader made of one thickness table."""

import json
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import NamedTuple, Self

from calcs.framework.case import canonical
from calcs.framework.files import FilesInput, Parsed, missing, parsed_in
from calcs.framework.freezing import freeze, thaw
from calcs.framework.text import TEXT_TYPES, Text
from calcs.framework.work import Work

_FORMAT = "heaterweb-thickness-1"


class Reading(NamedTuple):
    """One measured cell. A name that the table does not give is empty."""

    tube: str
    pass_: str
    location: str
    date: str
    thickness: float | None
    """In mm. A reading has a thickness or an outside diameter."""
    diameter: float | None
    cell: str
    file: str = ""
    """The name that the case gives its table."""

    @property
    def place(self) -> str:
        return f"{self.file}, {self.cell}" if self.file else self.cell


@dataclass(frozen=True)
class Inspection(Parsed):
    readings: tuple[Reading, ...]
    notes: tuple[Text, ...] = ()
    """What was left out, and what was taken in a way that the table does not spell out."""

    def to_bytes(self) -> bytes:
        parts = {"readings": [reading[:-1] for reading in self.readings], "notes": freeze(self.notes)}
        data = {"format": _FORMAT, "source": self.source, "options": self.options, **parts}
        return canonical(data).encode(errors="replace")

    @classmethod
    def from_bytes(cls, content: bytes) -> Self:
        """Raises `ValueError` for anything else."""
        data = json.loads(content)
        if not isinstance(data, dict) or data.get("format") != _FORMAT:
            raise ValueError("This is no file of thickness readings")
        readings = tuple(Reading(*row) for row in data["readings"])
        return cls(readings, thaw(data["notes"], TEXT_TYPES), source=data["source"], options=data["options"])


@lru_cache(maxsize=8)
def _named(content: bytes, name: str) -> Inspection:
    found = Inspection.from_bytes(content)
    return replace(found, readings=tuple(reading._replace(file=name) for reading in found.readings))


def inspections_of(work: Work, declared: FilesInput) -> list[Inspection]:
    """The tables that an input names. None at all if one is missing, or could not be read."""
    if declared.key in work.case.problems:
        return []
    inspections = []
    for file in work.case.values.get(declared.key, ()):
        if (found := parsed_in(work.case.files, file, partial(_named, name=file["name"]))) is None:
            work.refuse(declared.key, missing(file))
            return []
        inspections.append(found)
    return inspections
