"""An incident: picking its window, the page on what it cost, and keeping it on the sheet."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from calcs import access
from calcs.documents.charts import chart_svg
from calcs.documents.extracts import Extract
from calcs.documents.incident import TITLE, incident_html
from calcs.forms.incident import IncidentForm
from calcs.framework.dates import hours_at, minute_text
from calcs.framework.display import Style
from calcs.framework.sheet import Figure
from calcs.framework.text import Amount
from calcs.models import Revision, Role
from calcs.models.calculation import calculate_draft
from calcs.sheets import Sheet
from calcs.views.common import download, get_or_post, refusals_as_messages
from calcs.views.extracts import extract_of
from calcs.views.revisions import frame, revision_taking, style_asked
from calcs.workflow import printing
from calcs.workflow.uploads import change_draft

_KEY = "incident.start"


def _extract(revision: Revision, form: IncidentForm, style: Style) -> tuple[Extract, bool]:
    """With the window that the form asks for, and whether that is another than the revision's own."""
    case = revision.read_inputs()
    asked = case.changed(form.changes(), ".") if form.is_valid() else case
    tried = not all(asked.same(case, key) for key in form.keys)
    sheet = calculate_draft(revision.case.coil, revision.case, asked) if tried else revision.sheet()
    form.take_findings(sheet, style)
    return extract_of(revision, sheet, TITLE, "incident.html", style, tried=tried), tried


def _excursions(sheet: Sheet, style: Style) -> list[dict[str, str]]:
    """The sheet's excursions, each as a window to pick."""
    table, found = sheet.table("excursions"), []
    for start, name, hours, peak, *_others in table.rows if table else ():
        if isinstance(hours, float) and isinstance(peak, float):
            window = {"start": str(start), "end": minute_text(hours_at(str(start)) + hours)}
            said = {"time": Amount(hours, "hours"), "peak": Amount(peak, "temperature", "up")}
            found.append(
                window
                | {"query": urlencode(window), "name": str(name)}
                | {key: style.amount(one) for key, one in said.items()}
            )
    return found


@get_or_post
def incident(request: HttpRequest, pk: int) -> HttpResponse:
    saving = request.method == "POST"
    revision = revision_taking(request, pk, _KEY, Role.ENGINEER if saving else Role.VIEWER)
    style = style_asked(request, revision)
    form = IncidentForm(revision.read_inputs(), style, request.POST if saving else request.GET)
    extract, tried = _extract(revision, form, style)
    if saving and form.is_valid():
        with refusals_as_messages(request):
            change_draft(access.user_of(request), revision, lambda _case: form.changes())
            messages.success(
                request, _("The incident is saved on the sheet.") if form.query else _("The sheet has no incident now.")
            )
        return redirect("calcs:incident", pk)
    figures = {
        figure.id: figure
        for section in extract.sheet.sections
        for figure in section.figures
        if isinstance(figure, Figure)
    }
    overview = figures.get("rise") or figures.get("readings")
    context = {
        "form": form,
        "tried": tried,
        "page": None if form.errors else incident_html(extract),
        "errors": [style.text(one.message) for one in extract.sheet.findings if one.severity == "error"],
        "chart": chart_svg(overview, style) if overview else "",
        "excursions": _excursions(extract.sheet, style),
    }
    return render(request, "calcs/life/incident.html", frame(request, revision) | context)


@require_safe
def incident_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    revision = revision_taking(request, pk, _KEY)
    style = printing.title_block(revision).style()
    form = IncidentForm(revision.read_inputs(), style, request.GET)
    extract, _tried = _extract(revision, form, style)
    if form.errors or (page := incident_html(extract)) is None:
        messages.error(request, _("Pick an incident first."))
    else:
        with refusals_as_messages(request):
            name = f"{printing.file_stem(revision)}_incident.pdf"
            return download(extract.pdf(page), name, "application/pdf", inline=True)
    return redirect("calcs:incident", pk)
