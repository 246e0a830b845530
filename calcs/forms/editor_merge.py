"""Two people edited one draft: bring their changes and mine together, for me to look over before I save."""

from dataclasses import dataclass

from calcs.forms.editor_state import State, written
from calcs.sheets.case import Schema
from calcs.sheets.inputs import RecordInput
from calcs.sheets.text import Text, _, verbatim

_PARTS = {"source": _("source"), "hold": _("hold"), "justification": _("justification")}


@dataclass(frozen=True)
class Change:
    """A field that the other person changed."""

    label: Text
    theirs: str
    mine: str | None
    """What I typed there, if I changed it too, to something else. It stays in the field."""


def _label(schema: Schema, name: str) -> Text | None:
    key, _colon, part = name.partition(":")
    if key == "either":
        return next(either.label for either in schema.eithers if either.id == part)
    declared = schema.inputs.get(key)
    label = schema.deviations.get(key) or (
        declared.label if declared and not isinstance(declared, RecordInput) else None
    )
    return _("{label} ({column})", label=label, column=_PARTS.get(part, verbatim(part))) if label and part else label


def merge(schema: Schema, base: State, theirs: State, mine: State) -> tuple[State, list[Change]]:
    """A number and its unit are one field. What only the program keeps follows whoever changed it, mine first."""
    merged, changes = dict(mine), []
    for name in (name for name in mine if not name.endswith(":unit")):
        was, now, own = (written(state, name) for state in (base, theirs, mine))
        if now in (was, own):
            continue
        if own == was:
            merged |= {part: theirs[part] for part in (name, f"{name}:unit") if part in theirs}
        if label := _label(schema, name):
            changes.append(Change(label, now, None if own == was else own))
    return merged, changes
