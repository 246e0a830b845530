"""The checker's workbook: a sheet whose arithmetic is done again by the spreadsheet, from the lines' formulas."""

import ast
from collections.abc import Iterator, Mapping
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName

from calcs.documents.plain import SEVERITIES, VERDICTS
from calcs.exchange.cells import HEADING, INPUT, add_table, cell, saved, set_up
from calcs.exchange.excel_formulas import NODES, WEIGHTS, excel
from calcs.exchange.life.formulas import LifeFormulas
from calcs.framework.display import Style, plain_symbols
from calcs.framework.formula import parse, terms
from calcs.framework.sheet import Table
from calcs.framework.text import Text, _
from calcs.iso13704 import annex_g
from calcs.sheets import Line, Sheet

_TITLE = "Check"
_PLAIN = Font(name="Calibri", size=10)
_BOLD = Font(name="Calibri", size=10, bold=True)
_RULED: dict[str, Any] = {
    "font": _PLAIN,
    "border": Border(bottom=Side("thin", color="E2E6EA")),
    "alignment": Alignment(vertical="top", wrap_text=True),
}
_RIGHT = _RULED | {"alignment": Alignment(horizontal="right", vertical="top", wrap_text=True)}
_ALARM = Font(name="Calibri", size=10, bold=True, color="A8231B")
_FIXED = {"font": Font(name="Calibri", size=10, italic=True), "fill": PatternFill("solid", fgColor="E2E6EA")}
_KINDS = {
    "entered": _("Input"),
    "default": _("Input, by default"),
    "curve": _("Fixed: from a curve"),
    "table": _("Fixed: from a table"),
    "overridden": _("Fixed: entered value"),
    "calculated": _("Fixed: solved"),
}
_COLUMNS = (
    (_("Quantity"), 52),
    (_("Symbol"), 11),
    (_("Value"), 16),
    (_("Unit"), 11),
    (_("Kind"), 20),
    (_("As exported"), 12),
    (_("Check"), 22),
    (_("Clause"), 17),
    (_("Formula or source"), 75),
)
_PLANT_COLUMNS = ((_("In plant units"), 16), (_("Unit"), 14))
_READ_AT = {"temperature", "hours"}
_COPIES = {"rupture_pressure": "elastic_pressure", "elastic_pressure": "future.pressure"}
"""Defaults that copy another input."""
_CHANGED = "inputs_changed"
_GIVEN = {"entered", "default"}


def _original(sheet: Sheet, line: Line) -> str:
    """The input that a line prints again, or that a default copies."""
    if line.origin == "default" and _COPIES.get(line.id) in sheet.lines:
        return _COPIES[line.id]
    if line.origin not in {"entered", "default"} or line.id in sheet.case.stored or not line.typed:
        return ""
    unprinted = [name for part in sheet.sections for row in part.rows if not row.printed for name in row.cells]
    alike = [
        other.id
        for other in sheet.lines.values()
        if other.id in sheet.case.stored and (other.typed, other.quantity) == (line.typed, line.quantity)
    ]
    return min(alike, key=lambda name: name not in unprinted, default="")


def live_formulas(sheet: Sheet) -> dict[str, str]:
    """The formulas that a spreadsheet can follow. Where lines were iterated in a ring, one of them stays fixed."""
    given = {name: line.formula or _original(sheet, line) for name, line in sheet.lines.items() if line.amount}
    live: dict[str, str] = {}

    def reaches(formula: str, wanted: str, seen: set[str]) -> bool:
        fresh = set(terms(formula)) - seen
        seen |= fresh
        return wanted in fresh or any(reaches(live[term], wanted, seen) for term in fresh if term in live)

    for name, formula in given.items():
        explicit = formula and not isinstance(parse(formula), ast.Compare)
        if explicit and given.keys() >= set(terms(formula)) and not reaches(formula, name, set()):
            live[name] = formula
    return live


