"""Write the whole installation, keys included, to one file. People may work meanwhile."""

import argparse
from pathlib import Path

from heaterweb.cli import _installation, _passphrase, start_django
from heaterweb.cli._installation import refuse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a new file, which only its owner will be able to read")
    encryption = parser.add_mutually_exclusive_group()
    encryption.add_argument("--encrypt", action="store_true", help="ask for a passphrase, and encrypt the file with it")
    _passphrase.add_option(encryption)


def run(args: argparse.Namespace) -> int:
    if args.file.exists():
        refuse(f"{args.file} exists. A backup never overwrites a file: choose another name.")
    with _installation.refusing():
        start_django()
        if not _installation.in_use():
            refuse("There is nothing to back up: no account exists. Check HEATERWEB_DATA_DIR and DATABASE_URL.")
        _installation.check_secret()
        encrypt = args.encrypt or args.passphrase_file
        _installation.back_up(args.file, _passphrase.obtain(args.passphrase_file, twice=True) if encrypt else "")
    care = "Without its passphrase it cannot be restored." if encrypt else "It holds the signing keys: keep it safe."
    print(f"Wrote {args.file} ({args.file.stat().st_size / 2**20:.1f} MB). {care}")
    return 0
