"""Whether the walls and diameters were measured while the tube was in service.

A mistyped year stretches the time between readings, so that the tube seems to thin or to grow too slowly.
"""

from collections.abc import Iterable, Iterator

from calcs.framework.dates import day_text
from calcs.framework.text import Text, _
from calcs.framework.work import NAN, Work, known
from calcs.sheets.life.inputs import DIAMETERS, INSPECTIONS
from calcs.sheets.life.inspections.inputs import THICKNESS_FILES
from calcs.sheets.life.inspections.points import CAMPAIGN_LENGTH, moment_of
from calcs.sheets.life.inspections.readings import inspections_of

_MONTH, _HALF_A_YEAR, _YEAR = 31 * 24, 183 * 24, 366 * 24
_STARTS = ("readings.replaced", "readings.in_service", "past.since")

Dated = tuple[str, Text | str]
"""The date of a reading, and where it stands."""


def dates_of_readings(work: Work) -> Iterator[Dated]:
    """All that a life sheet has: a point with a wrong year seems to last, and so is not the one that is assessed."""
    for typed in (INSPECTIONS, DIAMETERS):
        yield from ((row["date"], typed.label) for row in work.case.values.get(typed.key, ()))
    for table in inspections_of(work, THICKNESS_FILES):
        yield from ((one.date, one.place) for one in table.readings)


def _moment(work: Work, line_id: str) -> float:
    return moment_of(str(work.lines[line_id].value)) if line_id in work.lines else NAN


def _check_first(work: Work, date: str, where: Text | str, end: float) -> None:
    """A wall may be measured when new, some months before the tube goes into service."""
    entered, at = work.case.values, moment_of(date)
    stated = {key: moment_of(entered[key]) for key in _STARTS if key in entered}
    starts, slack = {"readings.in_service": _moment(work, "readings.first")} | stated, _MONTH
    if "history" in entered:  # Periods have no dates, and may leave out shutdowns.
        starts, slack = {"history": end - (work["service_time"] or NAN)}, _YEAR
    start, key = max(((start, key) for key, start in starts.items() if known(start)), default=(NAN, ""))
    if start - at > slack:
        message = _(
            "A reading is dated {date} ({where}), but the history starts only on {start}. Check its year: a wrong one"
            " makes the life too long. If it is right, no damage is counted for the time between: check since when the"
            " tube is in service.",
            date=date,
            where=where,
            start=day_text(start),
        )
        contradicted = any(since - at > _YEAR for since in stated.values())
        work.find("history-starts-late", "deviation" if contradicted else "warning", message, key)


def check_service(work: Work, readings: Iterable[Dated]) -> None:
    """Holds the first and the last reading against the history. It must have written its lines."""
    if not (dated := sorted(readings, key=lambda one: one[0])):
        return
    (date, where), end = dated[-1], _moment(work, "assessment_date")
    _check_first(work, *dated[0], end if known(end) else moment_of(date))
    if (late := moment_of(date) - end) > _MONTH:
        message = _(
            "A reading is dated {date} ({where}), but the history ends on {end}. Check its year: a wrong one makes the"
            " life too long. If it is right, no damage is counted for the time between: bring the history and the date"
            " of assessment up to that day.",
            date=date,
            where=where,
            end=day_text(end),
        )
        slows_a_rate = late > _HALF_A_YEAR and moment_of(date) - moment_of(dated[0][0]) > CAMPAIGN_LENGTH * 24
        work.find("history-ends-early", "deviation" if slows_a_rate else "warning", message, "assessment_date")