class _Writer:
    def __init__(self, sheet: Sheet, style: Style) -> None:
        self.sheet, self.style, self.units = sheet, style, style.systems[0]
        self.coherent = style.coherent()
        self.columns = (*_COLUMNS[:-2], *(_PLANT_COLUMNS if style.plant else ()), *_COLUMNS[-2:])
        self.live = live_formulas(sheet)
        self.book = Workbook()
        page: Any = self.book.active
        self.page = page
        self.page.title = _TITLE
        self.rows: dict[str, int] = {}
        self.life = LifeFormulas(self.book, sheet, self.coherent)
        self.unchecked = False
        """Whether a calculated number is fixed, with no equation to show that it no longer holds."""

    def add(self, *values: Any, **style: Any) -> int:
        """Append a row of cells, texts and numbers, and give its number."""
        style = {"font": _PLAIN} | style
        texts = (self.style.text(value) if isinstance(value, Text) else value for value in values)
        self.page.append([value if hasattr(value, "data_type") else cell(self.page, value, **style) for value in texts])
        return int(self.page.max_row)

    def formula(self, text: str, **style: Any) -> Any:
        made = cell(self.page, None, **style)
        made.value = "=" + text
        return made

    def quoted(self, text: Text) -> str:
        return '"' + self.style.text(text).replace('"', '""') + '"'

    def number(self, value: float, quantity: str, style: Style) -> tuple[float, str, str]:
        """A value in a style's unit, that unit, and its cell format."""
        if quantity == "share":
            return value, "", "0.0%"
        unit = style.unit(quantity)
        shown = unit.from_base(value)
        decimals = 0 if abs(shown) >= 1e4 else 2 if abs(shown) >= 100 else 3 if abs(shown) >= 1 else 4
        return shown, unit.symbol, "0.000E+00" if 0 < abs(shown) < 1e-3 else f"0.{'0' * decimals}".rstrip(".")

    def _in_plant_units(self, line: Line, row: int) -> tuple[Any, ...]:
        """The formulas need coherent units, so the plant's stand beside them, and follow."""
        unit, coherent = self.style.unit(line.quantity), self.coherent.unit(line.quantity)
        if not isinstance(line.value, float) or unit.name == coherent.name:
            return ("", "") if self.style.plant else ()
        zero, number_format = unit.from_base(coherent.offset), self.number(line.value, line.quantity, self.style)[2]
        converted = f"C{row}*{coherent.factor / unit.factor:.15g}" + f"{zero:+.15g}" * bool(zero)
        return self.formula(converted, **_RIGHT | {"number_format": number_format}), unit.symbol

    def _stale(self) -> Any:
        return self.formula(f'IF({_CHANGED}>0,{self.quoted(_("May be out of date"))},"")', **_RULED | {"font": _ALARM})

    def _check(self, line: Line, row: int) -> Any:
        follows = line.id in self.live or line.id in self.life.formulas
        if not follows and not line.formula and line.origin == "calculated":
            self.unchecked = True
            return self._stale()
        if follows or not line.formula:
            changed = self.quoted(_("Changed"))
            return self.formula(f'IF(ABS(C{row}-F{row})>1E-6*ABS(F{row})+1E-12,{changed},"")', **_RULED)
        tree = parse(line.formula if "==" in line.formula else f"{line.id} == {line.formula}")
        residual = self.formula(f"ROUND({excel(tree, self.units)},6)", **_RIGHT)
        residual.number_format = f"{self.quoted(_('Off by '))}0.000%;{self.quoted(_('Off by '))}-0.000%;"
        residual.number_format += self.quoted(_("Equation holds"))
        return residual

    def line(self, label: Text, line: Line) -> None:
        style, row = self.style, self.page.max_row + 1
        said = line.formula or (style.text(line.source) if line.source else "")
        symbol, clause = plain_symbols(line.symbol), style.clause(line.clause)
        plant = self._in_plant_units(line, row)
        if not isinstance(line.value, float):
            words = cell(self.page, style.quantity(line), **_RIGHT)
            check = self._stale() if line.origin == "calculated" else ""
            self.add(label, symbol, words, "", _("Fixed: text"), "", check, *plant, clause, said, **_RULED)
            return
        value, unit, number_format = self.number(line.value, line.quantity, self.coherent)
        numeric = _RIGHT | {"number_format": number_format}
        if line.id in self.live or line.id in self.life.formulas:
            said, kind = self.live.get(line.id, said), _("Formula")
            bold = {"font": _BOLD} if line.id in self.sheet.summary else {}
            shown = self.formula(self.life.formulas.get(line.id) or excel(parse(said), self.units), **numeric | bold)
        else:
            kind = _KINDS[line.origin]
            shown = cell(self.page, value, **numeric | (INPUT if line.origin in {"entered", "default"} else _FIXED))
        exported = cell(self.page, value, **numeric)
        self.rows[line.id] = self.add(
            label, symbol, shown, unit, kind, exported, self._check(line, row), *plant, clause, said, **_RULED
        )

    def table(self, table: Table) -> None:
        """A table's values are fixed. Each goes on a worksheet of its own."""

        def value(said: float | str | Text | None, quantity: str) -> float | str | None:
            if isinstance(said, Text):
                return self.style.text(said)
            return self.number(said, quantity, self.style)[0] if isinstance(said, float) and quantity else said

        units = [
            self.number(1.0, column.quantity, self.style)[1] if column.quantity else "" for column in table.columns
        ]
        labels = [self.style.text(column.label) for column in table.columns]
        headings = [f"{label} [{unit}]" if unit else label or "–" for label, unit in zip(labels, units, strict=True)]
        rows = [[value(said, c.quantity) for said, c in zip(row, table.columns, strict=False)] for row in table.rows]
        add_table(self.book, table.id[:31], headings, rows)
        self.add(
            table.title, _("Fixed values, on the worksheet “{name}”", name=table.id[:31]), *[""] * 4, self._stale()
        )

    def sections(self) -> None:
        written: set[str] = set()
        band = {"font": _BOLD, "fill": PatternFill("solid", fgColor="EAF0F6")}
        for section in self.sheet.sections:
            self.add(section.title, *[""] * (len(self.columns) - 1), **band)
            for row in section.rows:
                names = [name for name in dict.fromkeys(row.cells) if name in self.sheet.lines and name not in written]
                for name in filter(None, names):
                    column = section.columns[row.cells.index(name)] if len(names) > 1 else None
                    label = _("{label} ({column})", label=row.label, column=column) if column else row.label
                    self.line(label, self.sheet.lines[name])
                    written.add(name)
            for table in section.tables:
                if table.id in self.life.tables:
                    self.add(table.title, _("Formulas, on the worksheet “{name}”", name="periods"))
                else:
                    self.table(table)

    def names(self) -> Iterator[tuple[str, str]]:
        formulas = [*self.live.values(), *(line.formula for line in self.sheet.lines.values())]
        used = {term for formula in formulas for term in terms(formula)} | {
            n for n in self.rows if self.sheet.lines[n].formula
        }
        named = self.rows.keys() if self.life.formulas else used
        yield from ((name, f"{_TITLE}!$C${row}") for name, row in self.rows.items() if name in named)
        if any("integral" in formula for formula in formulas):
            points = list(zip(annex_g.NODES.tolist(), annex_g.WEIGHTS.tolist(), strict=True))
            add_table(self.book, "Quadrature", [NODES, WEIGHTS], points)
            yield NODES, f"Quadrature!$A$2:$A${len(points) + 1}"
            yield WEIGHTS, f"Quadrature!$B$2:$B${len(points) + 1}"

    def alarm(self) -> str:
        """A formula that speaks up once the fixed values may no longer hold."""
        lines = self.sheet.lines
        rows = [row for name, row in self.rows.items() if lines[name].quantity in _READ_AT]
        moved = "+".join(f"ABS(C{row}-F{row})" for row in rows) or "0"
        warning = _(
            "A temperature or a life has changed. Read the fixed stresses and exponents again before you go on."
        )
        alarm = f'=IF({moved}>0.001,{self.quoted(warning)}&" ","")'
        warning = _(
            "An input has changed. The grey results and the verdict do not follow it: calculate the sheet again."
        )
        return alarm + f'&IF({_CHANGED}>0,{self.quoted(warning)},"")' * self.unchecked

    def changes(self) -> str:
        """A formula that counts the inputs that are no longer as exported."""
        rows = [row for name, row in self.rows.items() if self.sheet.lines[name].origin in _GIVEN]
        return "=" + (
            "+".join([*(f"(ABS(C{row}-F{row})>1E-9*ABS(F{row}))" for row in rows), *self.life.changes]) or "0"
        )


