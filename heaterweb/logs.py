"""The format of the server's log."""

import logging
import re

_ONE_TIME_LINK = re.compile(r"(/accounts/(?:setup|set-password)/)\S+")


class Formatter(logging.Formatter):
    """Leaves out the secret part of one-time links, which an error report would repeat with the path."""

    def format(self, record: logging.LogRecord) -> str:
        return _ONE_TIME_LINK.sub(r"\1...", super().format(record))
