"""Uploading a draft's historian exports, thickness tables and heating curve, and fetching a survey's workbook."""

from collections.abc import Callable, Iterator
from typing import Annotated, Any

from django.http import HttpRequest, HttpResponse
from ninja import Field, File, Form, Query, Router, Schema, UploadedFile

from calcs import access
from calcs.api import schemas
from calcs.api.errors import InvalidError, refusals
from calcs.exchange.heating_curves import reading as curves
from calcs.exchange.life import reading as history
from calcs.exchange.life.thickness import reading as walls
from calcs.exchange.tables import Account, Choices, Question, QuestionError
from calcs.framework import files
from calcs.framework.display import NBSP, Style
from calcs.framework.json_objects import read_json_object
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Text
from calcs.models import Revision, Role
from calcs.sheets.life.inputs import FILES
from calcs.sheets.tube.heating_curve import CURVE_FILE
from calcs.views.common import XLSX
from calcs.views.survey.tubes import workbook_of
from calcs.views.thickness import file_name
from calcs.workflow import heating_curves, life, thickness, uploads

router = Router(tags=["Files"])

_WRITING = refusals(400, 403, 404, 409)


class ColumnRead(Schema):
    cell: str = Field(description="Of its heading. Options name a column by this, or by its heading.")
    heading: str
    role: str = Field(description="Empty unless it is used.")
    unit: str
    first_values: list[str]
    left_out: str = Field(description="Why it is not used.")


class TableRead(Schema):
    name: str = Field(description="The table's first cell, or the name of a worksheet that was not opened.")
    left_out: str = Field(description="Why it is not used.")
    columns: list[ColumnRead]


class Upload(Schema):
    sha256: str
    saved: bool
    version: int = Field(description="The draft's, now.")
    options: dict[str, Any] = Field(description="Those that the file was read with.")
    tables: list[TableRead]
    notes: list[str] = Field(description="All that was left out, with the reasons.")
    problems: list[schemas.FieldProblem] = Field(description="In a preview: why the file would be refused.")


class Sending(Schema):
    options: str = Field("", description="A JSON object: how to read the file, with the keys of a case file's entry.")
    preview: bool = Field(False, description="Only say how the file is read, and save nothing.")


class SendingTable(Sending):
    replaces: str = Field(
        "", pattern="^([0-9a-f]{64}|keep|)$", description="The SHA-256 of the table that this one corrects, or `keep`."
    )


def _words(text: Text | None) -> str:
    return Style().text(text).replace(NBSP, " ") if text else ""


def _field(question: Question) -> str:
    if question.option:
        return f"options.{question.option}"
    if question.column:
        return f"options.{files.COLUMNS.key}.{question.column}"
    return f"options.{files.PARTS.key}.{question.part}" if question.part else "options"


def _problems(error: UnreadableError) -> list[tuple[str, str]]:
    if isinstance(error, QuestionError):
        return [(_field(question), _words(question.text)) for question in error.questions]
    return [("file", _words(error.problem))]


def _tables(account: Account) -> Iterator[TableRead]:
    for part in account.parts.values():
        columns = [
            ColumnRead(
                cell=read.cell,
                heading=read.column.heading,
                role="" if part.why else read.role,
                unit=read.unit,
                first_values=read.samples,
                left_out=_words(read.why or part.why),
            )
            for read in part.columns.values()
        ]
        yield TableRead(name=part.name, left_out=_words(part.why), columns=columns)


def _choices(sent: Sending, declared: files.FilesInput) -> Choices:
    try:
        given = read_json_object(sent.options.encode(errors="replace"))
        return Choices.from_data(declared.read(given | {"name": "-"}, ".").stored[0])
    except UnreadableError as error:
        raise InvalidError([("options", _words(error.problem))]) from None


def _draft(request: HttpRequest, pk: int, taking: files.FilesInput = FILES) -> Revision:
    draft = access.get_revision(request.user, pk, Role.ENGINEER)
    uploads.require_draft(access.user_of(request), draft, taking.key)
    return draft


def _upload(draft: Revision, content: bytes, account: Account, sent: Sending, take: Callable[[], object]) -> Upload:
    """take: reads the file into the account, and saves it unless this is a preview"""
    problems = []
    try:
        take()
    except UnreadableError as error:
        if not sent.preview:
            raise InvalidError(_problems(error)) from None
        problems = [schemas.FieldProblem(field=field, message=said) for field, said in _problems(error)]
    draft.refresh_from_db(fields=["version"])
    return Upload(
        sha256=files.sha256(content),
        saved=not sent.preview,
        version=draft.version,
        options=account.choices.to_data(),
        tables=list(_tables(account)),
        notes=list(map(_words, account.notes)),
        problems=problems,
    )


