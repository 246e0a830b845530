"""Calculating a sheet again from what its PDF carries, and comparing with what it printed. No database."""

import hashlib
import json
import logging
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from calcs.datasets import portable
from calcs.documents.dossiers.binder import read_attachments
from calcs.documents.plain import VERDICTS
from calcs.framework.text import Text, _, verbatim
from calcs.iso13704.floats import NEAR_ZERO
from calcs.sheets import Case, Sheet, calculate
from calcs.version import VERSION
from materials.datasets import DataSet

TOLERANCE = 1e-6
"""Relative. It is below any printed digit, and above what differs between two machines' arithmetic."""

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Difference:
    name: str
    label: Text
    printed: str
    recalculated: str
    """Empty where this version gives no such result."""


@dataclass(frozen=True)
class Recalculation:
    outcome: Literal["same", "differs", "impossible", "not-done"]
    printed_versions: tuple[str, ...] = ()
    version: str = field(default_factory=lambda: VERSION)
    differences: tuple[Difference, ...] = ()


def _same(printed: Mapping[str, Any], found: Mapping[str, Any] | None) -> bool:
    if found is None or printed.get("unit") != found.get("unit"):
        return False
    old, new = printed["value"], found["value"]
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=NEAR_ZERO)
    return bool(old == new)


def _shown(result: Mapping[str, Any] | None) -> str:
    if result is None:
        return ""
    value = result["value"]
    return f"{value:.7g} {result.get('unit', '')}".strip() if isinstance(value, float) else str(value)


def _differences(printed: Mapping[str, Any], sheet: Sheet) -> Iterator[Difference]:
    """A result that only this version gives is no difference, but a new error or deviation is."""
    if printed["verdict"] != sheet.verdict:
        yield Difference("verdict", _("Verdict"), str(VERDICTS[printed["verdict"]]), str(VERDICTS[sheet.verdict]))
    else:
        had = {(finding["code"], finding["severity"]) for finding in printed["findings"]}
        for finding in sheet.findings:
            if finding.severity in ("error", "deviation") and (finding.code, finding.severity) not in had:
                yield Difference(finding.code, verbatim(finding.code), "", str(finding.message))
    found = sheet.results()
    for name, result in sorted(printed["results"].items(), key=lambda each: each[0] not in sheet.summary):
        if not _same(result, found.get(name)):
            yield Difference(name, sheet.label(name), _shown(result), _shown(found.get(name)))


def _dataset(curves: bytes | None, own: bool) -> DataSet | None:
    if curves is None:
        return None
    # Our own curves are taken as they were signed, even if the built-in ones have been corrected since.
    return DataSet.from_data(json.loads(curves)) if own else portable.from_json(curves)


def recalculate(pdf: bytes, *, own: bool) -> Recalculation:
    """Never raises. `own` says that this installation issued the file; another's curves are checked as an upload's."""
    versions: tuple[str, ...] = ()
    try:
        files = read_attachments(pdf)
        printed = json.loads(files["results.json"])
        versions = (str(printed["version"])[:40],)
        by_digest = {hashlib.sha256(content).hexdigest(): content for content in files.values()}
        case = Case.from_text(files["case.json"].decode()).with_files(by_digest)
        differences = tuple(_differences(printed, calculate(case, _dataset(files.get("curves.json"), own))))
    except Exception:  # Another's file may hold anything.
        _log.log(logging.ERROR if own else logging.DEBUG, "A sheet could not be recalculated.", exc_info=True)
        return Recalculation("impossible", versions)
    return Recalculation("differs" if differences else "same", versions, differences=differences)
