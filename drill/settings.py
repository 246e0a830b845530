"""The product's settings with cheap password hashing, so that the drill's time goes into writing and signing."""

from heaterweb.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
