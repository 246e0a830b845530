"""Creating and changing drafts."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from calcs import sheets
from calcs.framework.conditions import with_conditions_of
from calcs.models import Action, Case, Coil, Revision, State, Units
from calcs.models.calculation import calculate_cases, calculate_draft, calculate_for, followers, with_conditions_in
from calcs.models.canonical import canonical, digest
from calcs.sheets.coil import shared
from calcs.sheets.kinds import DESIGN_KINDS
from calcs.workflow import listing, numbering, trail
from calcs.workflow.guards import Conflict, Refused, changing, require, reread, reread_record
from heaterweb.accounts.models import User


def digest_of(revision: Revision, sheet: sheets.Sheet) -> str:
    """The digest of what a signer is shown: this sheet, with its inputs, under the revision's title block."""
    return digest(sheet.to_text(), canonical(revision.title())) if revision.is_draft else revision.digest


def take_sheet(draft: Revision, sheet: sheets.Sheet) -> None:
    """Set all that a draft keeps of its sheet. The caller saves it."""
    draft.inputs = sheet.case.to_text()
    draft.digest = digest_of(draft, sheet)
    draft.verdict, draft.headline = listing.listed(sheet, draft.style())
    draft.holds = list(sheet.case.holds)
    draft.on_hold = bool(draft.holds)
    draft.changed_at = timezone.now()


def require_draft(user: User, revision: Revision, version: int | None = None) -> None:
    require(user, revision.case)
    if not revision.is_draft:
        raise Refused(_("This revision has been submitted, and can no longer be changed."))
    if version is not None and version != revision.version:
        raise Conflict(_("This draft has been changed since you opened it."))


def require_units(units: str) -> str:
    if units not in Units.values:
        raise Refused(_("Units: choose SI, USC or both."))
    return units


def follow(record: Case, case: sheets.Case) -> None:
    """The record takes the name of its latest inputs."""
    name = case.name.replace("\0", "")
    if record.pk is None or (record.name, record.kind) != (name, case.kind):
        record.name, record.kind = name, case.kind
        numbering.identify(record)
        record.save()


def open_draft(user: User, record: Case, case: sheets.Case, editors: Iterable[User], **fields: Any) -> Revision:
    """The next revision of a case. For other verbs, which hold the lock and have checked the user's rights."""
    follow(record, case)
    last = record.revisions.aggregate(last=Max("number"))["last"] or 0
    draft = Revision(case=record, project_id=record.project_id, number=last + 1, **fields)
    draft.label = numbering.next_label(record, draft.purpose)
    take_sheet(draft, calculate_draft(record.coil, record, case))
    draft.save()
    draft.editors.add(*editors)
    draft.edits.create(version=draft.version, user=user, inputs=draft.inputs, unused=draft.unused)
    listing.refresh_beside(record)
    return draft


def start_case(user: User, coil: Coil, case: sheets.Case, editors: Iterable[User], **fields: Any) -> Revision:
    """A new case with its first draft. For other verbs, which hold the lock."""
    coil = reread_record(coil)
    require(user, coil)
    last = coil.project.cases.aggregate(last=Max("serial"))["last"] or 0
    return open_draft(user, Case(coil=coil, project=coil.project, serial=last + 1), case, editors, **fields)


def create_case(
    user: User, coil: Coil, case: sheets.Case, *, unused: Mapping[str, Any] | None = None, display_units: str = "si"
) -> Revision:
    """A new case in this coil. Returns its first draft. Inputs with errors are saved too."""
    with changing(coil.heater.project_id):
        draft = start_case(
            user, coil, case, [user], unused=dict(unused or {}), display_units=require_units(display_units)
        )
        trail.record(user, Action.CREATED, draft)
    return draft


class Change(NamedTuple):
    """New inputs for a draft, made from its `version`. What is None stays as it was."""

    revision: Revision
    case: sheets.Case
    version: int
    unused: Mapping[str, Any] | None = None
    display_units: str | None = None


