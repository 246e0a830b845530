"""The readings of each instrument with their times, and all of them brought onto one time."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import combinations, pairwise

import numpy as np

from calcs.exchange.life.history.channels import Channel
from calcs.exchange.tables import Account, Limits, Table
from calcs.exchange.tables.grid import cell_text
from calcs.framework.text import _, first_of
from calcs.iso13704.floats import NEGLIGIBLE, Array
from calcs.sheets.life.export import Export, Seconds
from calcs.sheets.life.plant import timeline

_SAME_READING = 1e-3  # In °C or MPa.
_HOUR, _DAY = 3600, 86_400
_ROUNDED = 1.001
_SPARSER = 10
"""A table with so many times fewer rows than another, for the same time, may be its summary."""
_SUMMARY = re.compile(r"summ|aver|avg|mean|daily|weekly|monthly|moyen|synth|汇总|平均", re.IGNORECASE)
_PERIOD = re.compile(
    r"\b((19|20)\d\d([-_./]\d\d?){0,2}|q[1-4]|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*", re.I
)


@dataclass(eq=False)
class Series:
    channel: Channel
    times: Seconds
    """In the file's order. There is at least one."""
    values: Array

    @property
    def table(self) -> Table:
        return self.channel.body.table

    @property
    def key(self) -> tuple[str, str]:
        return self.channel.role, self.channel.label.casefold()

    @cached_property
    def span(self) -> tuple[int, int]:
        return int(self.times.min()), int(self.times.max())

    @cached_property
    def step(self) -> float:
        return float(np.median(np.abs(np.diff(self.times)))) if len(self.times) > 1 else 0.0

    def overlaps(self, other: "Series") -> bool:
        """Whether the two share more than half of the shorter one's time."""
        shared = min(self.span[1], other.span[1]) - max(self.span[0], other.span[0])
        return 2 * shared > min(self.span[1] - self.span[0], other.span[1] - other.span[0])

    def differs(self, other: "Series") -> bool:
        """Whether the two have other readings for the same times, or take turns throughout."""
        _both, mine, theirs = np.intersect1d(self.times, other.times, return_indices=True)
        if 2 * len(mine) < (fewest := min(len(self.times), len(other.times))):
            whose = np.argsort(np.concatenate([self.times, other.times]), kind="stable") < len(self.times)
            return int(np.count_nonzero(np.diff(whose))) > max(fewest / 4, 4)
        return 2 * int(np.count_nonzero(np.abs(self.values[mine] - other.values[theirs]) < _SAME_READING)) <= len(mine)


def _by_table(series: Sequence[Series]) -> list[list[Series]]:
    tables: dict[str, list[Series]] = {}
    for one in series:
        tables.setdefault(one.table.name, []).append(one)
    return list(tables.values())


def _closer(own: Sequence[Series], series: Sequence[Series]) -> list[Series]:
    """The series of other tables that cover this table's time with far closer readings, if it may be their summary."""
    first, table = min(own, key=lambda one: one.step), own[0].table
    others, few = [one for one in series if one.table is not table], len(first.times) < _SPARSER
    if few and not {one.key for one in own} & {one.key for one in others}:  # Such as a list of events.
        closer = [one for one in others if len(one.times) > _SPARSER * len(first.times)]
    else:
        closer = [one for one in others if 0 < one.step * _SPARSER < first.step]
        closer = [one for one in closer if one.span[0] <= first.span[1] and first.span[0] <= one.span[1]]
        covered = sum(end - start for start, end in {one.span for one in closer}) > (first.span[1] - first.span[0]) / 2
        if not covered or not (_repeats(own, closer) or first.step > _DAY):
            return []
    return closer if {one.key[0] for one in own} <= {one.key[0] for one in closer} else []


def _repeats(own: Sequence[Series], closer: Sequence[Series]) -> bool:
    return {one.key for one in own} <= {one.key for one in closer} or bool(_SUMMARY.search(_title(own[0].table)))


