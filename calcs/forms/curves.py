"""Entering a company's curves: as a table, point by point, or as coefficients; and describing an alloy."""

import base64
import zlib
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calcs.datasets import building
from calcs.datasets.definition import (
    ALLOY_INPUT,
    AVERAGE_CONSTANT_INPUT,
    COEFFICIENTS,
    CONSTANT_A_INPUT,
    CONSTANT_INPUT,
    FACTOR_INPUT,
    LIFE_INPUT,
    PHYSICAL,
    PROPERTIES,
    ROOM,
    RUPTURE,
    SOURCE_INPUT,
    STRENGTHS,
    STRESS_INPUT,
    STRUCTURES,
    TEMPERATURE_INPUT,
    Curve,
    Definition,
    Particulars,
    Point,
    value_of,
)
from calcs.datasets.readings import FORMULAS
from calcs.exchange.datasets.columns import GIVEN
from calcs.exchange.datasets.points import LIMITS, MOST_ALLOYS, MOST_POINTS, read_points
from calcs.exchange.tables import Account
from calcs.forms.editor.numbers import readers_mark
from calcs.framework import text
from calcs.framework.inputs import Input, NumberInput
from calcs.framework.numbers import UnreadableError, split_number
from calcs.framework.units import RATIO
from heaterweb.forms.merging import Merging, shown_in
from materials.alloys import standard_alloys
from materials.curves import KSI

_BLANK_ROWS = 8
_MOST_HELD = 4_000_000
"""In characters. A request can hold a little more besides its files."""
COEFFICIENT_INPUT = NumberInput(key="a", label=text._("Coefficient"), quantity=RATIO, at_least=-1e12, at_most=1e12)
SOURCE_HELP = _("The document and table that the values come from. Sheets print it.")
_CONSTANT_HELP = _(
    "The source's own. If left empty: 20 for a ferritic steel, 30 for 9Cr-1Mo-V, 15 for an austenitic one."
)


_AVERAGE_HELP = _("Only if the source has one curve with two constants. The minimum curve then gives both strengths.")


def typed_value(stored: object, unit: str = "") -> str:
    """A stored value as this user would type it, without the unit that goes without saying."""
    number, _space, own = str("" if stored is None else stored).partition(" ")
    return f"{number.removesuffix('.0').replace('.', readers_mark() or '.')} {'' if own == unit else own}".strip()


class DeclaredField(forms.CharField):
    """Text that an `Input` reads, and that is cleaned to its stored form. A bare number is in `unit`."""

    def __init__(self, declared: Input, *, unit: str = "", **options: Any) -> None:
        options.setdefault("label", str(declared.label))
        super().__init__(**options)
        self.declared, self.unit = declared, unit

    def clean(self, value: Any) -> Any:
        typed = super().clean(value)
        # A coefficient such as 1,250 is never written with a thousands separator, so it is not read as one.
        mark = None if self.declared is COEFFICIENT_INPUT and readers_mark() == "." else readers_mark()
        try:
            if typed and self.unit and not split_number(typed, mark)[1]:
                typed += f" {self.unit}"
            return self.declared.read(typed, mark).stored if typed else ""
        except UnreadableError as error:
            raise forms.ValidationError(str(error.problem)) from error


def _choices(labels: dict[str, text.Text], *, blank: bool = False) -> list[tuple[str, str]]:
    return [("", "—")] * blank + [(key, str(label)) for key, label in labels.items()]


