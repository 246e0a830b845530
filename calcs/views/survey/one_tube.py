"""One tube of a survey: its readings, setting one aside, and the life sheet of each of its points."""

import math
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from calcs import access, sheets
from calcs.documents.charts import chart_svg
from calcs.documents.html import sheet_html, table_html
from calcs.forms.survey import SetAsideForm
from calcs.framework import text
from calcs.framework.display import Style
from calcs.framework.sheet import Table
from calcs.iso13704.floats import NEGLIGIBLE
from calcs.models import Revision, Role
from calcs.models.files import with_files
from calcs.sheets.life.inspections.readings import Reading
from calcs.sheets.survey.one_tube import OneTube, assess_again, place_of
from calcs.sheets.survey.tube_map import plain_rows
from calcs.views.common import get_or_post, refusals_as_messages, refusals_on
from calcs.views.survey.common import page_context, style_for, survey_of, tube_address
from calcs.workflow import printing, survey
from materials.datasets import DataSet

_FACTS = ("action", "usable_life", "end_date", "governing", "next_inspection")


def _value(reading: Reading, style: Style) -> str:
    amount = style.amount(text.Amount(reading.thickness or reading.diameter or 0.0, "length"))
    return amount if reading.thickness else _("diameter %(value)s") % {"value": amount}


def _readings(found: OneTube, style: Style) -> list[dict[str, Any]]:
    tube = found.life.tube
    counted = set(tube.counted)
    return [
        {"reading": one, "value": _value(one, style), "aside": tube.aside.get(one), "counts": one in counted}
        for one in sorted(tube.readings, key=lambda one: (not one.thickness, one.location, one.date))
    ]


def _facts(table: Table, place: int, style: Style) -> dict[str, Any]:
    """From the survey's own table, which is the record."""
    cells = {column.key: (column, cell) for column, cell in zip(table.columns, table.rows[place], strict=True)}

    def said(key: str) -> str:
        column, cell = cells[key]
        if isinstance(cell, float):
            return style.amount(text.Amount(cell, column.quantity, column.rounding))
        return style.text(cell) if isinstance(cell, text.Text) else cell or "—"

    return {"facts": [(style.text(cells[key][0].label), said(key)) for key in _FACTS], "reason": said("reason")}


def _working(
    request: HttpRequest, revision: Revision, found: OneTube, dataset: DataSet | None, style: Style
) -> dict[str, Any]:
    asked, spots = request.GET.get("point", ""), found.spots
    chosen = next((place for place in range(len(spots)) if str(place) == asked), 0)
    context: dict[str, Any] = {"spots": [style.text(place_of(spot)) for spot in spots], "chosen": chosen}
    if spots and (case := found.assessed.life_case(found.life, spots[chosen])):
        name = style.text(text._("Tube {name}", name=found.life.tube.title))
        case = case.with_entry(
            "name", case.schema.inputs["name"].read(f"{name}, {context['spots'][chosen]}"[:150], "."), default=False
        )
        block = replace(printing.title_block(revision), document_number="", revision="")
        context["sheet_html"] = sheet_html(sheets.calculate(case, dataset), block, units=style.units)
    return context


def _change(request: HttpRequest, revision: Revision, found: OneTube, form: SetAsideForm) -> bool:
    user, tube = access.user_of(request), found.life.tube
    if "count_again" in request.POST:
        with refusals_as_messages(request):
            survey.count_again(user, revision, request.POST["count_again"])
            messages.success(request, _("The reading counts again."))
        return True
    if form.is_valid():
        one = next(one for one in tube.readings if one.place == form.cleaned_data["reading"])
        row = {"tube": tube.name, "pass": tube.pass_, "location": one.location, "date": one.date}
        with refusals_on(form):
            survey.set_aside(
                user,
                revision,
                row | {"reading": f"{one.thickness or one.diameter:.6g} mm"},
                form.cleaned_data["reason"],
            )
            messages.success(request, _("The reading is set aside."))
            return True
    return False


@get_or_post
def tube(request: HttpRequest, pk: int) -> HttpResponse:
    revision = survey_of(request, pk, Role.ENGINEER if request.method == "POST" else Role.VIEWER)
    sheet, style = revision.sheet(), style_for(request, revision)
    if (table := sheet.table("tubes")) is None:
        return redirect("calcs:survey_tubes", pk)
    rows = plain_rows(table)
    names = [(row["pass"] or "", row["tube"]) for row in rows]
    asked = (request.GET.get("pass", ""), request.GET["tube"]) if "tube" in request.GET else names[0]
    if asked not in names:
        raise Http404
    place, dataset = names.index(asked), DataSet.from_data(sheet.curves)
    context = page_context(request, revision, sheet, style) | _facts(table, place, style) | {"row": rows[place]}
    for key, other in (("before", place - 1), ("after", place + 1)):
        context[key] = (
            tube_address(revision, *names[other], request.GET.get("units")) if 0 <= other < len(names) else ""
        )
    assessed, target = assess_again(with_files(revision.project, sheet.case), dataset)
    life = next((one for one in assessed.lives if (one.tube.pass_, one.tube.name) == asked), None) if assessed else None
    if assessed is None or life is None:
        return render(request, "calcs/survey/tube.html", context | {"differs": True})
    found = OneTube(assessed, life, target)
    readings = _readings(found, style)
    offered = [
        (one["reading"].place, " · ".join(filter(None, (one["reading"].date, one["reading"].location, one["value"]))))
        for one in readings
        if one["counts"] or (one["aside"] and request.method == "POST")
    ]
    form = SetAsideForm(
        offered, request.POST if request.method == "POST" and "count_again" not in request.POST else None
    )
    if request.method == "POST" and _change(request, revision, found, form):
        return redirect(request.get_full_path())
    context |= _working(request, revision, found, dataset, style) | {
        "differs": life.worst and not math.isclose(life.usable, rows[place]["usable_life"] or 0, rel_tol=NEGLIGIBLE),
        "doubts": list(map(style.text, found.doubts)),
        "chart": chart_svg(found.chart(), style),
        "points": table_html(found.points(), style) if life.spots else "",
        "readings": readings,
        "replaced": life.tube.replaced,
        "form": form,
    }
    return render(request, "calcs/survey/tube.html", context)
