"""A coil's page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calcs import access
from calcs.views.common import crumbs, listed_cases, page_of


@require_safe
def coil_page(request: HttpRequest, pk: int) -> HttpResponse:
    coil = access.get_coil(request.user, pk)
    context = {
        "coil": coil,
        "crumbs": crumbs(coil.heater),
        "rights": access.rights(request.user, coil.project),
        "cases": page_of(request, listed_cases(coil.cases.all()).order_by("archived", "serial")),
    }
    return render(request, "calcs/coil.html", context)