def _adds_nothing(own: Sequence[Series], closer: Sequence[Series]) -> bool:
    """A summary must not exceed the highest of the closer readings, and another table not their usual level."""
    for role in {one.key[0] for one in own}:
        theirs = [values for one in closer if one.key[0] == role and len(values := one.values[~np.isnan(one.values)])]
        level = np.max if _repeats(own, closer) else np.median
        highest = max(np.fmax.reduce(one.values, initial=-np.inf) for one in own if one.key[0] == role)
        if highest > max((float(level(values)) for values in theirs), default=-np.inf) * _ROUNDED:
            return False
    return True


def without_summaries(series: Sequence[Series], account: Account) -> list[Series]:
    """A table that goes over the time of a much closer one again is left out, or asked about."""
    kept, tables = [], _by_table(series)
    for own in tables:
        table = own[0].table
        if len(tables) < 2 or account.wanted(table) or not (closer := _closer(own, series)):
            kept += own
        elif _adds_nothing(own, closer):
            why = _("Another table covers the same time with closer readings, which are at least as high.")
            account.leave_table(table, why)
        else:
            question = _(
                "The table that starts in {cell} has far fewer readings than the one in {other}, for the same time,"
                " and some are higher. Is it to be read too?",
                cell=table.name,
                other=closer[0].table.name,
            )
            account.ask(question, table=table)
    return kept


def _title(table: Table) -> str:
    above = [cell_text(cell) for row in table.titles[-1:] for cell in row.cells if cell is not None]
    return " ".join(dict.fromkeys([table.grid.sheet, *above]))[:60].strip()


def tell_passes_apart(series: Sequence[Series]) -> None:
    """Tables with one heading and different readings for the same time, such as a worksheet for each pass."""
    alike: dict[tuple[str, str], list[Series]] = {}
    for one in series:
        alike.setdefault(one.key, []).append(one)
    for group in alike.values():
        pairs = ((a, b) for a, b in combinations(group, 2) if a.channel.body is not b.channel.body)
        if not (rivals := [(a, b) for a, b in pairs if a.overlaps(b) and a.differs(b)]):
            continue
        namings: list[Callable[[Series], str]] = [
            lambda one: _PERIOD.sub("", _title(one.table)).strip(" -_,"),
            lambda one: _title(one.table),
            lambda one: one.channel.table.heading_cell(one.channel.column),
        ]
        name = next((one for one in namings if all("" != one(a) != one(b) != "" for a, b in rivals)), namings[-1])
        for one in group:
            one.channel.label = f"{name(one)}: {one.channel.label}".removeprefix(": ")


def rival_pressures(series: Sequence[Series]) -> list[Series]:
    """The pressures that several tables give for one time, if any of them is not beside thermocouples of its own."""
    pressures = [one for one in series if one.key[0] == "pressure"]
    heated = {one.table.name for one in series if one.key[0] == "temperature"}
    for a, b in combinations(pressures, 2):
        settled = {a.table.name, b.table.name} <= heated or all(one.channel.column.role_chosen for one in (a, b))
        if a.table is not b.table and a.key != b.key and not settled and a.overlaps(b):
            return [a, b]
    return []


@dataclass
class _Run:
    """Series with the very same times."""

    times: Seconds
    values: dict[tuple[str, str], Array]


def _runs(series: Sequence[Series]) -> list[_Run]:
    runs: list[_Run] = []
    for one in series:
        run = next((run for run in runs if run.times is one.times or np.array_equal(run.times, one.times)), None)
        if run is None:
            runs.append(run := _Run(one.times, {}))
        run.values[one.key] = np.fmax(run.values[one.key], one.values) if one.key in run.values else one.values
    return runs


