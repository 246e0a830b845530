"""The comment resolution sheet and the audit trail, as workbooks."""

import textwrap
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from calcs.exchange import cells
from calcs.exchange.coil_columns import LONGEST_CELL
from calcs.models import AuditEvent, Comment

Value = str | int | datetime | None

_TOP = Alignment(vertical="top", horizontal="left", wrap_text=True)
_RULED = Border(bottom=Side("thin", color="C9D0D7"))


def _height(row: Sequence[Value], columns: Sequence[tuple[str, int]]) -> int:
    """Room for the wrapped text, in points, up to the most that Excel allows: not every reader fits rows itself."""
    lines = (
        sum(len(textwrap.wrap(paragraph, width - 2)) or 1 for paragraph in value[:4000].split("\n"))
        for value, (_heading, width) in zip(row, columns, strict=False)
        if isinstance(value, str)
    )
    return min(15 * max(lines, default=1) + 3, 409)


def _register(title: str, subject: str, columns: Sequence[tuple[str, int]], rows: Iterable[Sequence[Value]]) -> bytes:
    """A titled table, set up for printing. `columns` are headings with their widths."""
    book = Workbook(write_only=True)
    sheet = book.create_sheet(title[:31])

    def cell(value: Value) -> Any:
        if isinstance(value, datetime):
            value = value.astimezone(UTC).replace(tzinfo=None)
            return cells.cell(sheet, value, number_format="yyyy-mm-dd hh:mm")
        return cells.cell(sheet, value, quotePrefix=isinstance(value, str))

    def ruled(value: Value) -> Any:
        made = cell(value)
        made.alignment, made.border = _TOP, _RULED
        return made

    cells.set_up(sheet, (width for _heading, width in columns), "A5", one_page_wide=True)
    sheet.print_title_rows = "4:4"
    top, headings = cell(title), [ruled(heading) for heading, _width in columns]
    top.font = Font("Calibri", 14, bold=True)
    for heading in headings:
        heading.font, heading.fill = Font("Calibri", 11, bold=True), PatternFill("solid", fgColor="EAF0F6")
    for line in ([top], [cell(subject)], [], headings):
        sheet.append(line)
    for number, row in enumerate(rows, 5):
        sheet.row_dimensions[number].height = _height(row, columns)
        sheet.append([ruled(value) for value in row])
    return cells.saved(book)


def _comment_rows(comment: Comment) -> Iterable[Sequence[Value]]:
    """One row; the replies run on into further rows only if a cell cannot hold them."""
    replies = "\n\n".join(f"{reply.author}, {reply.at:%Y-%m-%d}: {reply.text}" for reply in comment.replies.all())
    yield [
        comment.case.document_number,
        comment.number,
        comment.revision.label,
        comment.line_label or _("Whole sheet"),
        comment.text,
        str(comment.author),
        comment.at,
        replies[:LONGEST_CELL],
        _("Open") if comment.is_open else _("Closed"),
        str(comment.closed_by or ""),
        comment.closed_at,
    ]
    for start in range(LONGEST_CELL, len(replies), LONGEST_CELL):
        yield [comment.case.document_number, comment.number, *[None] * 5, replies[start : start + LONGEST_CELL]]


def comment_resolution_sheet(subject: str, comments: Iterable[Comment]) -> bytes:
    columns = [
        (_("Document"), 26),
        (_("No."), 5),
        (_("Rev."), 5),
        (_("Line"), 24),
        (_("Comment"), 48),
        (_("By"), 16),
        (_("Date (UTC)"), 17),
        (_("Replies"), 48),
        (_("Status"), 8),
        (_("Closed by"), 16),
        (_("Closed (UTC)"), 17),
    ]
    rows = (row for comment in comments for row in _comment_rows(comment))
    return _register(_("Comment resolution sheet"), subject, columns, rows)


def audit_workbook(subject: str, events: Iterable[AuditEvent]) -> bytes:
    columns = [
        (_("No."), 7),
        (_("Date (UTC)"), 17),
        (_("By"), 18),
        (_("Event"), 24),
        (_("Record"), 28),
        (_("Details"), 70),
        (_("Hash"), 36),
    ]
    rows = ((e.sequence, e.at, e.user_name, e.action_label, e.subject, e.details, e.hash) for e in events)
    return _register(_("Audit trail"), subject, columns, rows)
