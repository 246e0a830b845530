"""An input of files. A case names each by its SHA-256, and `Case.files` holds the content."""

import hashlib
import json
import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from calcs.framework.case import Case
from calcs.framework.inputs import ChoiceInput, Entry, Input, TextInput, shown
from calcs.framework.numbers import DecimalMark, UnreadableError
from calcs.framework.text import Text, _

DIGESTS = ("sha256", "parsed")
"""Of the file as it was given, and of what its reader made of it."""

_NAME = TextInput(key="name", label=_("File"), longest=1000)
_PART = TextInput(key="name", label=_("File"), longest=500)


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def options_of(file: Mapping[str, Any]) -> dict[str, Any]:
    """What an entry of a `FilesInput` says about reading its file."""
    return {key: said for key, said in file.items() if key not in {"name", *DIGESTS}}


@dataclass(frozen=True, kw_only=True)
class NamesInput(Input):
    """One word for each of some parts of a file, by the part's name: `{"C1": "degF"}`."""

    example: str
    most: int = 2000

    def read(self, raw: object, decimal: DecimalMark) -> Entry:
        if not isinstance(raw, Mapping) or len(raw) > self.most:
            raise UnreadableError(
                _("Give “{key}” as an object, such as {example}.", key=self.key, example=self.example)
            )
        said = {_PART.read(name, ".").stored: _PART.read(word, ".").stored for name, word in raw.items()}
        return Entry(said, said)


USE, SKIP = "use", "skip"
_USE_OR_SKIP = {USE: _("Read them"), SKIP: _("Leave them out")}

COLUMNS = NamesInput(key="columns", label=_("What the columns hold"), example='{"C1": "skip"}')
UNITS = NamesInput(key="units", label=_("Units of the columns"), example='{"C1": "mm"}')
PARTS = NamesInput(key="parts", label=_("Worksheets, tables and rows"), example='{"Notes": "skip"}')
DECIMAL = ChoiceInput(
    key="decimal", label=_("Decimal mark"), choices={"point": _("Point: 4.25"), "comma": _("Comma: 4,25")}
)
HIDDEN_ROWS = ChoiceInput(key="hidden_rows", label=_("Hidden rows"), choices=_USE_OR_SKIP)
STRUCK_ROWS = ChoiceInput(key="struck_rows", label=_("Struck-through cells"), choices=_USE_OR_SKIP)
READING_OPTIONS: tuple[Input, ...] = (COLUMNS, UNITS, PARTS, DECIMAL, HIDDEN_ROWS, STRUCK_ROWS)
"""What the user can say about any table."""


def choices_said(file: Mapping[str, Any], roles: Mapping[str, Text] | None = None) -> list[Text]:
    """The user's choices of columns, units, parts and marked rows in an entry of a `FilesInput`, for a sheet.

    roles: the label of each role
    """
    said = [
        _("The user left out the column “{name}”.", name=name)
        if role == SKIP
        else _("The user set the column “{name}” to: {role}.", name=name, role=(roles or {}).get(role, role))
        for name, role in file.get(COLUMNS.key, {}).items()
    ]
    said += [
        _("The user set the unit of the column “{name}” to {unit}.", name=name, unit=unit)
        for name, unit in file.get(UNITS.key, {}).items()
    ]
    said += [
        _("The user left out the worksheet, table or row “{name}”.", name=name)
        if word == SKIP
        else _("The user chose to read the worksheet, table or row “{name}”.", name=name)
        for name, word in file.get(PARTS.key, {}).items()
    ]
    return said + [
        _("{key}: {problem}", key=option.label, problem=option.choices[file[option.key]])
        for option in (HIDDEN_ROWS, STRUCK_ROWS)
        if option.key in file
    ]


@dataclass(frozen=True, kw_only=True)
class FilesInput(Input):
    """Stored as a list of objects with `name`, the `DIGESTS` and any `options`. A name alone will do for one."""

    options: tuple[Input, ...] = ()
    """How a file is to be read, where the file itself does not settle it."""
    most: int = 100

    def _file(self, raw: object) -> dict[str, Any]:
        given = {"name": os.fspath(raw)} if isinstance(raw, str | os.PathLike) else raw
        readers = {option.key: option for option in (_NAME, *self.options)}
        if not isinstance(given, Mapping) or not given.get("name") or not given.keys() <= {*readers, *DIGESTS}:
            raise UnreadableError(
                _("Give a file's name, or an object with {keys}.", keys=", ".join([*readers, *DIGESTS]))
            )
        file = {key: reader.read(given[key], ".").stored for key, reader in readers.items() if given.get(key)}
        for key in filter(given.get, DIGESTS):
            if not isinstance(given[key], str) or not re.fullmatch(r"[0-9a-f]{64}", given[key]):
                raise UnreadableError(_("“{text}” is not a SHA-256 digest.", text=shown(given[key])))
            file[key] = given[key]
        return file

    def read(self, raw: object, decimal: DecimalMark) -> Entry:
        if isinstance(raw, str) and raw.startswith(("[{", "[]")):
            try:
                raw = json.loads(raw)
            except (ValueError, RecursionError) as error:
                raise UnreadableError(_("“{text}” does not name a file.", text=shown(raw))) from error
        files = [self._file(one) for one in (raw if isinstance(raw, list | tuple) else [raw])]
        if not 0 < len(files) <= self.most:
            raise UnreadableError(_("Give from 1 to {limit} files.", limit=self.most))
        return Entry(files, tuple(files))


@dataclass(frozen=True, kw_only=True, eq=False)
class Parsed:
    """What a reader made of one file. A sheet is calculated from this, so a later reader changes no result."""

    source: str = ""
    """The SHA-256 of the file."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """What the user said about reading it."""

    def to_bytes(self) -> bytes:
        raise NotImplementedError


P = TypeVar("P", bound=Parsed)


def parsed_in(files: Mapping[str, bytes], entry: Mapping[str, Any], load: Callable[[bytes], P]) -> P | None:
    """What was read from the file that an entry of a case names, as the entry says. None if these files lack it."""
    try:
        found = load(files[entry["parsed"]])
    except (KeyError, ValueError):
        return None
    return found if (found.source, found.options) == (entry.get("sha256"), options_of(entry)) else None


def missing(entry: Mapping[str, Any]) -> Text:
    return _("The file “{name}” is missing. Upload it, or keep it beside the case file.", name=entry["name"])


def named_files(case: Case) -> Iterator[dict[str, Any]]:
    """Every file that a case names."""
    for declared in case.schema.of_type(FilesInput):
        yield from case.values.get(declared.key, ())


def parsed_files(case: Case) -> dict[str, bytes]:
    """What a recalculation needs besides the case and its curves, under names for a PDF's attachments."""
    digests = (file.get("parsed", "") for file in named_files(case))
    return {f"readings-{digest[:12]}.bin": content for digest in digests if (content := case.files.get(digest))}


def kept_name(digest: str, name: str) -> str:
    """What an export calls a file, since the files of two revisions may have one name. `name` must be safe."""
    return f"{digest[:12]}_{name}"
