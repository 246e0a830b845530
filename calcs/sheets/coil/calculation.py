"""A coil is calculated as one.

1. Find every case's metal temperature. The hottest sets the elastic design temperature of all (2.5).
2. Find every case's required wall at that temperature.
3. Check the coil's one ordered wall, and its bend, against all of them.

Only the cases' inputs count, never a result that one of them has stored. So the order of the cases changes nothing.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, overload

from calcs.framework.case import Case
from calcs.framework.inputs import Entry
from calcs.framework.sheet import Finding, Sheet
from calcs.framework.text import Amount, Text
from calcs.framework.work import known
from calcs.iso13704.floats import NEGLIGIBLE
from calcs.sheets.coil import shared
from calcs.sheets.coil.designs import Designed, designed
from calcs.sheets.coil.proposal import lightest_for
from calcs.sheets.kinds import KINDS
from calcs.sheets.tube import coil_cases
from calcs.sheets.tube.coil_cases import Row, rank, reach
from calcs.sheets.tube.order import Proposal
from materials.datasets import DataSet

_PASSES = 30
"""A skin temperature follows the wall, which follows the coil's hottest case. That settles in two or three passes."""


@dataclass(frozen=True)
class Member:
    """A case of a coil, with what the other sheets call it."""

    case: Case
    dataset: DataSet | None = None
    """It replaces the built-in data set that the case names."""
    id: str = ""
    """Letters and digits that stay with the case. By default, its place."""
    document: str = ""
    revision: str = ""
    signed: bool = False
    """A signed case keeps the wall, the bend and the coil data that it took from the others."""
    objections: tuple[Finding, ...] = ()
    """Findings for its own sheet that come from outside the calculation."""


def _heat(row: Row) -> tuple[float, str]:
    return reach(row.facts, 0), row.facts.get("name", "")


@lru_cache(maxsize=512)
def _row_of(**texts: str) -> Row:
    return Row.of(texts)


def _hottest_others(rows: Sequence[Row], count: int) -> list[Row | None]:
    """For each of the first `count` rows, the hottest of all the others."""
    first, second, *_rest = [*sorted(rows, key=_heat, reverse=True)[:2], None, None]
    return [second if row is first else first for row in rows[:count]]


def _with_a_name(case: Case, number: int) -> Case:
    """The other sheets must be able to say which case they mean."""
    return case if case.gives("name") else case.with_entry("name", Entry(f"#{number}", f"#{number}"), default=True)


def _completed(members: Sequence[Member]) -> list[Case]:
    """The cases with what they take from each other. Tubes that differ share no wall."""
    cases = [coil_cases.alone(each.case) if each.signed else shared.own(each.case) for each in members]
    if len(cases) < 2:
        return cases
    cases = shared.with_the_tube(list(map(_with_a_name, cases, range(1, len(cases) + 1))))
    datasets = {id(case): member.dataset for case, member in zip(cases, members, strict=True)}

    def measure(case: Case, line_id: str) -> float:
        number = designed(case, datasets[id(case)]).design.work[line_id]
        return number if known(number) else math.inf

    offers = shared.offers_of(cases, (*shared.ORDERED, *shared.DATA), measure)
    tube = (shared.MATERIAL, shared.group_of("bore") or ())

    def fits(case: Case, giver: Case) -> bool:
        if all(shared.agree(case, giver, group) for group in tube):
            return True
        return coil_cases.same_tube(*(designed(one, datasets[id(one)]).design.row.facts for one in (case, giver)))

    def with_offers(case: Case) -> Case:
        """With what it does not give itself, as defaults."""
        completed = case
        for group, giver in offers.items():
            if case.stored.keys().isdisjoint(group) and (group in shared.DATA or fits(case, giver)):
                completed = shared.taking(completed, giver, group, default=True)
        return completed

    return list(map(with_offers, cases))


