"""A life sheet's plant history: its files, uploading one and saying how to read it. Starting from a design."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from calcs import access
from calcs.exchange.life.reading import LIMITS, Source, new_account, read_history
from calcs.exchange.life.thickness import reading as thickness
from calcs.exchange.tables import Choices
from calcs.forms.life import DesignForm, ExportForm, chosen
from calcs.forms.reading import Preview, is_quick
from calcs.forms.thickness import ThicknessForm
from calcs.framework.dates import minute_text
from calcs.framework.files import named_files, parsed_in
from calcs.framework.numbers import UnreadableError
from calcs.models import Revision, Role
from calcs.models.files import Shelf, with_files
from calcs.sheets.kinds import KINDS
from calcs.sheets.life.export import Export
from calcs.sheets.life.inputs import FILES, INSPECTIONS
from calcs.views.common import XLSX, download, form_page, get_or_post, posted, refusals_as_messages, refusals_on
from calcs.views.revisions import frame, revision_taking, style_asked
from calcs.views.survey.thermocouples import assignment
from calcs.views.thickness import (
    as_uploaded,
    file_name,
    listed_tables,
    remove_file,
    show_as_read,
    take_table,
    was_read_anew,
)
from calcs.workflow import life, printing
from calcs.workflow.uploads import store_file
from heaterweb.forms.merging import as_shown

_LONG_AGO = timedelta(days=31)


def _listed(revision: Revision) -> Iterator[dict[str, Any]]:
    for file in life.files_of(revision):
        if (export := parsed_in(Shelf(revision.project_id, parsed=True), file, Export.from_bytes)) is None:
            yield {"file": file}
            continue
        first, last = (minute_text(float(at) / 3600) for at in (export.times.min(), export.times.max()))
        yield {"file": file, "export": export, "first": first, "last": last, "rows": len(export.times)}


def _long_ended(files: list[dict[str, Any]], assessed: str) -> str:
    """The day on which the history ends, if that is long ago. A sheet cannot tell: it knows no clock."""
    ends = [one["last"] for one in files if "last" in one]
    day: str = max([*ends, assessed])[:10]
    return day if ends and day < (timezone.localdate() - _LONG_AGO).isoformat() else ""


def _added(request: HttpRequest, revision: Revision, name: str, source: Source) -> HttpResponse:
    messages.success(request, _("“%(name)s” is read. Check its columns below.") % {"name": name})
    return show_as_read(revision, source.sha256)


def _take_export(request: HttpRequest, revision: Revision, form: ExportForm) -> HttpResponse | None:
    """None if the form has got an error. A table that cannot be read as it is goes on to its preview."""
    upload, user = form.cleaned_data["export"], access.user_of(request)
    name, source = file_name(upload.name, "history.csv"), Source(upload.read(LIMITS.size + 1))
    account = new_account(life.usual_choices(revision, source))
    with refusals_on(form):
        try:
            life.add_export(user, revision, name, source, account.choices.to_data(), account)
            return _added(request, revision, name, source)
        except UnreadableError as error:
            if not account.questions and not any(one.table and one.table.rows[1:] for one in account.parts.values()):
                form.add_error("export", style_asked(request, revision).text(error.problem))
                return None
        digest = store_file(user, revision, source.content)
        address = reverse("calcs:read_history_file", args=[revision.pk, digest])
        return redirect(f"{address}?{urlencode({'name': name})}")
    return None


def _just_read(request: HttpRequest, revision: Revision) -> dict[str, Any]:
    """The preview of the file that was uploaded last."""
    digest, exports = request.GET.get("read"), life.files_of(revision)
    file = next((file for file in named_files(revision.read_inputs()) if file.get("sha256", "") == digest), None)
    content = Shelf(revision.project_id).get(digest or "") if file and access.may_edit(request.user, revision) else None
    if file is None or content is None or not is_quick(content):
        return {}
    if file in exports:
        route, reading = "history_file", Preview.of(content, new_account(Choices.from_data(file)), read_history)
    else:
        account = thickness.new_account(Choices.from_data(file))
        route, reading = "thickness_table", Preview.of(content, account, thickness.read_inspection)
    address = reverse(f"calcs:read_{route}", args=[revision.pk, digest])
    return {
        "reading": reading,
        "read_name": file["name"],
        "read_again": address,
        "read_kind": route,
        "read_shown": as_shown(file),
    }


@get_or_post
def history_files(request: HttpRequest, pk: int) -> HttpResponse:
    revision = revision_taking(request, pk, FILES.key, Role.ENGINEER if request.method == "POST" else Role.VIEWER)
    style, export, walls = style_asked(request, revision), ExportForm(), None
    if request.method == "POST" and request.POST.get("upload") == "inspections":
        walls = ThicknessForm(request.POST, request.FILES)
        if walls.is_valid() and (response := take_table(request, revision, walls)):
            return response
    elif request.method == "POST":
        export = ExportForm(request.POST, request.FILES)
        if export.is_valid() and (response := _take_export(request, revision, export)):
            return response
    case, files = revision.read_inputs(), list(_listed(revision))
    context = {
        "files": files,
        "ended": _long_ended(files, case.values.get("assessment_date", "")),
        "walls": case.stored[INSPECTIONS.key] if INSPECTIONS.key in case.values else [],
        "tables": listed_tables(revision, style),
        **assignment(revision, (name for one in files if "export" in one for name in one["export"].temperatures)),
        "has_periods": bool(case.stored.get("history")),
        "export_form": export,
        "inspections_form": walls or ThicknessForm(),
    }
    return render(request, "calcs/life/files.html", frame(request, revision) | context | _just_read(request, revision))


@get_or_post
def read_history_file(request: HttpRequest, pk: int, digest: str) -> HttpResponse:
    revision = revision_taking(request, pk, FILES.key, Role.ENGINEER)
    content, earlier = Shelf(revision.project_id).get(digest), life.files_of(revision)
    if content is None:
        raise Http404
    if not access.may_edit(request.user, revision):
        return redirect("calcs:history_files", pk)
    source, had = Source(content), next((file for file in earlier if file.get("sha256") == digest), None)
    name = had["name"] if had else file_name(request.GET.get("name", ""), "history.csv")
    account, error = new_account(Choices()), None
    may_save = request.method == "POST" and not was_read_anew(request, had)
    try:
        account = new_account(
            chosen(request.POST) if request.method == "POST" else life.usual_choices(revision, source)
        )
        if may_save and "preview" not in request.POST:
            with refusals_as_messages(request):
                life.add_export(access.user_of(request), revision, name, source, account.choices.to_data(), account)
                return _added(request, revision, name, source)
        else:
            read_history(content, account)
    except UnreadableError as unreadable:
        error = unreadable
    context = {"name": name, "reading": Preview(account, error), "read_shown": as_shown(had or {})}
    return render(request, "calcs/life/reading.html", frame(request, revision) | context)


@require_POST
def remove_history_file(request: HttpRequest, pk: int) -> HttpResponse:
    revision = revision_taking(request, pk, FILES.key, Role.ENGINEER)
    remove_file(request, revision, FILES.key, sha256=request.POST.get("sha256", ""))
    return redirect("calcs:history_files", pk)


@require_safe
def history_file(request: HttpRequest, pk: int, digest: str) -> HttpResponse:
    revision = revision_taking(request, pk, FILES.key)
    file = next((file for file in life.files_of(revision) if file.get("sha256") == digest), None)
    return as_uploaded(revision, file)


@require_safe
def history_log(request: HttpRequest, pk: int) -> HttpResponse:
    from calcs.exchange.life.log import log_workbook  # openpyxl is slow to import.

    revision = revision_taking(request, pk, FILES.key)
    sheet = revision.sheet()
    sheet = replace(sheet, case=with_files(revision.project, sheet.case))
    return download(
        log_workbook(sheet, style_asked(request, revision)), f"{printing.file_stem(revision)}_log.xlsx", XLSX
    )


@get_or_post
def new_life(request: HttpRequest, pk: int, kind: str = "life") -> HttpResponse:
    coil = access.get_coil(request.user, pk, Role.ENGINEER)
    form, is_survey = DesignForm(coil, posted(request)), KINDS[kind].lists_tubes
    if form.first is None:
        return redirect(f"{reverse('calcs:calculate')}?{urlencode({'kind': kind, 'coil': pk})}")
    if form.is_valid():
        with refusals_on(form):
            draft = life.start_from_design(access.user_of(request), form.cleaned_data["design"], kind)
            messages.success(request, _("Enter the history and the measured walls, and check the future conditions."))
            return redirect("calcs:history_files" if is_survey else "calcs:edit", draft.pk)
    title = _("New life sheet")
    intro = _("The life sheet takes the tube from the design, and the design's conditions as its future.")
    if is_survey:
        title = _("New survey")
        intro = _("The survey takes the tube from the design, and the design's conditions as its future.")
    return form_page(request, form, coil, title=title, intro=intro, button=_("Start"))
