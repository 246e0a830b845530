"""A table: columns with their keys and units, and rows whose numbers have one reading."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from calcs.exchange.tables.grid import Broken, Cell, Grid, Measure, cell_text, letters
from calcs.exchange.tables.headings import Column, Header
from calcs.framework.inputs import shown
from calcs.framework.numbers import DecimalMark, UnreadableError, decimal_mark, split_number
from calcs.framework.text import Text, _
from calcs.framework.units import Quantity, Unit

_PLAIN = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.([0-9]{1,2}|[0-9]{4,17}))?")
_DOT_TWO_WAYS = re.compile(r"([+-]?[1-9][0-9]{0,2})\.([0-9]{3})(?![0-9.,]|[eE][-+0-9])")
_ONES = str.maketrans("23456789", "11111111")


class Row(NamedTuple):
    place: int
    """From 0, in the file. In a table that runs across the page, it is a column's."""
    cells: list[Cell]
    problem: Text | None = None
    """Why its cells may not lie under their headings. Reading any of them raises this."""


def cell_at(row: Row, column: Column) -> Cell:
    """As it stands, and None beyond the end of a short row."""
    return row.cells[column.index] if column.index < len(row.cells) else None


@dataclass(frozen=True)
class Table:
    """Wherever a method takes a column, it also takes the column's key. A key with no column reads as empty."""

    grid: Grid
    columns: tuple[Column, ...]
    rows: tuple[Row, ...] = field(repr=False)
    header_row: int
    words: Collection[str] = ()
    """The keys of columns that hold no numbers, so that `2.25Cr` says nothing about the decimal mark."""
    stated_decimal: DecimalMark = None
    titles: tuple[Row, ...] = field(default=(), repr=False)
    """The rows above its header that belong to no other table, such as `Pass 2`."""
    name: str = ""
    """The cell that it starts in, such as `A12` or `2023!A1`."""
    width: int = 0
    """How many cells of a row lie under the header, those of columns that the user left out included."""

    def cells(self, column: Column) -> Iterator[Cell]:
        """Those of a column that are not empty."""
        cells = (row.cells[column.index] for row in self.rows if column.index < len(row.cells))
        return (cell for cell in cells if cell is not None)

    def heading_cell(self, column: Column) -> str:
        return self.grid.where(self.header_row, column.index)

    @cached_property
    def _marks(self) -> set[DecimalMark]:
        numeric = [c.index for c in self.columns if c.key not in self.words and (c.key or c.unit)]
        cells = (row.cells[index] for row in self.rows for index in numeric if index < len(row.cells))
        shapes = {cell[:40].translate(_ONES) for cell in cells if isinstance(cell, str)}
        return {decimal_mark([shape]) for shape in shapes} - {None}

    @property
    def decimal(self) -> DecimalMark:
        """The decimal mark that was stated, or that the table's numbers agree on."""
        return self.stated_decimal or (next(iter(self._marks)) if len(self._marks) == 1 else None)

    @cached_property
    def _by_key(self) -> dict[str | None, list[Column]]:
        found: dict[str | None, list[Column]] = {}
        for column in self.columns:
            found.setdefault(column.key, []).append(column)
        return found

    def column(self, key: Column | str) -> Column | None:
        """The one column that has this key. Two are refused."""
        found = [key] if isinstance(key, Column) else self._by_key.get(key, [])
        if len(found) > 1:
            one, other = (f"{self.grid.where(self.header_row, c.index)} ({shown(c.heading)})" for c in found[:2])
            problem = _("The headings {one} and {other} both mean the same. Keep one.", one=one, other=other)
            raise UnreadableError(problem)
        return found[0] if found else None

    def where(self, row: Row, column: Column | str | None = None) -> str:
        """The name of a cell, such as `C7`; or of a whole row, such as `7` or, across the page, `C`."""
        found = self.column(column) if column else None
        if found:
            return self.grid.where(row.place, found.index)
        name = letters(row.place) if self.grid.turned else str(row.place + 1)
        return f"{self.grid.sheet}!{name}" if self.grid.sheet else name

    def refusal(self, row: Row, column: Column | str, problem: Text) -> UnreadableError:
        """An error to raise, which names the cell."""
        return UnreadableError(_("Cell {cell}: {problem}", cell=self.where(row, column), problem=problem))

    def cell(self, row: Row, column: Column | str) -> Cell:
        """A cell's value as the file has it: text, a number or a date."""
        if row.problem:
            raise UnreadableError(row.problem)
        found = self.column(column)
        cell = row.cells[found.index] if found and found.index < len(row.cells) else None
        if isinstance(cell, Broken):
            raise self.refusal(row, column, cell.problem)
        return cell

    def text(self, row: Row, column: Column | str) -> str:
        return cell_text(self.cell(row, column))

    def split(self, cell: Cell) -> tuple[str, str]:
        """A cell's number, with a decimal point and no grouping, and the rest of its text."""
        if isinstance(cell, Measure):
            return cell_text(cell.number), cell.unit
        if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300:
            return cell_text(cell), ""
        if not isinstance(cell, str):
            raise UnreadableError(_("“{text}” is not a number.", text=shown(cell_text(cell))))
        if _PLAIN.fullmatch(cell):
            return cell, ""
        cell = cell.removeprefix("'")
        if self.decimal != "." and (grouped := _DOT_TWO_WAYS.match(cell)):
            if self.decimal == ",":
                return split_number(grouped[1] + grouped[2] + cell[grouped.end() :], ",")
            if self._marks or self.grid.delimiter == ";":
                return split_number(cell, ",")  # This refuses it, with both readings.
        return split_number(cell, self.decimal)

    def unit(self, column: Column, quantity: Quantity, spelling: str = "") -> Unit:
        """The unit that a cell spells, or else its column's. None is ever assumed."""
        unit = quantity.unit(spelling or column.unit)
        known = ", ".join(unit.symbol for unit in quantity.units if unit.offered)
        if unit and not spelling and column.second_unit and quantity.unit(column.second_unit) != unit:
            one, other = shown(column.unit), shown(column.second_unit)
            raise UnreadableError(_("Its heading says {one}, and the units row says {other}.", one=one, other=other))
        if unit:
            return unit
        if not known:
            raise UnreadableError(
                _("This value has no unit, but “{unit}” is given.", unit=shown(spelling or column.unit))
            )
        if spelling or column.unit:
            said = shown(spelling or column.unit)
            raise UnreadableError(_("“{unit}” is not a unit of this value. Use {units}.", unit=said, units=known))
        raise UnreadableError(_("No unit is given, in the cell or in its heading. Use {units}.", units=known))

    def measure(self, row: Row, column: Column | str, quantity: Quantity) -> tuple[str, Unit] | None:
        """A cell's number, with a decimal point and no grouping, and its unit. None for an empty cell."""
        cell, found = self.cell(row, column), self.column(column)
        if cell is None or found is None:
            return None
        try:
            number, spelling = self.split(cell)
            return number, self.unit(found, quantity, spelling)
        except UnreadableError as error:
            raise self.refusal(row, column, error.problem) from None

    def settled(self, row: Row, column: Column | str, quantity: Quantity) -> str | None:
        """A quantity as a case file holds it, such as `6.2 MPa`."""
        found = self.measure(row, column, quantity)
        return f"{found[0]} {found[1].name}".strip() if found else None

    def number(self, row: Row, column: Column | str, quantity: Quantity) -> float | None:
        """A quantity in the equations' units."""
        found = self.measure(row, column, quantity)
        value = found[1].to_base(float(found[0])) if found else None
        if value is not None and not math.isfinite(value):
            raise self.refusal(row, column, _("“{text}” is out of range.", text=shown(self.text(row, column))))
        return value


def body(grid: Grid, header: Header) -> Iterator[Row]:
    """The rows under a header, without the copies of it that a printed list repeats on each page."""
    heads = [grid.rows[place] for place in range(header.row, header.last_row + 1) if place in grid.rows]
    width = max(map(len, [*heads, grid.rows.get(header.row - 1, [])]))
    rows = [(place, cells) for place, cells in grid.rows.items() if place > header.last_row and cells not in heads]
    usual = max(Counter(len(cells) for _place, cells in rows).most_common(1) or [(0, 0)])[0]
    named = max(column.index for column in header.columns) + 1
    for place, cells in rows:
        spills = any(cell is not None for cell in cells[named:]) and (len(cells) > width or len(cells) != usual)
        if grid.delimiter == "," and not grid.turned and (spills or len(cells) > max(width, usual)):
            problem = _(
                "Row {row} has {count} cells under {width} headings. Put any value that holds a comma in quotes.",
                row=place + 1,
                count=len(cells),
                width=named,
            )
            yield Row(place, cells, problem)
        else:
            yield Row(place, cells)