class CoilSheets(Sequence[Sheet]):
    """The sheets of a coil's cases, in the order given. A sheet is made when it is first asked for."""

    def __init__(self, members: Sequence[Member], absent: Sequence[Row] = ()) -> None:
        self.members = tuple(members)
        self.cases = _completed(members)
        """With what each takes from the others, and without their records."""
        self._absent = list(absent)
        self._sheets: dict[tuple[int, bool], Sheet] = {}
        self._failing: dict[str, dict[int, str]] = {}
        self._designs, self._hottest, own = self._at_one_temperature()
        self.rows = [*map(self._row, range(len(members)), own), *absent]
        """The facts of each case, and then of those that are absent."""

    def _at_one_temperature(self) -> tuple[list[Designed], list[Row | None], list[Row]]:
        def temperatures(case: Case, design: Designed | None) -> Row:
            lines = design.passes[0].work.lines if design else {}
            return _row_of(name=case.name, **coil_cases.temperatures_of(case, lines))

        own = [temperatures(case, None) for case in self.cases]
        for count in range(1, _PASSES + 1):
            hottest = _hottest_others([*own, *self._absent], len(own))
            designs = list(map(designed, self.cases, (member.dataset for member in self.members), hottest))
            # A case that fails at the coil's temperature has still shown how hot it is.
            found = [
                max(temperatures(case, design), row, key=_heat) if case.gives("skin") else row
                for case, design, row in zip(self.cases, designs, own, strict=True)
            ]
            if found == own or count == _PASSES or len(own) + len(self._absent) == 1:
                break
            own = found
        return designs, hottest, own

    def _row(self, place: int, own: Row) -> Row:
        member, found, hottest = self.members[place], self._designs[place].design.row, self._hottest[place]
        row = Row({**found.stored, **own.stored}, {**found.facts, **own.facts}) if hottest else found
        too_cool = hottest is not None and row.facts.get("designed_at", math.inf) < _heat(hottest)[0] - NEGLIGIBLE
        named = {"document": member.document[:200], "revision": member.revision}
        return row.also(id=member.id or f"c{place + 1}", unsettled=too_cool, **named)

    @cached_property
    def differences(self) -> list[Text]:
        """The labels of what the cases say differently about their coil."""
        distinct = list({coil_cases.shared_facts(row.facts): row.facts for row in self.rows}.values())
        labels = (label for one in distinct for other in distinct for label in coil_cases.differences(one, other))
        return list({label.key: label for label in labels}.values())

    @cached_property
    def unsettled(self) -> list[int]:
        """The places of the cases that have an error which no wall cures."""
        return [place for place in range(len(self)) if not coil_cases.is_calculated(self.rows[place].facts)]

    @cached_property
    def governing(self) -> int | None:
        """The place of the case that needs the most wall so far. Of equals, the hottest."""
        needing = (place for place in range(len(self)) if "minimum_thickness" in self.rows[place].facts)
        return max(needing, key=lambda place: rank(self.rows[place].facts), default=None)

    @cached_property
    def settled(self) -> bool:
        """Whether every case is calculated, and all are of one alloy and diameter."""
        tubes = list({coil_cases.shared_facts(row.facts)[:4]: row.facts for row in self.rows}.values())
        one_tube = all(coil_cases.same_tube(one, other) for one in tubes for other in tubes)
        return bool(self.rows) and one_tube and all(coil_cases.is_calculated(row.facts) for row in self.rows)

    @cached_property
    def minimum_thickness(self) -> Amount | None:
        """The sound wall that serves every case. None while the coil is not settled."""
        if not self.settled:
            return None
        return Amount(max((row.facts for row in self.rows), key=rank)["minimum_thickness"], "length", "up")

    @cached_property
    def proposal(self) -> Proposal | None:
        """The lightest schedule and minimum wall that pass every check of every case."""
        if not self.settled or self._absent:
            return None
        order = sorted(range(len(self)), key=lambda place: rank(self.rows[place].facts), reverse=True)
        return lightest_for([self._designs[place].design for place in order])

    @cached_property
    def _ordered(self) -> list[str]:
        """For each case, its wall and its bend as one text."""
        return [repr([case.stored.get(key) for group in shared.ORDERED for key in group]) for case in self.cases]

    def _fails(self, place: int, giver: int) -> str:
        """The check that one case fails with the wall and the bend of another."""
        case = self.cases[place]
        if self._ordered[place] == self._ordered[giver]:
            return self._designs[place].design.failed_check
        if not coil_cases.same_tube(self.rows[place].facts, self.rows[giver].facts):
            return ""
        for group in shared.ORDERED:
            case = shared.taking(case, self.cases[giver], group, default=False)
        return designed(case, self.members[place].dataset, self._hottest[place]).passes[0].failed_check

    def failing(self, giver: int) -> dict[int, str]:
        """The cases in which the wall or the bend of this one fails, by place, each with the check that it fails."""
        ordered = self._ordered[giver] + repr(coil_cases.shared_facts(self.rows[giver].facts)[:4])
        if ordered not in self._failing:
            checks = ((place, self._fails(place, giver)) for place in range(len(self)))
            self._failing[ordered] = {place: check for place, check in checks if check}
        return self._failing[ordered]

    @cached_property
    def _deciding(self) -> list[int]:
        """The rows that a large coil's sheets need, weightiest first. Two of each, since one may be a sheet's own."""
        places = range(len(self.rows))
        facts = [row.facts for row in self.rows]

        def highest(key: Any) -> list[int]:
            return sorted(places, key=lambda place: key(self.rows[place]), reverse=True)[:2]

        alike: dict[object, list[int]] = {}
        for place in sorted(places, key=lambda place: rank(facts[place]), reverse=True):
            alike.setdefault(coil_cases.shared_facts(facts[place]), []).append(place)
        return [
            *highest(_heat),
            *highest(lambda row: rank(row.facts)),
            *(highest(lambda row: row.facts.get("bend_thickness", 0)) if "bend_thickness" in facts[0] else ()),
            *[place for place in places if not coil_cases.is_calculated(facts[place])][:2],
            *(
                place
                for place in highest(lambda row: row.facts.get("short_term_temperature", -math.inf))
                if "short_term_temperature" in facts[place]
            ),
            *(place for group in list(alike.values())[: coil_cases.MOST] for place in group[:2]),
        ]

    def others(self, place: int, *, listed: bool = False) -> list[Row]:
        """The rows of the other cases, as the sheet of this one sees them. With `listed`, those that it records."""
        failing = self.failing(place)
        places: Iterable[int] = range(len(self.rows))
        if listed and len(self.rows) > coil_cases.MOST + 1:
            worst = sorted(failing, key=lambda other: rank(self.rows[other].facts), reverse=True)[:2]
            places = sorted(
                [other for other in dict.fromkeys([*worst, *self._deciding]) if other != place][: coil_cases.MOST]
            )
        return [self.rows[other].also(fails=failing.get(other, "")) for other in places if other != place]

    def _sheet(self, place: int, *, brief: bool) -> Sheet:
        place = range(len(self))[place]
        if (place, brief) not in self._sheets:
            rows = self.others(place, listed=True)
            result: dict[str, Any] = {"unlisted": len(self.rows) - 1 - len(rows) or None}
            if rows and not brief and self.proposal and self.minimum_thickness:
                schedule, size = self.proposal
                result |= {"minimum_thickness": f"{self.minimum_thickness.value!r} mm", "schedule": schedule}
                result |= {"minimum_wall": size and f"{size!r} mm"}
            case = coil_cases.among(self.cases[place], rows, result if any(result.values()) else None)
            sheet = self._designs[place].sheet(case, brief=brief)
            self._sheets[place, brief] = replace(sheet, findings=(*self.members[place].objections, *sheet.findings))
        return self._sheets[place, brief]

    def brief(self, place: int) -> Sheet:
        """A sheet with the same thicknesses and verdict, without the proposed walls, the ratings and the charts."""
        return self._sheet(place, brief=True)

    def briefs(self) -> Iterator[Sheet]:
        return map(self.brief, range(len(self)))

    def __len__(self) -> int:
        return len(self.members)

    @overload
    def __getitem__(self, place: int) -> Sheet: ...
    @overload
    def __getitem__(self, place: slice) -> list[Sheet]: ...
    def __getitem__(self, place: int | slice) -> Sheet | list[Sheet]:
        if isinstance(place, slice):
            return [self[each] for each in range(len(self))[place]]
        return self._sheet(place, brief=False)


def calculate_coil(
    cases: Iterable[Case | Member], dataset: DataSet | None = None, *, absent: Sequence[Row] = ()
) -> CoilSheets:
    """Calculate the tube cases of one coil together. Each sheet's case then recalculates alone, to the same sheet.

    `dataset` replaces the data set that each case names. `absent` are further cases, known only from a sheet's record.
    """
    members = [case if isinstance(case, Member) else Member(case) for case in cases]
    if other := next((member.case.kind for member in members if not KINDS[member.case.kind].designs_coil), None):
        raise ValueError(f"A {other} sheet is not an operating case of a coil.")
    return CoilSheets([replace(member, dataset=dataset) if dataset else member for member in members], absent)
