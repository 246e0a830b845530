"""Opening the installation, for the commands that need its database."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from heaterweb.cli import start_django

_MIGRATION_LOCK = 13704


def refuse(message: str) -> NoReturn:
    """End the command with a message and exit status 2."""
    print(f"heaterweb: {message}", file=sys.stderr)
    raise SystemExit(2)


def open_installation() -> None:
    """Start Django, check the secret and bring the database up to date; or end the command with the reason."""
    from django.core.exceptions import ImproperlyConfigured
    from django.db import DatabaseError

    try:
        start_django()
        _make_folder()
        with _one_at_a_time():
            _check_secret()
            _migrate()
    except ImproperlyConfigured as error:
        refuse(str(error))
    except OSError as error:
        refuse(f"Cannot use the data folder or the secret: {error}. HEATERWEB_DATA_DIR chooses the folder.")
    except DatabaseError as error:
        refuse(f"Cannot open the database: {str(error).strip()}")


def _make_folder() -> None:
    from django.conf import settings
    from django.db import connection

    from heaterweb.secret import make_private_folder

    make_private_folder(settings.DATA_DIR)
    file = Path(connection.settings_dict["NAME"])
    if connection.vendor == "sqlite" and file.parent == settings.DATA_DIR and not file.exists():
        file.touch(mode=0o600)


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Commands that start together take turns to migrate."""
    from django.conf import settings
    from django.db import connection
    from filelock import FileLock

    if connection.vendor != "postgresql":
        with FileLock(settings.DATA_DIR / "migration.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])


def _check_secret() -> None:
    from django.conf import settings
    from django.db import connection

    from heaterweb.accounts import vault
    from heaterweb.accounts.models import Installation

    if Installation._meta.db_table in connection.introspection.table_names() and not vault.secret_fits():
        state = "is not the one that this database was made with" if settings.SECRET_FILE.exists() else "is missing"
        refuse(
            f"The secret {settings.SECRET_FILE} {state}, so the signing keys cannot be opened. "
            "Restore that file from a backup, or point HEATERWEB_SECRET_FILE at it. Nothing was changed."
        )


def _migrate() -> None:
    from django.core.management import call_command
    from django.db import connection, transaction
    from django.db.migrations.executor import MigrationExecutor

    from heaterweb.accounts import vault

    executor = MigrationExecutor(connection)
    if executor.loader.applied_migrations.keys() - executor.loader.graph.nodes.keys():
        refuse("This database was made by a newer version of Heaterweb. Upgrade the program. Nothing was changed.")
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", interactive=False, verbosity=0)
    with transaction.atomic():
        vault.lock_installation()
