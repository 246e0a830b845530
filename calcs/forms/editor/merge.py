"""Two people edited one draft: bring their changes and mine together, for me to look over before I save."""

from dataclasses import dataclass, field

from calcs.documents.grid import interleaved
from calcs.forms.editor.fields import OTHER_ANNOTATIONS, Fields, State
from calcs.forms.editor.rows import Rows, filled, rows_in, rows_text
from calcs.forms.editor.state import has_text, record_in, record_text, written
from calcs.framework.conditions import STALE
from calcs.framework.files import FilesInput
from calcs.framework.inputs import ChoiceInput, FlagInput
from calcs.framework.rows import RowsInput
from calcs.framework.text import Text, _, verbatim
from calcs.sheets import Sheet
from heaterweb.forms.merging import by_key

_PARTS = {"source": _("source"), "hold": _("hold"), "justification": _("justification"), "none": _("none")}


@dataclass(frozen=True)
class Change:
    """A field that the other person changed."""

    name: str
    label: Text
    theirs: Text
    mine: Text | None
    """What I typed there, if I changed it too, to something else. It stays in the field."""


@dataclass(frozen=True)
class Version:
    """The fields as one person has them, or as merged, with the sheet that they give."""

    state: State
    sheet: Sheet


@dataclass(frozen=True)
class IdleValue:
    """A value that counted on one person's sheet, and does not on the merged one."""

    key: str
    label: Text
    value: Text
    why: Text


def _said(text: str) -> Text:
    return verbatim(text or "—")


def file_names(text: str) -> list[str]:
    files = record_in(text)
    listed = files if isinstance(files, list) else [files] if files else []
    return [str(file.get("name", "") if isinstance(file, dict) else file) for file in listed]


def _words(fields: Fields, name: str, text: str) -> Text:
    key, _colon, part = name.partition(":")
    declared = fields.schema.inputs.get(name)
    if key == "either":
        return next(either.options[text] for either in fields.schema.eithers if either.id == part)
    if isinstance(declared, ChoiceInput) and text in declared.choices:
        return declared.choices[text]
    if isinstance(declared, FlagInput) or part in {"hold", "none"}:
        return _("Yes") if text in {"on", "true"} else _("No")
    return _said(", ".join(file_names(text)) if isinstance(declared, FilesInput) else text)


@dataclass
class _Merge:
    fields: Fields
    base: State
    theirs: State
    merged: State
    """Starts as mine."""
    changes: list[Change] = field(default_factory=list)

    def _label(self, name: str) -> Text:
        schema, (key, _colon, part) = self.fields.schema, name.partition(":")
        if key == "either":
            return next(either.label for either in schema.eithers if either.id == part)
        label = schema.deviations.get(key) or schema.inputs[key].label
        return _("{label} ({column})", label=label, column=_PARTS[part]) if part else label

    def text(self, name: str) -> None:
        """A number and its unit are one field."""
        was, now, own = (written(state, name) for state in (self.base, self.theirs, self.merged))
        if now in (was, own):
            return
        if own == was:
            self.merged |= {part: self.theirs[part] for part in (name, f"{name}:unit") if part in self.theirs}
        self.changes.append(
            Change(
                name,
                self._label(name),
                _words(self.fields, name, now),
                None if own == was else _words(self.fields, name, own),
            )
        )

    def record(self, name: str) -> None:
        """Entry by entry, so that each entered value keeps the conditions that its author entered it for."""
        states = self.base, self.theirs, self.merged
        was, now, own = (record_in(state[name] or "{}") for state in states)
        if all(isinstance(record, dict) for record in (was, now, own)):
            self.merged[name] = record_text(by_key(was, now, own) or None)
        elif own == was:
            self.merged[name] = self.theirs[name]

    def _row(self, table: RowsInput, was: dict[str, str], now: dict[str, str], own: dict[str, str]) -> dict[str, str]:
        """A row that one of us removed stays if the other changed it."""
        if now in (was, own):
            return own

        def whole(row: dict[str, str]) -> Text:
            return _said("; ".join(row.get(column.key, "—") for column in table.columns) if row else "")

        row = by_key(was, now, own) if now and own else now if own == was else own or now
        self.changes.append(Change(table.key, table.label, whole(now), None if row == now else whole(row)))
        return row

    def table(self, table: RowsInput) -> None:
        states = self.base, self.theirs, self.merged
        was, now, own = ({row["id"]: row for row in filled(rows_in(state, table.key))} for state in states)
        order = interleaved([own, now])  # A row of theirs goes after the one that it follows on their sheet.
        rows: Rows = [self._row(table, was.get(name, {}), now.get(name, {}), own.get(name, {})) for name in order]
        self.merged[table.key] = rows_text(filled(rows))
        for name in (f"{table.key}:unit:{column.key}" for column in table.columns):
            self.merged[name] = "-" if self.theirs[name] == "-" else self.merged[name]


def merge(fields: Fields, base: State, theirs: State, mine: State) -> tuple[State, list[Change]]:
    """Each field follows whoever changed it. Where we both did, mine stays, and the change says so."""
    merging = _Merge(fields, base, theirs, dict(mine))
    for name in (name for name in mine if ":unit" not in name):
        declared = fields.schema.inputs.get(name)
        if isinstance(declared, RowsInput):
            merging.table(declared)
        elif name == OTHER_ANNOTATIONS or name in fields.records:
            merging.record(name)
        else:
            merging.text(name)
    return merging.merged, merging.changes


def _why_idle(fields: Fields, key: str, before: Version, merged: Version) -> Text | None:
    if not fields.is_active(merged.state, key):
        name = fields.options[key][0]
        either = next(either for either in fields.schema.eithers if name == f"either:{either.id}")
        return _("“{choice}” is now “{option}”.", choice=either.label, option=either.options[merged.state[name]])
    if key not in before.sheet.lines or key in merged.sheet.lines or merged.sheet.verdict == "error":
        stale = [any(f.code == STALE and f.key == key for f in one.sheet.findings) for one in (before, merged)]
        return _("It was entered for other conditions.") if stale == [False, True] else None
    return _("Another input now takes its place.")


def no_longer_counted(fields: Fields, base: State, theirs: Version, mine: Version, merged: Version) -> list[IdleValue]:
    """The values that counted on my sheet, or that they entered, and that the merged sheet leaves aside."""
    idle = []
    for declared in (declared for declared in fields.typed if has_text(fields, merged.state, declared.key)):
        key = declared.key
        sources = [mine, *([theirs] if written(theirs.state, key) != written(base, key) else [])]
        counted = (one for one in sources if fields.is_active(one.state, key) and has_text(fields, one.state, key))
        if why := next(filter(None, (_why_idle(fields, key, one, merged) for one in counted)), None):
            if isinstance(declared, RowsInput):
                value = _("Rows: {count}", count=len(filled(rows_in(merged.state, key))))
            else:
                value = _words(fields, key, written(merged.state, key))
            idle.append(IdleValue(key, declared.label, value, why))
    return idle