def _follow_each_other(runs: Sequence[_Run]) -> bool:
    """Whether each run is a history by itself: one with all the instruments, or for a time of its own."""
    if all(run.values.keys() == runs[0].values.keys() for run in runs):
        return True
    spans = sorted((run.times.min(), run.times.max()) for run in runs)
    return all(before[1] <= after[0] for before, after in pairwise(spans))


def _held(line: timeline.Timeline, hours: Array, row_step: float) -> Array:
    """An instrument's reading at each of these moments. Each holds until the next, unless that is after a gap."""
    rows = np.searchsorted(line.times, hours, "right") - 1
    age, values = hours - line.times[np.maximum(rows, 0)], line.pressures[np.maximum(rows, 0)]
    if 0 < line.usual_step <= row_step * 1.01:  # It is in step with the rows, so one without it is a missing reading.
        return np.where(np.abs(age) < line.usual_step * 0.99, values, np.nan)
    ends = np.append(line.times[1:], line.last + line.usual_step + NEGLIGIBLE)
    gaps = timeline.gap_starts(line, None)
    ends[np.searchsorted(line.times, gaps - line.usual_step / 2) - 1] = gaps
    return np.where((hours < ends[rows]) & (age > -line.usual_step) | (age == 0), values, np.nan)


def _in_step(runs: Sequence[_Run], account: Account, limits: Limits) -> tuple[_Run, float, list[float]]:
    """A row for every time of any instrument. Also the shortest usual step, and the clock changes."""
    keys = dict.fromkeys(key for run in runs for key in run.values)
    times = np.sort(np.concatenate([run.times for run in runs]), kind="stable")
    times = times[np.diff(times, prepend=times[0] - 1) > 0]
    limits.check_extent(len(times), len(times) * len(keys))
    row_step = float(np.median(np.diff(times))) / _HOUR if len(times) > 1 else 0.0
    whole, steps, changes, conflicts = _Run(times, {}), [], set[float](), 0
    for key in keys:
        line = timeline.join(
            [Export(run.times, run.values[key], {"": run.values[key]}) for run in runs if key in run.values]
        )
        whole.values[key] = _held(line, times / _HOUR, row_step)
        steps += [line.usual_step] * (line.usual_step > 0)
        changes |= set(line.disorder.clock_changes)
        conflicts += line.disorder.conflicts
    account.note(_("The tags are not in step. Each reading holds until the next one of its own tag."))
    if conflicts:
        account.note(
            _("Where a tag has two readings for one time, the higher counts. Times: {count}.", count=conflicts)
        )
    return whole, min(steps, default=0.0), sorted(changes)


def joined(series: Sequence[Series], account: Account, limits: Limits) -> Export:
    """There must be a pressure and a thermocouple among them."""
    runs, step, changes = _runs(series), 0.0, list[float]()
    if not _follow_each_other(runs):
        run, step, changes = _in_step(runs, account, limits)
        runs = [run]

    def column(keys: Sequence[tuple[str, str]]) -> Array:
        parts = [
            [run.values[key] for key in keys if key in run.values] or [np.full(len(run.times), np.nan)] for run in runs
        ]
        return timeline.chain([reduce(np.fmax, part) for part in parts])

    labels = {one.key: one.channel.label for one in reversed(series)}
    keys = list(dict.fromkeys(one.key for one in series))
    pressures = [key for key in keys if key[0] == "pressure"]
    limits.check_extent(count := sum(len(run.times) for run in runs), count * len(keys))
    if any(len(run.values.keys() & pressures) > 1 for run in runs):
        names = first_of((labels[key] for key in pressures), 12)
        account.note(
            _("At each time, the highest of these pressures counts for all thermocouples: {names}.", names=names)
        )
    times = runs[0].times if len(runs) == 1 else np.concatenate([run.times for run in runs])
    temperatures = {labels[key]: column([key]) for key in keys if key not in pressures}
    export = Export(times, column(pressures), temperatures, labels[pressures[0]])
    return replace(export, step=step, clock_changes=changes)
