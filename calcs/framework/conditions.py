"""An entered strength or property belongs to the conditions that it was entered for.

A kind lists such values in a `ConditionsInput`. The first calculation with a value records its conditions in the case.
A later one that finds other conditions withdraws the value with an error, until it is entered anew or confirmed.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from calcs.framework.case import Case
from calcs.framework.inputs import Entry, RecordInput
from calcs.framework.numbers import DecimalMark, UnreadableError
from calcs.framework.sheet import Finding, Sheet
from calcs.framework.text import Amount, Text, _
from calcs.iso13704.floats import NEAR_ZERO, NEGLIGIBLE

KEY = "entered_for"
CONFIRM = "confirm"
"""In place of the records under `KEY`: every entered value holds for the conditions that the case has now."""
STALE = "stale-override"

Record: TypeAlias = dict[str, float | str]
"""An entered value under `value`, and its conditions by name."""


@dataclass(frozen=True)
class Condition:
    """Something on a sheet that an entered value depends on."""

    name: str
    """Its key in a record. Stored cases hold it."""
    read: Callable[[Sheet], float | str | None]
    """None, or NaN, where the sheet does not know it."""
    words: Callable[[Any], Text | Amount | str] = str
    margin: Callable[[Case], float] = lambda case: NEGLIGIBLE
    """By how much a number may move, in the equations' units, before the value no longer holds."""
    share: float = NEGLIGIBLE
    """The same as a share of the number. The wider of the two counts."""

    def holds(self, then: float | str, now: float | str, case: Case) -> bool:
        if isinstance(then, str) or isinstance(now, str):
            return then == now
        return math.isclose(then, now, rel_tol=self.share, abs_tol=self.margin(case))


def line_condition(
    name: str, line_id: str, quantity: str, *, margin: float = NEGLIGIBLE, share: float = NEGLIGIBLE
) -> Condition:
    """The number on a line of the sheet."""
    return Condition(
        name, lambda sheet: sheet.number(line_id), lambda value: Amount(value, quantity), lambda case: margin, share
    )


def choice_condition(name: str, key: str, choices: Mapping[str, Text]) -> Condition:
    return Condition(name, lambda sheet: sheet.case.values.get(key), lambda value: choices.get(value, str(value)))


@dataclass(frozen=True, kw_only=True)
class ConditionsInput(RecordInput):
    """The records of entered values, each under its key less the group that the records are in."""

    key: str = KEY
    label: Text = field(default_factory=lambda: _("Conditions of the entered values"))
    conditions: Mapping[str, tuple[Condition, ...]]
    """By the key of a number that a user can enter."""
    lines: Mapping[str, str] = field(default_factory=dict)
    """The line that shows a value in use, where that is not the line of its key."""

    def name_of(self, key: str) -> str:
        return key.removeprefix(f"{self.group}.") if self.group else key

    def read(self, raw: object, decimal: DecimalMark) -> Entry:
        def sound(record: object) -> bool:
            return isinstance(record, Mapping) and all(
                (isinstance(said, str) and said.isprintable()) or (isinstance(said, int | float) and abs(said) < 1e12)
                for said in (*record, *record.values())
            )

        if self.key == KEY and isinstance(raw, str) and raw.strip().lower() == CONFIRM:
            return Entry(CONFIRM, {})
        names = set(map(self.name_of, self.conditions))
        if not isinstance(raw, Mapping) or not raw.keys() <= names or not all(map(sound, raw.values())):
            raise UnreadableError(
                _("It must hold the conditions of each entered value. Remove it to confirm them all.")
            )
        return Entry(raw, raw)


def declared_in(case: Case) -> list[ConditionsInput]:
    return list(case.schema.of_type(ConditionsInput))


def _confirms(case: Case) -> bool:
    return case.stored.get(KEY) == CONFIRM


def _records(case: Case, declared: ConditionsInput) -> dict[str, Record]:
    return {} if _confirms(case) else dict(case.values.get(declared.key, {}))


def _with_records(case: Case, declared: ConditionsInput, records: Mapping[str, Record]) -> Case:
    if declared.key in case.problems:
        return case
    if not records:
        return case.without(declared.key)
    return case.with_entry(declared.key, Entry(records, records), default=False)


def _entered(case: Case, declared: ConditionsInput) -> list[str]:
    return [key for key in declared.conditions if key in case.stored and key not in case.defaults]


def _record_of(value: float, record: Record | None) -> Record | None:
    """The record, if it is of this value. Another value has been entered anew."""
    then = record and record.get("value")
    same = isinstance(then, int | float) and math.isclose(then, value, rel_tol=NEGLIGIBLE, abs_tol=NEAR_ZERO)
    return record if same else None


