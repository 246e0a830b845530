"""A revision's page, the frame that its other pages share, and its downloads."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from calcs import access
from calcs.documents.html import sheet_html
from calcs.documents.review import change_views, first_look
from calcs.forms.revisions import CommentForm
from calcs.framework.changes import compare
from calcs.framework.display import Style
from calcs.models import Capacity, Comment, Revision, Role, State, Units
from calcs.models.datasets import check_against, withdrawn_version
from calcs.models.judgement import outdated_by
from calcs.models.revisions import ONCE_APPROVED, PENDING
from calcs.sheets import Sheet
from calcs.sheets.kinds import KINDS
from calcs.views.common import crumbs, download, refusals_as_messages, style_of
from calcs.workflow import comments, mail, printing, signing

_FEW = 8


def revision_taking(request: HttpRequest, pk: int, key: str, role: Role = Role.VIEWER) -> Revision:
    """A revision whose kind of sheet has this input."""
    revision = access.get_revision(request.user, pk, role)
    if key not in KINDS[revision.case.kind].schema.inputs:
        raise Http404
    return revision


def _comments_up_to(revision: Revision) -> QuerySet[Comment]:
    return revision.case.comments.filter(revision__number__lte=revision.number)


def frame(request: HttpRequest, revision: Revision) -> dict[str, Any]:
    """What `calcs/revision/header.html` needs: the keys `revision` and `frame`."""
    rights = access.rights(request.user, revision.project_id)
    may_write = rights.may_edit and not revision.case.read_only
    may_edit = may_write and revision.is_draft
    open_comments = _comments_up_to(revision).filter(closed_at=None).count()
    comments_tab = _("Comments (%(count)d open)") % {"count": open_comments} if open_comments else _("Comments")

    def link(route: str) -> str:
        return reverse(f"calcs:{route}", args=[revision.pk])

    kind = KINDS[revision.case.kind]
    inputs = kind.schema.inputs
    tabs = [
        *([(link("edit"), _("Edit"))] if may_edit else []),
        (link("revision") + ("?view" if may_edit else ""), _("Preview") if may_edit else _("Sheet")),
        *([(link("survey_tubes"), _("Tubes")), (link("survey_what_if"), _("What if"))] if kind.lists_tubes else []),
        *([(link("history_files"), _("Plant history"))] if kind.takes_history else []),
        *([(link("limits"), _("Operating limits"))] if "limits.tags" in inputs else []),
        *([(link("incident"), _("Incident"))] if "incident.start" in inputs else []),
        (link("compare"), _("Differences")),
        *([(link("alloy_choice"), _("Compare alloys"))] if kind.designs_coil else []),
        (link("comments"), comments_tab),
        *([(link("document"), _("Number and purpose"))] if may_edit else []),
        (link("history"), _("Edit history")),
        (revision.case.get_absolute_url(), _("All revisions")),
    ]
    return {
        "revision": revision,
        "frame": {
            "crumbs": crumbs(revision.case),
            "tabs": tabs,
            "rights": rights,
            "may_write": may_write,
            "may_edit": may_edit,
            "returned": revision.based_on if revision.is_draft and revision.returned_to_id else None,
        },
    }


def revision_form_page(request: HttpRequest, revision: Revision, form: BaseForm, **context: Any) -> HttpResponse:
    """One form under the revision's header. Pass `title` and `button`, and if wanted `intro` and `danger`."""
    context |= {"form": form, "back": revision.get_absolute_url()}
    return render(request, "calcs/revision/form.html", frame(request, revision) | context)


def style_asked(request: HttpRequest, revision: Revision) -> Style:
    """In the units that `?units=` asks for, else in the revision's own."""
    return style_of(request, revision.display_units, both=True, of=revision)


def earlier_revisions(revision: Revision) -> list[Revision]:
    """The last approved revision before it, and the one that it continues."""
    approved = (
        revision.case.revisions.filter(number__lt=revision.number, state__in=ONCE_APPROVED).order_by("number").last()
    )
    return list(dict.fromkeys(filter(None, [approved, revision.based_on])))


