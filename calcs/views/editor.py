"""Filling in a sheet: a new calculation, or a draft. With htmx the results follow as you type."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.formats import get_format
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from calcs import access
from calcs.forms.editor import DisplayForm, PlaceForm, SheetForm
from calcs.forms.editor_merge import merge
from calcs.forms.editor_state import State, case_of, posted_state, state_of
from calcs.models import Coil, Revision, Role, Units
from calcs.models.datasets import offered_datasets
from calcs.sheets import Case, Sheet, read_case
from calcs.sheets.case import Schema
from calcs.sheets.display import Style
from calcs.sheets.kinds import KINDS
from calcs.sheets.tube.overrides import ENTERED_FOR
from calcs.views.common import crumbs
from calcs.views.editor_layout import Page
from calcs.views.editor_slots import Slots
from calcs.views.revisions import frame
from calcs.workflow import drafts
from materials.datasets import DataSet


@dataclass(frozen=True)
class _Desk:
    """What is in the editor now, saved or not."""

    schema: Schema
    state: State
    units: str
    coil: Coil | None
    draft: Revision | None = None

    @classmethod
    def posted(cls, request: HttpRequest, schema: Schema, coil: Coil | None, draft: Revision | None = None) -> "_Desk":
        state, units = posted_state(schema, request.POST), request.POST.get("display", "")
        if request.POST.get("action") == "confirm":
            state[ENTERED_FOR] = ""
        if units != request.POST.get("display_was", units):  # The units of empty fields follow the units shown.
            state |= {
                name: "" for name in state if name.endswith(":unit") and not state[name.removesuffix(":unit")].strip()
            }
        return cls(schema, state, units if units in Units.values else "si", coil, draft)

    @cached_property
    def typed(self) -> tuple[Case, State]:
        return case_of(self.schema, self.state, "," if get_format("DECIMAL_SEPARATOR") == "," else ".")

    @cached_property
    def sheet(self) -> Sheet:
        return drafts.calculate_draft(self.coil, self.draft.case if self.draft else None, self.typed[0])

    @cached_property
    def datasets(self) -> list[DataSet]:
        return offered_datasets(self.coil.heater.project if self.coil else None)

    @property
    def slots(self) -> Slots:
        return Slots(self.sheet, self.state, Style(self.units, get_language()), self.datasets)

    def check_keepable(self) -> None:
        """A case keeps a bad input, but it cannot keep a bad annotation."""
        for finding in self.sheet.findings:
            if finding.key.startswith("annotations"):
                raise drafts.Refused(str(finding.message))


def _live(desk: _Desk) -> HttpResponse:
    page = Page(desk.slots)
    page.context()
    return HttpResponse("".join(page.filled), headers={"Heaterweb-Calculated": "true"})


def _page(request: HttpRequest, desk: _Desk, context: dict[str, Any]) -> HttpResponse:
    slots = desk.slots
    page = Page(slots, SheetForm(desk.schema, desk.state, slots.style, desk.datasets))
    common = {
        "coil": desk.coil,
        "units": desk.units,
        "display": DisplayForm(initial={"display": desk.units})["display"],
    }
    return render(request, "calcs/editor/page.html", page.context() | common | context)


def _blank(kind: str, coil: Coil | None) -> Case:
    """A new case, on the project's data set. In a coil it starts from the tube of the coil's latest case."""
    datasets = offered_datasets(coil.heater.project if coil else None)
    start: dict[str, Any] = {"dataset": datasets[0].id} if datasets else {}
    latest = (
        Revision.objects.filter(case__coil=coil, case__kind=kind, case__archived=False).order_by("pk").last()
        if coil
        else None
    )
    if latest:
        shared = (
            "material",
            "specification",
            "units",
            "outside_diameter",
            "inside_diameter",
            "bore",
            "unsound_",
            "tolerance",
            "wall.",
        )
        start |= {key: stored for key, stored in latest.read_inputs().entered().items() if key.startswith(shared)}
    return read_case({"kind": kind, **start}, infer_decimal=False)


def _create(request: HttpRequest, desk: _Desk, place: PlaceForm) -> Revision:
    user, (case, unused) = access.user_of(request), desk.typed
    desk.check_keepable()
    if desk.coil is None and not place.is_valid():
        raise drafts.Refused(
            _("To save, name the project, the heater and the coil in the title block. New ones are created.")
        )
    with transaction.atomic():
        coil = desk.coil or drafts.find_or_create_coil(user, **place.cleaned_data)
        named = case if case.gives("name") else case.changed({"name": _("Design")})
        return drafts.create_case(user, coil, named, unused=unused, display_units=desk.units)


@require_http_methods(["GET", "HEAD", "POST"])
def calculate(request: HttpRequest) -> HttpResponse:
    """A sheet that is not saved yet. `?coil=` says where it will go, and `?kind=` what it is."""
    kind, coil_id = request.GET.get("kind", "tube"), request.GET.get("coil", "")
    if kind not in KINDS or (coil_id and not (coil_id.isascii() and coil_id.isdigit() and len(coil_id) < 18)):
        raise Http404
    coil = access.get_coil(request.user, int(coil_id), Role.ENGINEER) if coil_id else None
    context: dict[str, Any] = {"crumbs": crumbs(coil) if coil else [], "unsaved": request.method == "POST"}
    place = PlaceForm(initial=request.POST.dict())
    if request.method != "POST":
        case = _blank(kind, coil)
        desk = _Desk(case.schema, state_of(case, {}), str(case.values.get("units", "si")), coil)
    else:
        desk = _Desk.posted(request, KINDS[kind].schema, coil)
        if request.headers.get("HX-Request"):
            return _live(desk)
        if request.POST.get("action") == "save":
            place = PlaceForm(request.POST)
            try:
                draft = _create(request, desk, place)
            except drafts.Refused as refusal:
                context["refusals"] = [str(refusal)]
            else:
                messages.success(request, _("Saved as a draft."))
                return redirect("calcs:edit", draft.pk)
    projects = access.writable_projects(request.user).values_list("name", flat=True)[:200]
    return _page(request, desk, context | {"place": place, "projects": projects})


def _stored(draft: Revision) -> State:
    return state_of(draft.read_inputs(), draft.unused)


def _merged(desk: _Desk, draft: Revision, version: int) -> tuple[_Desk, dict[str, Any]]:
    opened, latest = draft.edit_at(version), draft.edit_at(draft.version)
    base = state_of(Case.from_text(opened.inputs), opened.unused)
    state, changes = merge(desk.schema, base, _stored(draft), desk.state)
    return replace(desk, state=state), {"version": draft.version, "clash": {"by": latest.user, "changes": changes}}


def _ready_to_submit(desk: _Desk, draft: Revision) -> tuple[str, list[str]]:
    """The address of the signing page, or why the sheet on screen cannot go there."""
    saved = draft.sheet()
    if not saved.case.same_inputs(desk.sheet.case) or desk.units != draft.display_units:
        return "", [_("The sheet has changes that are not saved. Save them, then submit.")]
    if blockers := desk.sheet.blockers():
        return "", [_("This sheet cannot be submitted yet."), *(desk.slots.style.text(blocker) for blocker in blockers)]
    return f"{reverse('calcs:submit', args=[draft.pk])}?{urlencode({'digest': drafts.digest_of(draft, saved)})}", []


def _act(request: HttpRequest, desk: _Desk, draft: Revision, version: int) -> str | list[str]:
    """Save or submit. Gives the address to go to, or the reasons for staying."""
    user, action = access.user_of(request), request.POST.get("action")
    if action == "save":
        desk.check_keepable()
        case, unused = desk.typed
        drafts.save_draft(user, draft, case, version=version, unused=unused, display_units=desk.units)
        messages.success(request, _("Saved."))
        return request.path
    drafts.require_draft(user, draft, version if action == "submit" else None)
    address, reasons = _ready_to_submit(desk, draft) if action == "submit" else ("", [])
    return address or reasons


@require_http_methods(["GET", "HEAD", "POST"])
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    draft = access.get_revision(request.user, pk, Role.ENGINEER)
    schema, coil = KINDS[draft.case.kind].schema, draft.case.coil
    if request.method != "POST":
        if not access.may_edit(request.user, draft):
            return redirect(draft)
        desk = _Desk(schema, _stored(draft), draft.display_units, coil, draft)
        return _page(request, desk, frame(request, draft) | {"version": draft.version})
    desk = _Desk.posted(request, schema, coil, draft)
    if request.headers.get("HX-Request"):
        return _live(desk)
    posted = request.POST.get("version", "")
    version = int(posted) if posted.isascii() and posted.isdigit() and len(posted) < 10 else 0
    context: dict[str, Any] = {"version": version, "unsaved": True}
    try:
        outcome = _act(request, desk, draft, version)
        if isinstance(outcome, str):
            return redirect(outcome)
        context["refusals"] = outcome
    except drafts.Conflict:
        draft.refresh_from_db()
        desk, merged = _merged(desk, draft, version)
        context |= merged
    except drafts.Refused as refusal:
        context["refusals"] = [str(refusal)]
    context["unsaved"] = not desk.sheet.case.same_inputs(draft.sheet().case) or desk.units != draft.display_units
    return _page(request, desk, frame(request, draft) | context)