class TableForm(forms.Form):
    """A file or pasted cells. The other fields stand in for the columns that the table lacks."""

    file = forms.FileField(
        label=_("File"), required=False, help_text=_("A workbook (xlsx, xls or ods) or CSV, up to 5 MB.")
    )
    pasted = forms.CharField(
        label=_("Pasted cells"),
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 10, "class": "mono", "spellcheck": "false"}),
        help_text=_("Copy them from a spreadsheet, with their row of headings."),
    )
    held = forms.CharField(required=False, widget=forms.HiddenInput)
    held_name = forms.CharField(required=False, max_length=150, widget=forms.HiddenInput)

    def __init__(self, definition: Definition, data: Any = None, files: Any = None) -> None:
        super().__init__(data, files)
        self.definition = definition
        self.fields |= {
            "source": DeclaredField(SOURCE_INPUT, required=False, help_text=SOURCE_HELP),
            "alloy": DeclaredField(ALLOY_INPUT, required=False),
            "structure": forms.ChoiceField(
                label=_("Structure"), required=False, choices=_choices(STRUCTURES, blank=True)
            ),
            "property": forms.ChoiceField(
                label=_("Property"), required=False, choices=_choices(PROPERTIES, blank=True)
            ),
            "life": DeclaredField(LIFE_INPUT, unit="h", required=False, help_text=_("Of rupture strengths, in h.")),
            "c_lm": DeclaredField(CONSTANT_INPUT, required=False, help_text=_CONSTANT_HELP),
            "c_lm_average": DeclaredField(AVERAGE_CONSTANT_INPUT, required=False, help_text=_AVERAGE_HELP),
        }

    def clean(self) -> None:
        if self.errors:
            return
        file: UploadedFile | None = self.cleaned_data["file"]
        pasted, held = self.cleaned_data["pasted"], self.cleaned_data["held"]
        if bool(file) + bool(pasted.strip()) != 1 and (file or not held):
            raise forms.ValidationError(_("Either choose a file or paste cells."))
        self.name = self.cleaned_data["held_name"]
        if file:
            self.content = file.read(LIMITS.size + 1)
            self.name = " ".join(filter(str.isprintable, str(file.name)[:150].split()))
        elif pasted.strip():
            self.content, self.name = pasted.encode("utf-8-sig", errors="replace"), ""
        else:
            try:
                self.content = zlib.decompressobj().decompress(base64.b64decode(held), LIMITS.size + 1)
            except (ValueError, zlib.error):
                raise forms.ValidationError(_("Either choose a file or paste cells.")) from None

    def packed(self) -> str:
        """The file, for the preview to send back. Empty if it is too large, and has to be chosen again."""
        packed = base64.b64encode(zlib.compress(self.content)).decode()
        return packed if len(packed) < _MOST_HELD else ""

    def entered(self, account: Account) -> Definition:
        """Raises `UnreadableError`."""
        given = {key: self.cleaned_data[key] for key in GIVEN}
        given["source"] = given["source"] or self.name
        return read_points(self.content, given, self.definition.alloys, account)


def alloy_field(definition: Definition) -> forms.ChoiceField:
    own = [(key, said.name or key) for key, said in definition.alloys.items() if key not in standard_alloys()]
    alloys = [*own, *((key, alloy.title) for key, alloy in standard_alloys().items())]
    return forms.ChoiceField(label=_("Alloy"), choices=[("", "—"), *alloys])


