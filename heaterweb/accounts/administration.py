"""Who may administer the installation, and the changes to an account that have consequences."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from heaterweb.accounts import authority, lockout, vault
from heaterweb.accounts.models import User

log = logging.getLogger("heaterweb.accounts")


def _require_administrator(request: HttpRequest) -> None:
    if not User.objects.filter(pk=request.user.pk or 0, is_superuser=True, is_active=True).exists():
        raise PermissionDenied(_("Only an administrator can open this page."))


def administrator_required(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def guarded(request: HttpRequest, **parameters: Any) -> HttpResponse:
        _require_administrator(request)
        return view(request, **parameters)

    return guarded


@contextmanager
def exclusively(request: HttpRequest) -> Iterator[None]:
    """One administrator's change at a time, so that two cannot remove each other and leave none."""
    with vault.locked():
        _require_administrator(request)
        yield


def record(request: HttpRequest, action: str, subject: object) -> None:
    log.info("%r %s %r", request.user.get_username(), action, str(subject))


def withdraw_password(user: User) -> None:
    """Ends the user's sessions, earlier links, any lock-out and the tie to a single sign-on identity."""
    user.set_unusable_password()
    user.sso_subject = ""
    user.save(update_fields=["password", "sso_subject"])
    lockout.clear(user)


@transaction.atomic
def deactivate(user: User) -> None:
    authority.revoke(user)
    user.is_active = False
    user.save(update_fields=["is_active"])
    withdraw_password(user)
