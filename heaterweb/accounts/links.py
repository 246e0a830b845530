"""One-time links: the one that creates the administrator, and those with which users set their own passwords."""

from datetime import timedelta

from django.contrib.auth.tokens import default_token_generator
from django.core import signing
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from heaterweb.accounts.models import User

SETUP_LINK_LIFE = timedelta(days=1)
_SETUP = "heaterweb.accounts.setup"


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


def password_path(user: User) -> str:
    """Works until the user's password changes."""
    identity = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("accounts:set_password", args=[identity, default_token_generator.make_token(user)])
