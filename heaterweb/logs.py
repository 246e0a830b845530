"""The format of the server's log."""

import logging
import re
from collections.abc import Iterable
from typing import Any

_SECRET_AFTER = re.compile(r"(/accounts/(?:setup|set-password)/|/accounts/sso/callback/\?|pbkdf2_sha256\$|Bearer )\S+")


class Formatter(logging.Formatter):
    """Leaves out what an error report might repeat: one-time links, tokens, password hashes and the given secrets."""

    def __init__(self, *args: Any, secrets: Iterable[str] = (), **options: Any) -> None:
        super().__init__(*args, **options)
        self.secrets = sorted(filter(None, secrets), key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        text = _SECRET_AFTER.sub(r"\1...", super().format(record))
        for secret in self.secrets:
            text = text.replace(secret, "...")
        return text
