"""Giving a life sheet or a survey its thickness tables."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from calcs import sheets
from calcs.exchange.life.thickness.reading import new_account, read_inspection
from calcs.exchange.tables import Choices
from calcs.framework.files import FilesInput, parsed_in
from calcs.models import Revision
from calcs.models.files import Shelf
from calcs.sheets.life.inspections.inputs import tables_input
from calcs.sheets.life.inspections.points import campaigns_of, key_of
from calcs.sheets.life.inspections.readings import Inspection
from calcs.workflow.guards import Refused, reread
from calcs.workflow.uploads import change_draft, store_read
from heaterweb.accounts.models import User

Entry = dict[str, Any]
KEEP = "keep"
"""In place of a table to replace: keep all that are there."""


class RivalsError(Refused):
    """A table may be the correction of one of these, or hold other readings."""

    def __init__(self, rivals: list[Entry]) -> None:
        names = ", ".join(f"“{file['name']}”" for file in rivals)
        super().__init__(
            _("This table may be a correction of %(names)s. Say whether it replaces that one, or is added to it.")
            % {"names": names}
        )
        self.rivals = rivals


def input_of(case: sheets.Case) -> FilesInput:
    if (declared := tables_input(case.schema)) is None:
        raise Refused(_("Only a life sheet has a plant history."))
    return declared


def tables_of(revision: Revision) -> Iterator[tuple[Entry, Inspection | None]]:
    """Each with what was read from it, if the project has that."""
    case, files = revision.read_inputs(), Shelf(revision.project_id, parsed=True)
    return ((file, parsed_in(files, file, Inspection.from_bytes)) for file in case.values.get(input_of(case).key, ()))


def _differ(one: Inspection, other: Inspection) -> bool:
    """Whether they give one point different walls in one campaign. A later table may well repeat the earlier walls."""
    campaigns = campaigns_of(reading.date for found in (one, other) for reading in found.readings)
    mine, theirs = (
        {
            (key_of(reading), campaigns[reading.date]): reading.thickness
            for reading in sorted(found.readings, key=lambda reading: -(reading.thickness or 0))
            if reading.thickness
        }
        for found in (one, other)
    )
    return any(mine[key] != theirs[key] for key in mine.keys() & theirs.keys()) or _walls(one) == _walls(other)


def _walls(found: Inspection) -> list[float | None]:
    """Alike in a table whose dates or names were corrected."""
    return [reading.thickness for reading in found.readings]


def _days(found: Inspection) -> set[str]:
    return {reading.date for reading in found.readings}


def _corrects(new: Inspection, old: Inspection) -> bool:
    return _days(old) <= _days(new) and set(map(key_of, old.readings)) <= set(map(key_of, new.readings))


def _replaced(revision: Revision, name: str, new: Inspection) -> str:
    """The digest of the table that this one is, or corrects without doubt. Else nothing."""
    tables = [(file, old) for file, old in tables_of(revision) if old]
    same = [old for _file, old in tables if old.source == new.source]
    same += [old for file, old in tables if file["name"] == name and _corrects(new, old)]
    return same[0].source if same else ""


def rivals_of(revision: Revision, name: str, new: Inspection) -> list[Entry]:
    """The tables of which the user must say whether this one replaces them."""
    if _replaced(revision, name, new):
        return []
    return [file for file, old in tables_of(revision) if old and (file["name"] == name or _differ(old, new))]


def _free_name(name: str, files: list[Entry]) -> str:
    taken = {file["name"] for file in files}
    stem, dot, suffix = name.rpartition(".") if "." in name else (name, "", "")
    return next(one for one in (name, *(f"{stem} ({n}){dot}{suffix}" for n in range(2, 99))) if one not in taken)


def add_table(
    user: User, revision: Revision, name: str, content: bytes, choices: Choices | None = None, *, replaces: str = ""
) -> Revision:
    """Add a table, or read one again that the draft has. Raises `RivalsError`, and what `read_inspection` raises.

    replaces: the digest of the table that it corrects, or `KEEP`. A table of the same name, dates and points is
        replaced without that.
    """
    found = read_inspection(content, new_account(choices))
    revision = reread(revision)
    if not replaces and (rivals := rivals_of(revision, name, found)):
        raise RivalsError(rivals)
    gone = {found.source, replaces or _replaced(revision, name, found)}
    entry = store_read(user, revision, content, found)

    def changes(case: sheets.Case) -> dict[str, Any]:
        declared = input_of(case)
        had = [file for file in case.values.get(declared.key, ()) if "sha256" in file or file["name"] != name]
        files = [file for file in had if file.get("sha256") not in gone]
        if len(files) >= declared.most:
            raise Refused(_("A sheet can have %(limit)d thickness tables.") % {"limit": declared.most})
        place = next((place for place, file in enumerate(had) if file not in files), len(files))
        files.insert(place, {"name": _free_name(name, files), **entry})
        return {declared.key: files}

    return change_draft(user, revision, changes)
