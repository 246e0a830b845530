"""A version of a company data set: its page, and the steps of its life."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_safe

from calcs import access
from calcs.datasets import readings
from calcs.datasets.definition import FIELDS, OMEGA, PROPERTIES, RUPTURE, STRENGTHS, Definition, input_of
from calcs.datasets.figures import entry_figure
from calcs.documents.charts import chart_svg
from calcs.documents.markup import text_html
from calcs.forms.datasets import NewDataSetForm
from calcs.framework.display import Style
from calcs.framework.numbers import UnreadableError
from calcs.models.versions import DataSetVersion
from calcs.sheets.common.gaps import gaps
from calcs.sheets.common.plausibility import is_company
from calcs.views.common import XLSX, download, get_or_post, posted, refusals_on, style_of
from calcs.views.materials import alloy_facts
from calcs.views.new_alloy import alloy_form_address
from calcs.views.versions import approval, version_context, version_form_page
from calcs.workflow import datasets
from calcs.workflow.printing import safe_name
from materials.datasets import Material
from materials.omega import OmegaCoefficients


def get_version(pk: int) -> DataSetVersion:
    return get_object_or_404(DataSetVersion.objects.select_related("dataset"), pk=pk)


def _curves(
    material: Material, definition: Definition, earlier: Definition | None, style: Style
) -> list[dict[str, Any]]:
    alloy = material.alloy.id
    return [
        {
            "name": name,
            "label": style.text(PROPERTIES[name]),
            "entered": curve,
            "rupture": name in RUPTURE,
            "formula": readings.formula(getattr(material, FIELDS[name])) if name in RUPTURE else "",
            "reach": style.text(readings.reach(getattr(material, FIELDS[name]))) if name in RUPTURE else "",
            "figure": chart_svg(entry_figure(material, name, curve), style) if name != "density" else "",
            "heading": style.text(input_of(name).label),
            "average_constant": f"{curve.average_constant:.10g}" if curve.average_constant else "",
            "points": [
                [
                    text.replace("deg", "°").replace("m3", "m³").replace("um/", "µm/")
                    for text in (point.temperature, point.life, point.stress)
                    if text
                ]
                for point in curve.points
            ],
            "changed": earlier and earlier.curves.get((alloy, name)) != curve,
        }
        for name, curve in definition.curves_of(alloy).items()
    ]


def _not_entered(material: Material, version: DataSetVersion) -> dict[str, Any]:
    """The curves that the built-in set supplies; and what the alloy lacks, each with the page that adds it."""
    alloy = material.alloy.id
    curves = {name: getattr(material, FIELDS[name]) for name in STRENGTHS}
    inherited = [str(PROPERTIES[name]) for name, curve in curves.items() if curve and not is_company(curve)]

    def page(name: str) -> str:
        route = "calcs:dataset_omega" if name == OMEGA else "calcs:dataset_points"
        return reverse(route, args=[version.pk], query={"alloy": alloy, "property": name})

    return {"inherited": inherited, "missing": [(str(need), page(name)) for name, need in gaps(material).items()]}


def _omega(coefficients: OmegaCoefficients | None) -> dict[str, str] | None:
    if coefficients is None:
        return None
    ends = coefficients.lowest_ksi, coefficients.highest_ksi
    sets = {"a": coefficients.strain_rate, "b": coefficients.omega, "ends": ends}
    return {name: "; ".join(f"{one:.10g}" for one in values) for name, values in sets.items()} | {
        "source": coefficients.source
    }


def _contents(version: DataSetVersion, style: Style) -> dict[str, Any]:
    """What was entered, and how it differs from the version before."""
    definition, warnings = version.read_definition(), version.read_warnings()
    previous = version.dataset.versions.filter(number__lt=version.number).order_by("number").last()
    earlier = previous.read_definition() if previous else None
    try:
        materials = version.read_curves().materials
    except UnreadableError as error:
        return {"damage": style.text(error.problem)}
    alloys = [
        alloy_facts(materials[key], style)
        | _not_entered(materials[key], version)
        | {
            "curves": _curves(materials[key], definition, earlier, style),
            "warnings": [text_html(warning, style) for about, warning in warnings if about == key],
            "changed": earlier
            and (earlier.alloys.get(key), earlier.omega.get(key)) != (said, definition.omega.get(key)),
            "omega": _omega(definition.omega.get(key)),
        }
        for key, said in definition.alloys.items()
    ]
    gone = [key for key in (earlier.curves if earlier else ()) if key not in definition.curves]
    gone += [(key, OMEGA) for key in (earlier.omega if earlier else ()) if key not in definition.omega]
    labels = [style.text(earlier.label(*key)) for key in gone if earlier]
    return {"base": definition.base, "alloys": alloys, "warnings": len(warnings), "previous": previous, "gone": labels}


def _page(request: HttpRequest, version: DataSetVersion, **more: Any) -> HttpResponse:
    style = style_of(request)
    projects = access.projects_of(access.user_of(request)).filter(archived=False)
    context = version_context(request, version, approving=bool(more)) | {"units": style.units, "projects": projects}
    return render(request, "materials/version.html", context | _contents(version, style) | more)


@require_safe
def version_page(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, get_version(pk))


@get_or_post
def new(request: HttpRequest) -> HttpResponse:
    form = NewDataSetForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect(alloy_form_address(request, datasets.create(access.user_of(request), **form.cleaned_data)))
    intro = _("Everyone who can sign in sees a data set. Sheets can use it once someone else has approved it.")
    return version_form_page(request, None, form, title=_("New data set"), intro=intro, button=_("Create"))


@sensitive_post_parameters("password")
@get_or_post
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    return approval(request, get_version(pk), _page)


@require_safe
def export(request: HttpRequest, pk: int) -> HttpResponse:
    """The points as a workbook; or with `?format=json` the curves, as the very text of the digest."""
    from calcs.exchange.datasets.writing import points_workbook

    version = get_version(pk)
    stem = safe_name(version.name if version.is_approved else f"{version.name}_{version.state}")
    if request.GET.get("format") == "json":
        return download(version.curves, f"{stem}.json", "application/json")
    return download(points_workbook(version.read_definition()), f"{stem}.xlsx", XLSX)
