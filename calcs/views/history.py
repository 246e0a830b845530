"""A draft's edit history, and going back in it."""

import json
from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from calcs import access
from calcs.forms.revisions import UndoForm
from calcs.models import Edit, Role
from calcs.sheets import Sheet
from calcs.views.common import page_of, refusals_as_messages
from calcs.views.revisions import frame
from calcs.workflow import drafts


def _leaves(data: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """A case file's values under their dotted keys."""
    if isinstance(data, dict | list):
        for name, value in data.items() if isinstance(data, dict) else enumerate(data, 1):
            yield from _leaves(value, f"{key}.{name}" if key else str(name))
    else:
        yield key, (_("Yes") if data else _("No")) if isinstance(data, bool) else str(data)


def _label(sheet: Sheet, key: str) -> str:
    if not key.startswith("annotations."):
        return str(sheet.label(key))
    subject, _dot, part = key.removeprefix("annotations.").rpartition(".")
    text = {
        "source": _("Source of “%(input)s”"),
        "hold": _("Hold on “%(input)s”"),
        "justification": _("Justification of “%(input)s”"),
    }.get(part, "%(input)s")
    return text % {"input": sheet.label(subject)}


def _changes(sheet: Sheet, before: Edit, after: Edit) -> list[tuple[str, str, str]]:
    old, new = dict(_leaves(json.loads(before.inputs))), dict(_leaves(json.loads(after.inputs)))
    return [
        (_label(sheet, key), old.get(key, ""), new.get(key, "")) for key in old | new if old.get(key) != new.get(key)
    ]


@require_safe
def history(request: HttpRequest, pk: int) -> HttpResponse:
    revision = access.get_revision(request.user, pk)
    page, sheet = page_of(request, revision.edits.select_related("user").order_by("-version")), revision.sheet()
    earlier = [*page.rows[1:], revision.edit_at(page.rows[-1].version - 1)] if page.rows else []
    rows = [(edit, _changes(sheet, before, edit)) for edit, before in zip(page.rows, earlier, strict=True)]
    context = {"page": page, "rows": rows, "editors": revision.editors.order_by("name")}
    return render(request, "calcs/revision/history.html", frame(request, revision) | context)


@require_POST
def undo(request: HttpRequest, pk: int) -> HttpResponse:
    revision = access.get_revision(request.user, pk, Role.ENGINEER)
    form = UndoForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("This draft has no such version."))
        return redirect("calcs:history", pk)
    with refusals_as_messages(request):
        drafts.undo(access.user_of(request), revision, **form.cleaned_data)
        messages.success(
            request, _("The inputs of version %(version)d are back.") % {"version": form.cleaned_data["to"]}
        )
    return redirect("calcs:history", pk)
