"""A sheet's operating limits for the control room: on screen, as one printed page, and for the alarm system."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from calcs.documents.control_room import TITLE, UNITS_OF, control_room_html, plant_style
from calcs.documents.extracts import Extract
from calcs.framework.languages import active
from calcs.framework.units import QUANTITIES
from calcs.models import Revision
from calcs.sheets.kinds import KINDS
from calcs.views.common import XLSX, download, refusals_as_messages
from calcs.views.extracts import extract_of
from calcs.views.revisions import frame, revision_taking
from calcs.workflow import printing

_KEY = "limits.tags"


def _extract(request: HttpRequest, revision: Revision, language: str) -> Extract:
    sheet = revision.sheet()
    style = plant_style(sheet, revision.style(language), {name: request.GET.get(name, "") for name in UNITS_OF})
    return extract_of(revision, sheet, TITLE, "control_room.html", style)


@require_safe
def limits(request: HttpRequest, pk: int) -> HttpResponse:
    revision = revision_taking(request, pk, _KEY)
    extract = _extract(request, revision, active())
    chosen = {quantity: extract.style.unit(quantity).name for quantity in UNITS_OF}
    offered = {
        quantity: [unit for unit in QUANTITIES[quantity].units if unit.offered or unit.name == name]
        for quantity, name in chosen.items()
    }
    context = {"page": control_room_html(extract), "in_force": extract.approved, "query": urlencode(chosen)}
    parts = KINDS[revision.case.kind].layout.parts
    context["on_request"] = any(part.optional for part in parts if part.id == "limits")
    return render(
        request, "calcs/life/limits.html", frame(request, revision) | context | {"chosen": chosen, "offered": offered}
    )


@require_safe
def limits_file(request: HttpRequest, pk: int, ending: str) -> HttpResponse:
    from calcs.exchange.life.alarms import alarm_workbook  # openpyxl is slow to import.

    revision = revision_taking(request, pk, _KEY)
    extract = _extract(request, revision, revision.title().get("language", "en"))
    page, name = control_room_html(extract), f"{printing.file_stem(revision)}_limits.{ending}"
    if not (page and extract.approved):
        messages.error(request, _("Limits go to the control room only from an approved sheet that has them."))
    elif ending == "xlsx":
        return download(alarm_workbook(extract), name, XLSX)
    else:
        with refusals_as_messages(request):
            return download(extract.pdf(page), name, "application/pdf", inline=True)
    return redirect("calcs:limits", pk)
