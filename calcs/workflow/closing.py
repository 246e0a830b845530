"""Return, withdraw and void. The revision is kept, with who ended it and why."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from calcs.models import Action, Capacity, Revision, Role, State
from calcs.models.revisions import PENDING
from calcs.workflow import listing, mail, trail
from calcs.workflow.guards import Conflict, Refused, changing, require, require_text, reread
from calcs.workflow.revising import next_draft
from heaterweb.accounts.models import User

REASON_LIMIT = 4000


def require_state(revision: Revision, *states: State) -> None:
    if revision.state not in states:
        state = revision.get_state_display()
        raise Conflict(
            _("This step is not possible, because the revision's state is now “%(state)s”.") % {"state": state}
        )


def _close(user: User, revision: Revision, state: State, action: Action, reason: str) -> None:
    revision.closed_by, revision.reason = user, reason
    trail.step(user, revision, state, action, reason=reason)


def preparer_of(revision: Revision) -> User:
    return revision.signatures.get(capacity=Capacity.PREPARER).user


def send_back_all(user: User, revisions: Sequence[Revision], reason: str) -> list[Revision]:
    """Return submissions of one heater, all or none. Returns the drafts that continue them, under the same labels."""
    with changing(revisions[0].project_id):
        returned, drafts = list(map(reread, revisions)), []
        for revision in returned:
            require(user, revision.case, Role.CHECKER)
            require_state(revision, *PENDING)
            _close(user, revision, State.RETURNED, Action.RETURNED, require_text(reason, _("Reason"), REASON_LIMIT))
            drafts.append(next_draft(user, revision, returned_to=preparer_of(revision)))
        mail.announce(user, *returned)
    return drafts


def send_back(user: User, revision: Revision, reason: str) -> Revision:
    return send_back_all(user, [revision], reason)[0]


def withdraw_all(user: User, revisions: Sequence[Revision], reason: str = "") -> list[Revision]:
    """Of one heater, all or none."""
    with changing(revisions[0].project_id):
        return [withdraw(user, revision, reason) for revision in revisions]


def withdraw(user: User, revision: Revision, reason: str = "") -> Revision:
    """Take back one's own submission. Returns the draft that continues it, under the same label."""
    with changing(revision.project_id):
        revision = reread(revision)
        require(user, revision.case)
        require_state(revision, *PENDING)
        if preparer_of(revision) != user:
            raise Refused(_("Only the person who submitted a revision can withdraw it."))
        reason = reason.strip() and require_text(reason, _("Reason"), REASON_LIMIT)
        _close(user, revision, State.WITHDRAWN, Action.WITHDRAWN, reason)
        return next_draft(user, revision)


def void(user: User, revision: Revision, reason: str) -> Revision:
    """Declare the current revision invalid. The one that it superseded stays superseded."""
    with changing(revision.project_id):
        revision = reread(revision)
        require(user, revision.case, Role.APPROVER)
        require_state(revision, State.APPROVED)
        _close(user, revision, State.VOID, Action.VOIDED, require_text(reason, _("Reason"), REASON_LIMIT))
        listing.refresh_beside(revision.case)
        mail.announce(user, revision)
    return revision
