"""Writing workbook cells, in which text stays text whatever it starts with."""

import io
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

HEADING = {
    "font": Font(name="Calibri", bold=True, color="FFFFFF", size=10),
    "fill": PatternFill("solid", fgColor="17324D"),
    "alignment": Alignment(vertical="center", wrap_text=True),
}
INPUT = {"font": Font(name="Calibri", size=10, color="0000FF"), "fill": PatternFill("solid", fgColor="FFF9DB")}
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def cell(sheet: Any, value: Any, **style: Any) -> Any:
    if not isinstance(value, str):
        made = WriteOnlyCell(sheet, value)
    else:
        text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", value))
        made = WriteOnlyCell(sheet, text or None)
        if text:
            made.data_type = "s"
        if text.startswith(("=", "+", "-", "@")):
            made.quotePrefix = True  # It stays text when it is edited, too.
    for name, setting in style.items():
        setattr(made, name, setting)
    return made


def set_up(sheet: Any, widths: Iterable[float], frozen: str, *, one_page_wide: bool = False) -> None:
    for place, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.freeze_panes = frozen
    sheet.page_setup.orientation = "landscape"
    if one_page_wide:
        sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0


def add_table(
    book: Workbook,
    title: str,
    headings: Sequence[str],
    rows: Sequence[Sequence[Any]],
    each_row: Callable[[], object] = lambda: None,
) -> None:
    """A worksheet with one row of headings, which stays in view and filters."""
    sheet = book.create_sheet(title)
    longest = [
        max((len(row[place]) for row in rows[:200] if isinstance(row[place], str)), default=0)
        for place in range(len(headings))
    ]
    words = [max(map(len, heading.split())) for heading in headings]
    set_up(sheet, (min(max(word + 4, text + 2, 10), 70) for word, text in zip(words, longest, strict=True)), "A2")
    sheet.row_dimensions[1].height = 30
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{len(rows) + 1}"
    sheet.append([cell(sheet, heading, **HEADING) for heading in headings])
    for row in rows:
        sheet.append([cell(sheet, value) if isinstance(value, str) else value for value in row])
        each_row()


def saved(book: Workbook) -> bytes:
    book.properties.creator = "Heaterweb"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
