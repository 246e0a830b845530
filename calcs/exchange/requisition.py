"""The requisition as a workbook: a line for each coil's tubes and bends, and the coil data summary."""

import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from calcs.exchange.cells import HEADING, cell, saved, set_up
from calcs.framework.display import NBSP, Style, rounded
from calcs.framework.sheet import Line
from calcs.framework.text import Amount, Text, _
from calcs.framework.units import QUANTITIES
from calcs.sheets.coil.envelope import NOTE, REVIEW, Bound, envelope, governing_document
from calcs.sheets.coil.requisition import NOT_CHECKED, CoilSource, Item, items_of, total_mass
from calcs.version import VERSION

_FONT, _BOLD = (Font(name="Calibri", size=10, bold=bold) for bold in (False, True))
_BODY: dict[str, Any] = {
    "font": _FONT,
    "alignment": Alignment(horizontal="left", vertical="top", wrap_text=True),
    "border": Border(bottom=Side("thin", color="D5DBE1")),
}
_HELD = {
    "font": Font(name="Calibri", size=10, bold=True, color="9C1C1C"),
    "fill": PatternFill("solid", fgColor="FDECEA"),
}

_COLUMNS: tuple[tuple[Text, str, int, Callable[[Item], Any]], ...] = (
    (_("Heater"), "", 18, lambda item: item.heater),
    (_("Coil"), "", 14, lambda item: item.coil),
    (_("Part"), "", 7, lambda item: item.part),
    (_("ASTM Spec."), "", 8, lambda item: item.specification),
    (_("Material grade"), "", 14, lambda item: item.grade),
    (_("Finish"), "", 12, lambda item: item.finish),
    (_("Outside diameter"), "length", 10, lambda item: item.outside_diameter),
    (_("Bore as made"), "length", 9, lambda item: item.bore),
    (_("Pipe schedule"), "", 10, lambda item: item.schedule),
    (_("Wall ordered"), "length", 9, lambda item: item.wall),
    (_("The wall is ordered as"), "", 14, lambda item: item.basis),
    (_("Wall tolerance"), "", 12, lambda item: item.tolerance),
    (_("Length"), "long-length", 9, lambda item: item.length),
    (_("Centre-line radius"), "length", 11, lambda item: item.radius),
    (_("Number"), "", 9, lambda item: item.number),
    (_("Spares"), "", 8, lambda item: item.spares),
    (_("Mass"), "mass", 9, lambda item: item.mass),
    (_("Test pressure"), "pressure", 10, lambda item: item.test_pressure),
    (_("Rests on"), "", 26, lambda item: item.rests_on),
    (_("On hold because"), "", 32, lambda item: item.holds),
    (_("Notes"), "", 44, lambda item: item.notes),
)
"""Label, quantity, width and value."""
_WHERE_USED = {"Bore as made", "Pipe schedule", "Centre-line radius", "On hold because"}
_LINE = 13.5
"""The height of a line of text, in points."""


def _value(value: object, style: Style) -> Any:
    """An amount is a number, rounded as a sheet prints it."""
    if isinstance(value, tuple):
        return "\n".join(_value(each, style) for each in value)
    if isinstance(value, Line):
        return _value(value.text or value.amount, style)
    if isinstance(value, Amount):
        unit = style.unit(value.quantity)
        number = unit.from_base(value.value)
        shown = rounded(number, unit.decimals, QUANTITIES[value.quantity].digits, value.rounding)
        return number if "×" in shown else float(shown.replace(NBSP, "").replace("−", "-"))
    if isinstance(value, Text):
        return style.text(value).replace(NBSP, " ")
    return style.phrase(value) if isinstance(value, str) else value


def _start(book: Workbook, title: Text, heading: Sequence[Text | str], widths: Sequence[int], style: Style) -> Any:
    sheet = book.create_sheet(style.text(title)[:31])
    set_up(sheet, widths, f"B{len(heading) + 4}", one_page_wide=True)
    sheet.sheet_view.showGridLines = False
    sheet.append([cell(sheet, style.text(title), font=Font(name="Calibri", size=14, bold=True, color="17324D"))])
    for line in heading:
        sheet.append([cell(sheet, _value(line, style), font=_HELD["font"] if line is NOT_CHECKED else _FONT)])
    sheet.append([])
    return sheet


