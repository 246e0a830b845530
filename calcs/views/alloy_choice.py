"""Every alloy side by side for one duty."""

from collections.abc import Sequence
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html
from django.views.decorators.http import require_safe

from calcs import access
from calcs.documents.charts import chart_svg
from calcs.documents.html import table_html
from calcs.documents.markup import text_html
from calcs.framework.display import Style
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Amount
from calcs.models import Revision
from calcs.models.calculation import draft_among_others
from calcs.models.datasets import dataset_name, find_dataset
from calcs.rules import rules_of
from calcs.sheets import Finding, Sheet
from calcs.sheets.coil.alloy_choice import Candidate, Sensitivity, compare
from calcs.sheets.kinds import DESIGN_KINDS
from calcs.views.common import crumbs
from calcs.views.summaries import style_of_first
from calcs.workflow import coils
from materials import pipes
from materials.datasets import DataSet

_DOUBTS = {
    "schedule-needs-tolerance",
    "short-term-pressure-not-checked",
    "estimated-curve",
    "single-source-curve",
    "later-edition-thicker",
    "no-unsound-layer",
    "hot-end-above-limit",
    "graphitization",
}


def _row(candidate: Candidate, style: Style) -> dict[str, Any]:
    sheet = candidate.sheet

    def shown(*line_ids: str) -> str:
        return next((style.quantity(sheet.lines[name]) for name in line_ids if name in sheet.lines), "–")

    def said(finding: Finding) -> str:
        name, message = candidate.case_of(finding), text_html(finding.message, style)
        return format_html("<b>{}.</b> {}", name, message) if name else message

    schedule = sheet.lines.get("order.schedule")
    doubts = (
        f for f in candidate.findings if f.severity == "deviation" or (f.severity == "warning" and f.code in _DOUBTS)
    )
    return {
        "candidate": candidate,
        "objections": list(map(said, candidate.objections)),
        "doubts": list(map(said, {f.code: f for f in reversed([*candidate.cured, *doubts])}.values()))[::-1],
        "thickness": shown("coil.minimum_thickness", "minimum_thickness"),
        "case": sheet.case.name if len(candidate.coil) > 1 else "",
        "governing": shown("governing"),
        "schedule": schedule.value if schedule and schedule.value else "–",
        "pipe_mass": shown("order.pipe.mass"),
        "tube": shown("order.tube.minimum_thickness"),
        "tube_mass": shown("order.tube.mass"),
        "margin": style.amount(candidate.margin) if candidate.margin else "–",
    }


def _pictures(candidate: Candidate, dataset: DataSet, style: Style) -> dict[str, Any]:
    sensitivity = Sensitivity.of(candidate.sheet, dataset)
    figure = sensitivity.figure() if sensitivity else None
    if sensitivity is None or figure is None:
        return {}
    figure, table = rules_of(candidate.sheet.case).cite((figure, sensitivity.table()))
    return {"candidate": candidate, "chart": chart_svg(figure, style), "table": table_html(table, style)}


def comparison_page(request: HttpRequest, sheets: Sequence[Sheet], style: Style, **context: Any) -> HttpResponse:
    """For the cases of one coil. The first names the data set."""
    sheet = sheets[0]
    try:
        dataset = find_dataset(dataset_name(sheet.case))[0]
    except UnreadableError as error:
        return render(request, "calcs/alloy_choice.html", context | {"problems": [text_html(error.problem, style)]})
    candidates = compare(sheets, dataset)
    first, *others = ([f for f in candidate.objections if f.key] for candidate in candidates)
    if common := [finding for finding in first if all(finding in other for other in others)]:
        context["problems"] = [text_html(finding.message, style) for finding in common]
    else:
        pictured = sorted((one for one in candidates if one.own or not one.objections), key=lambda one: not one.own)
        context |= {
            "dataset": dataset,
            "assumed_density": style.amount(Amount(pipes.DENSITY, "density")),
            "rows": [_row(one, style) for one in sorted(candidates, key=lambda one: bool(one.objections))],
            "pictures": list(filter(None, (_pictures(one, dataset, style) for one in pictured))),
        }
    return render(request, "calcs/alloy_choice.html", context | {"cases": [each.case.name for each in sheets]})


def adoption(request: HttpRequest, revision: Revision) -> dict[str, Any]:
    """What the buttons that adopt an alloy need. Nothing, unless this user may change the coil that is compared."""
    coil = revision.case.coil
    may = access.rights(request.user, revision.project_id).may_edit and not coil.read_only
    return {"coil": coil, "seen": coils.state_of(coil)} if may and revision in coils.standing(coil) else {}


@require_safe
def of_revision(request: HttpRequest, pk: int) -> HttpResponse:
    revision = access.get_revision(request.user, pk)
    if revision.case.kind not in DESIGN_KINDS:
        raise Http404
    sheets = draft_among_others(revision.case.coil, revision.case, revision.read_inputs())
    style = style_of_first(request, revision.case.coil.project, [revision])
    return comparison_page(request, sheets, style, crumbs=crumbs(revision.case), **adoption(request, revision))
