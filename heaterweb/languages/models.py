"""The language that each user last read the pages in, which their mail is written in."""

from typing import Any

from django.conf import settings
from django.db import models
from django.http import HttpRequest

from heaterweb.accounts.models import User


class Reader(models.Model):
    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True, related_name="reader")
    language = models.CharField(max_length=10)

    def __str__(self) -> str:
        return f"{self.user} ({self.language})"


def remember(user: User, language: str) -> None:
    Reader.objects.update_or_create(user=user, defaults={"language": language})


def remember_on_signing_in(request: HttpRequest | None, user: User, **_: Any) -> None:
    if language := getattr(request, "LANGUAGE_CODE", ""):
        remember(user, language)