def checker_workbook(sheet: Sheet, style: Style, facts: Mapping[str, str] | None = None) -> bytes:
    """`facts` are printed under the title: where the case belongs, and its state."""
    writer = _Writer(sheet, style)
    basis, page = sheet.basis, writer.page
    writer.add(f"{style.text(basis.title)}: {sheet.case.name}", font=Font(name="Calibri", size=14, bold=True))
    writer.add(" · ".join(filter(None, (facts or {}).values())))
    writer.add(
        " · ".join(filter(None, (basis.material, basis.specification, basis.edition, f"Heaterweb {sheet.version}")))
    )
    writer.add(_("A working copy, not a signed document. Change a yellow input, and the formulas follow."))
    writer.add(
        _("Grey values are fixed: looked up, or solved. To solve one again, bring its check to zero with Goal Seek.")
    )
    alarm = writer.add("", font=_ALARM)
    top = writer.add(*(label for label, _width in writer.columns), **HEADING)
    writer.sections()
    page.cell(alarm, 1).value = writer.alarm()
    writer.add("")
    count = writer.add(_("Inputs that have changed"))
    page.cell(count, 3).value = writer.changes()
    writer.book.defined_names[_CHANGED] = DefinedName(_CHANGED, attr_text=f"{_TITLE}!$C${count}")
    writer.add(_("Verdict as exported: {verdict}", verdict=VERDICTS[sheet.verdict]), font=_BOLD)
    for finding in sheet.findings:
        words = f"{style.text(SEVERITIES[finding.severity])}: {style.text(finding.message)} {finding.justification}"
        row = writer.add(words.strip(), alignment=Alignment(vertical="top", wrap_text=True))
        page.merge_cells(start_row=row, end_row=row, start_column=1, end_column=len(writer.columns))
        page.row_dimensions[row].height = 14 * (len(words) // 220 + 1 + words.count("\n"))
    for name, place in writer.names():
        writer.book.defined_names[name] = DefinedName(name, attr_text=place)
    set_up(page, (width for _label, width in writer.columns), f"A{top + 1}", one_page_wide=True)
    page.sheet_view.showGridLines = False
    page.print_title_rows = f"{top}:{top}"
    return saved(writer.book)
