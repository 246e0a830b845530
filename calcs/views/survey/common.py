"""What the pages of a survey share."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest
from django.urls import reverse

from calcs.documents.charts import chart_svg
from calcs.documents.maps import map_svg
from calcs.documents.presenter import Presenter
from calcs.framework.display import Style
from calcs.framework.sheet import Figure
from calcs.models import Revision, Role, Units
from calcs.sheets import Sheet
from calcs.sheets.survey.inputs import SURVEY_FILES
from calcs.sheets.survey.tube_map import tube_map
from calcs.views.common import style_of
from calcs.views.extracts import is_in_force
from calcs.views.revisions import frame, revision_taking


def survey_of(request: HttpRequest, pk: int, role: Role = Role.VIEWER) -> Revision:
    return revision_taking(request, pk, SURVEY_FILES.key, role)


def style_for(request: HttpRequest, revision: Revision) -> Style:
    """In one system of units, since these tables are wide."""
    return style_of(request, "usc" if revision.display_units == "usc" else "si", of=revision)


def tube_address(revision: Revision, pass_: str | None, tube: str, units: str | None = None) -> str:
    query = {key: said for key, said in {"pass": pass_, "tube": tube, "units": units}.items() if said}
    return f"{reverse('calcs:survey_tube', args=[revision.pk])}?{urlencode(query)}"


def page_context(request: HttpRequest, revision: Revision, sheet: Sheet, style: Style) -> dict[str, Any]:
    """What `calcs/survey/base.html` needs."""
    return frame(request, revision) | {
        "units": style.units,
        "unit_choices": [choice for choice in Units.choices if choice[0] != "both"],
        "errors": [style.text(finding.message) for finding in sheet.findings if finding.severity == "error"],
        "outdated": not revision.is_open and not is_in_force(revision, sheet),
    }


def outcome(
    request: HttpRequest, revision: Revision, sheet: Sheet, style: Style, shade: str, *, linked: bool = True
) -> dict[str, Any]:
    """The decision, the map and the chart of run lengths. Nothing for a survey with no table of tubes."""
    if (tubes := sheet.table("tubes")) is None:
        return {}

    def link(pass_: str, tube: str) -> str:
        return tube_address(revision, pass_, tube, request.GET.get("units"))

    figures = (figure for section in sheet.sections for figure in section.figures if isinstance(figure, Figure))
    return {
        "summary": Presenter(sheet, style).summary(),
        "map": map_svg(tube_map(tubes, sheet.number("target.time"), shade), style, link if linked else None),
        "chart": next((chart_svg(figure, style) for figure in figures if figure.id == "run-lengths"), ""),
    }