class _CurveForm(Merging):
    """One property of one alloy. `digest` is that of the data set that the page showed."""

    digest = forms.CharField(widget=forms.HiddenInput)
    reviews_all = True
    properties: tuple[str, ...] = tuple(STRENGTHS)

    def __init__(self, definition: Definition, data: Any, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.definition = definition
        self.curve = definition.curves.get((initial.get("alloy", ""), initial.get("property", "")), Curve(""))
        names = {name: PROPERTIES[name] for name in self.properties}
        self.fields |= {
            "alloy": alloy_field(definition),
            "property": forms.ChoiceField(label=_("Property"), choices=_choices(names, blank=True)),
            "source": DeclaredField(SOURCE_INPUT, help_text=SOURCE_HELP),
        }
        if "rupture_minimum" in names:
            self.fields["c_lm"] = DeclaredField(CONSTANT_INPUT, required=False, help_text=_CONSTANT_HELP)
            self.fields["c_lm_average"] = DeclaredField(AVERAGE_CONSTANT_INPUT, required=False, help_text=_AVERAGE_HELP)
        self.initial.update({"source": self.curve.source, "c_lm": typed_value(self.curve.constant)})
        self.initial["c_lm_average"] = typed_value(self.curve.average_constant)

    def clean_c_lm_average(self) -> object:
        if (constant := self.cleaned_data["c_lm_average"]) and self.cleaned_data.get("property") != "rupture_minimum":
            raise forms.ValidationError(_("Only the minimum rupture strength takes a second constant."))
        return constant

    def _entered(self, points: tuple[Point, ...] = (), **parts: Any) -> Definition:
        alloy, name, source = (self.cleaned_data[key] for key in ("alloy", "property", "source"))
        constant, second = (self.cleaned_data.get(key) or None for key in ("c_lm", "c_lm_average"))
        curve = Curve(source, points, constant if name in RUPTURE else None, average_constant=second, **parts)
        return Definition("", {alloy: Particulars()}, {(alloy, name): curve})


class PointsForm(_CurveForm):
    """Any strength; or the one physical property that the page was opened for, which has its own units."""

    def __init__(self, definition: Definition, data: Any, initial: dict[str, Any]) -> None:
        self._columns = {"temperature": TEMPERATURE_INPUT, "life": LIFE_INPUT, "stress": STRESS_INPUT}
        if physical := PHYSICAL.get(initial.get("property", "")):
            self.properties, self._columns = (physical.key,), {"temperature": TEMPERATURE_INPUT, "stress": physical}
        super().__init__(definition, data, initial)
        points, units = self.curve.points, {}
        for key, declared in self._columns.items():
            first = getattr(points[0], key).partition(" ")[2] if points else ""
            offered = [unit for unit in declared.quantity.units if unit.offered or unit.name == first]
            self.initial[f"{key}_unit"] = first or offered[0].name
            self.fields[f"{key}_unit"] = forms.ChoiceField(
                label=str(declared.label), choices=[(unit.name, unit.symbol) for unit in offered]
            )
            units[key] = str(data.get(f"{key}_unit", "")) if data else self.initial[f"{key}_unit"]
        sent = sum(f"stress-{row}" in data for row in range(1, MOST_POINTS + 1)) if data else len(points)
        if data and shown_in(data) is not None:  # A colleague may have added rows.
            sent = max(sent, len(points))
        self.count = min(sent + _BLANK_ROWS * (not data or "more" in data), MOST_POINTS)
        for row in range(1, self.count + 1):
            for key, declared in self._columns.items():
                label = gettext("%(label)s, row %(row)d") % {"label": str(declared.label), "row": row}
                widget = forms.TextInput(attrs={"aria-label": label, "autocomplete": "off"})
                self.fields[f"{key}-{row}"] = DeclaredField(declared, unit=units[key], required=False, widget=widget)
                if row <= len(points):
                    self.initial[f"{key}-{row}"] = typed_value(
                        getattr(points[row - 1], key), self.initial[f"{key}_unit"]
                    )

    def can_mix(self) -> bool:
        return all(self.data.get(f"{key}_unit") == self.initial[f"{key}_unit"] for key in self._columns)

    def others(self) -> list[tuple[str, text.Text]]:
        """The properties that have a page of their own. An empty name stands for the strengths."""
        pages = {"": text._("Strengths")} | {name: PROPERTIES[name] for name in PHYSICAL}
        own = self.properties[0] if self.properties[0] in PHYSICAL else ""
        return [(name, label) for name, label in pages.items() if name != own]

    def units(self) -> list[forms.BoundField]:
        return [self[f"{key}_unit"] for key in self._columns]

    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{key}-{row}"] for key in self._columns] for row in range(1, self.count + 1)]

    def clean(self) -> None:
        if self.errors:
            return
        rupture, life, self.points = self.cleaned_data["property"] in RUPTURE, "", []
        for row in range(1, self.count + 1):
            typed = {"life": ""} | {key: self.cleaned_data[f"{key}-{row}"] for key in self._columns}
            if typed["temperature"] or typed["stress"]:
                if self.cleaned_data["property"] == "density":
                    typed["temperature"] = typed["temperature"] or ROOM
                if typed["life"] and not rupture:
                    self.add_error(f"life-{row}", _("Only a rupture strength has a life."))
                life = typed["life"] = typed["life"] or life
                for key in (key for key in typed if not typed[key] and (rupture or key != "life")):
                    self.add_error(f"{key}-{row}", _("A value is required."))
                self.points.append(Point(**typed, row=str(row)))
        if not self.points:
            raise forms.ValidationError(_("Type two points or more."))

    def entered(self) -> Definition:
        return self._entered(tuple(self.points))


class CoefficientsForm(_CurveForm):
    properties = RUPTURE

    def __init__(self, definition: Definition, data: Any, initial: dict[str, Any]) -> None:
        super().__init__(definition, data, initial)
        self.fields["c_lm"] = DeclaredField(CONSTANT_INPUT, help_text=_("The one that the formula was fitted with."))
        self.fields["form"] = forms.ChoiceField(
            label=_("Formula"), choices=list(FORMULAS.items()), widget=forms.RadioSelect
        )
        for place in range(max(COEFFICIENTS.values())):
            self.fields[f"a{place}"] = DeclaredField(COEFFICIENT_INPUT, label=f"a{place}", required=False)
        for key, label in (("lowest", _("Lowest stress")), ("highest", _("Highest stress"))):
            self.fields[key] = DeclaredField(STRESS_INPUT, label=label, help_text=_("With its unit, such as 2 ksi."))
        self.initial.update({f"a{place}": typed_value(a) for place, a in enumerate(self.curve.coefficients)})
        for key, stress in zip(("lowest", "highest"), self.curve.range_ksi, strict=False):
            self.initial[key] = typed_value(f"{stress:.10g} ksi")
        self.initial["form"] = self.curve.form

    def coefficients(self) -> list[forms.BoundField]:
        return [self[f"a{place}"] for place in range(max(COEFFICIENTS.values()))]

    def clean(self) -> None:
        if self.errors:
            return
        for place, field in enumerate(self.coefficients()):
            given, used = self.cleaned_data[field.name], place < COEFFICIENTS[self.cleaned_data["form"]]
            if used and given == "":
                self.add_error(field.name, _("This formula needs it. Type 0 for a term that the source lacks."))
            elif given and not used:
                self.add_error(field.name, _("This formula has no such term."))

    def entered(self) -> Definition:
        given = self.cleaned_data
        return self._entered(
            form=given["form"],
            coefficients=tuple(float(given[f"a{place}"]) for place in range(COEFFICIENTS[given["form"]])),
            range_ksi=tuple(float(f"{value_of(STRESS_INPUT, given[key]) / KSI:.10g}") for key in ("lowest", "highest")),
        )


class AlloyForm(Merging):
    """A new alloy, or lower limits for one of the standard's."""

    digest = forms.CharField(widget=forms.HiddenInput)
    reviews_all = True

    def __init__(self, definition: Definition, data: Any, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        self.definition = definition
        self.key = initial.get("alloy", "") if initial.get("alloy") in definition.alloys else ""
        self.fields |= {
            "name": DeclaredField(
                ALLOY_INPUT,
                disabled=bool(self.key),
                help_text=_(
                    "What engineers will type as the material. A grade such as TP347H means the standard's alloy."
                ),
            ),
            "structure": forms.ChoiceField(
                label=_("Structure"),
                required=False,
                choices=_choices(STRUCTURES, blank=True),
                help_text=_("A new alloy needs it: it sets the elastic allowable (5.2) and the column of Table 1."),
            ),
            "limit": DeclaredField(
                TEMPERATURE_INPUT,
                label=_("Limiting design metal temperature"),
                required=False,
                help_text=_("With its unit, such as 1050 °C. For an alloy of Table 4 it can only be lowered."),
            ),
            "lower_critical": DeclaredField(
                TEMPERATURE_INPUT,
                label=_("Lower critical temperature"),
                required=False,
                help_text=_("With its unit, for a ferritic steel only (5.7)."),
            ),
            "elastic_factor": DeclaredField(
                FACTOR_INPUT,
                required=False,
                help_text=_(
                    "The elastic allowable stress over the yield strength, such as 2/3, if it is below that of 5.2."
                ),
            ),
            "constant_a": DeclaredField(
                CONSTANT_A_INPUT,
                required=False,
                help_text=_(
                    "With its unit, in place of Table 3. If left empty, a run takes it from the rupture curve."
                ),
            ),
            "cast": forms.BooleanField(label=_("It is cast, so sheets ask for its unsound layers"), required=False),
        }
        if self.key:
            said, standard = definition.alloys[self.key], standard_alloys().get(self.key)
            self.initial.update({"name": said.name or self.key, "structure": said.structure})
            self.initial.update({"limit": typed_value(said.limit), "lower_critical": typed_value(said.lower_critical)})
            self.initial.update({key: typed_value(getattr(said, key)) for key in ("elastic_factor", "constant_a")})
            self.initial["cast"] = said.cast or bool(standard and standard.cast)

    def clean(self) -> None:
        if self.errors or self.key:
            return
        if building.alloy_id(self.cleaned_data["name"], self.definition.alloys) in self.definition.alloys:
            self.add_error("name", _("This data set has this alloy already."))
        elif len(self.definition.alloys) >= MOST_ALLOYS:
            self.add_error("name", _("A data set can have %(limit)d alloys.") % {"limit": MOST_ALLOYS})

    def described(self) -> tuple[str, Particulars]:
        said = Particulars(**{key: value for key, value in self.cleaned_data.items() if key != "digest"})
        return self.key or building.alloy_id(said.name, self.definition.alloys), said
