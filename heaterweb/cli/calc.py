"""Calculate case files, with no database."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from calcs.sheets import Sheet

OK, NOT_OK, BAD_INPUT = 0, 1, 2


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a case file")
    parser.add_argument("--json", action="store_true", help="print one line of JSON per case")
    parser.add_argument(
        "--units", choices=["si", "usc", "both"], help="the units to show (default: the case's own; SI for --json)"
    )
    parser.add_argument("--pdf", type=Path, metavar="OUT", help="also write the sheets to a PDF, marked as not checked")


def _calculate(path: Path) -> "Sheet":
    from calcs.exchange.case_files import load_case
    from calcs.sheets import calculate
    from calcs.sheets.kinds import refused
    from calcs.sheets.numbers import UnreadableError
    from calcs.sheets.text import _

    try:
        return calculate(load_case(path))
    except UnreadableError as error:
        return refused(path.stem, _("{key}: {problem}", key=path.name, problem=error.problem))


def _status(sheet: "Sheet") -> int:
    if any(finding.code == "invalid-input" for finding in sheet.findings):
        return BAD_INPUT
    return OK if sheet.verdict == "ok" else NOT_OK


def _write_pdf(sheets: "list[Sheet]", units: str | None, path: Path) -> int:
    from calcs.documents.pdf import PdfUnavailableError, render_drafts

    try:
        path.write_bytes(render_drafts(sheets, units))
    except (OSError, PdfUnavailableError) as error:
        print(f"--pdf: {error}", file=sys.stderr)
        return BAD_INPUT
    return OK


def run(args: argparse.Namespace) -> int:
    from calcs.documents.plain import result_data, sheet_text
    from calcs.sheets.display import Style

    sheets: list[Sheet] = []
    for path in args.files:
        sheet = _calculate(path)
        if args.json:
            print(json.dumps(result_data(sheet, Style(args.units or "si")), allow_nan=False))
        else:
            text = "\n" * bool(sheets) + sheet_text(sheet, Style(args.units or sheet.case.values.get("units", "si")))
            encoding = sys.stdout.encoding or "utf-8"
            print(text.encode(encoding, "replace").decode(encoding))
        sheets.append(sheet)
    return max(*map(_status, sheets), _write_pdf(sheets, args.units, args.pdf) if args.pdf else OK)
