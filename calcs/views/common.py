"""What the pages share: forms that show refusals, paging, breadcrumbs, units and downloads."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.contrib import messages
from django.db.models import Prefetch, QuerySet
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.translation import get_language
from django.views.decorators.http import require_http_methods

from calcs.documents.printer import PdfUnavailableError
from calcs.framework.display import Style
from calcs.models import Case, Coil, Heater, Project
from calcs.models.revisions import Revision, Units
from calcs.workflow import Refused
from calcs.workflow.guards import Record, changing

T = TypeVar("T")

PAGE_SIZE = 50
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

get_or_post = require_http_methods(["GET", "HEAD", "POST"])


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to: None unless it was sent."""
    return request.POST if request.method == "POST" else None


def may_wait(request: HttpRequest) -> bool:
    """Whether long work may be answered with a page of progress. A program that asks for no page gets its answer."""
    return "text/html" in request.headers.get("Accept", "")


@contextmanager
def held_still(request: HttpRequest, project: int) -> Iterator[None]:
    """For a `Merging` form: once it is posted, no colleague saves between reading its record and saving it."""
    with changing(project) if request.method == "POST" else nullcontext():
        yield


@contextmanager
def refusals_on(form: BaseForm) -> Iterator[None]:
    """A refusal ends the block, and becomes an error of the form, which keeps what was typed."""
    try:
        yield
    except Refused as refusal:
        for reason in refusal.reasons:
            form.add_error(None, reason)


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    """For a button without a page of its own."""
    try:
        yield
    except (Refused, PdfUnavailableError) as refusal:
        messages.error(request, str(refusal))


def crumbs(record: Record) -> list[Record]:
    """The record and all that holds it, from the project down."""
    if isinstance(record, Case):
        return [*crumbs(record.coil), record]
    if isinstance(record, Coil):
        return [*crumbs(record.heater), record]
    return [record.project, record] if isinstance(record, Heater) else [record]


def form_page(request: HttpRequest, form: BaseForm, within: Record | None, **context: Any) -> HttpResponse:
    """A page with one form. Pass `title` and `button`, and if wanted `intro`, `danger` and `back`."""
    if within:
        context = {"crumbs": crumbs(within), "back": within.get_absolute_url(), **context}
    return render(request, "calcs/form.html", {"form": form, **context})


@dataclass(frozen=True)
class Page(Generic[T]):
    rows: list[T]
    previous: int | None
    next: int | None
    first: int
    """The place of its first row in the whole list, from 1."""
    previous_address: str
    next_address: str

    @property
    def last(self) -> int:
        return self.first + len(self.rows) - 1


def page_of(request: HttpRequest, rows: "QuerySet[Any, T] | list[T]", size: int = 0, key: str = "page") -> Page[T]:
    """The page that `?page=` asks for. It counts nothing, so its cost does not grow with the list.

    A further list on the same page has a `key` of its own.
    """
    asked, size = request.GET.get(key, ""), size or PAGE_SIZE
    number = max(int(asked), 1) if asked.isascii() and asked.isdigit() and len(asked) < 8 else 1
    start = (number - 1) * size
    found = list(rows[start : start + size + 1])

    def address(number: int) -> str:
        query = request.GET.copy()
        query[key] = str(number)
        return f"?{query.urlencode()}"

    following = number + 1 if len(found) > size else None
    return Page(found[:size], number - 1 or None, following, start + 1, address(number - 1), address(number + 1))


def listed_cases(cases: QuerySet[Case]) -> QuerySet[Case]:
    """With all that `calcs/parts/cases.html` shows, in three queries."""
    return cases.select_related("coil__heater__project").prefetch_related(
        Prefetch("revisions", Revision.objects.flagged())
    )


def style_of(
    request: HttpRequest, usual: str = "si", *, both: bool = False, of: Project | Revision | None = None
) -> Style:
    """In the reader's language and the units that `?units=` asks for, with the plant units `of` a record.

    Only with `both` may it ask for both systems.
    """
    asked = request.GET.get("units", "")
    units = asked if asked in (Units.values if both else ("si", "usc")) else usual
    return Style(units, get_language(), plant=of.style().plant if of else ())


def download(content: bytes | str, name: str, content_type: str, *, inline: bool = False) -> HttpResponse:
    headers = {
        "Content-Disposition": content_disposition_header(not inline, name),
        "Cache-Control": "private, no-store",
    }
    return HttpResponse(content, content_type=content_type, headers=headers)
