"""The thickness tables of a life sheet or a survey: uploading one, and saying how to read it."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from calcs import access
from calcs.exchange.life.thickness.reading import LIMITS, new_account, read_inspection
from calcs.exchange.tables import Choices
from calcs.forms.reading import Preview, posted_choices
from calcs.forms.thickness import ThicknessForm
from calcs.framework.display import Style
from calcs.framework.files import sha256
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Amount
from calcs.models import Revision, Role
from calcs.models.files import Shelf
from calcs.sheets.life.inputs import FILES
from calcs.sheets.life.inspections.points import campaigns_of, key_of
from calcs.sheets.life.inspections.readings import Inspection
from calcs.views.common import download, get_or_post, refusals_as_messages, refusals_on
from calcs.views.revisions import frame, revision_taking, style_asked
from calcs.workflow import printing, thickness, uploads
from heaterweb.forms.merging import as_shown, is_outdated


def file_name(text: str, otherwise: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[-150:] or otherwise


def as_uploaded(revision: Revision, file: Mapping[str, Any] | None) -> HttpResponse:
    """The download of the file that an entry of this revision names."""
    if not file or (content := Shelf(revision.project_id).get(file.get("sha256", ""))) is None:
        raise Http404
    return download(content, printing.safe_name(file["name"]), "application/octet-stream")


def was_read_anew(request: HttpRequest, entry: Mapping[str, Any] | None) -> bool:
    """Whether a colleague has changed how the file is read since this page showed it. If so, the next page says it."""
    if outdated := is_outdated(request.POST, entry or {}):
        said = _("Someone else has changed how this file is read, or removed it. Reading it now replaces their choice.")
        messages.error(request, said)
    return outdated


def remove_file(request: HttpRequest, revision: Revision, key: str, **said: str) -> None:
    with refusals_as_messages(request):
        uploads.remove_file(access.user_of(request), revision, key, **said)
        messages.success(request, _("The file is no longer part of this draft."))


def _facts(found: Inspection, style: Style) -> dict[str, Any]:
    walls = [reading for reading in found.readings if reading.thickness]
    thinnest = min(walls, key=lambda reading: reading.thickness or 0, default=None)
    return {
        "campaigns": list(dict.fromkeys(campaigns_of(reading.date for reading in found.readings).values())),
        "tubes": len({key_of(reading)[:2] for reading in found.readings}),
        "readings": len(found.readings),
        "thinnest": thinnest and f"{style.amount(Amount(thinnest.thickness or 0, 'length'))} ({thinnest.cell})",
        "notes": list(map(style.text, found.notes)),
    }


def listed_tables(revision: Revision, style: Style) -> list[dict[str, Any]]:
    """What `calcs/life/thickness.html` shows."""
    return [{"file": file, **(_facts(found, style) if found else {})} for file, found in thickness.tables_of(revision)]


def _entry(revision: Revision, digest: str) -> thickness.Entry | None:
    return next((file for file, _found in thickness.tables_of(revision) if file.get("sha256") == digest), None)


def show_as_read(revision: Revision, digest: str) -> HttpResponse:
    """The page of files, with this one's preview."""
    return redirect(f"{reverse('calcs:history_files', args=[revision.pk])}?{urlencode({'read': digest})}")


def _added(request: HttpRequest, before: Revision, after: Revision, name: str, digest: str) -> HttpResponse:
    kept = {file.get("sha256") for file, _found in thickness.tables_of(after)}
    gone = [file["name"] for file, found in thickness.tables_of(before) if found and found.source not in kept]
    if gone:
        messages.success(request, _("“%(name)s” is read, and replaces “%(old)s”.") % {"name": name, "old": gone[0]})
    else:
        messages.success(request, _("The thickness readings are added."))
    return show_as_read(after, digest)


def take_table(request: HttpRequest, revision: Revision, form: ThicknessForm) -> HttpResponse | None:
    """None if the form has got an error. A file that raises a question goes on to its preview."""
    upload, user = form.cleaned_data["inspections"], access.user_of(request)
    name, content = file_name(upload.name, "thickness.csv"), upload.read(LIMITS.size + 1)
    account = new_account(Choices.from_data(_entry(revision, sha256(content)) or form.options()))
    with refusals_on(form):
        try:
            read_inspection(content, account)
            after = thickness.add_table(user, revision, name, content, account.choices)
            return _added(request, revision, after, name, sha256(content))
        except (UnreadableError, thickness.RivalsError) as error:
            if isinstance(error, UnreadableError) and not account.parts:
                form.add_error("inspections", style_asked(request, revision).text(error.problem))
                return None
        address = reverse("calcs:read_thickness_table", args=[revision.pk, uploads.store_file(user, revision, content)])
        return redirect(f"{address}?{urlencode({'name': name, **form.options()})}")
    return None


@get_or_post
def read_table(request: HttpRequest, pk: int, digest: str) -> HttpResponse:
    revision = revision_taking(request, pk, FILES.key, Role.ENGINEER)
    content, had = Shelf(revision.project_id).get(digest), _entry(revision, digest)
    if content is None:
        raise Http404
    if not access.may_edit(request.user, revision):
        return redirect("calcs:history_files", pk)
    name = had["name"] if had else file_name(request.GET.get("name", ""), "thickness.csv")
    account, found, error = new_account(), None, None
    try:
        given = had or {"date_order": request.GET.get("date_order")}
        account = new_account(posted_choices(request.POST) if request.method == "POST" else Choices.from_data(given))
        found = read_inspection(content, account)
    except UnreadableError as unreadable:
        error = unreadable
    rivals, replaces = thickness.rivals_of(revision, name, found) if found else [], request.POST.get("replaces", "")
    replaces = replaces if replaces in {thickness.KEEP, *(file["sha256"] for file in rivals)} else ""
    may_save = request.method == "POST" and not was_read_anew(request, had)
    if may_save and found and (replaces or not rivals) and "preview" not in request.POST:
        with refusals_as_messages(request):
            after = thickness.add_table(
                access.user_of(request), revision, name, content, account.choices, replaces=replaces
            )
            return _added(request, revision, after, name, digest)
    context = {
        "name": name,
        "reading": Preview(account, error),
        "found": found and _facts(found, style_asked(request, revision)),
        "read_shown": as_shown(had or {}),
        "rivals": rivals,
        "replaces": replaces,
    }
    return render(request, "calcs/life/reading.html", frame(request, revision) | context)


@require_POST
def remove_table(request: HttpRequest, pk: int) -> HttpResponse:
    revision = revision_taking(request, pk, FILES.key, Role.ENGINEER)
    remove_file(request, revision, thickness.input_of(revision.read_inputs()).key, name=request.POST.get("name", ""))
    return redirect("calcs:history_files", pk)


@require_safe
def table_file(request: HttpRequest, pk: int, digest: str) -> HttpResponse:
    revision = revision_taking(request, pk, FILES.key)
    return as_uploaded(revision, _entry(revision, digest))
