"""The editor's widgets, built from a kind's input declaration. Reading what they hold is `editor_state`'s job."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calcs.documents.markup import anchor
from calcs.forms.editor_state import State, field_names, is_bare_number, typed_inputs
from calcs.models import Units
from calcs.sheets.case import ANNOTATION_FIELDS, Schema
from calcs.sheets.display import Style
from calcs.sheets.inputs import ChoiceInput, FlagInput, Input, NumberInput, TextInput
from materials.datasets import DataSet

Choices = list[tuple[str, str]]


class SheetForm(forms.Form):
    """It refuses nothing: a draft keeps a bad value, and the calculation says what is wrong with it."""

    use_required_attribute = False

    def __init__(self, schema: Schema, state: State, style: Style, datasets: Sequence[DataSet]) -> None:
        super().__init__(initial=dict(state))
        self.style = style
        for name in field_names(schema):
            self._add(name, forms.HiddenInput())
        for either in schema.eithers:
            options = [(option, style.text(label)) for option, label in either.options.items()]
            self._add(f"either:{either.id}", forms.RadioSelect(choices=options))
        for declared in typed_inputs(schema):
            self._add_input(declared, datasets)
        for code, label in schema.deviations.items():
            self._add(f"{code}:justification", _text_widget(ANNOTATION_FIELDS["justification"]), style.text(label))

    def _add(self, name: str, widget: forms.Widget, label: str = "", **attrs: str) -> None:
        widget.attrs |= {"id": f"id_{anchor(name)}", **attrs} | ({"aria-label": label} if label else {})
        self.fields[name] = forms.CharField(required=False, widget=widget, label=label)

    def _select(self, name: str, choices: Choices, default: str) -> forms.Select:
        """A list that also holds whatever the draft has, so that opening a draft never changes it."""
        chosen = self.initial[name] = self.initial[name] or default
        return forms.Select(choices=choices if chosen in dict(choices) else [*choices, (chosen, chosen)])

    def _add_input(self, declared: Input, datasets: Sequence[DataSet]) -> None:
        key, label = declared.key, self.style.text(declared.label)
        widget: forms.Widget
        if key == "dataset":
            names = [(dataset.id, dataset.id) for dataset in datasets]
            widget = self._select(key, names, declared.default)
        elif isinstance(declared, ChoiceInput):
            choices = [(choice, self.style.text(said)) for choice, said in declared.choices.items()]
            widget = self._select(key, choices if declared.default else [("", "—"), *choices], declared.default or "")
        elif isinstance(declared, FlagInput):
            widget = forms.CheckboxInput(check_test=bool, attrs={"value": "on"})
        else:
            widget = _text_widget(declared)
        attrs = {"aria-describedby": f"note-{anchor(key)}"}
        if declared.suggest or key == "material":
            attrs["list"] = f"offers-{anchor(key)}"
        if declared.help:
            attrs["title"] = self.style.text(declared.help)
        self._add(key, widget, label, **attrs)
        if isinstance(declared, NumberInput) and declared.quantity.si:
            self._add_unit(declared, label)
        source = _text_widget(ANNOTATION_FIELDS["source"])
        self._add(
            f"{key}:source",
            source,
            _("Source of: %(input)s") % {"input": label},
            placeholder=str(_("Source document and revision")),
        )
        self._add(f"{key}:hold", forms.CheckboxInput(check_test=bool), _("Hold on: %(input)s") % {"input": label})

    def _add_unit(self, declared: NumberInput, label: str) -> None:
        quantity, name = declared.quantity, f"{declared.key}:unit"
        units = [
            (unit.name or "-", unit.symbol or "—")
            for unit in quantity.units
            if unit.offered or (unit.name or "-") == self.initial[name]
        ]
        if not self.initial[name] and is_bare_number(self.initial[declared.key]):
            self.initial[name] = "-"  # A stored number without a unit must not be given one unasked.
        widget = self._select(name, units, self.style.unit(quantity.id).name)
        shown = {"data-si": quantity.si, "data-usc": quantity.usc}
        self._add(name, widget, _("Unit of: %(input)s") % {"input": label}, **shown)


def _text_widget(declared: Input) -> forms.Widget:
    if not isinstance(declared, TextInput):
        return forms.TextInput(attrs={"class": "number", "spellcheck": "false"})
    limit: dict[str, Any] = {"maxlength": declared.longest}
    return forms.Textarea(attrs={"rows": 2, **limit}) if declared.multiline else forms.TextInput(attrs=limit)


class PlaceForm(forms.Form):
    """Where a new calculation is saved. Whatever does not exist yet is created."""

    use_required_attribute = False

    project = forms.CharField(label=_("Project"), max_length=150, widget=forms.TextInput({"list": "projects"}))
    heater = forms.CharField(label=_("Heater"), max_length=100)
    coil = forms.CharField(label=_("Coil"), max_length=100)


class DisplayForm(forms.Form):
    display = forms.ChoiceField(label=_("Show in"), choices=Units.choices, widget=forms.RadioSelect)
