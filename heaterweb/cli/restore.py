"""Bring back an installation from a backup, into SQLite or PostgreSQL."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

from heaterweb.cli import _installation, _passphrase, start_django
from heaterweb.cli._installation import refuse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--check", action="store_true", help="only read the file to its end, to see that it is whole")
    mode.add_argument("--replace", action="store_true", help="replace an installation in use, after backing it up")
    _passphrase.add_option(parser)


def run(args: argparse.Namespace) -> int:
    passphrase = cache(lambda: _passphrase.obtain(args.passphrase_file))
    with _installation.refusing():
        start_django()

        from heaterweb.backup import contents, file

        try:
            items = file.read(args.file, passphrase)
            manifest = contents.manifest(items)
            rows = contents.count_rows(items)
        except OSError as error:
            refuse(f"Cannot read {args.file}: {error.strerror}.")
        print(f"The backup is whole: {rows} rows, made at {manifest.made} by Heaterweb {manifest.version}.")
        if args.check:
            return 0
        _restore(args.file, passphrase, replace=args.replace)
    print("Restored. Everyone signs in again. `heaterweb audit` checks the records.")
    return 0


def _restore(path: Path, passphrase: Callable[[], str], *, replace: bool) -> None:
    from heaterweb.backup import contents, file

    items = file.read(path, passphrase)
    manifest = contents.manifest(items)
    _installation.make_folder()
    with _installation.one_at_a_time():
        if _installation.others_are_running():
            refuse("Heaterweb is running on this installation. Stop its servers and workers. Nothing was changed.")
        stamp = f"{datetime.now(UTC):%Y%m%d-%H%M%S}"
        _guard(manifest.secret, stamp, replace=replace)
        with _secret_put_back_on_failure(stamp) as set_secret, contents.replacing():
            contents.load(manifest, items)
            set_secret(manifest.secret)
        _installation.migrate(backed_up=True)


def _guard(secret: bytes, stamp: str, *, replace: bool) -> None:
    """An installation that was only started, and has no account, may be overwritten."""
    from django.conf import settings

    if _installation.in_use():
        if not replace:
            refuse("This installation is in use. Restore into a new one, or give --replace. Nothing was changed.")
        _installation.keep_backup(f"before-restore-{stamp}")
    elif not replace and _installation.secret_text() not in (b"", secret) and not _installation.owns_secret():
        refuse(
            f"{settings.SECRET_FILE} is the secret of another installation. Choose another HEATERWEB_DATA_DIR, "
            "or give --replace. Nothing was changed."
        )


@contextmanager
def _secret_put_back_on_failure(stamp: str) -> Iterator[Callable[[bytes], None]]:
    """Gives the function that sets the secret. The one before it is kept beside it."""
    from django.conf import settings

    from heaterweb import secret
    from heaterweb.backup.file import write_private

    path, before = settings.SECRET_FILE, _installation.secret_text()

    def set_secret(text: bytes) -> None:
        if text and text != before:
            secret.make_private_folder(path.parent)
            if before:
                write_private(path.with_name(f"{path.name}.before-restore-{stamp}"), [before])
            write_private(path, [text], replace=True)
            secret.forget()

    try:
        yield set_secret
    except BaseException:
        if before and _installation.secret_text() != before:
            write_private(path, [before], replace=True)
        raise
