"""What has changed in a coil since one of its sheets was frozen, and whether that sheet's wall still holds."""

import math
from typing import NamedTuple

from calcs.framework.sheet import Finding, Sheet, number_of
from calcs.framework.text import Amount, Text, _
from calcs.iso13704.floats import NEGLIGIBLE
from calcs.sheets.coil.calculation import CoilSheets
from calcs.sheets.tube import checks, coil_cases, coil_checks
from calcs.sheets.tube.coil_cases import Facts, facts_of, named, reach
from calcs.sheets.tube.coil_checks import SAME_NEED

_SAME_TEMPERATURE = 0.11
"""In K. Release 0.1.0 recorded a calculated temperature to the next 0.1 K."""


def _need(facts: Facts) -> float:
    return float(facts.get("minimum_thickness", 0.0))


def _moved(then: Facts, now: Facts) -> bool:
    keys = [*coil_cases.TEMPERATURES, *(["hottest"] if "hottest" in then else [])]
    return any(abs(then.get(key, -1000) - now.get(key, -1000)) > _SAME_TEMPERATURE for key in keys)


def changed_cases(frozen: Sheet, coil: CoilSheets, place: int) -> list[str]:
    """The cases that put a frozen sheet out of date: changed, gone, or new and of consequence for it.

    `coil` is the coil as it is now, with this sheet's case at `place`. A later revision that says the same is no
    change, or two sheets would put each other out of date for ever.
    """
    then = {row.facts["id"]: row.facts for row in coil_cases.rows_in(frozen.case)}
    now = {row.facts["id"]: row.facts for row in coil.others(place)}
    mine = facts_of(frozen)
    known = [facts for facts in (mine, *then.values()) if coil_cases.same_tube(mine, facts)]
    needed = max(map(_need, known))
    needed_now = max(
        _need(each) for each in (coil.rows[place].facts, *now.values()) if coil_cases.same_tube(mine, each)
    )
    short_term = max(facts.get("short_term_temperature", -math.inf) for facts in (mine, *then.values()))
    differed = {label.key for facts in then.values() for label in coil_cases.differences(mine, facts)}

    def matters(before: Facts | None, facts: Facts | None) -> bool:
        if facts is None or "fails" in facts or not coil_cases.is_calculated(facts):
            return True
        if any(label.key not in differed for label in coil_cases.differences(mine, facts)):
            return True
        if coil_cases.same_tube(mine, facts) and _need(facts) > needed + SAME_NEED:
            return True
        if before is not None:
            eased = coil_checks.NEED in frozen.lines and needed_now + SAME_NEED < needed <= _need(before)
            return eased or _moved(before, facts)
        hotter = reach(facts, 0) > frozen.number("elastic.design_temperature") + NEGLIGIBLE
        return hotter or bool(facts.get("short_term_temperature", -math.inf) > short_term)

    names = [named(facts) for name, facts in (then | now).items() if matters(then.get(name), now.get(name))]
    if not names and (wall_failures(coil, place) or _proposes_another(frozen, coil)):
        return [named(facts) for facts in now.values()]
    return names


def _proposes_another(frozen: Sheet, coil: CoilSheets) -> bool:
    """Whether a sheet that orders no wall proposes one that is no longer the coil's."""
    line = frozen.lines.get(coil_checks.SCHEDULE)
    if line is None or frozen.case.gives("wall") or len(coil) < 2 or coil.proposal is None:
        return False
    return line.value != coil.proposal.schedule


def errors(coil: CoilSheets, place: int) -> list[Finding]:
    return [finding for finding in coil.brief(place).findings if finding.severity == "error"]


def wall_failures(coil: CoilSheets, place: int) -> list[Finding]:
    """The checks that the ordered wall or bend of a case fails, in that case or in another."""
    ordered = any(map(coil.cases[place].gives, ("wall", "bend.wall")))
    return [error for error in errors(coil, place) if ordered and error.code in checks.FAILURES]


def too_low(frozen: Sheet, coil: CoilSheets, place: int) -> Text | None:
    """Says so if a sheet that orders no wall asks for less than the coil now needs."""
    printed = number_of(frozen.lines.get(coil_checks.NEED) or coil_cases.need(frozen.lines))
    needed = coil.brief(place).number(coil_checks.NEED)
    if frozen.case.gives("wall") or not needed > printed + SAME_NEED:
        return None
    return _(
        "The coil now needs {needed}, and this sheet asks for {printed}.",
        needed=Amount(needed, "length", "up"),
        printed=Amount(printed, "length", "up"),
    )


class Answer(NamedTuple):
    """What is asked of a coil, and whether it can be had."""

    elastic_temperature: float
    minimum_thickness: float
    holds: bool
    schedule: str | None
    facts: tuple[Facts, ...]

    def differs_from(self, other: "Answer") -> bool:
        def labels(ones: tuple[Facts, ...], others: tuple[Facts, ...]) -> set[str]:
            return {label.key for one in ones for each in others for label in coil_cases.differences(one, each)}

        return (
            abs(self.elastic_temperature - other.elastic_temperature) > coil_checks.SAME_TEMPERATURE
            or abs(self.minimum_thickness - other.minimum_thickness) > SAME_NEED
            or (self.holds, self.schedule) != (other.holds, other.schedule)
            or labels(self.facts, other.facts) != labels(other.facts, other.facts)
        )


def answer(coil: CoilSheets) -> Answer:
    facts = [row.facts for row in coil.rows]
    return Answer(
        max(-1000, *(reach(each, 0) for each in facts)),
        max(map(_need, facts)),
        coil.settled and not any(map(coil.failing, range(len(coil)))),
        coil.proposal and coil.proposal.schedule,
        tuple({coil_cases.shared_facts(each): each for each in facts}.values()),
    )
