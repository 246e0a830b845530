"""Case files: one case as JSON."""

from pathlib import Path

from calcs.exchange.life.attachments import attach_files
from calcs.framework.json_objects import LARGEST, read_json_object
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import _
from calcs.sheets import Case, read_case


def load_case(path: Path) -> Case:
    """With the files that it names. Raises `UnreadableError` unless it is one JSON object, whatever its values."""
    try:
        with path.open("rb") as file:
            return attach_files(read_case(read_json_object(file.read(LARGEST + 1)), name=path.stem), path.parent)
    except OSError as error:
        raise UnreadableError(_("The file cannot be read: {why}.", why=error.strerror or "")) from error
