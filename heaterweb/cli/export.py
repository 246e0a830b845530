"""Write every signed PDF and every case file under a folder."""

import argparse
from pathlib import Path

from heaterweb.cli._installation import open_installation, refuse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="created if it is missing")


def run(args: argparse.Namespace) -> int:
    open_installation()
    from calcs.workflow.export import export_all

    try:
        pdfs, case_files = export_all(args.folder)
    except OSError as error:
        refuse(f"Cannot write to {args.folder}: {error}")
    print(f"Signed PDFs: {pdfs}. Case files: {case_files}. Written under {args.folder}")
    return 0
