"""A project's material data, and the impact of other data or of a new program on its cases."""

import json
from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from calcs import access
from calcs.dossiers.models import approved_in
from calcs.forms.datasets import ImpactForm, PolicyForm
from calcs.framework.numbers import UnreadableError
from calcs.models import Project, Report, Role
from calcs.models.datasets import find_dataset, objection, usable_dataset
from calcs.models.jobs import Stage
from calcs.models.revisions import OPEN
from calcs.version import VERSION
from calcs.views.common import get_or_post, held_still, may_wait, page_of, posted, refusals_as_messages, refusals_on
from calcs.views.projects import project_frame
from calcs.views.reports import address_of, wanted
from calcs.workflow import datasets, impact, reports, versions

_PAGE_SIZE = 200


def _objection(project: Project, name: str) -> str:
    try:
        usable_dataset(project, name)
    except UnreadableError as error:
        return str(error.problem)
    return ""


@get_or_post
def project_data(request: HttpRequest, pk: int) -> HttpResponse:
    project = (access.get_managed_project if request.method == "POST" else access.get_project)(request.user, pk)
    with held_still(request, pk):
        project.refresh_from_db()
        policy = {"allow_built_in": project.allow_builtin_datasets, "require_checked": project.require_checked_curves}
        form = PolicyForm(posted(request), initial=policy)
        if form.is_valid():
            with refusals_on(form):
                datasets.choose(access.user_of(request), project, **form.cleaned_data)
                messages.success(request, _("The settings are saved."))
                return redirect("calcs:project_data", pk)
    used = impact.usage(project)
    context = {
        "form": form,
        "move": ImpactForm(None),
        "used": [
            {"name": name, "approved": counts["approved"], "open": counts["open"], "problem": _objection(project, name)}
            for name, counts in ({project.default_dataset: Counter[str]()} | used).items()
        ],
        "older": approved_in(project, None).exclude(submission__program_version=VERSION).count(),
        "program": VERSION,
    }
    return render(request, "materials/project_data.html", project_frame(request, project) | context)


def _rows(project: Project, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """With the records as they are now. A draft that has been discarded since is left out."""
    revisions = project.revisions.listed().in_bulk([row["revision"] for row in rows])
    opened = {one.case_id: one for one in project.revisions.filter(state__in=OPEN).defer("inputs", "unused")}
    return [
        row | {"revision": revision, "opened": opened.get(revision.case_id)}
        for row in rows
        if (revision := revisions.get(row["revision"]))
    ]


def _stored(request: HttpRequest, asked: Report) -> Report | None:
    """The list that `?report=` names, so that its pages belong together even while the project changes."""
    pk, same = request.GET.get("report", ""), {"user": asked.user, "project": asked.project, "kind": asked.kind}
    made = reports.kept().filter(state=Stage.ISSUED, language=asked.language, **same)
    found = made.filter(pk=pk).first() if pk.isascii() and pk.isdigit() and len(pk) < 12 else None
    return found if found and found.options == asked.options else None


def _shown(request: HttpRequest, report: Report) -> dict[str, Any]:
    target, version = find_dataset(name) if (name := report.options["to"]) else (None, None)
    problem = objection(report.project, target, version) if target else None
    listed = json.loads(bytes(report.content) if report.pk else reports.make(report)[1])
    page = page_of(request, listed["rows"], _PAGE_SIZE if report.pk else len(listed["rows"]))
    shown: dict[str, Any] = {
        "target": target,
        "objection": str(problem) if problem else "",
        "page": page,
        "rows": _rows(report.project, page.rows),
        "count": len(listed["rows"]),
        "report": report,
        "stale": report.pk and not reports.is_current(report),
        "again": address_of(report),
    }
    return dict(listed) | shown


def _open_drafts(request: HttpRequest, project: Project) -> None:
    chosen = [int(pk) for pk in request.POST.getlist("revision") if pk.isascii() and pk.isdigit() and len(pk) < 12]
    count = 0
    for revision in project.revisions.filter(pk__in=chosen).listed().order_by("case__serial"):
        with refusals_as_messages(request):
            impact.open_draft(access.user_of(request), revision, request.POST.get("to", ""))
            count += 1
    if count:
        said = ngettext("%(count)d draft was opened.", "%(count)d drafts were opened.", count)
        messages.success(request, said % {"count": count})
    elif not chosen:
        messages.error(request, _("Tick the cases to open a draft of."))


@get_or_post
def project_impact(request: HttpRequest, pk: int) -> HttpResponse:
    if request.method == "POST":
        _open_drafts(request, access.get_project(request.user, pk, Role.ENGINEER))
        return redirect(request.get_full_path())
    project = access.get_project(request.user, pk)
    form = ImpactForm(request.GET)
    context: dict[str, Any] = {"form": form, "program": VERSION}
    if form.is_valid():
        asked = wanted(request, Report.Kind.IMPACT, project, form.cleaned_data)
        stored = _stored(request, asked)
        if not stored and may_wait(request) and reports.is_long(asked):
            return redirect(reports.request(asked))
        with refusals_on(form), versions.refusing_bad_data():
            context |= _shown(request, stored or asked)
    return render(request, "materials/impact.html", project_frame(request, project) | context)


@require_POST
def project_move(request: HttpRequest, pk: int) -> HttpResponse:
    project = access.get_managed_project(request.user, pk)
    with refusals_as_messages(request):
        project = datasets.choose(access.user_of(request), project, request.POST.get("to", ""))
        said = _("New cases start on %(dataset)s. Existing ones stay on their own data sets.")
        messages.success(request, said % {"dataset": project.default_dataset})
    return redirect("calcs:project_data", pk)
