"""Telling people by e-mail that a revision has moved. A failure is logged, and never undoes the step."""

import logging

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import translation

from calcs.models import Revision, Role, State
from heaterweb.accounts.models import User

_log = logging.getLogger(__name__)


def announce(user: User, revision: Revision) -> None:
    """Send the news of the revision's present state, once the transaction has been committed."""
    if settings.EMAIL_ENABLED:
        transaction.on_commit(lambda: _send(user, revision))


def next_signers(revision: Revision) -> QuerySet[User]:
    """Who may give a submitted or checked revision its next signature."""
    role = Role.CHECKER if revision.state == State.SUBMITTED else Role.APPROVER
    users = User.objects.filter(
        is_active=True, memberships__project=revision.project_id, memberships__role__in=role.and_above()
    ).exclude(pk__in=revision.editors.all())
    if not revision.case.coil.project.checker_may_approve:
        users = users.exclude(pk__in=revision.signatures.values("user"))
    return users.order_by("name")


def _recipients(revision: Revision) -> QuerySet[User]:
    if revision.is_open:
        return next_signers(revision)
    members = User.objects.filter(is_active=True, memberships__project=revision.project_id)
    return members.filter(pk__in=revision.editors.all()) | members.filter(pk__in=revision.signatures.values("user"))


def _send(user: User, revision: Revision) -> None:
    try:
        recipients = _recipients(revision).exclude(pk=user.pk).exclude(email="")
        addresses = dict(recipients.values_list("email", "reader__language"))
        if not addresses:
            return
        context = {"user": user, "revision": revision, "url": settings.BASE_URL + revision.get_absolute_url()}
        with get_connection() as connection:
            for address in sorted(addresses):
                with translation.override(addresses[address] or revision.case.coil.project.language):
                    subject = " ".join(render_to_string("calcs/mail/subject.txt", context).split())
                    body = render_to_string("calcs/mail/body.txt", context).strip() + "\n"
                try:
                    EmailMessage(subject, body, to=[address], connection=connection).send()
                except (OSError, ValueError):  # One refused address does not stop the others.
                    _log.exception("An e-mail about revision %d was not sent.", revision.pk)
    except Exception:
        _log.exception("No e-mail about revision %d was sent.", revision.pk)
