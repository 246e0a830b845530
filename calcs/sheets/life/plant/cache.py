"""A long history is summed once. While a user types, only the future is calculated again."""

import threading
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from calcs import rules
from calcs.framework.case import canonical
from calcs.framework.files import missing, parsed_in
from calcs.framework.work import Work, known
from calcs.sheets.common.metal import Metal
from calcs.sheets.life.export import Export
from calcs.sheets.life.inputs import FILES, INSPECTIONS
from calcs.sheets.life.models import Models
from calcs.sheets.life.past import Past
from calcs.sheets.life.plant.history import assess_exports
from calcs.sheets.life.plant.log import Entries
from calcs.sheets.life.plant.walls import measured_walls

_KEPT = 16
_INPUTS = (
    *rules.KEYS,
    "history_file",
    "thickness",
    "readings.",
    "shutdowns",
    "instrument_faults",
    "assessment_date",
    "outside_diameter",
    "nps",
    "incident.start",
    "incident.end",
)
"""How the keys start that the past depends on. It is calculated on a case that has no others."""


@dataclass(frozen=True)
class Summed:
    work: Work
    """What the history adds to a sheet."""
    past: Past
    log: list[Entries]


_recent: OrderedDict[str, Summed] = OrderedDict()
_lock = threading.Lock()


def forget() -> None:
    with _lock:
        _recent.clear()


def _exports(work: Work) -> list[Export]:
    exports = []
    for file in work.case.values[FILES.key]:
        if (found := parsed_in(work.case.files, file, Export.from_bytes)) is None:
            work.refuse(FILES.key, missing(file))
            return []
        exports.append(found)
    return exports


def _cut_down(work: Work) -> Work:
    """With only what the past depends on, so that nothing else can slip into a result that is remembered."""
    walls = list(measured_walls(work.case).values())
    gives_rate = len(walls) > 1 and walls[-1] <= max(walls[0], walls[-2])
    used = _INPUTS if gives_rate else (*_INPUTS, "future.corrosion_rate")
    stored, values, problems = (
        {key: said for key, said in part.items() if key.startswith(used)}
        for part in (work.case.stored, work.case.values, work.case.problems)
    )
    case = replace(work.case, stored=stored, values=values, problems=problems, annotations={})
    return Work(case, work.layout, {key: line for key, line in work.lines.items() if key.startswith(used)})


def summed(work: Work, metal: Metal, models: Models, cuts: Sequence[float] | None = None) -> Summed | None:
    """None where an input that the past needs is bad, or a file is missing."""
    for key in work.case.schema.inputs:
        if key.startswith("readings."):
            work.take(key)
    if FILES.key in work.case.problems:
        return None
    for file in work.case.values[FILES.key]:
        if file.get("parsed", "") not in work.case.files:
            work.refuse(FILES.key, missing(file))
            return None
    own = _cut_down(work)
    if any(not key.startswith("future.") for key in own.case.problems) or not known(work["outside_diameter"]):
        return None
    tube = (metal.dataset.id, metal.material, metal.units, metal.specification, models.by_name, models.deciding)
    key = canonical(own.case.stored) + repr((tube, cuts))
    with _lock:
        found = _recent.pop(key, None)
    if found is None:
        if not (exports := _exports(work)):
            return None
        given = dict(own.lines)
        past, log = assess_exports(own, metal, models, exports, cuts)
        lines = {name: line for name, line in own.lines.items() if line is not given.get(name)}
        found = Summed(replace(own, case=own.case.with_files({}), lines=lines), past, log)
    with _lock:
        _recent[key] = found
        while len(_recent) > _KEPT:
            _recent.popitem(last=False)
    return found


def merged_history(
    work: Work, metal: Metal, models: Models, wall: float, dates: Sequence[str], cuts: Sequence[float]
) -> tuple[Work, Past]:
    """The history for any wall, and what a life sheet says of it for this steady one, measured on these dates."""
    for key in work.case.schema.inputs:
        if key.startswith("readings."):
            work.take(key)
    steady = [{"date": date, "thickness": f"{wall:.12g} mm"} for date in dates[-INSPECTIONS.most :]]
    case = work.case.without("thickness", "thickness_file")
    for key, written in ((INSPECTIONS.key, steady), ("future.corrosion_rate", "0 mm/yr")):
        case = case.with_entry(key, case.schema.inputs[key].read(written, "."), default=False)
    trial = Work(case, work.layout, {key: line for key, line in work.lines.items() if key != "thickness"})
    trial.take("future.corrosion_rate")
    found = summed(trial, metal, models, cuts)
    return (found.work, found.past) if found else (trial, Past())


def assess_readings(work: Work, metal: Metal, models: Models) -> Past:
    found = summed(work, metal, models)
    if found is None:
        return Past()
    work.lines |= found.work.lines
    work.exhibits += found.work.exhibits
    for finding in found.work.findings:
        work.find(finding.code, finding.severity, finding.message, finding.key)
        if finding.code == "invalid-input" and finding.key in work.layout.cells:
            work.lines.pop(finding.key, None)
    return found.past
