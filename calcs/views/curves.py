"""Entering curves into a draft data set. Each page ends at the plot of what was entered."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar
from urllib.parse import quote

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from calcs import access
from calcs.datasets.definition import DataError
from calcs.exchange.datasets import curve_summary
from calcs.exchange.datasets.columns import new_account
from calcs.forms.curves import AlloyForm, CoefficientsForm, PointsForm, TableForm
from calcs.forms.omega import OmegaForm
from calcs.forms.reading import Preview, posted_choices
from calcs.framework.numbers import UnreadableError
from calcs.models.versions import DataSetVersion
from calcs.views.common import get_or_post, posted, refusals_as_messages, refusals_on
from calcs.views.datasets import get_version
from calcs.workflow import datasets, versions
from heaterweb.forms.resending import confirmation

Form = TypeVar("Form", AlloyForm, CoefficientsForm, OmegaForm, PointsForm)


def _at(version: DataSetVersion, alloy: str) -> HttpResponse:
    return redirect(f"{version.get_absolute_url()}#alloy-{quote(alloy)}")


def _read_table(request: HttpRequest, version: DataSetVersion, form: TableForm) -> HttpResponse | Preview:
    """Saves the curves, unless they cannot be read or only a preview is asked for."""
    account = new_account()
    try:
        account = new_account(posted_choices(request.POST))
        entered = form.entered(account)
    except UnreadableError as error:
        return Preview(account, error, error.problems if isinstance(error, DataError) else ())
    if "preview" not in request.POST:
        with refusals_on(form), versions.refusing_bad_data():
            datasets.enter(access.user_of(request), version, entered)
            count = len(entered.curves)
            said = ngettext("%(count)d curve was read.", "%(count)d curves were read.", count)
            messages.success(request, said % {"count": count})
            if account.notes:
                messages.info(request, " ".join(map(str, account.notes[:20])))
            if more := len(account.notes[20:]):
                messages.info(request, _("Further notes, not shown: %(count)d.") % {"count": more})
            return redirect(version)
    for (alloy, name), curve in entered.curves.items():
        account.note(curve_summary(entered.alloys[alloy].name or alloy, name, curve))
    return Preview(account)


@get_or_post
def table(request: HttpRequest, pk: int) -> HttpResponse:
    version = get_version(pk)
    form = TableForm(version.read_definition(), posted(request), request.FILES or None)
    context: dict[str, object] = {"version": version, "form": form}
    if form.is_valid():
        outcome = _read_table(request, version, form)
        if isinstance(outcome, HttpResponse):
            return outcome
        context |= {"reading": outcome, "held": form.packed() if outcome.parts and form.name else ""}
    elif request.POST.get("held"):
        context |= {"held": request.POST["held"], "kept": [pair for pair in request.POST.items() if ":" in pair[0]]}
    return render(request, "materials/enter_table.html", context)


def _entry(
    request: HttpRequest, pk: int, kind: type[Form], template: str, save: Callable[[DataSetVersion, Form], str]
) -> HttpResponse:
    """`save` gives the id of the alloy. After a conflict the page holds the new digest, so saving again works."""
    version = get_version(pk)
    initial = {key: request.GET.get(key, "") for key in ("alloy", "property", "name")}
    form = kind(version.read_definition(), posted(request), initial)
    seen = request.POST.get("digest", version.digest)
    if form.errors and form.asks:
        seen = version.digest
    elif "more" in request.POST:
        form.errors.clear()
    elif form.is_valid():
        with refusals_on(form):
            return _at(version, save(version, form))
        seen = version.digest
    return render(request, f"materials/{template}.html", {"version": version, "form": form, "digest": seen})


def _enter(request: HttpRequest, version: DataSetVersion, form: CoefficientsForm | OmegaForm | PointsForm) -> str:
    entered = form.entered()
    datasets.enter(access.user_of(request), version, entered, digest=request.POST["digest"])
    return next(iter(entered.alloys))


@get_or_post
def points(request: HttpRequest, pk: int) -> HttpResponse:
    return _entry(request, pk, PointsForm, "enter_points", partial(_enter, request))


@get_or_post
def coefficients(request: HttpRequest, pk: int) -> HttpResponse:
    return _entry(request, pk, CoefficientsForm, "enter_coefficients", partial(_enter, request))


@get_or_post
def omega(request: HttpRequest, pk: int) -> HttpResponse:
    return _entry(request, pk, OmegaForm, "enter_omega", partial(_enter, request))


@get_or_post
def alloy(request: HttpRequest, pk: int) -> HttpResponse:
    def save(version: DataSetVersion, form: AlloyForm) -> str:
        key, said = form.described()
        datasets.describe(access.user_of(request), version, key, said, digest=request.POST["digest"])
        return key

    return _entry(request, pk, AlloyForm, "enter_alloy", save)


@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    version, key, name = get_version(pk), request.POST.get("alloy", ""), request.POST.get("property", "")
    question = _("Delete “%(name)s”?") % {"name": version.read_definition().label(key, name)}
    if page := confirmation(request, question, _("This cannot be undone."), _("Delete")):
        return page
    with refusals_as_messages(request):
        datasets.remove(access.user_of(request), version, key, name)
        messages.success(request, _("It is removed."))
    return redirect(version)
