"""What the API takes and gives. These names are public."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated, Any, Literal

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Field, Schema
from ninja.pagination import PaginationBase
from pydantic import ConfigDict, RootModel

from calcs import models, sheets
from calcs.framework.display import Style
from calcs.models import State

_NO_NULLS = r"^[^\x00]*$"
Name = Annotated[str, Field(min_length=1, max_length=100, pattern=_NO_NULLS)]
Words = Annotated[str, Field(max_length=200, pattern=_NO_NULLS)]
Version = Annotated[int, Field(ge=1, strict=True, description="The draft's `version`, as you last read it.")]


def file_of(media_type: str) -> dict[str, Any]:
    """For the `openapi_extra` of a route that answers with a file."""
    content = {media_type: {"schema": {"type": "string", "format": "binary"}}}
    return {"responses": {200: {"description": "The file.", "content": content}}}


class Given(Schema):
    """A request's body, in which a misspelt key is refused."""

    model_config = ConfigDict(extra="forbid")


class CaseFile(RootModel[dict[str, Any]]):
    """The product's one reader checks it. `root` puts the schemas of the kinds of sheet in its place."""


class Display(Schema):
    units: Literal["si", "usc"] = Field("si", description="The units in which results are given.")
    lang: Literal["en", "fr", "zh"] = Field("en", description="The language of findings.")

    def style(self, of: models.Revision | None = None) -> Style:
        """With the plant units `of` a revision."""
        return Style(self.units, self.lang, plant=of.style().plant if of else ())


class Paged(PaginationBase):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=500, description="How many to give at most.")
        offset: int = Field(0, ge=0, le=10**9, description="How many to pass over.")

    class Output(Schema):
        items: list[Any]
        count: int = Field(description="How many there are on all pages.")

    def paginate_queryset(self, queryset: QuerySet[Any], pagination: Any, request: HttpRequest, **params: Any) -> Any:
        page = queryset[pagination.offset : pagination.offset + pagination.limit]
        return {"items": page, "count": self._items_count(queryset)}


class FieldProblem(Schema):
    field: str = Field(description="A parameter, or a dotted place in the body. Empty for the body as a whole.")
    message: str


class Problem(Schema):
    code: Literal["unreadable", "unauthorized", "forbidden", "not-found", "stale", "refused", "invalid-input"]
    message: str
    errors: list[FieldProblem]


class Value(Schema):
    value: float | str = Field(description="Unrounded.")
    unit: str = ""


class Finding(Schema):
    code: str
    severity: Literal["error", "deviation", "warning", "note"]
    message: str
    key: str = Field("", description="The input that it is about, if there is one.")
    justification: str = ""


class Result(Schema):
    """What `heaterweb calc --json` prints. A number can stand beside an error, so read `verdict` first."""

    name: str
    verdict: Literal["ok", "deviation", "error"]
    results: dict[str, Value] = Field(description="By name. One that does not apply, or could not be had, is absent.")
    tables: dict[str, list[dict[str, float | str | None]]] = Field(description="By name, each a list of rows.")
    table_units: dict[str, dict[str, str]] = Field(description="For each table, the units of its columns.")
    findings: list[Finding]
    dataset: str
    version: str = Field(description="Of the program that calculated it.")


class Lookup(Schema):
    material: Words = Field(description="An alloy, or a grade such as P9 or TP347H.", examples=["TP347"])
    temperature: Words = Field(description="The design metal temperature, with its unit.", examples=["705 degC"])
    life: Words = Field("100000 h", description="The design life, with its unit.")
    specification: Words = Field("", description="The ASTM specification, such as A200.")
    dataset: Words = Field("", description="If left out, the project's, or else iso13704-2007.")


class DataSet(Schema):
    id: str
    edition: str
    digest: str
    materials: list[str]

    @staticmethod
    def resolve_materials(dataset: Any) -> list[str]:
        return list(dataset.materials)


class Owner(Schema):
    username: str = Field(validation_alias="user.username")
    name: str = Field(validation_alias="user.name")
    token: str = Field(validation_alias="name", description="The name of the token.")
    expires_at: datetime | None


class Project(Schema):
    id: int
    name: str
    job_number: str
    refinery: str
    plant: str
    default_dataset: str
    archived: bool


class NewHeater(Given):
    name: Name
    tag: str = Field("", max_length=40, pattern=_NO_NULLS, description="The equipment number, such as H-101.")


class Heater(Schema):
    id: int
    project_id: int
    name: str
    tag: str
    archived: bool


class NewCoil(Given):
    name: Name


class Coil(Schema):
    id: int
    heater_id: int
    name: str
    archived: bool


class ListedRevision(Schema):
    id: int
    case_id: int
    label: str
    state: State
    purpose: str
    version: int = Field(description="Rises with every change of a draft. An update must give it.")
    verdict: str = Field(description="Of a draft, as last saved.")
    holds: list[str] = Field(description="The inputs that are on hold.")
    changed_at: datetime


class Signature(Schema):
    capacity: str
    name: str
    at: datetime


def _entered(case: sheets.Case) -> dict[str, Any]:
    return replace(case, stored=case.entered(), defaults=frozenset()).to_data()


class Revision(ListedRevision):
    document_number: str = Field(validation_alias="case.document_number")
    inputs: dict[str, Any] = Field(description="The case as entered, without its defaults, to change and send back.")
    defaults: dict[str, Any] = Field(description="The values that nobody entered, by dotted key.")
    signatures: list[Signature]
    page: str = Field(validation_alias="get_absolute_url", description="Where a person opens, submits and signs it.")

    @staticmethod
    def resolve_inputs(revision: models.Revision) -> dict[str, Any]:
        return _entered(revision.read_inputs())

    @staticmethod
    def resolve_defaults(revision: models.Revision) -> dict[str, Any]:
        case = revision.read_inputs()
        return {key: case.stored[key] for key in sorted(case.defaults)}


class Case(Schema):
    id: int
    project_id: int
    heater_id: int = Field(validation_alias="coil.heater_id")
    coil_id: int
    name: str
    kind: str
    document_number: str
    archived: bool
    out_of_date: bool = Field(description="Whether the coil's other cases have overtaken its latest signed sheet.")
    open_revision: ListedRevision | None = Field(description="The draft, or the revision that is being checked.")
    current_revision: ListedRevision | None = Field(description="The approved revision that is in force.")


class Replacement(Given):
    version: Version
    inputs: CaseFile


class Changes(Given):
    version: Version
    changes: dict[str, Any] = Field(
        description="New values by dotted key, such as run.duration. null removes a key or a group.",
        examples=[{"elastic_pressure": "7 MPa", "design_life": None}],
    )