@router.post("/revisions/{id}/history-files", response={200: Upload, **_WRITING}, summary="Upload a historian export")
def upload_history(request: HttpRequest, id: int, file: File[UploadedFile], sent: Form[Sending]) -> Upload:
    """It joins the draft's other exports. Sending a file again reads it again, with the options given."""
    draft, source = _draft(request, id), history.Source(file.read(history.LIMITS.size + 1))
    choices = _choices(sent, FILES) if sent.options else life.usual_choices(draft, source)
    account, name = history.new_account(choices), file_name(file.name or "", "history.csv")

    def take() -> object:
        if sent.preview:
            return history.read_history(source.content, account)
        return life.add_export(access.user_of(request), draft, name, source, choices.to_data(), account)

    return _upload(draft, source.content, account, sent, take)


@router.post("/revisions/{id}/thickness-files", response={200: Upload, **_WRITING}, summary="Upload a thickness table")
def upload_thickness(request: HttpRequest, id: int, file: File[UploadedFile], sent: Form[SendingTable]) -> Upload:
    """A table that may correct another is refused until `replaces` says whether it does."""
    draft, content = _draft(request, id), file.read(walls.LIMITS.size + 1)
    had = {entry.get("sha256"): entry for entry, _found in thickness.tables_of(draft)}
    if sent.replaces not in {"", thickness.KEEP, *had}:
        raise InvalidError([("replaces", "The draft has no such table.")])
    usual = Choices.from_data(had.get(files.sha256(content), {}))
    choices = _choices(sent, thickness.input_of(draft.read_inputs())) if sent.options else usual
    account, name = walls.new_account(choices), file_name(file.name or "", "thickness.csv")

    def take() -> None:
        walls.read_inspection(content, account)
        try:
            if not sent.preview:
                thickness.add_table(access.user_of(request), draft, name, content, choices, replaces=sent.replaces)
        except thickness.RivalsError as error:
            digests = ", ".join(entry["sha256"] for entry in error.rivals)
            raise InvalidError([("replaces", f"{error} Give `keep`, or one of: {digests}.")]) from None

    return _upload(draft, content, account, sent, take)


@router.post("/revisions/{id}/heating-curve", response={200: Upload, **_WRITING}, summary="Upload a heating curve")
def upload_heating_curve(request: HttpRequest, id: int, file: File[UploadedFile], sent: Form[Sending]) -> Upload:
    """It replaces a tube sheet's earlier curve, and any typed bulk temperature and fluid properties."""
    draft, user = _draft(request, id, CURVE_FILE), access.user_of(request)
    content, had = file.read(curves.LIMITS.size + 1), heating_curves.file_of(draft) or {}
    usual = Choices.from_data(had if had.get("sha256") == files.sha256(content) else {})
    account = curves.new_account(_choices(sent, CURVE_FILE) if sent.options else usual)

    def take() -> None:
        curves.read_curve(content, account)
        if not sent.preview:
            name = file_name(file.name or "", "heating-curve.csv")
            heating_curves.set_curve(user, draft, name, content, account.choices)

    return _upload(draft, content, account, sent, take)


@router.delete("/revisions/{id}/files", response={200: schemas.Revision, **_WRITING}, summary="Remove a file")
def remove_file(
    request: HttpRequest, id: int, sha256: Annotated[str, Field(description="As the draft's inputs give it.")]
) -> Revision:
    """An export, a thickness table or a heating curve leaves this draft. Earlier revisions keep it."""
    draft, user = access.get_revision(request.user, id, Role.ENGINEER), access.user_of(request)
    uploads.require_draft(user, draft)
    case = draft.read_inputs()
    for declared in case.schema.of_type(files.FilesInput):
        if any(entry.get("sha256") == sha256 for entry in case.values.get(declared.key, ())):
            return uploads.remove_file(user, draft, declared.key, sha256=sha256)
    if not heating_curves.file_of(draft):
        uploads.require_draft(user, draft, FILES.key)  # Programs expect 409 of a draft that has no files.
    raise InvalidError([("sha256", "The draft has no such file.")])


@router.get(
    "/revisions/{id}/tubes",
    response=refusals(404, 409),
    summary="Fetch a survey's workbook",
    openapi_extra=schemas.file_of(XLSX),
)
def fetch_tubes(request: HttpRequest, id: int, display: Query[schemas.Display]) -> HttpResponse:
    """Every tube, the requisition, the doubtful data and the decision."""
    revision = access.get_revision(request.user, id)
    return workbook_of(revision, display.style(revision))
