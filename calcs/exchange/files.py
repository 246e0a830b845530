"""Calculating whatever a file holds: a case, or a coil list."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from calcs.exchange.case_files import load_case
from calcs.sheets import Case, Sheet, calculate
from calcs.sheets.kinds import refused
from calcs.sheets.text import Text, _
from materials.datasets import DataSet

if TYPE_CHECKING:
    from calcs.exchange.coil_lists import Choices


@dataclass(frozen=True)
class Found:
    """A case of a file."""

    case: Case
    coil: str = ""
    refusal: Text | None = None
    """Why its row cannot be calculated at all."""

    def sheet(self, dataset: DataSet | None = None) -> Sheet:
        return refused(self.case.name, self.refusal) if self.refusal else calculate(self.case, dataset)


def is_case_file(path: Path) -> bool:
    """By its name if that tells, else by how it starts."""
    if path.suffix.lower() in {".json", ".csv", ".tsv", ".xlsx"} or not path.is_file():
        return path.suffix.lower() not in {".csv", ".tsv", ".xlsx"}
    try:
        with path.open("rb") as file:
            return file.read(200).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
    except OSError:
        return True


def cases_in(path: Path, note: Callable[[Text], object], choices: "Choices | None" = None) -> Iterator[Found]:
    """Raises `UnreadableError` for a file that cannot be read. `note` is told what a list leaves out."""
    if is_case_file(path):
        yield Found(load_case(path))
        return
    from calcs.exchange.coil_lists import LIMITS, read_coil_list
    from calcs.exchange.tables import load_bytes

    found = read_coil_list(load_bytes(path, LIMITS), choices)
    for text in found.notes:
        note(text)
    for row in found.rows:
        coil = row.place.get("coil", "")
        unnamed = coil or str(_("{file}, {place}", file=path.stem[:100], place=row.where))
        yield Found(row.case(name=unnamed), coil, row.problems.get(""))