def _store(user: User, draft: Revision, before: sheets.Case, change: Change, sheet: sheets.Sheet) -> None:
    """What a case has taken from the others is no edit of it."""
    typed, units = (shared.own(draft.read_inputs()).to_text(), draft.unused), draft.display_units
    draft.unused = draft.unused if change.unused is None else dict(change.unused)
    draft.display_units = require_units(change.display_units or units)
    follow(draft.case, sheet.case)
    take_sheet(draft, sheet)
    after = shared.own(sheet.case)
    edited = (after.to_text(), draft.unused) != typed
    if edited or draft.display_units != units:
        draft.version += 1
    draft.save()
    if edited:
        draft.edits.create(version=draft.version, user=user, inputs=draft.inputs, unused=draft.unused)
        if not shared.own(before).same_inputs(after):
            draft.editors.add(user)


def _sheets(drafts: Sequence[Revision], cases: Sequence[sheets.Case]) -> list[sheets.Sheet]:
    """The tube cases are calculated with all the changes in force, so that no state in between is ever stored."""
    coil, pairs = drafts[0].case.coil, list(zip(drafts, cases, strict=True))
    tubes = {draft.case_id: case for draft, case in pairs if case.kind in DESIGN_KINDS}
    if not tubes:
        return [calculate_for(coil.project, case) for case in cases]
    together, places = calculate_cases(coil, tubes)
    return [
        together[places[draft.case_id]] if draft.case_id in tubes else calculate_for(coil.project, case)
        for draft, case in pairs
    ]


def save_drafts(user: User, changes: Sequence[Change]) -> list[Revision]:
    """`save_draft` for several drafts of one coil: all of them, or none."""
    with changing(changes[0].revision.project_id):
        drafts, earlier, cases = [reread(change.revision) for change in changes], [], []
        if len({draft.case.coil_id for draft in drafts}) > 1 or len(set(drafts)) < len(drafts):
            raise ValueError("These are not different drafts of one coil.")
        for draft, change in zip(drafts, changes, strict=True):
            require_draft(user, draft, change.version)
            stored = draft.read_inputs()
            earlier.append(with_conditions_in(draft.project, stored))
            # Where the caller had no record to keep, its absence confirms nothing.
            cases.append(change.case if earlier[-1] is stored else with_conditions_of(earlier[-1], change.case))
        for draft, before, change, sheet in zip(drafts, earlier, changes, _sheets(drafts, cases), strict=True):
            _store(user, draft, before, change, sheet)
        if any(case.kind in DESIGN_KINDS for case in (*earlier, *cases)):
            listing.refresh_coil(drafts[0].case.coil)
        trail.touch(user, drafts[0].case)
    return drafts


def save_draft(
    user: User,
    revision: Revision,
    case: sheets.Case,
    *,
    version: int,
    unused: Mapping[str, Any] | None = None,
    display_units: str | None = None,
) -> Revision:
    """Store new inputs, and return the draft as it then is. What is passed as None stays as it was.

    Raises `Conflict` unless `version` is still the draft's: merge with `Revision.edit_at(version)` and try again.
    A save that changes nothing keeps the version, and a mere change of unit makes nobody an editor.
    """
    return save_drafts(user, [Change(revision, case, version, unused, display_units)])[0]


def following(draft: Revision, case: sheets.Case) -> list[Change]:
    """What an edit of a draft changes in the coil's other drafts, since it belongs to the coil."""
    cases = followers(draft.case.coil, draft.case, draft.inputs, case)
    others = Revision.objects.filter(case__in=cases, state=State.DRAFT).order_by("case__serial")
    return [Change(other, cases[other.case_id], other.version) for other in others]


def undo(user: User, revision: Revision, *, to: int, version: int) -> Revision:
    """Bring back the inputs of an earlier version, as a new edit: an undo can itself be undone."""
    with changing(revision.project_id):
        edit = revision.edits.filter(version=to).first()
        if edit is None:
            raise Refused(_("This draft has no such version."))
        change = Change(revision, sheets.Case.from_text(edit.inputs), version, edit.unused)
        draft = save_drafts(user, [change, *following(reread(revision), change.case)])[0]
        trail.record(user, Action.UNDONE, draft, version=to)
    return draft
