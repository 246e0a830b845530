"""Adding to the audit trail."""

from collections.abc import Iterable, Mapping

from django.utils import timezone

from calcs.models import Action, AuditEvent, AuditHead, Case, Revision, Touch
from calcs.models.canonical import canonical
from calcs.workflow.guards import Record, project_id
from heaterweb.accounts.models import User

Happening = tuple[str, Record | Revision, Mapping[str, object]]
"""An action, its subject and its details."""


def _next_event(head: AuditHead, user: User, happening: Happening) -> AuditEvent:
    """The event that follows the head, which moves on to it. Neither is saved."""
    action, subject, details = happening
    holder = subject.case if isinstance(subject, Revision) else subject
    event = AuditEvent(
        project_id=head.project_id,
        sequence=head.sequence + 1,
        case=holder if isinstance(holder, Case) else None,
        revision=subject if isinstance(subject, Revision) else None,
        at=timezone.now(),
        user=user,
        user_name=str(user),
        action=str(action),
        subject=subject.document_number if isinstance(subject, Case) else str(subject),
        details=canonical(details),
        previous_hash=head.hash,
    )
    event.hash = event.expected_hash()
    head.sequence, head.hash = event.sequence, event.hash
    return event


def record_all(user: User, project: int, happenings: Iterable[Happening]) -> list[AuditEvent]:
    """Append many events at once, inside `changing`."""
    head, _ = AuditHead.objects.get_or_create(project_id=project)
    events = AuditEvent.objects.bulk_create([_next_event(head, user, happening) for happening in happenings], 500)
    head.save()
    return events


def record(user: User, action: str, subject: Record | Revision, /, **details: object) -> AuditEvent:
    """Append an event. Call it inside `changing`, so that it is stored with the change or not at all."""
    holder = subject.case if isinstance(subject, Revision) else subject
    (event,) = record_all(user, project_id(holder), [(action, subject, details)])
    if isinstance(holder, Case):
        touch(user, holder)
    return event


def touch(user: User, case: Case) -> None:
    """Put the case first among those that the user worked on last."""
    Touch.objects.bulk_create(
        [Touch(user=user, case=case, at=timezone.now())],
        update_conflicts=True,
        unique_fields=["user", "case"],
        update_fields=["at"],
    )


def apply(user: User, subject: Record, values: Mapping[str, object]) -> set[str]:
    """Set fields of a record, with an event that holds the old and new values. Returns the names that changed."""
    changes = {name: [getattr(subject, name), new] for name, new in values.items() if getattr(subject, name) != new}
    if changes:
        for name in changes:
            setattr(subject, name, values[name])
        subject.save(update_fields=list(changes))
        record(user, Action.CHANGED, subject, changes=changes)
    return set(changes)


def step(user: User, revision: Revision, state: str, action: str, **details: object) -> None:
    """Move a revision to its next state, with the event that says so."""
    revision.state, revision.changed_at = state, timezone.now()
    revision.save(update_fields=["state", "changed_at", "closed_by", "reason"])
    record(user, action, revision, **details)
