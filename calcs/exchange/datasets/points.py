"""The points of a table: one to a row, or a column for each life, temperature or property."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from itertools import pairwise
from typing import Any

from calcs.datasets import building
from calcs.datasets.definition import (
    ALLOY_INPUT,
    CONSTANT_A_INPUT,
    CONSTANT_INPUT,
    FACTOR_INPUT,
    FRACTION,
    LIFE_INPUT,
    PROPERTIES,
    ROOM,
    RUPTURE,
    SOURCE_INPUT,
    STRUCTURES,
    TEMPERATURE_INPUT,
    Curve,
    DataError,
    Definition,
    Particulars,
    Point,
    input_of,
)
from calcs.exchange.datasets import larson_miller
from calcs.exchange.datasets.columns import ROLES, WORDS, Layout, layout_of, new_account, recognise
from calcs.exchange.datasets.labels import Label, joined, read_label, stated_constants
from calcs.exchange.tables import Account, Column, Limits, Row, Table, cell_at, read_blocks
from calcs.exchange.tables.grid import cell_text, is_number, is_value
from calcs.exchange.tables.headings import is_unit
from calcs.framework.display import Style
from calcs.framework.files import choices_said
from calcs.framework.inputs import ChoiceInput, FlagInput, Input, NumberInput, TextInput, not_one_of, shown
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Text, _
from calcs.framework.units import RATIO
from materials.alloys import standard_alloys

LIMITS = Limits(size=5_000_000, unpacked=50_000_000, rows=20_000, cells=500_000)
MOST_POINTS = 1000
"""Of one curve."""
MOST_ALLOYS = 100

_NOTHING = {"", "-", "–", "—", "--", "...", "…"}
_DITTO = {'"', "''", "〃", "”", "ditto", "idem", "同上"}
_NAMED_ONCE = ("alloy", "property", "life", "temperature")
_OF_AN_ALLOY = {
    "alloy",
    "structure",
    "cast",
    "limiting_temperature",
    "elastic_factor",
    "constant_a",
    "c_lm",
    "c_lm_average",
    "scale",
}
"""What a title says of these holds for the tables below it, until another alloy is named."""
_STRUCTURE_INPUT = ChoiceInput(key="structure", label=_("Structure"), choices=STRUCTURES)
_CAST_INPUT = FlagInput(key="cast", label=_("Cast"))
_PROPERTY_INPUT = TextInput(key="property", label=_("Property"))


def _is_density(name: str) -> bool:
    """It alone needs no temperature."""
    return (read_label(name) or Label()).property == "density"


def _filled_down(layout: Layout, account: Account, given: Mapping[str, str]) -> Table:
    """A name that is given once holds for the rows below it. In a column that repeats its names, a gap is a gap."""
    table = layout.table
    rows = [row._replace(cells=list(row.cells)) for row in table.rows]
    for column in (column for column in table.columns if column.key in {*_NAMED_ONCE, *WORDS, "c_lm", "c_lm_average"}):
        texts = [cell_text(cell_at(row, column)) for row in rows]
        repeats = any(one == other and one not in _NOTHING | _DITTO for one, other in pairwise(texts))
        once = column.key in _NAMED_ONCE and not repeats and not given.get(str(column.key))
        above = None
        for row, text in zip(rows, texts, strict=True):
            has_points = any(cell_text(cell_at(row, stresses)) for stresses, _label in layout.stresses)
            has_points &= column.key != "temperature" or not _is_density(table.text(row, "property"))
            if above is not None and (text in _DITTO or (once and not text and has_points)):
                row.cells.extend([None] * (column.index + 1 - len(row.cells)))
                row.cells[column.index] = above
                cell = table.heading_cell(column)
                account.note(_("In the column {cell}, an empty cell takes the value above it.", cell=cell))
            elif text not in _NOTHING:
                above = row.cells[column.index]
    return replace(table, rows=tuple(rows))


@dataclass
class _Reader:
    layout: Layout
    account: Account
    given: Mapping[str, str]
    """What holds for every row that leaves a column empty, by that column's key."""
    alloys: dict[str, Particulars]
    """Those known before, and those met so far."""
    named: dict[str, str] = field(default_factory=dict)
    said: dict[str, Particulars] = field(default_factory=dict)
    points: dict[tuple[str, str], list[Point]] = field(default_factory=lambda: defaultdict(list))
    sources: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))
    constants: dict[tuple[str, str], float] = field(default_factory=dict)
    average_constants: dict[tuple[str, str], float] = field(default_factory=dict)
    converted: dict[tuple[str, str], str] = field(default_factory=dict)
    """The scale of temperature, for each curve that was given as Larson-Miller parameters."""

    @property
    def table(self) -> Table:
        return self.layout.table

    def value(self, row: Row, key: str, declared: Input, *, required: bool = False, headed: str = "") -> Any:
        """A cell as a case file would hold it, or None. `headed` is what a column's heading says in its place."""
        text = self.table.text(row, key).strip()
        if headed or text in _NOTHING:
            raw = headed or self.layout.titled.get(key) or self.given.get(key)
        elif isinstance(declared, NumberInput) and not (declared is FACTOR_INPUT and FRACTION.fullmatch(text)):
            raw = self.table.settled(row, key, declared.quantity)
        else:
            raw = text
        try:
            if required and not raw:
                raise UnreadableError(_("A value for “{key}” is required.", key=ROLES[key].label))
            return declared.read(raw, ".").stored if raw else None
        except UnreadableError as error:
            raise self.table.refusal(row, key, error.problem) from None

    def _disagreement(self, row: Row, column: Column | str, own: str, headed: str) -> UnreadableError:
        problem = _("It says “{text}”, and the heading says “{other}”.", text=shown(own), other=headed)
        return self.table.refusal(row, column, problem)

    def _label(self, row: Row, column: Column, headed: Label) -> Label:
        """What the row and the column say together of one stress."""
        if section := self.layout.sections.get(row.place):
            if joined(headed.property, section.property) is None:
                raise self._disagreement(row, column, section.property, headed.property)
            headed = headed.within(section)
        own = self.table.text(row, "property").strip() not in _NOTHING
        typed = self.value(row, "property", _PROPERTY_INPUT) if own or headed.property not in PROPERTIES else ""
        label = read_label(typed) if typed else Label()
        name = joined(headed.property, label.property) if label else ""
        if name is None:
            raise self._disagreement(row, "property", typed, headed.property)
        both = headed.within(label or Label())
        if name in {"minimum", "average"} and (both.life or self.table.text(row, "life")):
            name = f"rupture_{name}"
        if name not in PROPERTIES:
            said = typed or column.heading
            problem = not_one_of(said, ", ".join(PROPERTIES))
            if not typed and not name:
                problem = _("A value for “{key}” is required.", key=ROLES["property"].label)
            raise self.table.refusal(row, "property", problem)
        return replace(both, property=name, unit=(label.unit if label else "") or headed.unit)

    def _alloy(self, row: Row) -> str:
        typed = self.value(row, "alloy", ALLOY_INPUT, required=True)
        if typed not in self.named:
            if len(self.named) >= MOST_ALLOYS:
                raise UnreadableError(_("A table can have {limit} alloys.", limit=MOST_ALLOYS))
            self.named[typed] = building.alloy_id(typed, self.alloys)
        key = self.named[typed]
        known = self.alloys.setdefault(key, Particulars(typed))
        earlier = self.said.get(key, Particulars(known.name))
        here = {
            "structure": self.value(row, "structure", _STRUCTURE_INPUT),
            "limit": self.value(row, "limiting_temperature", TEMPERATURE_INPUT),
            "lower_critical": self.value(row, "lower_critical_temperature", TEMPERATURE_INPUT),
            "cast": self.value(row, "cast", _CAST_INPUT),
            "elastic_factor": self.value(row, "elastic_factor", FACTOR_INPUT),
            "constant_a": self.value(row, "constant_a", CONSTANT_A_INPUT),
        }
        for name, was in asdict(earlier).items():
            if here.get(name) is not None and was not in ("", None, here[name]):
                problem = _(
                    "Row {row} says “{this}” of {alloy}, and an earlier row says “{that}”.",
                    row=self.table.where(row),
                    alloy=typed,
                    this=str(here[name]),
                    that=str(was),
                )
                raise UnreadableError(problem)
        self.said[key] = replace(earlier, **{name: said for name, said in here.items() if said is not None})
        return key

    def _stress(self, row: Row, column: Column, label: Label) -> str:
        in_row, declared = self.table.text(row, "unit"), input_of(label.property)
        stated = column.unit if column.unit_chosen or is_unit(column.unit) else ""
        units = [unit for unit in (stated, in_row, label.unit) if unit not in _NOTHING]
        if not column.unit_chosen and len({declared.quantity.unit(unit) for unit in units}) > 1:
            problem = _("It is said to be in {one} and in {other}.", one=shown(units[0]), other=shown(units[-1]))
            raise self.table.refusal(row, column, problem)
        settled = self.table.settled(row, replace(column, unit=units[0]) if units else column, declared.quantity)
        try:
            return str(declared.read(settled, ".").stored)
        except UnreadableError as error:
            raise self.table.refusal(row, column, error.problem) from None

    def _condition(self, row: Row, key: str, declared: Input, headed: str) -> str:
        """A temperature or a life. Where the heading and the row both give it, they must agree."""
        own = self.value(row, key, declared) if headed and self.table.text(row, key) else None
        if own and abs(declared.read(own, ".").value - declared.read(headed, ".").value) > 0.5:
            raise self._disagreement(row, key, own, headed)
        return str(self.value(row, key, declared, required=True, headed=headed))

    def _constant(self, row: Row, key: tuple[str, str]) -> float | None:
        column = self.table.column("parameter")
        in_heading = stated_constants(column.heading) if column else {}
        for name, kept in (("c_lm", self.constants), ("c_lm_average", self.average_constants)):
            place = key if name == "c_lm" else (key[0], "rupture_average")
            stated = [self.value(row, name, CONSTANT_INPUT, headed=one) for one in {"", in_heading.get(name, "")}]
            for constant in filter(None, stated):
                if kept.setdefault(place, constant) != constant:
                    problem = _("A curve has one constant, and an earlier row says {other}.", other=str(kept[place]))
                    raise self.table.refusal(row, name, problem)
        return self.constant_of(*key)

    def constant_of(self, alloy: str, name: str) -> float | None:
        """A constant that is given once for an alloy holds for both of its rupture curves."""
        stated = {constant for key, constant in self.constants.items() if key[0] == alloy}
        usual = self.constants.get((alloy, name), stated.pop() if len(stated) == 1 else None)
        return self.average_constants.get((alloy, name), usual)

    def _conditions(self, row: Row, key: tuple[str, str], label: Label) -> tuple[str, str]:
        """The temperature and the life of a point."""
        constant, column = self._constant(row, key), self.table.column("parameter")
        direct = (label.temperature or self.table.text(row, "temperature")) and (
            label.life or self.table.text(row, "life")
        )
        if key[1] == "density" and not label.temperature and self.table.text(row, "temperature") in _NOTHING:
            return ROOM, ""
        if column is None or key[1] not in RUPTURE or direct or self.table.text(row, column) in _NOTHING:
            temperature = self._condition(row, "temperature", TEMPERATURE_INPUT, label.temperature)
            return temperature, self._condition(row, "life", LIFE_INPUT, label.life) if key[1] in RUPTURE else ""
        if constant is None:
            problem = _(
                "A Larson-Miller parameter needs the constant that its source used. Give the Larson-Miller constant."
            )
            raise self.table.refusal(self.table.rows[0], column, problem)
        self.converted[key] = scale = larson_miller.scale_of(column, self.layout.titled.get("scale", ""))
        parameter = self.table.number(row, replace(column, unit="", second_unit=""), RATIO) or 0
        try:
            return larson_miller.condition(parameter, constant, scale)
        except UnreadableError as error:
            raise self.table.refusal(row, column, error.problem) from None

    def _point(self, row: Row, alloy: str, column: Column, headed: Label) -> None:
        label = self._label(row, column, headed)
        key = alloy, label.property
        temperature, life = self._conditions(row, key, label)
        stress = self._stress(row, column, label)
        self.sources[key].append(self.value(row, "source", SOURCE_INPUT, required=not self.sources[key]) or "")
        self.points[key].append(Point(temperature, stress, life, self.table.where(row)))
        if len(self.points[key]) == MOST_POINTS + 1:
            raise self.table.refusal(row, column, _("A curve can have {limit} points.", limit=MOST_POINTS))

    def read(self, row: Row) -> None:
        stresses = self.layout.stresses
        given = [one for one in stresses if self.table.text(row, one[0]).strip() not in _NOTHING]
        if not any(map(is_value, row.cells)) and not given:
            self._without_points(row)
            return
        of_a_point = any(self.table.text(row, key) for key in ("property", "temperature", "life", "parameter"))
        of_the_alloy = any(self.table.text(row, key) for key in _OF_AN_ALLOY - {"alloy", "c_lm", "c_lm_average"})
        long = all(label == Label(unit=label.unit) for _column, label in stresses)
        if not given and (len(stresses) == 1 or long) and (of_a_point or not of_the_alloy):
            raise self.table.refusal(row, stresses[0][0], _("A value is required."))
        alloy = self._alloy(row)
        for column, label in given:
            self._point(row, alloy, column, label)

    def _without_points(self, row: Row) -> None:
        """Such a row names what follows, or is a note. One that may name other stresses is never passed over."""
        keys = {column.key for column in self.table.columns if cell_text(cell_at(row, column))}
        if keys & {"structure", "cast", "elastic_factor"} and "alloy" in keys:
            self._alloy(row)
        elif keys <= {"alloy", "property", None} or self._ends(row):
            self.account.leave_rows(self.table, [row], _("They hold no point."))
        else:
            problem = _(
                "Row {row} has words between the points. Give each part its own headings, or leave the row out.",
                row=self.table.where(row),
            )
            self.account.ask(problem, table=self.table, row=row)

    def _ends(self, row: Row) -> bool:
        return not any(is_value(cell) for later in self.table.rows if later.place > row.place for cell in later.cells)

    def curve(self, alloy: str, name: str) -> Curve:
        sources = list(dict.fromkeys(filter(None, self.sources[alloy, name])))
        said = ["; ".join([text for text in sources if text != self.given.get("source")] or sources)]
        if scale := self.converted.get((alloy, name)):
            said.append(f"(from Larson-Miller parameters in {scale.replace('deg', '°')})")
        labels = {key: role.label for key, role in ROLES.items()}
        if chosen := choices_said(self.account.choices.to_data(), labels):
            said.append(f"({' '.join(map(Style(language='en').text, chosen))})")
        constant = self.constant_of(alloy, name) if name in RUPTURE else None
        curve = Curve(" ".join(said)[: SOURCE_INPUT.longest], tuple(self.points[alloy, name]), constant)
        if name == "rupture_minimum" and (average := (alloy, "rupture_average")) not in self.points:
            return replace(curve, average_constant=self.average_constants.get(average))
        return curve

    def unlimited(self) -> list[Text]:
        """The temperature of a converted parameter says nothing of how hot the alloy may run."""
        return [
            _(
                "{alloy} is given by Larson-Miller parameters, which have no hottest point. Give its limiting design"
                " metal temperature.",
                alloy=self.alloys[alloy].name or alloy,
            )
            for alloy in dict.fromkeys(alloy for alloy, _name in self.converted)
            if alloy not in standard_alloys() and not (self.said[alloy].limit or self.alloys[alloy].limit)
        ]


