"""Calculate case files and coil lists, with no database."""

import argparse
import json
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

if TYPE_CHECKING:
    from calcs.exchange.files import Found
    from calcs.framework.display import Style
    from calcs.framework.text import Text
    from calcs.sheets import Sheet

OK, NOT_OK, BAD_INPUT = 0, 1, 2
LONG_LIST = 100


def _pair(text: str) -> tuple[str, str]:
    column, equals, said = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError("write it as COLUMN=VALUE")
    return " ".join(column.split()), said.strip()


def _options(text: str) -> dict[str, Any]:
    from calcs.exchange.tables import Choices
    from calcs.framework.json_objects import read_json_object
    from calcs.framework.numbers import UnreadableError

    try:
        return Choices.from_data(read_json_object(text.encode(errors="replace"))).to_data()
    except UnreadableError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="a case file (JSON) or a coil list (xlsx, xls, ods or CSV)")
    form = parser.add_mutually_exclusive_group().add_argument
    form("--json", action="store_true", help="print one line of JSON per case")
    form("--summary", action="store_true", help="print one line of text per case")
    add("--units", choices=["si", "usc", "both"], help="the units to show (default: the case's own; SI for --json)")
    add("--lang", choices=["en", "fr", "zh"], default="en", help="the language of the sheets and findings")
    add("--bilingual", action="store_true", help="in the PDF, set English beside that language")
    add("--dataset-file", type=Path, metavar="F", help="a data set to use in place of each case's own")
    add("--dataset-options", type=_options, default={}, metavar="JSON", help="how to read that data set's table")
    add("--pdf", type=Path, metavar="OUT", help="also write the sheets to a PDF, marked as not checked")
    add("--form", choices=["short", "full"], default="full", help="the form of the sheets in --pdf (default: full)")
    add("--heater-pdf", type=Path, metavar="OUT", help="also write the summary and short sheets, marked as not checked")
    add("--xlsx", type=Path, metavar="OUT", help="also write the cases, results and findings to a workbook")
    add("--checker-workbook", type=Path, metavar="OUT", help="also write one case as a workbook with live formulas")
    add("--requisition", type=Path, metavar="OUT", help="also write the tubes and bends to buy, marked as not checked")
    add("--history-log", type=Path, metavar="OUT", help="also write the full log of one plant history as a workbook")
    add = parser.add_argument_group("reading a coil list", "COLUMN is a heading, or its cell such as C1.").add_argument
    add(
        "--map",
        type=_pair,
        action="append",
        default=[],
        metavar="COLUMN=KEY",
        help="what a column holds; no KEY skips it",
    )
    add("--unit", type=_pair, action="append", default=[], metavar="COLUMN=UNIT", help="the unit of a column")
    add("--decimal", choices=["point", "comma"], help="the decimal mark, where the list does not show it")
    add("--sheet", default="", metavar="NAME", help="read only this worksheet")
    example = 'any option of reading, as in a case file, such as {"parts": {"Old": "skip"}}'
    add("--options", type=_options, default={}, metavar="JSON", help=example)


def _print(text: str, file: TextIO) -> None:
    encoding = file.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), file=file)


def _noting(path: Path, style: "Style") -> "Callable[[Text], None]":
    return lambda note: _print(f"{path.name}: {style.text(note)}", sys.stderr)


def _cases(path: Path, args: argparse.Namespace, style: "Style") -> "list[Found]":
    from calcs.exchange.files import Found, cases_in, is_case_file
    from calcs.framework.numbers import UnreadableError
    from calcs.framework.text import _
    from calcs.sheets import read_case

    choices = None
    if not is_case_file(path):
        from calcs.exchange.tables import Choices

        said = Choices.from_data(args.options)
        options = {key: word for key, word in (("decimal", args.decimal), ("sheet", args.sheet)) if word}
        columns, units = {**said.columns, **dict(args.map)}, {**said.units, **dict(args.unit)}
        choices = Choices(columns, units, said.parts, {**said.options, **options})
    try:
        return cases_in(path, _noting(path, style), choices)
    except UnreadableError as error:
        return [Found(read_case({}, name=path.stem), "", _("{key}: {problem}", key=path.name, problem=error.problem))]


def _with_progress(cases: "list[Found]") -> "Iterator[Found]":
    """On a terminal one line counts up, unless the results go there too. A log gets a line for each tenth."""
    shown = time.monotonic()
    for done, found in enumerate(cases, 1):
        yield found
        if len(cases) < LONG_LIST:
            continue
        if sys.stderr.isatty() and not sys.stdout.isatty():
            if done == len(cases) or time.monotonic() > shown + 0.1:
                print(f"\r{done}/{len(cases)} cases", end="\n" * (done == len(cases)), file=sys.stderr, flush=True)
                shown = time.monotonic()
        elif done * 10 // len(cases) > (done - 1) * 10 // len(cases):
            print(f"{done}/{len(cases)} cases", file=sys.stderr, flush=True)


def _status(sheet: "Sheet") -> int:
    if any(finding.code == "invalid-input" for finding in sheet.findings):
        return BAD_INPUT
    return OK if sheet.verdict == "ok" else NOT_OK


def _style(sheet: "Sheet", args: argparse.Namespace) -> "Style":
    from calcs.framework.display import Style

    return Style(args.units or ("si" if args.json else sheet.case.values.get("units", "si")), args.lang)


