"""Submit, check and approve: the three steps that put a signature on the PDF.

Each takes one revision or a set of them, with the digests of what the signer was shown, and stores all or none.
Rendering and signing are slow, so `prepare` does them outside the transaction, in which `store` tests every condition
again. Asking for the password is the caller's part.
"""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calcs.models import Action, Capacity, Coil, Revision, Role, State, Submission
from calcs.models.canonical import canonical
from calcs.models.judgement import Judgement
from calcs.sheets import Sheet
from calcs.sheets.kinds import DESIGN_KINDS
from calcs.workflow import bases, curve_checks, datasets, drafts, impact, listing, mail, printing, trail
from calcs.workflow.closing import require_state
from calcs.workflow.guards import Conflict, Refused, changing, require, reread
from heaterweb.accounts.models import User

Judge = Callable[[Coil], Judgement]
"""`Judgement`, or a cache of it, so that a set calculates each coil once."""

ROLE = {Capacity.PREPARER: Role.ENGINEER, Capacity.CHECKER: Role.CHECKER, Capacity.APPROVER: Role.APPROVER}
FROM_STATE = {Capacity.PREPARER: State.DRAFT, Capacity.CHECKER: State.SUBMITTED, Capacity.APPROVER: State.CHECKED}
_TO_STATE = {Capacity.PREPARER: State.SUBMITTED, Capacity.CHECKER: State.CHECKED, Capacity.APPROVER: State.APPROVED}


def conflict_of_interest(user: User, revision: Revision, capacity: Capacity) -> str:
    """Why this person, whatever their role, may not sign in this capacity; empty if they may."""
    if capacity == Capacity.PREPARER:
        return ""
    if revision.editors.filter(pk=user.pk).exists():
        return _("You prepared this revision or changed its inputs, so someone else must check and approve it.")
    checked = revision.signatures.filter(capacity=Capacity.CHECKER, user=user)
    if capacity == Capacity.APPROVER and not revision.case.coil.project.checker_may_approve and checked.exists():
        return _("You checked this revision, and in this project someone else must approve it.")
    return ""


def obstacles(user: User, revision: Revision, capacity: Capacity, sheet: Sheet, judge: Judge = Judgement) -> list[str]:
    """Every reason why this person cannot sign now."""
    try:
        require(user, revision.case, ROLE[capacity])
        require_state(revision, FROM_STATE[capacity])
    except Refused as refusal:
        return list(refusal.reasons)
    if capacity == Capacity.PREPARER:
        return [str(blocker) for blocker in sheet.blockers()]
    if conflict := conflict_of_interest(user, revision, capacity):
        return [conflict]
    return list(approval_blocks(revision, judge)) if capacity == Capacity.APPROVER else []


def approval_blocks(revision: Revision, judge: Judge = Judgement) -> Iterator[str]:
    """What stops anyone from approving."""
    if count := revision.case.comments.filter(closed_at=None).count():
        yield ngettext(
            "%(count)d comment is open. It must be closed before approval.",
            "%(count)d comments are open. They must be closed before approval.",
            count,
        ) % {"count": count}
    if revision.holds and revision.case.coil.project.holds_block_approval:
        yield ngettext(
            "%(count)d input is on hold, and in this project a hold blocks approval.",
            "%(count)d inputs are on hold, and in this project a hold blocks approval.",
            len(revision.holds),
        ) % {"count": len(revision.holds)}
    if not revision.is_draft:  # A draft's own sheet says so, as an error.
        yield from datasets.approval_blocks(revision)
        yield from bases.approval_blocks(revision)
        yield from curve_checks.approval_blocks(revision)
        yield from impact.approval_blocks(revision)
        yield from _coil_blocks(revision, judge)


def _coil_blocks(revision: Revision, judge: Judge) -> Iterator[str]:
    if revision.case.kind not in DESIGN_KINDS:
        return
    judgement = judge(revision.case.coil)
    if reasons := judgement.failures(revision):
        yield _(
            "This sheet does not hold beside the signed revisions of the coil's other cases. %(reason)s Return or"
            " withdraw it, unless a draft of another case puts this right and is submitted first."
        ) % {"reason": reasons[0]}
    elif reasons := judgement.failures_in_drafts(revision):
        yield _(
            "A draft of the coil shows that this sheet's wall no longer holds. %(reason)s Return or withdraw this"
            " sheet, or have that draft corrected or discarded."
        ) % {"reason": reasons[0]}


def drafts_that_matter(revision: Revision) -> list[Revision]:
    """The drafts of a coil that would change the answer which this revision and the signed ones give."""
    if revision.case.kind not in DESIGN_KINDS:
        return []
    return Judgement(revision.case.coil, [revision]).drafts


def changed_meanwhile() -> Conflict:
    return Conflict(_("This revision has changed since you saw it, and nothing was signed. Read it again."))


