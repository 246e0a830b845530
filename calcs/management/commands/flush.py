from typing import Any

from django.core.management.commands import flush

from calcs import triggers


class Command(flush.Command):
    """Django's command to empty the whole database, which the rules against deleting records would stop."""

    def handle(self, *args: Any, **options: Any) -> None:
        with triggers.lifted(options["database"]):
            super().handle(*args, **options)