def _report(found: "Found", sheet: "Sheet", args: argparse.Namespace) -> str:
    from calcs.documents.plain import result_data, sheet_text

    style = _style(sheet, args)
    if args.json:
        return json.dumps(result_data(sheet, style) | ({"coil": found.coil} if found.coil else {}), allow_nan=False)
    if not args.summary:
        return f"{found.coil}\n" * bool(found.coil) + sheet_text(sheet, style)
    name = " / ".join(dict.fromkeys(filter(None, (found.coil, sheet.case.name))))
    results = [style.quantity(sheet.lines[line]) for line in sheet.summary if line in sheet.lines]
    codes = dict.fromkeys(finding.code for finding in sheet.findings if finding.severity != "note")
    return "\t".join([name, sheet.verdict, "; ".join(results), " ".join(codes)]).replace("\N{NO-BREAK SPACE}", " ")


def _write(flag: str, path: Path, content: Callable[[], bytes]) -> int:
    from calcs.documents.printer import PdfUnavailableError

    try:
        path.write_bytes(content())
    except (OSError, PdfUnavailableError) as error:
        return _refuse(flag, error)
    return OK


def _refuse(flag: str, why: object) -> int:
    _print(f"{flag}: {why}", sys.stderr)
    return BAD_INPUT


def _subject(args: argparse.Namespace) -> str:
    return ", ".join(path.name for path in args.files)[:200]


def _heater_pdf(kept: "list[tuple[Found, Sheet]]", args: argparse.Namespace) -> bytes:
    from calcs.documents.dossiers.unchecked import heater_pdf
    from calcs.documents.titleblock import TitleBlock
    from calcs.exchange.files import coils_of

    units = args.units or kept[0][1].case.values.get("units", "si")
    block = TitleBlock(units=units, language=args.lang, bilingual=args.bilingual)
    sheets = [(sheet, found.heater, found.coil) for found, sheet in kept]
    return heater_pdf(coils_of(kept), sheets, block, _subject(args))


def _write_files(kept: "list[tuple[Found, Sheet]]", args: argparse.Namespace) -> Iterator[int]:
    from calcs.sheets.kinds import DESIGN_KINDS

    sheets = [sheet for _found, sheet in kept]
    if args.pdf:
        from calcs.documents.pdf import render_drafts

        shown = {"bilingual": args.bilingual, "form": args.form}
        yield _write("--pdf", args.pdf, lambda: render_drafts(sheets, args.units, args.lang, **shown))
    if args.heater_pdf:
        yield _write("--heater-pdf", args.heater_pdf, lambda: _heater_pdf(kept, args))
    if args.xlsx:
        from calcs.exchange.exports import Exported, tidy_workbook

        rows = [Exported(sheet, {"coil": found.coil} if found.coil else {}) for found, sheet in kept]
        yield _write("--xlsx", args.xlsx, lambda: tidy_workbook(rows, _style(sheets[0], args)))
    if args.checker_workbook:
        from calcs.exchange.checker import checker_workbook

        flag = "--checker-workbook"
        yield _write(flag, args.checker_workbook, lambda: checker_workbook(sheets[0], _style(sheets[0], args)))
    if args.requisition and len(sheets) == 1 and sheets[0].case.kind not in DESIGN_KINDS:
        from calcs.exchange.survey import survey_workbook

        yield _write("--requisition", args.requisition, lambda: survey_workbook(sheets[0], _style(sheets[0], args)))
    elif args.requisition:
        from calcs.exchange.files import coils_of
        from calcs.exchange.requisition import requisition_workbook

        coils, style = coils_of(kept), _style(sheets[0], args)
        yield _write(
            "--requisition",
            args.requisition,
            lambda: requisition_workbook(coils, style, approved=False, subject=_subject(args)),
        )
    if args.history_log:
        from calcs.exchange.life.log import log_workbook

        yield _write("--history-log", args.history_log, lambda: log_workbook(sheets[0], _style(sheets[0], args)))


def run(args: argparse.Namespace) -> int:
    from calcs.framework.display import Style
    from calcs.framework.numbers import UnreadableError
    from calcs.sheets.kinds import DESIGN_KINDS, KINDS

    style, dataset = Style(args.units or "si", args.lang), None
    written = (args.pdf, args.heater_pdf, args.xlsx, args.checker_workbook, args.requisition, args.history_log)
    outputs = [path.resolve() for path in written if path]
    for path in filter(None, [*args.files, args.dataset_file]):
        if path.resolve() in outputs:
            return _refuse(str(path), "this file is read, so it cannot be written too.")
    cases = [found for path in args.files for found in _cases(path, args, style)]
    if args.checker_workbook and len(cases) > 1:
        return _refuse("--checker-workbook", f"it holds one case, and {len(cases)} were given.")
    one_survey = len(cases) == 1 and KINDS[cases[0].case.kind].lists_tubes
    for flag, path in (("--requisition", None if one_survey else args.requisition), ("--heater-pdf", args.heater_pdf)):
        if path and not any(found.case.kind in DESIGN_KINDS for found in cases):
            return _refuse(flag, "it takes tube cases, and none was given.")
    if args.history_log and [found.case.gives("history_file") for found in cases] != [True]:
        return _refuse("--history-log", "it takes one life case that has a history_file.")
    if args.dataset_file:
        from dataclasses import replace

        from calcs.exchange.datasets import load_dataset
        from calcs.framework.text import _

        try:
            dataset = load_dataset(args.dataset_file, args.dataset_options, _noting(args.dataset_file, style))
        except UnreadableError as error:
            problem = _("{key}: {problem}", key=args.dataset_file.name, problem=error.problem)
            cases = [replace(found, refusal=problem) for found in cases]
    status, kept = OK, []
    for place, found in enumerate(_with_progress(cases)):
        sheet = found.sheet(dataset)
        _print("\n" * bool(place and not (args.json or args.summary)) + _report(found, sheet, args), sys.stdout)
        status = max(status, _status(sheet))
        kept += [(found, sheet)] if outputs else []
    return max([status, *_write_files(kept, args)])
