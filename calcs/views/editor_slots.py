"""The parts of the editor that follow the calculation. Each is replaced on its own, and holds nothing to type in."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calcs.documents.html import words
from calcs.documents.markup import anchor, render, symbol_html
from calcs.documents.presenter import Presenter
from calcs.forms.editor_state import State, is_active, option_of, typed_inputs, written
from calcs.sheets import Finding, Line, Sheet
from calcs.sheets.display import Style
from calcs.sheets.inputs import Input, NumberInput
from calcs.sheets.layout import Part, Place
from calcs.sheets.sheet import Row, Section
from calcs.sheets.text import Text
from materials.datasets import DataSet

_GIVEN = frozenset({"entered", "default"})
EMPTY = SafeString("")


@dataclass(frozen=True)
class Slots:
    sheet: Sheet
    state: State
    style: Style
    datasets: list[DataSet]

    @cached_property
    def presenter(self) -> Presenter:
        return Presenter(self.sheet, self.style)

    @cached_property
    def words(self) -> Any:
        return words(self.style)

    @cached_property
    def _rows(self) -> dict[tuple[str | None, ...], Row]:
        return {row.cells: row for section in self.sheet.sections for row in section.rows}

    def _is_blank(self, finding: Finding) -> bool:
        """Whether a finding only says that nothing has been typed yet."""
        schema, key = self.sheet.case.schema, finding.key
        if finding.code != "invalid-input" or key not in self.sheet.case.problems:
            return False
        return key in schema.inputs and key not in self.sheet.case.stored

    @cached_property
    def needed(self) -> list[Input]:
        """The empty fields that the calculation waits for."""
        schema, blank = self.sheet.case.schema, {f.key for f in self.sheet.findings if self._is_blank(f)}

        def waits(declared: Input) -> bool:
            option = option_of(schema, declared.key)
            chosen = option is not None and option[1] in (declared.key, declared.group if declared.required else None)
            return is_active(schema, self.state, declared.key) and (chosen or declared.key in blank)

        return [
            declared
            for declared in typed_inputs(schema)
            if not self.state[declared.key].strip() and waits(declared) and declared.key not in self.sheet.case.defaults
        ]

    @cached_property
    def findings(self) -> list[Finding]:
        return [finding for finding in self.sheet.findings if not (self.needed and self._is_blank(finding))]

    def errors(self, key: str) -> list[Text]:
        found = [finding for finding in self.findings if finding.key == key and finding.severity == "error"]
        briefs = (
            finding.message.parameters.get("problem") if finding.code == "invalid-input" else None for finding in found
        )
        return [
            brief if isinstance(brief, Text) else finding.message for brief, finding in zip(briefs, found, strict=True)
        ]

    def _echo(self, declared: Input, line: Line) -> str:
        style = self.style
        if line.origin == "default":
            return _("%(value)s, by default") % {"value": style.quantity(line)}
        if line.origin != "entered":
            return "; ".join([style.quantity(line), *([style.text(line.source)] if line.source else [])])
        if not isinstance(declared, NumberInput):
            return ""
        systems = [
            system for system in style.systems if style.typed_otherwise(line, system) or "," in self.state[declared.key]
        ]
        return " ".join(dict.fromkeys(f"= {Style(system).quantity(line)}" for system in systems))

    def note(self, declared: Input) -> SafeString:
        """What stands beside a field: its error, else its default or its value in the units shown."""
        key, line = declared.key, self.sheet.lines.get(declared.key)
        if errors := self.errors(key):
            said = ((self.presenter.html(error),) for error in errors)
            return format_html_join(" ", '<span class="problem in-use">{}</span>', said)
        if declared in self.needed:
            return format_html('<span class="needed in-use">{}</span>', _("required"))
        if key == "material":
            return format_html("{}", self.sheet.basis.material)
        if key == "specification" and key in self.sheet.case.defaults:
            return format_html("{}", _("%(value)s, from the material") % {"value": self.sheet.basis.specification})
        stored = self.sheet.case.values.get(key) is not None and str(self.sheet.case.stored[key])
        if (
            isinstance(declared, NumberInput)
            and stored
            and " " in stored
            and self.state[key].strip() == written(self.state, key) != ""
        ):
            # The text holds its own unit: the page moves it into the list beside the field.
            number, _space, unit = stored.partition(" ")
            echo = self._echo(declared, line) if line else ""
            return format_html(
                '<span class="in-use" data-typed="{}" data-number="{}" data-unit="{}">{}</span>',
                self.state[key],
                number,
                unit,
                echo or f"= {stored}",
            )
        if line or self.state[key].strip():
            return format_html('<span class="in-use">{}</span>', self._echo(declared, line) if line else "")
        return EMPTY

    def offers(self, declared: Input) -> SafeString:
        if declared.key == "material":
            chosen = [dataset for dataset in self.datasets if dataset.id == self.state["dataset"]] or self.datasets[:1]
            offers = [
                (name, material.alloy.title) for dataset in chosen for name, material in dataset.materials.items()
            ]
        else:
            values = {**self.sheet.case.values, **{name: line.value for name, line in self.sheet.lines.items()}}
            offers = [
                (text, self.style.text(meaning))
                for text, meaning in (declared.suggest(values) if declared.suggest else ())
            ]
        return format_html_join("", '<option value="{}">{}</option>', offers)

    def _row(self, place: Place) -> dict[str, Any] | None:
        row = self._rows.get(tuple(cell.id if cell else None for cell in place.cells))
        lines = [self.sheet.lines[cell.id] for cell in place.cells if cell and cell.id in self.sheet.lines]
        if row and place.printed and (place.standing or any(line.origin not in _GIVEN for line in lines)):
            return self.presenter.row(row)
        if not place.standing or self.sheet.headline:
            return None
        cells = [
            cell and {"symbol": symbol_html(cell.symbol), "unit": self.style.unit(cell.quantity.id).symbol}
            for cell in place.cells
        ]
        return {"label": self.presenter.html(place.label), "cells": cells, "spans": len(cells) == 1}

    def rows(self, places: list[Place]) -> SafeString:
        """A run of calculated rows. One that has a field too is shown only while another option is chosen."""
        schema = self.sheet.case.schema
        hidden = (
            place
            for place in places
            if not any(
                cell and cell.id in schema.inputs and is_active(schema, self.state, cell.id) for cell in place.cells
            )
        )
        views = filter(None, map(self._row, hidden))
        context = {"words": self.words, "screen": True, "editing": True}
        return SafeString("".join(render("row.html", context | {"row": view}) for view in views))

    def cell(self, line_id: str) -> SafeString:
        line = self.sheet.lines.get(line_id)
        return render("value.html", {"cell": self.presenter.value(line) if line else None})

    def section(self, part: Part) -> Section | None:
        return next((section for section in self.sheet.sections if section.id == part.id), None)

    def exhibits(self, part: Part) -> SafeString:
        section = self.section(part)
        return render("exhibits.html", {"section": self.presenter.exhibits(section)}) if section else EMPTY

    def whole(self, part: Part) -> SafeString:
        """A part that has no field."""
        section = self.section(part)
        context = {"words": self.words, "screen": True, "editing": True}
        return render("section.html", context | {"section": self.presenter.section(section)}) if section else EMPTY

    def deviation(self, code: str) -> SafeString:
        messages = (
            (self.presenter.html(f.message),) for f in self.findings if f.code == code and f.severity == "deviation"
        )
        return format_html_join("", '<span class="deviates">{}</span> ', messages)

    def outcome(self) -> dict[str, Any]:
        """What `calcs/editor/outcome.html` needs."""
        findings = [self.presenter.finding(f) | {"field": anchor(f.key)} for f in self.findings]
        return {
            "words": self.words,
            "summary": self.presenter.summary(),
            "findings": findings,
            "needed": [
                {"label": self.style.text(declared.label), "field": anchor(declared.key)} for declared in self.needed
            ],
            "incomplete": bool(self.needed) and all(finding.severity != "error" for finding in self.findings),
            "stale": any(finding.code == "stale-override" for finding in self.findings),
        }
