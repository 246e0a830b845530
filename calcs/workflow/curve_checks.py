"""Recording values read from a licensed chart, having the check approved, and making company curves of them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calcs.datasets import curve_checks
from calcs.datasets.curve_checks import LEAST_READINGS, Reading
from calcs.models import Project, Revision
from calcs.models.calculation import calculate_for
from calcs.models.canonical import canonical
from calcs.models.curve_checks import CurveCheck, State, approved_checks, withdrawn_checks
from calcs.models.versions import DataSetVersion
from calcs.sheets.common.curve_checks import UNCHECKED, UNSAFE
from calcs.workflow import datasets, listing, versions
from calcs.workflow.guards import Refused, changing, require_text
from heaterweb.accounts.models import User
from materials.datasets import built_in


def record(user: User, dataset: str, alloy: str, document: str, readings: Sequence[Reading]) -> CurveCheck:
    material, document = built_in(dataset).materials[alloy], require_text(document, _("Document"), 200)
    if not document.replace("\xa0", " ").isprintable():
        raise Refused(_("Document: it holds a character that cannot be printed."))
    counts = [sum(reading.curve == name for reading in readings) for name in {reading.curve for reading in readings}]
    if min(counts, default=0) < LEAST_READINGS:
        raise Refused(_("Read at least %(count)d values of each curve that you check.") % {"count": LEAST_READINGS})
    rows = canonical([[one.curve, one.point.temperature, one.point.stress, one.point.life] for one in readings])
    said = {"dataset": dataset, "digest": built_in(dataset).digest, "alloy": alloy, "document": document}
    with transaction.atomic():
        User.objects.select_for_update().get(pk=user.pk)  # A second click finds the first one's check.
        same = CurveCheck.objects.filter(state=State.DRAFT, read_by=user, readings=rows, **said).first()
        differences = canonical(curve_checks.differences(material, readings))
        return same or CurveCheck.objects.create(read_by=user, readings=rows, differences=differences, **said)


@contextmanager
def _holding(check: CurveCheck, state: str) -> Iterator[CurveCheck]:
    with transaction.atomic():
        found = CurveCheck.objects.select_for_update().filter(pk=check.pk, state=state).first()
        if found is None:
            raise Refused(_("This check has changed since you saw it, and nothing was done."))
        yield found


def _require_role(user: User) -> None:
    if not versions.may_approve(user):
        raise Refused(
            _("Only a checker or an approver of a project, or an administrator, approves or withdraws a check.")
        )


def _refresh_lists(check: CurveCheck) -> None:
    """A draft's verdict follows a check that its project requires, and one that found a curve too high."""
    unsafe = curve_checks.unsafe_curves(check.material, check.read_readings())
    for project in Project.objects.filter(archived=False, **{} if unsafe else {"require_checked_curves": True}):
        with changing(project.pk):
            listing.refresh_project(project)


def approve(user: User, check: CurveCheck) -> CurveCheck:
    """The caller asks for the password."""
    with _holding(check, State.DRAFT) as draft:
        _require_role(user)
        if draft.read_by_id == user.pk:
            raise Refused(_("You read these values, so someone else must approve them."))
        draft.state, draft.approved_by, draft.approved_at = State.APPROVED, user, timezone.now()
        draft.save()
    _refresh_lists(draft)
    return draft


def discard(user: User, check: CurveCheck) -> None:
    with _holding(check, State.DRAFT) as draft:
        if draft.read_by_id != user.pk:
            _require_role(user)
        draft.delete()


def withdraw(user: User, check: CurveCheck, reason: str) -> CurveCheck:
    reason = require_text(reason, _("Reason"), versions.REASON_LIMIT)
    with _holding(check, State.APPROVED) as found:
        _require_role(user)
        found.state, found.reason = State.WITHDRAWN, reason
        found.withdrawn_by, found.withdrawn_at = user, timezone.now()
        found.save()
    _refresh_lists(found)
    return found


def make_dataset(user: User, check: CurveCheck, name: str, title: str) -> DataSetVersion:
    """A draft data set: the built-in one, with the readings in place of each curve on which ours is too high."""
    entered = curve_checks.as_company_curves(check.material, check.read_readings(), check.document)
    if not entered.curves:
        raise Refused(_("Our curves are not above these readings, so there is nothing to replace."))
    with transaction.atomic():
        return datasets.enter(user, datasets.create(user, name, title, base=check.dataset), entered)


def approval_blocks(revision: Revision) -> Iterator[str]:
    """Since a revision was submitted, a check may have been withdrawn or approved, or have become required."""
    case, project = revision.read_inputs(), revision.case.coil.project
    for check in withdrawn_checks(case):
        yield _("The check against %(document)s, which this sheet cites, has been withdrawn.") % {
            "document": check.document
        }
    if project.require_checked_curves or approved_checks():
        signed = revision.sheet().findings
        for finding in calculate_for(project, case).findings:
            if finding.code in (UNCHECKED, UNSAFE) and all(finding.code != old.code for old in signed):
                yield str(finding.message)