def _names_an_alloy(layout: Layout) -> bool:
    own_name = layout.name not in {"", layout.table.grid.title}
    return own_name or "alloy" in layout.titled or any(column.key == "alloy" for column in layout.table.columns)


def _ask_for_units(layout: Layout, account: Account) -> None:
    table = layout.table
    in_rows = layout.sections or table.column("unit") or table.column("property")
    unstated = [column for column, label in layout.stresses if not (label.unit or in_rows)]
    unstated += [column for column in table.columns if column.key in {"temperature", "life", "constant_a"}]
    for column in unstated:
        if not column.unit and any(is_number(cell) and cell_text(cell)[-1].isdigit() for cell in table.cells(column)):
            text = _("The column {cell} has no unit. None is ever assumed.", cell=table.heading_cell(column))
            account.ask(text, table=table, column=column)


def _complete(layout: Layout, account: Account, given: Mapping[str, str]) -> Layout:
    """Refuses a table that lacks a column. A title or a worksheet's name can stand in for that of the alloy."""
    table, labels = layout.table, [label for _column, label in layout.stresses]
    if layout.name and not (table.column("alloy") or given.get("alloy") or layout.titled.get("alloy")):
        layout.titled["alloy"] = layout.name
        account.use_titles(table, [row for row in table.titles if any(layout.name in cell_text(c) for c in row.cells)])
        account.note(
            _("The table at {cell} is taken to be of the alloy “{name}”.", cell=table.name, name=shown(layout.name))
        )
    parameter = table.column("parameter")
    stated = {key for key, said in {**layout.titled, **given}.items() if said}
    stated |= {"property"} if layout.sections or all(label.property for label in labels) else set()
    stated |= {"temperature"} if parameter or all(label.temperature for label in labels) else set()
    names = [label.property for label in labels if label.property] or [
        table.text(row, "property") or given.get("property", "") for row in table.rows
    ]
    stated |= {"temperature"} if all(map(_is_density, names)) else set()
    needed = (key for key in ("alloy", "property", "temperature", "source") if key not in stated)
    if lacking := [str(ROLES[key].label) for key in needed if not table.column(key)]:
        raise UnreadableError(_("The table has no column for: {keys}.", keys=", ".join(lacking)))
    if not table.rows:
        raise UnreadableError(_("The table has no rows under its headings."))
    _ask_for_units(layout, account)
    direct = table.column("temperature") and table.column("life")
    if parameter and not direct and not larson_miller.scale_of(parameter, layout.titled.get("scale", "")):
        text = _(
            "Is the Larson-Miller parameter in {cell} calculated in K or in °R? Give that as its unit.",
            cell=table.heading_cell(parameter),
        )
        account.ask(text, table=table, column=parameter)
    return replace(layout, table=_filled_down(layout, account, given))


