"""Which columns hold measured walls. One that may hold them is never passed over: it could be the thinnest."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from statistics import median

from calcs.exchange.life.thickness import vocabulary as words
from calcs.exchange.life.thickness.dating import date_in
from calcs.exchange.life.thickness.headings import NAMING, Heading, plain, split_unit
from calcs.exchange.tables import Account, Column, Row, Table, cell_at, folded
from calcs.framework.inputs import shown
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Text, _
from calcs.framework.units import LENGTH
from calcs.iso13704.floats import NEGLIGIBLE

MEASURES = ("thickness", "diameter", "circumference")
WALLS = (0.5, 60.0)
"""In mm. Outside this range, a number is hardly the wall of a heater tube."""

_ALIKE = 1.6
_PLACE = re.compile(r"\D{3,}|[\d.,]+ ?(m|ft)")
_FOOTNOTE = re.compile(r"(?<=\d) ?[*†‡]+$")
_STARTS_AS_NUMBER = re.compile(r"'?[<>≤≥~]? ?[-+]?[.,]?\d")
_LEFT_OUT = {kind: why for kind, (_words, why) in words.NEVER_WALLS.items()} | {
    "other-date": _("It is not the date of the readings."),
    "remark": _("It holds remarks or particulars."),
    "most": _("It holds the thickest reading."),
}


def without_footnote(row: Row, column: Column) -> Row:
    cell = cell_at(row, column)
    if isinstance(cell, str) and _FOOTNOTE.search(cell):
        return row._replace(cells=[*row.cells[: column.index], _FOOTNOTE.sub("", cell)])
    return row


@lru_cache(maxsize=8192)
def not_read(text: str) -> bool:
    return bool(words.NOT_READ.fullmatch(folded(text)))


@dataclass(frozen=True)
class Sorter:
    """Gives each column of one table its role, and tells the account."""

    table: Table
    rows: Sequence[Row]
    account: Account
    title_unit: str
    _texts: dict[int, list[str]] = field(default_factory=dict)

    def texts(self, heading: Heading) -> list[str]:
        if heading.column.index not in self._texts:
            found = (plain(cell_at(row, heading.column)) for row in self.rows)
            self._texts[heading.column.index] = [text for text in found if text and not not_read(text)]
        return self._texts[heading.column.index]

    def has_numbers(self, heading: Heading) -> bool:
        return any(map(_STARTS_AS_NUMBER.match, self.texts(heading)))

    def _is_numeric(self, heading: Heading) -> bool:
        return any(re.fullmatch(r"[-+]?[\d.,]+( ?[^\W\d]{2,}|\")?", text) for text in self.texts(heading))

    def lengths(self, heading: Heading, unit: str = "") -> dict[int, float]:
        """By row, in mm, as far as they can be read."""
        column, found = replace(heading.column, unit=heading.unit or unit, second_unit=""), {}
        for row in self.rows:
            with suppress(UnreadableError):
                if value := self.table.number(without_footnote(row, column), column, LENGTH):
                    found[row.place] = value
        return found

    def ask(self, heading: Heading, question: Text) -> None:
        cell, name = self.table.heading_cell(heading.column), shown(heading.column.heading)
        text = _("Column {cell}, “{name}”: {question}", cell=cell, name=name, question=question)
        self.account.ask(text, table=self.table, column=heading.column)

    def leave(self, heading: Heading, why: Text) -> None:
        self.account.leave(self.table, heading.column, why)

    def _by_content(self, heading: Heading) -> Heading:
        """A heading can mislead: “Wall” may be north or south, and “Date” may label a row of dates."""
        texts, meaning = self.texts(heading), heading.meaning
        if heading.column.role_chosen:
            return replace(heading, meaning=heading.column.key)
        dates = sum(bool(date_in(text)) and not text.isdecimal() for text in texts[:200])
        if meaning in {None, "thickness", "position"} and 2 * dates > len(texts[:200]) and not heading.date:
            return replace(heading, meaning="date")
        if meaning == "date" and texts and not any(map(date_in, texts)):
            return replace(heading, meaning=None)
        if meaning in {*MEASURES, "position", "least", "most", "doubtful"} and texts and not self.has_numbers(heading):
            return replace(heading, meaning=None)
        if (
            meaning == "position"
            and re.fullmatch(r"[a-z]", heading.name) is None
            and all(text[0].isalpha() for text in texts)
            and texts
        ):
            return replace(heading, meaning=None)
        if meaning in NAMING and heading.unit and re.search(r"\bid$", heading.name):
            return replace(heading, meaning="other")
        return heading

    def _is_like(self, heading: Heading, unit: str, others: Sequence[float]) -> bool:
        own = list(self.lengths(heading, unit).values())
        low, high = (min(others) / _ALIKE, max(others) * _ALIKE) if others else WALLS
        return bool(own) and low <= median(own) <= high

    def _is_constant(self, heading: Heading) -> bool:
        texts = self.texts(heading)
        return len(texts) > 1 and len(set(texts)) == 1

    def _least(self, heading: Heading, walls: Sequence[Heading], unit: str) -> bool:
        """“Min” is the thinnest reading in one report, and the thinnest wall allowed in the next."""
        beside = [one for one in walls if (one.date, one.age) == (heading.date, heading.age)]
        own, others = self.lengths(heading, unit or "mm"), [self.lengths(one, unit or "mm") for one in beside or walls]
        thinnest = {row: min(found) for row in own if (found := [one[row] for one in others if row in one])}
        if own and all(abs(value - thinnest.get(row, 0)) < NEGLIGIBLE for row, value in own.items()):
            self.leave(heading, _("It repeats the thinnest reading of each row."))
        elif words.MEASURED.search(heading.name) or not walls or (not beside and (heading.date or heading.age)):
            return True
        elif re.search(r"\bt ?min\b", heading.name) and self._is_constant(heading):
            self.leave(heading, words.NEVER_WALLS["limit"][1])
        else:
            self.ask(heading, _("Is this a measured wall, or the thinnest wall that is allowed?"))
        return False

    def _may_be_thinner(self, heading: Heading, walls: Sequence[Heading], unit: str) -> bool:
        """One word in a heading does not rule out numbers that vary like walls, and are below the row's others."""
        open_to_doubt = words.may_be_a_place(heading.name, heading.meaning) or words.LOOSE_LIMIT.search(heading.name)
        if not open_to_doubt or self._is_constant(heading):
            return False
        own, others = self.lengths(heading, unit), [self.lengths(one, unit) for one in walls]
        thinner = any(all(value < one.get(row, math.inf) for one in others) for row, value in own.items())
        return thinner and bool(walls) and self._is_like(heading, unit, [v for one in others for v in one.values()])

    def _walls(self, headings: Sequence[Heading], unit: str) -> list[Heading]:
        def of(*meanings: str | None) -> list[Heading]:
            return [one for one in headings if one.meaning in meanings]

        walls = of("thickness")
        unsure = list(filter(self.has_numbers, of("position", None)))
        sure = [value for one in walls for value in self.lengths(one).values()] if unsure else []
        for one in unsure:
            stated = bool(one.unit or self.lengths(one))
            if (one.meaning == "position" and (not unit or self._is_like(one, unit, sure))) or (
                stated
                and self._is_like(one, unit, sure)
                and not (self._is_constant(one) and (sure or one.meaning is None))
            ):
                walls.append(one)
            elif one.meaning or stated or self._is_like(one, unit or "mm", sure):
                self.ask(one, _("Does it hold measured walls?"))
        walls += [one for one in of("least") if self._least(one, walls, unit)]
        for one in of(*_LEFT_OUT):
            if self._may_be_thinner(one, walls, unit):
                self.ask(one, _("Does it hold measured walls?"))
            else:
                self.leave(one, _LEFT_OUT[one.meaning or ""])
        for one in of("doubtful"):
            self.ask(one, _("Does it hold measured walls?"))
        return [replace(one, meaning="thickness") for one in walls]

    def _diameters(self, headings: Sequence[Heading]) -> list[Heading]:
        found = []
        for one in (one for one in headings if one.meaning in {"diameter", "circumference"}):
            measured = one.column.role_chosen or one.date or one.age or words.MEASURED.search(one.name)
            if not measured and (self._is_constant(one) or not self.texts(one)):
                self.leave(one, _("It gives one diameter for every row, so it is taken as nominal."))
            else:
                found.append(one)
        return found

    def _with_unit(self, heading: Heading, lenders: Sequence[Heading], unit: str) -> Heading | None:
        if heading.unit or not self.has_numbers(heading) or self.lengths(heading):
            return heading
        others = [value for one in lenders for value in self.lengths(one).values()]
        if unit and (heading.meaning != "thickness" or self._is_like(heading, unit, others)):
            cell = self.table.heading_cell(heading.column)
            self.account.note(
                _("Column {cell} has no unit. It is read in {unit}, like the rest of its table.", cell=cell, unit=unit)
            )
            return replace(heading, unit=unit)
        self.ask(heading, _("Which unit is it in?"))
        return None

    def _with_tubes_across(self, measured: list[Heading], others: list[Heading]) -> tuple[list[Heading], list[Heading]]:
        """In `Tube, 1, 2, 3` over rows of `Top` and `Bottom`, the word heads the numbers beside it."""
        for corner in (one for one in others if one.meaning == "tube" and not one.column.role_chosen):
            places = all(_PLACE.fullmatch(text) and words.POSITION.search(folded(text)) for text in self.texts(corner))
            if places and measured and all(one.place.isdecimal() for one in measured):
                across = [replace(one, tube=one.place, place="") for one in measured]
                return across, [replace(one, meaning="location") if one is corner else one for one in others]
        return measured, others

    def sort(self, given: Sequence[Heading]) -> tuple[list[Heading], list[Heading]]:
        """The columns that are measured, and those that may say where, when and in which unit."""
        headings = [self._by_content(one) for one in given]
        lenders = [
            one
            for one in headings
            if one.unit and one.meaning in {"thickness", "position", "least", "most", "average", "nominal", "limit"}
        ]
        units = {found.name for one in lenders if (found := LENGTH.unit(one.unit))}
        unit = units.pop() if len(units) == 1 else "" if units else self.title_unit
        measured = sorted([*self._walls(headings, unit), *self._diameters(headings)], key=lambda one: one.column.index)
        taken = {one.column.index for one in measured}
        others = [
            one
            for one in headings
            if one.column.index not in taken
            and (one.meaning in {*NAMING, "date", "unit"} or (one.meaning is None and not self._is_numeric(one)))
        ]
        measured, others = self._with_tubes_across(measured, others)
        by_row = any(
            one.meaning == "unit" or any(split_unit(text)[0] for text in self.texts(one)[:50])
            for one in others
            if one.meaning in {"unit", None, "location"}
        )
        if not by_row:
            measured = [known for one in measured if (known := self._with_unit(one, lenders, unit))]
        return measured, others
