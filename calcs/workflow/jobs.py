"""Who builds which dossier. A worker holds a claim, which lapses unless it is renewed: so a killed one blocks nothing.

Times are the database's, because the clocks of several servers differ.
"""

import secrets
from datetime import timedelta

from django.db.models import Case, F, Q, QuerySet, When
from django.db.models.functions import Now

from calcs.dossiers.models import Dossier, Stage

LEASE = timedelta(seconds=20)


class ClaimLostError(Exception):
    """The job was handed back, or another worker has taken it up."""


def claim_next() -> Dossier | None:
    """The oldest dossier that nobody is building, now claimed."""
    free = Dossier.objects.filter(Q(state=Stage.WAITING) | Q(state=Stage.BUILDING, claimed_until__lt=Now()))
    for pk in free.order_by("pk").values_list("pk", flat=True)[:10]:
        claim = secrets.token_hex(16)
        interrupted = F("interruptions") + Case(When(state=Stage.BUILDING, then=1), default=0)
        taken = free.filter(pk=pk).update(
            state=Stage.BUILDING, claim=claim, claimed_until=Now() + LEASE, percent=0, interruptions=interrupted
        )
        if taken:
            return Dossier.objects.filter(pk=pk, claim=claim).first()
    return None


def held(dossier: Dossier) -> QuerySet[Dossier]:
    """The dossier's row, as long as this claim on it stands."""
    return Dossier.objects.filter(pk=dossier.pk, state=Stage.BUILDING, claim=dossier.claim)


def renew(dossier: Dossier) -> bool:
    return bool(held(dossier).update(claimed_until=Now() + LEASE))


def advance(dossier: Dossier, percent: int) -> None:
    if percent != dossier.percent:
        dossier.percent = percent
        if not held(dossier).update(percent=percent, claimed_until=Now() + LEASE):
            raise ClaimLostError


def hand_back(dossier: Dossier) -> None:
    held(dossier).update(state=Stage.WAITING, claim="", claimed_until=None, percent=0)


def fail(dossier: Dossier, reason: str) -> None:
    held(dossier).update(state=Stage.FAILED, claim="", claimed_until=None, error=reason)