def sheet_of(revision: Revision, judge: Judge) -> Sheet:
    """What `revision.sheet()` gives, from a coil that is calculated once for all its drafts."""
    if revision.is_draft and revision.case.kind in DESIGN_KINDS:
        judgement = judge(revision.case.coil)
        if revision in judgement.working_revisions:
            return judgement.working[judgement.working_revisions.index(revision)]
    return revision.sheet()


def ready(user: User, capacity: Capacity, seen: Mapping[Revision, str]) -> dict[Revision, Sheet]:
    """The revisions as they are now, with their sheets. It refuses unless each can be signed, and is as it was seen."""
    judge, found, reasons = cache(Judgement), {}, []
    for revision in map(reread, seen):
        found[revision] = sheet = sheet_of(revision, judge)
        for reason in obstacles(user, revision, capacity, sheet, judge):
            named = _("%(revision)s: %(reason)s") % {"revision": revision, "reason": reason}
            reasons.append(named if len(seen) > 1 else reason)
    if reasons:
        raise Refused(*reasons)
    if any(drafts.digest_of(revision, sheet) != seen[revision] for revision, sheet in found.items()):
        raise changed_meanwhile()
    return found


@dataclass(frozen=True)
class _SignedPdf:
    title: dict[str, Any]
    fields: str
    when: datetime
    sha256: str
    appended: bytes


@dataclass(frozen=True)
class Prepared:
    """Signatures that are made, and not stored yet."""

    user: User
    capacity: Capacity
    seen: Mapping[Revision, str]
    pdfs: Mapping[Revision, _SignedPdf]


def _sign(user: User, revision: Revision, capacity: Capacity, sheet: Sheet) -> _SignedPdf:
    title, when, before = revision.title(), timezone.now(), b""
    if capacity == Capacity.PREPARER:
        unsigned, fields = printing.render_for_signing(revision, sheet, title)
    else:
        unsigned = before = revision.pdf()
        fields = revision.submission.signature_fields
    after = printing.add_signature(unsigned, fields, capacity, user, when)
    if not after.startswith(before):
        raise Refused(_("Signing would have altered the PDF, so nothing was signed."))
    return _SignedPdf(title, fields, when, hashlib.sha256(after).hexdigest(), after[len(before) :])


def prepare(
    user: User, capacity: Capacity, seen: Mapping[Revision, str], progress: Callable[[int], None] = lambda percent: None
) -> Prepared:
    """`progress` is told the share that is done, in percent."""
    pdfs = {}
    for revision, sheet in ready(user, capacity, seen).items():
        try:
            pdfs[revision] = _sign(user, revision, capacity, sheet)
        except Refused:
            ready(user, capacity, seen)  # Someone who signed meanwhile is the better explanation.
            raise
        progress(90 * len(pdfs) // len(seen))
    return Prepared(user, capacity, seen, pdfs)


def _freeze(user: User, revision: Revision, sheet: Sheet, signed: _SignedPdf) -> None:
    if revision.title() != signed.title:
        raise changed_meanwhile()
    drafts.take_sheet(revision, sheet)
    revision.save()
    revision.editors.add(user)
    revision.case.number_fixed = True
    revision.case.save(update_fields=["number_fixed"])
    Submission.objects.create(
        revision=revision,
        program_version=sheet.version,
        title_block=canonical(signed.title),
        signature_fields=signed.fields,
        sheet=sheet.to_text(),
    )


def store(prepared: Prepared) -> list[Revision]:
    """Call it inside `changing`."""
    user, capacity, state = prepared.user, prepared.capacity, _TO_STATE[prepared.capacity]
    found = ready(user, capacity, prepared.seen)
    for revision, sheet in found.items():
        signed = prepared.pdfs[revision]
        if capacity == Capacity.PREPARER:
            _freeze(user, revision, sheet, signed)
        revision.signatures.create(
            capacity=capacity, user=user, name=str(user), at=signed.when, sha256=signed.sha256, appended=signed.appended
        )
        if capacity == Capacity.APPROVER:
            for current in revision.case.revisions.filter(state=State.APPROVED):
                trail.step(user, current, State.SUPERSEDED, Action.SUPERSEDED, by=revision.label)
        trail.step(user, revision, state, Action(state.value), digest=revision.digest, pdf_sha256=signed.sha256)
    for coil in {revision.case.coil for revision in found if revision.case.kind in DESIGN_KINDS}:
        listing.refresh_coil(coil)
    mail.announce(user, *found)
    return list(found)


def _sign_one(user: User, revision: Revision, capacity: Capacity, digest: str) -> Revision:
    prepared = prepare(user, capacity, {revision: digest})
    with changing(revision.project_id):
        return store(prepared)[0]


def submit(user: User, revision: Revision, *, digest: str) -> Revision:
    """Freeze a draft, and render and certify its PDF."""
    return _sign_one(user, revision, Capacity.PREPARER, digest)


def check(user: User, revision: Revision, *, digest: str) -> Revision:
    return _sign_one(user, revision, Capacity.CHECKER, digest)


def approve(user: User, revision: Revision, *, digest: str) -> Revision:
    """Make this the case's current revision, superseding the last."""
    return _sign_one(user, revision, Capacity.APPROVER, digest)
