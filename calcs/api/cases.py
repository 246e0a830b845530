"""Cases and their revisions."""

from typing import Annotated, Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from ninja import Field, FilterLookup, FilterSchema, Query, Router, Status
from ninja.pagination import paginate

from calcs import access, sheets
from calcs.api import schemas
from calcs.api.errors import InvalidError, refusals, require_valid
from calcs.documents.plain import result_data
from calcs.exchange.records import checker_workbook_of
from calcs.framework.conditions import with_conditions_of
from calcs.framework.display import Style
from calcs.models import Case, Revision, Role, State
from calcs.models.calculation import calculate_draft, with_conditions_in
from calcs.models.datasets import with_default_dataset
from calcs.models.revisions import listed_revisions
from calcs.sheets.coil import shared
from calcs.views.common import XLSX, download
from calcs.workflow import coils, drafts, printing, revising

router = Router(tags=["Cases and revisions"])

_WRITING = refusals(400, 403, 404, 409)
_PDF = "application/pdf"


class CaseFilter(FilterSchema):
    project: Annotated[int | None, FilterLookup("project__pk")] = Field(None, ge=1, le=2**53)
    heater: Annotated[int | None, FilterLookup("coil__heater__pk")] = Field(None, ge=1, le=2**53)
    coil: Annotated[int | None, FilterLookup("coil__pk")] = Field(None, ge=1, le=2**53)
    kind: schemas.Words | None = None
    document_number: schemas.Words | None = None
    state: Annotated[State | None, FilterLookup("revisions__state")] = Field(None, description="Of any revision.")
    archived: bool | None = None


@router.get("/cases", response={200: list[schemas.Case], **refusals()}, summary="List cases")
@paginate(schemas.Paged)
def list_cases(
    request: HttpRequest,
    filters: Query[CaseFilter],
    q: Annotated[schemas.Words, Field(description="Words in the heater, the coil, the name or the number.")] = "",
) -> QuerySet[Case]:
    """Of all your projects, oldest first. `project`, `heater` and `coil` are ids."""
    cases = filters.filter(Case.objects.filter(project__in=access.projects_of(request.user)))
    for word in dict.fromkeys(q.split()):
        cases = cases.filter(search_text__contains=word.casefold())
    cases = cases.distinct() if filters.state else cases
    return cases.select_related("coil").prefetch_related(listed_revisions()).order_by("pk")


@router.post("/coils/{id}/cases", response={201: schemas.Revision, **_WRITING}, summary="Create a case")
def create_case(request: HttpRequest, id: int, case: schemas.CaseFile) -> Status[Revision]:
    """It gives the case's first draft. An input that cannot be taken is refused; any other error is saved with it."""
    coil = access.get_coil(request.user, id, Role.ENGINEER)
    inputs = shared.as_entered(sheets.read_case(case.root, name=coils.free_name(coil)))
    if inputs.gives("material"):  # Else it takes the coil's tube, with its data set.
        inputs = with_default_dataset(coil.project, inputs)
    require_valid(calculate_draft(coil, None, inputs), Style())
    units = inputs.values.get("units", "si")
    return Status(201, drafts.create_case(access.user_of(request), coil, inputs, display_units=units))


@router.get("/cases/{id}", response={200: schemas.Case, **refusals(404)}, summary="Read a case")
def read_case(request: HttpRequest, id: int) -> Case:
    return access.get_case(request.user, id)


@router.get(
    "/cases/{id}/revisions", response={200: list[schemas.ListedRevision], **refusals(404)}, summary="List revisions"
)
@paginate(schemas.Paged)
def list_revisions(request: HttpRequest, id: int) -> QuerySet[Revision]:
    return access.get_case(request.user, id).revisions.defer("inputs", "unused").order_by("number")


@router.get("/revisions/{id}", response={200: schemas.Revision, **refusals(404)}, summary="Read a revision")
def read_revision(request: HttpRequest, id: int) -> Revision:
    return access.get_revision(request.user, id)


def _save(request: HttpRequest, draft: Revision, inputs: sheets.Case, kind: object, version: int, at: str) -> Revision:
    user = access.user_of(request)
    drafts.require_draft(user, draft, version)
    if kind != draft.case.kind:
        raise InvalidError([(f"{at}.kind", f"This is a {draft.case.kind} case, and stays one.")])
    require_valid(calculate_draft(draft.case.coil, draft.case, inputs), Style(), at)
    return drafts.save_draft(user, draft, inputs, version=version)


@router.put("/revisions/{id}", response={200: schemas.Revision, **_WRITING}, summary="Replace a draft's inputs")
def replace_inputs(request: HttpRequest, id: int, given: schemas.Replacement) -> Revision:
    """It is refused as `stale` unless `version` is still the draft's. A name or a data set that is left out stays."""
    draft = access.get_revision(request.user, id, Role.ENGINEER)
    before = draft.inputs_to_change()
    kept = {"dataset": before.entered().get("dataset")}
    sent = shared.as_entered(sheets.read_case(kept | given.inputs.root, name=draft.case.name), before)
    inputs = with_conditions_of(before, sent)
    return _save(request, draft, inputs, inputs.kind, given.version, "inputs")


@router.patch("/revisions/{id}", response={200: schemas.Revision, **_WRITING}, summary="Change some inputs of a draft")
def change_inputs(request: HttpRequest, id: int, given: schemas.Changes) -> Revision:
    """It is refused as `stale` unless `version` is still the draft's. Defaults follow the new values."""
    draft = access.get_revision(request.user, id, Role.ENGINEER)
    inputs = draft.inputs_to_change().changed(given.changes)
    inputs = with_conditions_in(draft.project, inputs)  # For the values whose record the changes remove.
    return _save(request, draft, inputs, given.changes.get("kind", inputs.kind), given.version, "changes")


@router.post(
    "/revisions/{id}/revise", response={200: schemas.Revision, **refusals(403, 404, 409)}, summary="Open the next draft"
)
def revise(request: HttpRequest, id: int) -> Revision:
    """A draft with this revision's inputs. If that draft exists already, it is given."""
    return revising.revise(access.user_of(request), access.get_revision(request.user, id, Role.ENGINEER))


@router.get(
    "/revisions/{id}/result",
    response={200: schemas.Result, **refusals(404)},
    summary="Read a revision's result",
    exclude_unset=True,
)
def read_result(request: HttpRequest, id: int, display: Query[schemas.Display]) -> dict[str, Any]:
    """A draft is calculated now. Any other revision gives what was signed."""
    return result_data(access.get_revision(request.user, id).sheet(), display.style())


@router.get(
    "/revisions/{id}/pdf", response=refusals(404, 409), summary="Fetch the PDF", openapi_extra=schemas.file_of(_PDF)
)
def fetch_pdf(request: HttpRequest, id: int) -> HttpResponse:
    """The signed original; or, of a draft, a print that is marked as not checked."""
    revision = access.get_revision(request.user, id)
    return download(printing.pdf_of(revision), f"{printing.file_stem(revision)}.pdf", _PDF)


@router.get(
    "/revisions/{id}/checker-workbook",
    response=refusals(404),
    summary="Fetch the checker's workbook",
    openapi_extra=schemas.file_of(XLSX),
)
def fetch_checker_workbook(request: HttpRequest, id: int, display: Query[schemas.Display]) -> HttpResponse:
    revision = access.get_revision(request.user, id)
    style = display.style(revision)
    return download(checker_workbook_of(revision, style), f"{printing.file_stem(revision)}_check.xlsx", XLSX)