def read_points(
    content: bytes | str,
    given: Mapping[str, str],
    alloys: Mapping[str, Particulars] | None = None,
    account: Account | None = None,
) -> Definition:
    """The curves of a file or of pasted cells. `given` stands in for empty cells, and `alloys` are known already.

    Raises `UnreadableError`. Whether the points make curves is for `building.build` to say.
    """
    account = account or new_account()
    tables = read_blocks(content, recognise, account, words=WORDS, either_way=True, limits=LIMITS)
    layouts = [layout for table in tables if (layout := layout_of(table, account, given)).stresses]
    layouts = [layout for layout in layouts if layout.table.rows] or layouts
    if not layouts:
        raise UnreadableError(_("The table has no column for: {keys}.", keys=ROLES["stress"].label))
    if account.questions:
        account.settle()
    for above, layout in pairwise(layouts):
        if above.table.grid.title == layout.table.grid.title and not _names_an_alloy(layout):
            layout.name = above.name
            layout.titled = {key: said for key, said in above.titled.items() if key in _OF_AN_ALLOY} | layout.titled
    layouts = [_complete(layout, account, given) for layout in layouts]
    account.settle()
    reader = _Reader(layouts[0], account, given, dict(alloys or {}))
    problems: list[Text] = []
    for reader.layout in layouts:
        for row in reader.table.rows:
            try:
                reader.read(row)
            except UnreadableError as error:
                if error.problem not in problems[:20]:
                    problems.append(error.problem)
    account.settle()
    if problems := problems or reader.unlimited():
        raise DataError(problems)
    return Definition("", reader.said, {key: reader.curve(*key) for key in reader.points})