def _stale(sheet: Sheet, key: str, condition: Condition, then: float | str, now: float | str) -> Finding:
    def words(value: float | str) -> Text | Amount | str:
        return condition.words(value) if isinstance(value, str) == isinstance(now, str) else str(value)

    message = _(
        "{what} was entered for {then}, and the case now has {now}. Enter the value for the new conditions, or confirm"
        " this one again.",
        what=sheet.case.schema.inputs[key].label,
        then=words(then),
        now=words(now),
    )
    return Finding(STALE, "error", message, key)


def _known(sheet: Sheet, conditions: tuple[Condition, ...]) -> Iterator[tuple[Condition, float | str]]:
    for condition in conditions:
        now = condition.read(sheet)
        if isinstance(now, str):
            yield condition, now
        elif now is not None and math.isfinite(now):
            yield condition, round(now, 6)


def _review(sheet: Sheet, declared: ConditionsInput) -> tuple[dict[str, Record], list[Finding]]:
    """The records to keep, and an error for each value that the sheet used outside its conditions."""
    case, before = sheet.case, _records(sheet.case, declared)
    records: dict[str, Record] = {}
    stale = []
    for key in _entered(case, declared):
        name = declared.name_of(key)
        if key not in case.values:  # It is being typed, perhaps, and may come back as it was.
            records |= {name: before[name]} if name in before else {}
            continue
        value, now = float(case.values[key]), list(_known(sheet, declared.conditions[key]))
        record: Record = {condition.name: said for condition, said in now}
        record |= _record_of(value, before.get(name)) or {"value": float(f"{value:.12g}")}
        records[name] = record
        moved = [(one, said) for one, said in now if not one.holds(record[one.name], said, case)]
        if moved and declared.lines.get(key, key) in sheet.lines:
            condition, said = moved[0]
            stale.append(_stale(sheet, key, condition, record[condition.name], said))
    return records, stale


def hold_to_conditions(case: Case, calculate: Callable[[Case, list[Finding]], Sheet]) -> Sheet:
    """The sheet of a case, with the conditions of new values recorded, and without the values that are stale.

    `calculate` makes a sheet that starts with the given findings. A withdrawn value stays in the case that it gets,
    but has no number there, as if it were unreadable. So no curve or default stands in for it.
    """
    sheet = calculate(case, [])
    reviews = [(declared, *_review(sheet, declared)) for declared in declared_in(case)]
    stale = [finding for _declared, _kept, findings in reviews for finding in findings]
    withdrawn = {finding.key for finding in stale}
    withdrawn |= {key for one in declared_in(case) if one.key in case.problems for key in _entered(case, one)}
    if withdrawn:
        sheet = calculate(without_values(case, withdrawn), stale)
        values = {key: case.values[key] for key in withdrawn & case.values.keys()}
        sheet = replace(sheet, case=replace(sheet.case, values={**sheet.case.values, **values}))
    kept = sheet.case
    for declared, records, _stale_ones in reviews:
        kept = _with_records(kept, declared, records) if records or declared.key in kept.stored else kept
    return sheet if kept is sheet.case else replace(sheet, case=kept)


def without_values(case: Case, keys: Collection[str]) -> Case:
    return replace(case, values={key: value for key, value in case.values.items() if key not in keys})


def unrecorded(case: Case) -> list[tuple[ConditionsInput, str]]:
    """The entered values that have no record, each by its key and with the input that would hold the record."""
    return [
        (declared, key)
        for declared in declared_in(case)
        for key in _entered(case, declared)
        if key in case.values and not _record_of(case.values[key], _records(case, declared).get(declared.name_of(key)))
    ]


def with_conditions(case: Case, calculate: Callable[[Case], Sheet], *, besides: Collection[str] = ()) -> Case:
    """The case with a record for each entered value. Call it before changing a case that may lack some.

    Nothing is calculated if none is missing. The keys or groups in `besides` are about to be entered anew.
    """
    missing = [
        (declared, declared.name_of(key))
        for declared, key in unrecorded(case)
        if not any(key == other or key.startswith(f"{other}.") for other in besides)
    ]
    if not missing or _confirms(case):
        return case
    calculated = calculate(case).case
    for declared, name in missing:
        if record := _records(calculated, declared).get(name):
            case = _with_records(case, declared, _records(case, declared) | {name: record})
    return case


def with_conditions_of(earlier: Case, case: Case) -> Case:
    """A case that replaces an earlier one whole. A value that it repeats without a record keeps the earlier record.

    Records inside a group are not carried over: to send the group without them is the way to confirm its values.
    """
    declared = case.schema.inputs.get(KEY)
    if not isinstance(declared, ConditionsInput) or case.kind != earlier.kind or _confirms(case):
        return case
    records, before = _records(case, declared), _records(earlier, declared)
    for key in _entered(case, declared):
        value = case.values.get(key, math.nan)
        if record := _record_of(value, records.get(key)) or _record_of(value, before.get(key)):
            records[key] = record
    return _with_records(case, declared, records)
