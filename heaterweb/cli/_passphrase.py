"""The passphrase of a backup. It is never an argument, which other users of the machine could see."""

import argparse
import sys
import unicodedata
from getpass import getpass
from pathlib import Path

from heaterweb.cli._installation import refuse


def add_option(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--passphrase-file", type=Path, metavar="F", help="a file whose first line is the passphrase")


def obtain(file: Path | None, *, twice: bool = False) -> str:
    if file is not None:
        try:
            passphrase = file.read_text(encoding="utf-8-sig").partition("\n")[0]
        except (OSError, UnicodeError) as error:
            refuse(f"Cannot read the passphrase from {file}: {getattr(error, 'strerror', 'it is not UTF-8 text')}.")
    elif not sys.stdin.isatty():
        refuse("A passphrase is needed, and there is no terminal to ask at. Give --passphrase-file.")
    else:
        passphrase = getpass("Passphrase: ")
        if twice and getpass("Again: ") != passphrase:
            refuse("The two passphrases differ.")
    if not passphrase.strip():
        refuse("The passphrase is empty.")
    # What cannot be seen, such as a space at the end of the line, must not lock anyone out of a backup.
    return unicodedata.normalize("NFKC", passphrase).strip()
