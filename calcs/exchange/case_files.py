"""Case files: one case as JSON."""

import json
from pathlib import Path
from typing import Any

from calcs.exchange.histories.beside import attach_files
from calcs.sheets import Case, read_case
from calcs.sheets.numbers import UnreadableError
from calcs.sheets.text import _

LARGEST = 5_000_000
"""In bytes."""


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise UnreadableError(_("The key “{key}” is given twice.", key=ascii(key[:80])[1:-1]))
        data[key] = value
    return data


def _decoded(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def read_json_object(content: bytes) -> dict[str, Any]:
    if len(content) > LARGEST:
        raise UnreadableError(_("The file is larger than {limit} MB.", limit=LARGEST // 1_000_000))
    try:
        data = json.loads(_decoded(content), object_pairs_hook=_without_repeats)
    except UnreadableError:
        raise
    except json.JSONDecodeError as error:
        problem = _(
            "The file is not JSON: see line {line}, column {column} ({why}).",
            line=error.lineno,
            column=error.colno,
            why=error.msg,
        )
        raise UnreadableError(problem) from error
    except (RecursionError, ValueError) as error:
        raise UnreadableError(_("The file is not a case file.")) from error
    if not isinstance(data, dict):
        raise UnreadableError(_("A case file holds one JSON object."))
    return data


def read_case_file(content: bytes, name: str) -> Case:
    """Raises `UnreadableError` for a file that is not one JSON object. Bad values are the calculation's to report."""
    return read_case(read_json_object(content), name=name)


def load_case(path: Path) -> Case:
    """Read a case file from disk, with the files that it names."""
    try:
        with path.open("rb") as file:
            return attach_files(read_case_file(file.read(LARGEST + 1), path.stem), path.parent)
    except OSError as error:
        raise UnreadableError(_("The file cannot be read: {why}.", why=error.strerror or "")) from error


def case_file_text(case: Case) -> str:
    return json.dumps(case.to_data(), indent=2, ensure_ascii=False) + "\n"
