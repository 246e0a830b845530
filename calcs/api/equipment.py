"""Projects, heaters and coils."""

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Router, Status
from ninja.pagination import paginate

from calcs import access
from calcs.api import schemas
from calcs.api.errors import refusals
from calcs.models import Coil, Heater, Project, Role
from calcs.workflow import equipment

router = Router(tags=["Projects, heaters and coils"])


@router.get("/projects", response={200: list[schemas.Project], **refusals()}, summary="List your projects")
@paginate(schemas.Paged)
def list_projects(request: HttpRequest) -> QuerySet[Project]:
    return access.projects_of(request.user).order_by("pk")


@router.get("/projects/{id}/heaters", response={200: list[schemas.Heater], **refusals(404)}, summary="List heaters")
@paginate(schemas.Paged)
def list_heaters(request: HttpRequest, id: int) -> QuerySet[Heater]:
    return access.get_project(request.user, id).heaters.order_by("pk")


@router.post(
    "/projects/{id}/heaters", response={201: schemas.Heater, **refusals(400, 403, 404, 409)}, summary="Create a heater"
)
def create_heater(request: HttpRequest, id: int, heater: schemas.NewHeater) -> Status[Heater]:
    project = access.get_project(request.user, id, Role.ENGINEER)
    return Status(201, equipment.create_heater(access.user_of(request), project, heater.name, heater.tag.strip()))


@router.get("/heaters/{id}/coils", response={200: list[schemas.Coil], **refusals(404)}, summary="List coils")
@paginate(schemas.Paged)
def list_coils(request: HttpRequest, id: int) -> QuerySet[Coil]:
    return access.get_heater(request.user, id).coils.order_by("pk")


@router.post(
    "/heaters/{id}/coils", response={201: schemas.Coil, **refusals(400, 403, 404, 409)}, summary="Create a coil"
)
def create_coil(request: HttpRequest, id: int, coil: schemas.NewCoil) -> Status[Coil]:
    heater = access.get_heater(request.user, id, Role.ENGINEER)
    return Status(201, equipment.create_coil(access.user_of(request), heater, coil.name))
