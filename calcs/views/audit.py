"""The audit trail of a project and of a case."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from calcs import access
from calcs.models import AuditEvent
from calcs.views.cases import case_frame
from calcs.views.common import XLSX, download, page_of
from calcs.views.projects import project_frame
from calcs.workflow.printing import safe_name


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return "–" if value in ("", None) else str(value)


def _details(event: AuditEvent) -> list[tuple[str, str]]:
    """The details under the names that the export has too."""
    details = event.read_details()
    changes = [(name, " → ".join(map(_shown, pair))) for name, pair in details.pop("changes", {}).items()]
    return changes + [(name, _shown(value)) for name, value in details.items() if value != ""]


def _listed(request: HttpRequest, events: QuerySet[AuditEvent]) -> dict[str, Any]:
    page = page_of(request, events.order_by("-sequence"))
    return {"page": page, "events": [(event, _details(event)) for event in page.rows]}


def _export(request: HttpRequest, name: str, events: QuerySet[AuditEvent]) -> HttpResponse:
    """A workbook; or with `?format=jsonl`, all that is needed to check the hashes elsewhere."""
    from calcs.exchange.registers import audit_workbook

    ordered, stem = events.order_by("sequence").iterator(), f"{safe_name(name)}_audit"
    if request.GET.get("format") == "jsonl":
        return download("".join(event.as_json_line() for event in ordered), f"{stem}.jsonl", "application/jsonl")
    return download(audit_workbook(name, ordered), f"{stem}.xlsx", XLSX)


@require_safe
def project_audit(request: HttpRequest, pk: int) -> HttpResponse:
    project = access.get_project(request.user, pk)
    context = project_frame(request, project) | _listed(request, project.events.all())
    return render(request, "calcs/project/audit.html", context)


@require_safe
def project_export(request: HttpRequest, pk: int) -> HttpResponse:
    project = access.get_project(request.user, pk)
    return _export(request, project.name, project.events.all())


@require_safe
def case_audit(request: HttpRequest, pk: int) -> HttpResponse:
    case = access.get_case(request.user, pk)
    return render(request, "calcs/case_audit.html", case_frame(request, case) | _listed(request, case.events.all()))


@require_safe
def case_export(request: HttpRequest, pk: int) -> HttpResponse:
    case = access.get_case(request.user, pk)
    return _export(request, case.document_number, case.events.all())
