"""The map and the table of a survey's tubes, and what can be downloaded of them."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from calcs.documents import requisition
from calcs.documents.html import words
from calcs.documents.presenter import table_view
from calcs.framework import text
from calcs.framework.display import Style
from calcs.framework.sheet import DataColumn, Table
from calcs.models import Revision
from calcs.sheets.life.inspections.names import in_order, name_key
from calcs.sheets.survey.report import ACTIONS
from calcs.sheets.survey.tube_map import SHADES, plain_rows
from calcs.views.common import XLSX, download, refusals_as_messages
from calcs.views.extracts import extract_of
from calcs.views.survey.common import outcome, page_context, style_for, survey_of, tube_address
from calcs.workflow import Refused, printing

Row = dict[str, Any]


def _is_wanted(row: Row, asked: QueryDict) -> bool:
    return (
        all(asked.get(key, "") in {"", row[key]} for key in ("action", "pass", "governing"))
        and (not asked.get("doubtful") or bool(row["doubts"]))
        and asked.get("find", "").strip().casefold() in row["tube"].casefold()
    )


def _in_order(rows: Sequence[Row], places: list[int], sort: str) -> list[int]:
    """`-damage` puts the greatest first. Empty cells always come last."""
    key = sort.removeprefix("-")
    if key not in rows[0] or key == "reason":
        return places

    def rank(place: int) -> Any:
        value = rows[place][key]
        if key == "action":
            return list(ACTIONS).index(value)
        return in_order(name_key("tube", value)) if isinstance(value, str) else value

    filled = [place for place in places if rows[place][key] is not None]
    return sorted(filled, key=rank, reverse=sort != key) + [place for place in places if rows[place][key] is None]


def _listing(request: HttpRequest, revision: Revision, table: Table, style: Style) -> dict[str, Any]:
    rows, view, sort = plain_rows(table), table_view(table, style), request.GET.get("sort", "")
    keys = [column.key for column in table.columns if not isinstance(column, DataColumn)]
    reason = [column.key for column in table.columns].index("reason")
    columns = [
        shown
        | {"sort": f"-{key}" if sort == key else key, "order": {key: "ascending", f"-{key}": "descending"}.get(sort)}
        for key, shown in zip(keys, view["columns"], strict=True)
    ]
    listed = [
        {
            "cells": [cell | {"key": key} for key, cell in zip(keys, view["rows"][place]["cells"], strict=True)],
            "action": rows[place]["action"],
            "doubtful": bool(rows[place]["doubts"]),
            "reason": style.text(table.rows[place][reason]),  # type: ignore[arg-type]
            "address": tube_address(revision, rows[place]["pass"], rows[place]["tube"], request.GET.get("units")),
        }
        for place in _in_order(rows, [place for place, row in enumerate(rows) if _is_wanted(row, request.GET)], sort)
    ]
    return {
        "columns": columns,
        "rows": listed,
        "count": len(rows),
        "note": view["note"],
        "passes": list(dict.fromkeys(row["pass"] for row in rows if row["pass"])),
        "actions": [(key, style.text(label)) for key, label in ACTIONS.items()],
        "shades": [
            (key, style.text(label)) for key, label in SHADES.items() if any(row[key] is not None for row in rows)
        ],
    }


@require_safe
def tubes(request: HttpRequest, pk: int) -> HttpResponse:
    revision = survey_of(request, pk)
    sheet, style = revision.sheet(), style_for(request, revision)
    shade = request.GET["shade"] if request.GET.get("shade") in SHADES else next(iter(SHADES))
    context = page_context(request, revision, sheet, style) | outcome(request, revision, sheet, style, shade)
    if table := sheet.table("tubes"):
        context |= _listing(request, revision, table, style)
    context |= {"shade": shade, "words": words(style), "orders": "tubes.order" in sheet.lines}
    return render(request, "calcs/survey/tubes.html", context)


def workbook_of(revision: Revision, style: Style) -> HttpResponse:
    """Raises `Refused`."""
    from calcs.exchange.survey import survey_workbook  # openpyxl is slow to import.

    sheet = revision.sheet()
    if sheet.table("tubes") is None:
        raise Refused(_("This sheet has no table of tubes."))
    standing = style.text(extract_of(revision, sheet, requisition.TITLE, "", style).standing)
    facts = [(text._("Document no."), str(revision)), (text._("State"), standing)]
    return download(survey_workbook(sheet, style, facts), f"{printing.file_stem(revision)}_tubes.xlsx", XLSX)


@require_safe
def workbook(request: HttpRequest, pk: int) -> HttpResponse:
    revision = survey_of(request, pk)
    with refusals_as_messages(request):
        return workbook_of(revision, style_for(request, revision))
    return redirect("calcs:survey_tubes", pk)


@require_safe
def requisition_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    revision = survey_of(request, pk)
    style = revision.style(revision.title().get("language", "en"))
    extract = extract_of(revision, revision.sheet(), requisition.TITLE, "requisition.html", style)
    with refusals_as_messages(request):
        if page := requisition.requisition_html(extract):
            return download(extract.pdf(page), f"{printing.file_stem(revision)}_requisition.pdf", "application/pdf")
        messages.error(request, _("This survey has no tubes to order."))
    return redirect("calcs:survey_tubes", pk)