def changes_since(revision: Revision, sheet: Sheet, style: Style) -> Iterator[tuple[Revision, list[Any], int]]:
    """The first few changes since each of its `earlier_revisions`."""
    for other in earlier_revisions(revision):
        found = compare(other.sheet(), sheet)
        changes = [*found.basis, *found.inputs, *found.annotations]
        yield other, change_views(changes[:_FEW], sheet, style), len(changes[_FEW:])


def shown_sheet(request: HttpRequest, revision: Revision, sheet: Sheet) -> dict[str, Any]:
    """What `calcs/revision/sheet.html` needs: what to check first, and the read-only sheet."""
    style, previous = style_asked(request, revision), printing.previous_sheet(revision)
    return {
        "sheet_html": sheet_html(sheet, printing.title_block(revision), units=style.units, previous=previous),
        "units": style.units,
        "unit_choices": Units.choices,
        "look": first_look(sheet, style),
        "since": list(changes_since(revision, sheet, style)),
        "outdated_by": outdated_by(revision),
        "withdrawn": None if revision.is_draft else withdrawn_version(sheet),
        "too_high": None if revision.is_draft else check_against(sheet),
    }


def discussion(request: HttpRequest, revision: Revision, sheet: Sheet) -> dict[str, Any]:
    """What `calcs/comments/thread.html` needs: the comments up to this revision, open ones first."""
    user = access.user_of(request)
    made = _comments_up_to(revision).select_related("author", "closed_by", "revision")
    listed = sorted(made.prefetch_related("replies__author"), key=lambda comment: not comment.is_open)
    return {
        "comments": listed,
        "closable": comments.closable(user, listed, access.rights(user, revision.project_id)),
        "comment_form": CommentForm(sheet),
    }


def _steps(request: HttpRequest, revision: Revision, rights: access.Rights) -> dict[str, Any]:
    """Where the revision stands, and what this person can do about it."""
    user, signatures = access.user_of(request), list(revision.signatures.all())
    leading = revision.case.leading_revision
    context: dict[str, Any] = {"signatures": signatures, "leading": None if leading == revision else leading}
    if revision.state in PENDING:
        capacity = Capacity.CHECKER if revision.state == State.SUBMITTED else Capacity.APPROVER
        has_role = rights.has(signing.ROLE[capacity])
        conflict = signing.conflict_of_interest(user, revision, capacity) if has_role else ""
        context |= {
            "may_sign": has_role and not conflict,
            "conflict": conflict,
            "is_preparer": signatures[0].user_id == user.pk,
            "next_signers": mail.next_signers(revision),
            "blocks": list(signing.approval_blocks(revision)),
            "pending": True,
        }
    return context


@require_safe
def revision_page(request: HttpRequest, pk: int) -> HttpResponse:
    revision = access.get_revision(request.user, pk)
    context = frame(request, revision)
    if context["frame"]["may_edit"] and "view" not in request.GET:
        return redirect("calcs:edit", pk)
    sheet = revision.sheet()
    context |= shown_sheet(request, revision, sheet) | discussion(request, revision, sheet)
    return render(request, "calcs/revision/page.html", context | _steps(request, revision, context["frame"]["rights"]))


@require_safe
def pdf(request: HttpRequest, pk: int) -> HttpResponse:
    revision = access.get_revision(request.user, pk)
    with refusals_as_messages(request):
        return download(printing.pdf_of(revision), f"{printing.file_stem(revision)}.pdf", "application/pdf")
    return redirect(revision)


@require_safe
def working(request: HttpRequest, pk: int) -> HttpResponse:
    revision = access.get_revision(request.user, pk)
    with refusals_as_messages(request):
        return download(printing.working_of(revision), f"{printing.file_stem(revision)}_working.pdf", "application/pdf")
    return redirect(revision)


@require_safe
def case_file(request: HttpRequest, pk: int) -> HttpResponse:
    revision = access.get_revision(request.user, pk)
    return download(printing.case_file(revision), f"{printing.file_stem(revision)}.json", "application/json")
