"""A coil's page: its operating cases side by side, and the one that governs the wall."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calcs import access
from calcs.framework.display import Style
from calcs.framework.text import Amount, _
from calcs.sheets import CoilSheets
from calcs.sheets.coil.ordering import wall_inputs
from calcs.sheets.tube.coil_cases import need
from calcs.views.common import crumbs, listed_cases, page_of
from calcs.views.sets.steps import next_steps
from calcs.views.summaries import operation_of, side_by_side, style_of_first
from calcs.workflow import coils


def _walls(calculated: CoilSheets, style: Style) -> Iterator[dict[str, Any]]:
    """The proposed walls, and whether each is the one that every case has."""
    schedule, size = calculated.proposal or (None, None)
    names = {
        "schedule": schedule and _("schedule {name}", name=schedule),
        "minimum": size and _("{size} minimum wall", size=Amount(size, "length")),
    }
    for kind, name in names.items():
        if name and (wall := wall_inputs(calculated, as_pipe=kind == "schedule")):
            pairs = ((case, case.changed(wall)) for case in calculated.cases)
            ordered = all(case.same(changed, key) for case, changed in pairs for key in wall)
            yield {"kind": kind, "name": style.text(name), "ordered": ordered}


@require_safe
def coil_page(request: HttpRequest, pk: int) -> HttpResponse:
    coil = access.get_coil(request.user, pk)
    operation = operation_of(coil)
    style = style_of_first(request, coil.project, [case.revision for case in operation.cases])
    governing, place = operation.governing, operation.calculated.governing
    needed = None if place is None else need(operation.calculated.brief(place).lines)
    context = {
        "coil": coil,
        **next_steps(request, coil),
        "crumbs": crumbs(coil.heater),
        "rights": access.rights(request.user, coil.project),
        "cases": page_of(request, listed_cases(coil.cases.all()).order_by("archived", "serial")),
        "operation": operation,
        "walls": list(_walls(operation.calculated, style)),
        "seen": coils.state_of(coil),
        "may_change": access.rights(request.user, coil.project).may_edit and not coil.read_only,
        "governing": governing,
        "needed": style.quantity(needed) if needed else "",
        "differences": list(map(style.text, operation.calculated.differences)),
    }
    return render(request, "calcs/coil.html", context | side_by_side([case.sheet for case in operation.cases], style))
