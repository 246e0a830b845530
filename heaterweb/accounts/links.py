"""One-time links: the one that creates the administrator, and those with which users set their own passwords."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import PasswordResetTokenGenerator, default_token_generator
from django.core import signing
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import base36_to_int, urlsafe_base64_encode

from heaterweb.accounts.models import User

SETUP_LINK_LIFE = timedelta(days=1)
BRIEF_LINK_LIFE = timedelta(hours=1)
_SETUP = "heaterweb.accounts.setup"


class _BriefTokens(PasswordResetTokenGenerator):
    """Makes the brief tokens that anyone can ask for by e-mail, and accepts an administrator's longer ones too."""

    key_salt = "heaterweb.accounts.forgotten"

    def check_token(self, user: Any, token: str | None) -> bool:
        if token and super().check_token(user, token):
            age: int = self._num_seconds(self._now()) - base36_to_int(token.partition("-")[0])
            return age <= BRIEF_LINK_LIFE.total_seconds()
        return bool(default_token_generator.check_token(user, token))


tokens = _BriefTokens()


def absolute(request: HttpRequest, path: str) -> str:
    return settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)


def needs_administrator() -> bool:
    return not User.objects.filter(is_superuser=True, is_active=True).exists()


def setup_path() -> str:
    """Works until there is an administrator."""
    return reverse("accounts:setup", args=[signing.TimestampSigner(salt=_SETUP, sep=".").sign("a")])


def setup_token_is_valid(token: str) -> bool:
    try:
        signing.TimestampSigner(salt=_SETUP, sep=".").unsign(token, max_age=SETUP_LINK_LIFE)
    except signing.BadSignature:
        return False
    return needs_administrator()


def password_path(user: User, *, brief: bool = False) -> str:
    """Works until the user's password changes."""
    identity = urlsafe_base64_encode(str(user.pk).encode())
    token = (tokens if brief else default_token_generator).make_token(user)
    return reverse("accounts:set_password", args=[identity, token])
