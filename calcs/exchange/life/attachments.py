"""The files that a case names, from the folder of its case file. Never for a case that came over the network."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from calcs.framework.files import FilesInput, Parsed, kept_name, options_of, parsed_in, sha256
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import _
from calcs.sheets import Case
from calcs.sheets.life.export import Export
from calcs.sheets.life.inputs import FILES
from calcs.sheets.life.inspections.readings import Inspection
from calcs.sheets.tube.heating_curve import CURVE_FILE, HeatingCurve

if TYPE_CHECKING:
    from calcs.exchange.tables import Limits


def _load(file: dict[str, Any], folder: Path, limits: "Limits") -> bytes:
    from calcs.exchange.tables import load_bytes  # Late, like the readers: most cases have no file.

    exported = sorted(folder.glob(kept_name(file["sha256"], "*"))) if "sha256" in file else []
    path = next(iter(exported), folder / file["name"])
    size = limits.size
    with suppress(OSError):  # Loading sets aside as much memory as the limit, and reports the error itself.
        size = min(path.stat().st_size, size)
    return load_bytes(path, replace(limits, size=size))


def _export(file: dict[str, Any], folder: Path) -> Export:
    from calcs.exchange.life.reading import LIMITS, Source, read_export

    return read_export(Source.of(_load(file, folder, LIMITS)), options_of(file))


def _inspection(file: dict[str, Any], folder: Path) -> Inspection:
    from calcs.exchange.life.thickness.reading import LIMITS, new_account, read_inspection
    from calcs.exchange.tables import Choices

    return read_inspection(_load(file, folder, LIMITS), new_account(Choices.from_data(file)))


def _curve(file: dict[str, Any], folder: Path) -> HeatingCurve:
    from calcs.exchange.heating_curves.reading import LIMITS, new_account, read_curve
    from calcs.exchange.tables import Choices

    return read_curve(_load(file, folder, LIMITS), new_account(Choices.from_data(file)))


_READERS: dict[str, tuple[Callable[[dict[str, Any], Path], Parsed], Callable[[bytes], Parsed]]] = {
    FILES.key: (_export, Export.from_bytes),
    CURVE_FILE.key: (_curve, HeatingCurve.from_bytes),
}
"""How to read an input's files, and how to load what was read. Any other input names thickness tables."""


def _attached(case: Case, declared: FilesInput, folder: Path) -> Case:
    files, entries = dict(case.files), []
    read, load = _READERS.get(declared.key, (_inspection, Inspection.from_bytes))
    for file in case.values[declared.key]:
        if parsed_in(case.files, file, load):
            entries.append(file)
            continue
        try:
            found = read(file, folder)
            if file.get("sha256", found.source) != found.source:
                raise UnreadableError(_("It is not the file that the case was made with: its SHA-256 differs."))
        except UnreadableError as error:
            problem = _("{key}: {problem}", key=file["name"], problem=error.problem)
            return replace(case, problems={**case.problems, declared.key: problem})
        parsed = found.to_bytes()
        entries.append(file | {"sha256": found.source, "parsed": sha256(parsed)})
        files[entries[-1]["parsed"]] = parsed
    return case.with_entry(declared.key, declared.read(entries, "."), default=False).with_files(files)


def attach_files(case: Case, folder: Path) -> Case:
    """The case with its files read, and named by their digests. A file that cannot be read is one of its problems."""
    for key, declared in case.schema.inputs.items():
        if isinstance(declared, FilesInput) and key in case.values and key not in case.problems:
            case = _attached(case, declared, folder)
    return case
