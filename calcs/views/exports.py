"""Workbooks to download. `?units=usc` or `?units=si` chooses the units of their results."""

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from calcs import access
from calcs.exchange import records
from calcs.exchange.exports import blank_list
from calcs.models import Case, Report
from calcs.models.jobs import unwatched
from calcs.views.common import XLSX, download, style_of
from calcs.views.reports import workbook
from calcs.workflow.printing import file_stem, safe_name
from calcs.workflow.reports.workbooks import of_cases


@require_safe
def project_export(request: HttpRequest, pk: int) -> HttpResponse:
    return workbook(request, Report.Kind.CASES, access.get_project(request.user, pk))


@require_safe
def heater_export(request: HttpRequest, pk: int) -> HttpResponse:
    return workbook(request, Report.Kind.CASES, access.get_heater(request.user, pk))


@require_safe
def case_export(request: HttpRequest, pk: int) -> HttpResponse:
    case = access.get_case(request.user, pk)
    content = of_cases(case.coil.project, Case.objects.filter(pk=pk), request.GET.get("units", ""), unwatched)
    return download(content, f"{safe_name(case.document_number)}.xlsx", XLSX)


@require_safe
def requisition(request: HttpRequest, pk: int) -> HttpResponse:
    """With `?drafts` it takes the drafts too, and is marked as not checked."""
    options = {"drafts": ""} if "drafts" in request.GET else {}
    return workbook(request, Report.Kind.REQUISITION, access.get_heater(request.user, pk), **options)


@require_safe
def checker_workbook(request: HttpRequest, pk: int) -> HttpResponse:
    revision = access.get_revision(request.user, pk)
    content = records.checker_workbook_of(revision, style_of(request, revision.display_units, of=revision))
    return download(content, f"{file_stem(revision)}_check.xlsx", XLSX)


@require_safe
def blank(request: HttpRequest) -> HttpResponse:
    return download(blank_list(style_of(request, "si").units), "coil-list.xlsx", XLSX)
