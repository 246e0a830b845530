"""Adding and renaming heaters and coils; archiving and deleting."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calcs import access
from calcs.forms.equipment import CoilForm, HeaterForm
from calcs.models import Coil, Heater, Role
from calcs.views.common import crumbs, form_page, get_or_post, held_still, posted, refusals_as_messages, refusals_on
from calcs.workflow import archiving, equipment
from calcs.workflow.guards import Record
from heaterweb.forms.resending import confirmation


@get_or_post
def heater_new(request: HttpRequest, pk: int) -> HttpResponse:
    project = access.get_project(request.user, pk, Role.ENGINEER)
    form = HeaterForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect(equipment.create_heater(access.user_of(request), project, **form.cleaned_data))
    return form_page(request, form, project, title=_("New heater"), button=_("Create"))


@get_or_post
def heater_rename(request: HttpRequest, pk: int) -> HttpResponse:
    heater = access.get_heater(request.user, pk, Role.ENGINEER)
    with held_still(request, heater.project_id):
        heater = access.get_heater(request.user, pk)
        form = HeaterForm(posted(request), initial={"name": heater.name, "tag": heater.tag})
        if form.is_valid():
            with refusals_on(form):
                return redirect(equipment.rename_heater(access.user_of(request), heater, **form.cleaned_data))
    delete = None if heater.coils.filter(cases__isnull=False).exists() else reverse("calcs:heater_delete", args=[pk])
    return form_page(request, form, heater, title=_("Rename the heater"), button=_("Save"), delete=delete)


@get_or_post
def coil_new(request: HttpRequest, pk: int) -> HttpResponse:
    heater = access.get_heater(request.user, pk, Role.ENGINEER)
    form = CoilForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect(equipment.create_coil(access.user_of(request), heater, **form.cleaned_data))
    return form_page(request, form, heater, title=_("New coil"), button=_("Create"))


@get_or_post
def coil_rename(request: HttpRequest, pk: int) -> HttpResponse:
    coil = access.get_coil(request.user, pk, Role.ENGINEER)
    with held_still(request, coil.heater.project_id):
        coil = access.get_coil(request.user, pk)
        form = CoilForm(posted(request), initial={"name": coil.name})
        if form.is_valid():
            with refusals_on(form):
                return redirect(equipment.rename_coil(access.user_of(request), coil, **form.cleaned_data))
    delete = None if coil.cases.exists() else reverse("calcs:coil_delete", args=[pk])
    return form_page(request, form, coil, title=_("Rename the coil"), button=_("Save"), delete=delete)


@require_POST
def archive(request: HttpRequest, pk: int, get: Callable[[access.Visitor, int], Record]) -> HttpResponse:
    """`get` finds the record, and admits whoever may archive it."""
    record = get(request.user, pk)
    with refusals_as_messages(request):
        archiving.set_archived(access.user_of(request), record, "restore" not in request.POST)
    return redirect(record)


@require_POST
def delete(request: HttpRequest, pk: int, get: Callable[[access.Visitor, int], Heater | Coil]) -> HttpResponse:
    record = get(request.user, pk)
    question = _("Delete “%(name)s”?") % {"name": record}
    if page := confirmation(request, question, _("This cannot be undone."), _("Delete")):
        return page
    with refusals_as_messages(request):
        archiving.delete(access.user_of(request), record)
        messages.success(request, _("“%(name)s” is deleted.") % {"name": record})
        return redirect(crumbs(record)[-2])
    return redirect(record)
