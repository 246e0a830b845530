"""Sheets of one kind as a grid: a row for each quantity, and a column for each case."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from calcs.documents.markup import symbol_html
from calcs.documents.presenter import GIVEN, Presenter
from calcs.framework.changes import Said, changed_lines, input_changes, input_value
from calcs.framework.display import Style
from calcs.framework.files import FilesInput
from calcs.framework.inputs import RecordInput
from calcs.framework.rows import RowsInput
from calcs.framework.text import Text, _
from calcs.sheets import Line, Sheet

T = TypeVar("T")
View = dict[str, Any]


@dataclass(frozen=True)
class GridColumn:
    sheet: Sheet
    earlier: Mapping[str, Sheet] = field(default_factory=dict)
    """The sheets that its changes are marked against, by what to call each."""
    comments: Mapping[str, Sequence[object]] = field(default_factory=dict)
    """By the id of their line."""


def interleaved(orders: Iterable[Iterable[T]]) -> list[T]:
    """All the items. One that only a later list has goes behind the item that it follows there."""
    merged: list[T] = []
    for order in orders:
        place = 0
        for item in order:
            if item not in merged:
                merged.insert(place, item)
            place = merged.index(item) + 1
    return merged


def _groups(sheet: Sheet) -> dict[str, tuple[Text, list[str]]]:
    """The main results, the inputs that have no line, and then the sections. No input is left out."""
    results = [name for name in sheet.summary if name in sheet.lines]
    sections: dict[str, tuple[Text, list[str]]] = {}
    for section in sheet.sections:
        cells = ((row, cell) for row in section.rows for cell in row.cells if cell and cell in sheet.lines)
        names = (cell for row, cell in cells if row.printed or sheet.lines[cell].origin in GIVEN)
        sections[section.id] = section.title, list(dict.fromkeys(names))
    placed = {"name", *(name for _title, names in sections.values() for name in names)}
    inputs = (key for key, declared in sheet.case.schema.inputs.items() if not isinstance(declared, RecordInput))
    others = [key for key in inputs if key in sheet.case.stored and key not in placed]
    return {"-results": (_("Main results"), results), "-inputs": (_("Material and choices"), others), **sections}


def grid_rows(sheets: Sequence[Sheet]) -> list[tuple[Text, list[str]]]:
    """Each group's title, and the ids of its lines and inputs. An id comes once."""
    groups, placed = [_groups(sheet) for sheet in sheets], set[str]()
    rows = []
    for key in interleaved(groups):
        having = [group[key] for group in groups if key in group]
        if names := [name for name in interleaved(names for _title, names in having) if name not in placed]:
            placed.update(names)
            rows.append((having[0][0], names))
    return rows


def _value(sheet: Sheet, name: str) -> Said:
    return sheet.lines.get(name) or input_value(sheet.case, name)


class _Cells:
    """The cells of one column."""

    def __init__(self, column: GridColumn, style: Style) -> None:
        self.column, self.sheet, self.presenter = column, column.sheet, Presenter(column.sheet, style)
        self.changed = {
            label: changed_lines(self.sheet, old) | {change.id for change in input_changes(old.case, self.sheet.case)}
            for label, old in column.earlier.items()
        }

    def _earlier(self, name: str) -> Iterator[tuple[str, str]]:
        for label, old in self.column.earlier.items():
            said = _value(old, name)
            if name in self.changed[label] or (said and not _value(self.sheet, name)):
                yield label, self.presenter.said(said) or "–"

    def cell(self, name: str) -> View:
        sheet, said = self.sheet, _value(self.sheet, name)
        note, typed = sheet.case.annotations.get(name), "default" if name in sheet.case.defaults else "entered"
        findings = (each for each in sheet.findings if each.key == name and each.severity != "note")
        return {
            "value": self.presenter.said(said),
            "origin": said.origin if isinstance(said, Line) else typed if said else "",
            "hold": bool(note and note.hold),
            "source": note.source if note else "",
            "earlier": list(self._earlier(name)),
            "findings": list(map(self.presenter.finding, findings)),
            "comments": self.column.comments.get(name, ()),
        }


def grid_view(columns: Sequence[GridColumn], style: Style) -> list[View]:
    """For `calcs/grid/rows.html`. A row is `working` if it holds only calculated steps, with nothing to remark."""
    cells = [_Cells(column, style) for column in columns]
    main = {name for column in columns for name in column.sheet.summary}

    def row(name: str) -> View:
        first = next(each for each in cells if _value(each.sheet, name))
        line, shown = first.sheet.lines.get(name), [each.cell(name) for each in cells]
        remarkable = any(cell["origin"] in GIVEN or cell["findings"] or cell["comments"] for cell in shown)
        return {
            "id": name,
            "label": first.presenter.html(first.sheet.label(name)),
            "symbol": symbol_html(line.symbol) if line else "",
            "main": line is not None and line is first.sheet.headline,
            "working": not (remarkable or name in main),
            "cells": shown,
        }

    groups = [(title, list(map(row, names))) for title, names in grid_rows([column.sheet for column in columns])]
    return [
        {"title": cells[0].presenter.html(title), "rows": rows, "working": all(each["working"] for each in rows)}
        for title, rows in groups
    ]


def has_tables_of_inputs(sheet: Sheet) -> bool:
    """Whether a cell of the grid can only count some of its inputs, such as periods or files."""
    declared = (sheet.case.schema.inputs.get(key) for key in sheet.case.stored)
    return any(isinstance(each, RowsInput | FilesInput) for each in declared)
