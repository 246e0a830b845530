"""The editor's page: a kind's layout, with fields where it has inputs and slots where it has results."""

from dataclasses import dataclass, field
from typing import Any

from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString

from calcs.documents.markup import anchor, symbol_html
from calcs.forms.editor import SheetForm
from calcs.forms.editor_state import is_active, option_of, record_text
from calcs.sheets.inputs import Either, Input, RecordInput
from calcs.sheets.kinds import KINDS
from calcs.sheets.layout import Cell, Part, Place
from calcs.sheets.metal import HEADING_INPUTS
from calcs.views.editor_slots import Slots

View = dict[str, Any]


@dataclass
class Page:
    """Without a form it lays out the slots alone, which is all that a live recalculation sends."""

    slots: Slots
    form: SheetForm | None = None
    filled: list[SafeString] = field(default_factory=list)
    """Every slot, marked for htmx to swap in."""
    placed: set[str] = field(default_factory=set)

    def slot(self, tag: str, name: str, html: SafeString, classes: str = "") -> SafeString:
        if self.form is None:
            swap = format_html('<{0} id="{1}" hx-swap-oob="innerHTML">{2}</{0}>', tag, name, html)
            self.filled.append(format_html("<template>{}</template>", swap) if tag == "tbody" else swap)
        return format_html('<{0} id="{1}" class="{2}">{3}</{0}>', tag, name, classes, html)

    def _bound(self, name: str) -> Any:
        self.placed.add(name)
        return self.form[name] if self.form and name in self.form.fields else None

    def _option(self, key: str) -> View:
        schema, state = self.slots.sheet.case.schema, self.slots.state
        option = option_of(schema, key)
        return {"option": "=".join(option), "hidden": not is_active(schema, state, key)} if option else {}

    def input(self, declared: Input, symbol: str = "") -> View:
        key, name, slots = declared.key, anchor(declared.key), self.slots
        control, unit = self._bound(key), self._bound(f"{key}:unit")
        if control and slots.errors(key):
            control.field.widget.attrs["aria-invalid"] = "true"
        offers = declared.suggest or key == "material"
        return {
            "label": slots.presenter.html(declared.label),
            "symbol": symbol_html(symbol),
            "field": control,
            "unit": unit,
            "source": self._bound(f"{key}:source"),
            "hold": self._bound(f"{key}:hold"),
            "annotated": bool(slots.state[f"{key}:source"] or slots.state[f"{key}:hold"]),
            "note": self.slot("span", f"note-{name}", slots.note(declared), "note"),
            "offers": self.slot("datalist", f"offers-{name}", slots.offers(declared)) if offers else "",
        }

    def _cell(self, cell: Cell | None) -> View:
        inputs = self.slots.sheet.case.schema.inputs
        if cell is None:
            return {}
        if cell.id in inputs:
            return {"input": self.input(inputs[cell.id], cell.symbol)}
        return {"value": self.slot("span", f"value-{anchor(cell.id)}", self.slots.cell(cell.id))}

    def _keys(self, place: Place) -> list[str]:
        return [cell.id for cell in place.cells if cell and cell.id in self.slots.sheet.case.schema.inputs]

    def _input_row(self, place: Place) -> View:
        keys, spans = self._keys(place), len(set(place.cells)) == 1
        helps = [self.slots.sheet.case.schema.inputs[key].help for key in dict.fromkeys(keys)]
        return {
            "label": self.slots.presenter.html(place.label),
            "for": f"id_{anchor(keys[0])}",
            "help": self.slots.presenter.html(helps[0]) if len(helps) == 1 else "",
            "cells": [self._cell(cell) for cell in place.cells[: 1 if spans else None]],
            "spans": spans,
            "folded": place.folded,
            **self._option(keys[0]),
        }

    def _blocks(self, part: Part) -> list[View]:
        """The part's rows in order: choices, rows of fields, and runs of calculated rows."""
        blocks: list[View] = []
        waiting: list[Place] = []

        def flush() -> None:
            if waiting:
                blocks.append(
                    {"results": self.slot("tbody", f"rows-{anchor(part.id)}-{len(blocks)}", self.slots.rows(waiting))}
                )
                waiting.clear()

        for place in part.rows:
            if isinstance(place, Either):
                flush()
                blocks.append(
                    {"label": self.slots.presenter.html(place.label), "choice": self._bound(f"either:{place.id}")}
                )
                continue
            keys = self._keys(place)
            if keys:
                flush()
                blocks.append(self._input_row(place))
            if not keys or option_of(self.slots.sheet.case.schema, keys[0]):
                waiting.append(place)
        flush()
        return blocks

    def _part(self, part: Part) -> View:
        slots, name = self.slots, anchor(part.id)
        keys = [key for place in part.places for key in self._keys(place)]
        if not keys:
            return {"whole": self.slot("div", f"part-{name}", slots.whole(part))}
        return {
            "title": slots.presenter.html(part.title),
            "help": slots.presenter.html(part.help),
            "columns": list(map(slots.presenter.html, part.columns)),
            "optional": part.optional,
            "open": any(slots.state[key].strip() for key in keys) or slots.section(part) is not None,
            "has_folded": any(place.folded for place in part.places),
            "blocks": self._blocks(part),
            "exhibits": self.slot("div", f"exhibits-{name}", slots.exhibits(part)),
            **self._option(part.option),
        }

    def _records(self) -> SafeString:
        """What the program keeps in the case travels with the form, as the last calculation left it."""
        case = self.slots.sheet.case
        keys = [key for key, declared in case.schema.inputs.items() if isinstance(declared, RecordInput)]
        self.placed.update(keys)
        fields = (
            format_html('<input type="hidden" name="{}" value="{}">', key, record_text(case.stored.get(key)))
            for key in keys
        )
        return self.slot("div", "records", SafeString("".join(fields)))

    def context(self) -> View:
        slots, schema = self.slots, self.slots.sheet.case.schema
        outcome = slots.outcome()
        context = {
            "heading": {declared.key: self.input(declared) for declared in HEADING_INPUTS},
            "title": slots.presenter.html(slots.sheet.basis.title),
            "edition": self.slot("span", "edition", format_html("{}", slots.sheet.basis.edition), "edition"),
            "parts": [self._part(part) for part in KINDS[schema.kind].layout.parts],
            "deviations": [
                {
                    "field": self._bound(f"{code}:justification"),
                    "said": self.slot("span", f"deviation-{code}", slots.deviation(code)),
                }
                for code in schema.deviations
            ],
            "records": self._records(),
            "outcome": self.slot("div", "outcome", render_to_string("calcs/editor/outcome.html", outcome)),
            "findings": self.slot("div", "findings", render_to_string("calcs/editor/findings.html", outcome)),
            "words": slots.words,
        }
        unplaced = (
            [self.form[name].as_hidden() for name in self.form.fields if name not in self.placed] if self.form else []
        )
        return context | {"unplaced": unplaced}
