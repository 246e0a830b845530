"""Personal tokens, with which a script acts as its owner."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from heaterweb.accounts.models import User

_PREFIX = "hw_"
_USE_NOTED_EVERY = timedelta(minutes=10)
"""So that reading through the API is not a write each time."""


def _sha256(secret: str) -> str:
    """A secret is 256 random bits, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class TokenQuerySet(models.QuerySet["Token"]):
    def revoke(self) -> None:
        self.filter(revoked_at=None).update(revoked_at=timezone.now())


class Token(models.Model):
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    sha256 = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4)  # Of the secret, so that its owner can tell which one a script holds.
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    used_at = models.DateTimeField(null=True, blank=True)

    objects = TokenQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and (self.expires_at is None or self.expires_at > timezone.now())

    @classmethod
    def issue(cls, user: User, name: str, days: int | None) -> str:
        """Make a token and give its secret, which is stored nowhere."""
        secret = _PREFIX + secrets.token_urlsafe(32)
        expires_at = None if days is None else timezone.now() + timedelta(days=days)
        cls.objects.create(user=user, name=name, sha256=_sha256(secret), ending=secret[-4:], expires_at=expires_at)
        return secret

    @classmethod
    def use(cls, secret: str) -> "Token | None":
        """The live token of an active user that has this secret."""
        token = cls.objects.select_related("user").filter(sha256=_sha256(secret), user__is_active=True).first()
        if token is None or not token.is_live:
            return None
        if token.used_at is None or token.used_at < timezone.now() - _USE_NOTED_EVERY:
            cls.objects.filter(pk=token.pk).update(used_at=timezone.now())
        return token


@receiver(post_save, sender=User)
def _revoke_with_access(instance: User, raw: bool, update_fields: frozenset[str] | None, **kwargs: Any) -> None:
    """A leaver's tokens stay dead if the account is reactivated. So do those made with a password now withdrawn."""
    withdrawn = "password" in (update_fields or ()) and not instance.has_usable_password()
    if (withdrawn or not instance.is_active) and not raw:
        Token.objects.filter(user=instance).revoke()