def _append(sheet: Any, row: int, cells: Sequence[Any], widths: Sequence[int]) -> None:
    """With room for its wrapped text, which not every program makes by itself."""
    texts = ((str(each.value or ""), width) for each, width in zip(cells, widths, strict=True))
    lines = (sum(len(textwrap.wrap(line, width)) for line in text.split("\n")) for text, width in texts)
    sheet.row_dimensions[row].height = _LINE * max(lines) + 3
    sheet.append(cells)


def _add_items(book: Workbook, items: Sequence[Item], heading: Sequence[Text | str], style: Style) -> None:
    columns = [each for each in _COLUMNS if each[0].key not in _WHERE_USED or any(map(each[3], items))]
    columns = columns if len({item.heater for item in items}) > 1 else columns[1:]
    widths, top = [6, *(width for _label, _quantity, width, _get in columns)], len(heading) + 3
    sheet = _start(book, _("Requisition"), heading, widths, style)
    labels = [
        f"{style.text(label)} [{style.unit(quantity).symbol}]" if quantity else style.text(label)
        for label, quantity, _width, _get in columns
    ]
    _append(sheet, top, [cell(sheet, label, **HEADING) for label in (style.text(_("Item")), *labels)], widths)
    for number, item in enumerate(items, 1):
        cells = [cell(sheet, number, **_BODY | (_HELD if item.holds else {}))]
        for _label, _quantity, _width, get in columns:
            held = _HELD if item.holds and get(item) is item.holds else {}
            cells.append(cell(sheet, _value(get(item), style), **_BODY | held))
        _append(sheet, top + number, cells, widths)
    if total := total_mass(items):
        totals = (_value(total, style) if quantity == "mass" else None for _label, quantity, _width, _get in columns)
        sheet.append([cell(sheet, value, **_BODY | {"font": _BOLD}) for value in (style.text(_("Total")), *totals)])


def _add_summary(book: Workbook, coils: Sequence[CoilSource], heading: Sequence[Text | str], style: Style) -> None:
    sheet = _start(book, _("Coil data summary"), [*heading, NOTE], [44, 11, *[26, 16] * len(coils)], style)

    def add(label: Text, unit: str, pairs: Sequence[tuple[Any, str]], **look: Any) -> None:
        values = (style.text(label), unit, *(value for pair in pairs for value in pair))
        sheet.append([cell(sheet, value, **look or _BODY) for value in values])

    def said(bounds: Sequence[Bound]) -> tuple[Any, str]:
        values = [_value(bound.value, style) for bound in bounds]
        return values[0] if len(values) == 1 else "; ".join(map(str, values)), "; ".join(b.case for b in bounds)

    add(_("Coil"), style.text(_("Unit")), [(coil.name, style.text(_("Case"))) for coil in coils], **HEADING)
    if len({coil.heater for coil in coils}) > 1:
        add(_("Heater"), "", [(coil.heater, "") for coil in coils])
    if any(coil.review for coil in coils):
        add(REVIEW, "", [(_value(coil.review, style), "") for coil in coils], **_BODY | _HELD)
    chosen = [governing_document(coil.sheets) for coil in coils]
    add(_("Governing case"), "", [(each.case.name, "") for _document, each in chosen])
    add(_("Document no."), "", [(document, "") for document, _each in chosen])
    for row in envelope([[each for _document, each in coil.sheets] for coil in coils]):
        lines = (bound.value for bounds in row.cells for bound in bounds if isinstance(bound.value, Line))
        unit = next((style.unit(line.quantity).symbol for line in lines if line.amount), "")
        add(row.label, unit, list(map(said, row.cells)))


def requisition_workbook(coils: Sequence[CoilSource], style: Style, *, approved: bool, subject: str = "") -> bytes:
    """In the style's first unit system. Unless it is of `approved` sheets, both worksheets say that it is a draft."""
    style = style.only()
    standing = _("From approved sheets. An item with a hold must not be ordered.") if approved else NOT_CHECKED
    heading: list[Text | str] = [" · ".join(filter(None, (subject, f"Heaterweb {VERSION}"))), standing]
    book = Workbook(write_only=True)
    _add_items(book, items_of(coils), heading, style)
    _add_summary(book, [coil for coil in coils if coil.sheets], heading, style)
    return saved(book)
