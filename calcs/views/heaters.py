"""A heater's page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from calcs import access
from calcs.models import Case
from calcs.views.common import listed_cases, page_of


@require_safe
def heater_page(request: HttpRequest, pk: int) -> HttpResponse:
    heater = access.get_heater(request.user, pk)
    cases = Case.objects.filter(coil__heater=heater, coil__archived=False, archived=False)
    context = {
        "heater": heater,
        "crumbs": [heater.project],
        "rights": access.rights(request.user, heater.project_id),
        "coils": heater.coils.order_by("archived", "name"),
        "cases": page_of(request, listed_cases(cases).order_by("coil__name", "serial")),
    }
    return render(request, "calcs/heater.html", context)
