"""The heating curve of a tube sheet: uploading it, and saying how to read it."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from calcs import access
from calcs.exchange.heating_curves.reading import LIMITS, new_account, read_curve
from calcs.exchange.tables import Choices
from calcs.forms.heating_curves import HeatingCurveForm
from calcs.forms.reading import Preview, posted_choices
from calcs.framework.display import Style
from calcs.framework.files import parsed_in, sha256
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Amount
from calcs.models import Revision, Role
from calcs.models.files import Shelf
from calcs.sheets.tube.heating_curve import CURVE_FILE, HeatingCurve
from calcs.views.common import get_or_post, refusals_as_messages, refusals_on
from calcs.views.revisions import frame, revision_taking, style_asked
from calcs.views.thickness import as_uploaded, file_name, remove_file
from calcs.workflow import heating_curves
from calcs.workflow.uploads import store_file

_UNNAMED = "heating-curve.csv"


def _facts(curve: HeatingCurve | None, style: Style) -> dict[str, Any] | None:
    if curve is None:
        return None
    temperatures = [point.temperature for point in curve.points]
    return {
        "points": len(curve.points),
        "coolest": style.amount(Amount(min(temperatures), "temperature")),
        "hottest": style.amount(Amount(max(temperatures), "temperature")),
        "vapour": style.amount(Amount(curve.points[-1].vapour_fraction, "share")),
        "notes": list(map(style.text, curve.notes)),
    }


def _usual_choices(revision: Revision, digest: str) -> Choices:
    """Those that the draft has for this very file."""
    file = heating_curves.file_of(revision)
    return Choices.from_data(file) if file and file.get("sha256") == digest else Choices()


def _reading_address(revision: Revision, digest: str, name: str) -> str:
    return f"{reverse('calcs:read_heating_curve', args=[revision.pk, digest])}?{urlencode({'name': name})}"


def _save(request: HttpRequest, revision: Revision, name: str, content: bytes, choices: Choices) -> HttpResponse:
    case, style = revision.read_inputs(), style_asked(request, revision)
    heating_curves.set_curve(access.user_of(request), revision, name, content, choices)
    messages.success(request, _("The heating curve is read."))
    if replaced := [key for key in heating_curves.replaced_by_a_curve(case) if key in case.schema.inputs]:
        labels = ", ".join(style.text(case.schema.inputs[key].label) for key in replaced)
        messages.info(request, _("It replaces these typed values: %(labels)s.") % {"labels": labels})
    return redirect("calcs:heating_curve", revision.pk)


def _take(request: HttpRequest, revision: Revision, form: HeatingCurveForm) -> HttpResponse | None:
    """None if the form has got an error. A file that raises a question goes on to its preview."""
    upload = form.cleaned_data["curve"]
    name, content = file_name(upload.name, _UNNAMED), upload.read(LIMITS.size + 1)
    account = new_account(_usual_choices(revision, sha256(content)))
    with refusals_on(form):
        try:
            read_curve(content, account)
            return _save(request, revision, name, content, account.choices)
        except UnreadableError as error:
            if not account.parts:
                form.add_error("curve", style_asked(request, revision).text(error.problem))
                return None
        return redirect(_reading_address(revision, store_file(access.user_of(request), revision, content), name))
    return None


@get_or_post
def heating_curve(request: HttpRequest, pk: int) -> HttpResponse:
    posted = request.method == "POST"
    revision = revision_taking(request, pk, CURVE_FILE.key, Role.ENGINEER if posted else Role.VIEWER)
    form = HeatingCurveForm(request.POST, request.FILES) if posted else HeatingCurveForm()
    if form.is_valid() and (response := _take(request, revision, form)):
        return response
    file = heating_curves.file_of(revision) or {}
    curve = parsed_in(Shelf(revision.project_id, parsed=True), file, HeatingCurve.from_bytes)
    context = {"form": form, "file": file, "found": _facts(curve, style_asked(request, revision))}
    if curve and access.may_edit(request.user, revision) and (content := Shelf(revision.project_id).get(curve.source)):
        context["reading"] = Preview.of(content, new_account(Choices.from_data(file)), read_curve)
        context |= {"read_name": file["name"], "read_again": _reading_address(revision, curve.source, file["name"])}
    return render(request, "calcs/heating_curves/curve.html", frame(request, revision) | context)


@get_or_post
def read_heating_curve(request: HttpRequest, pk: int, digest: str) -> HttpResponse:
    revision = revision_taking(request, pk, CURVE_FILE.key, Role.ENGINEER)
    if (content := Shelf(revision.project_id).get(digest)) is None:
        raise Http404
    if not access.may_edit(request.user, revision):
        return redirect("calcs:heating_curve", pk)
    name, posted = file_name(request.GET.get("name", ""), _UNNAMED), request.method == "POST"
    account, curve, error = new_account(), None, None
    try:
        account = new_account(posted_choices(request.POST) if posted else _usual_choices(revision, digest))
        curve = read_curve(content, account)
    except UnreadableError as unreadable:
        error = unreadable
    if posted and curve and "preview" not in request.POST:
        with refusals_as_messages(request):
            return _save(request, revision, name, content, account.choices)
    context = {"name": name, "reading": Preview(account, error), "found": _facts(curve, style_asked(request, revision))}
    return render(request, "calcs/heating_curves/reading.html", frame(request, revision) | context)


@require_POST
def remove_heating_curve(request: HttpRequest, pk: int) -> HttpResponse:
    revision = revision_taking(request, pk, CURVE_FILE.key, Role.ENGINEER)
    remove_file(request, revision, CURVE_FILE.key)
    return redirect("calcs:heating_curve", pk)


@require_safe
def heating_curve_file(request: HttpRequest, pk: int) -> HttpResponse:
    revision = revision_taking(request, pk, CURVE_FILE.key)
    return as_uploaded(revision, heating_curves.file_of(revision))
