"""What to buy for a coil: its tubes and its bends, as its sheets describe them.

A value that the sheets do not settle is left empty, and the item is put on hold with the reason.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from calcs.framework.sheet import Column, Line, Sheet, Table, number_of
from calcs.framework.text import Amount, Text, _, verbatim
from calcs.framework.work import known
from calcs.iso13704.thickness import TOLERANCES
from calcs.sheets.coil.summary import governing, wall_basis
from calcs.sheets.tube import coil_cases, coil_data, wall

_SAME_SIZE = 1e-3  # Relative: one size, typed in mm and in inches.
NOT_CHECKED = _("DRAFT: not checked, and not for purchase")
_FINISHES = {"hot-finished": _("Seamless, hot-finished"), "cold-drawn": _("Seamless, cold-drawn")}
_NOTES = {
    "carbon-content": _("The carbon content must be at least 0.04 %."),
    "grain-size": _("The average grain size must be ASTM No. 5 or coarser."),
}
_REPEATED = frozenset({"heavy-wall-yield", "unlisted-specification", "schedule-needs-tolerance"})
"""The findings that a buyer must read as the sheet words them."""


@dataclass(frozen=True)
class CoilSource:
    """A coil, by the tube sheets of its cases."""

    heater: str
    name: str
    sheets: Sequence[tuple[str, Sheet]]
    """Each with its document number and revision."""
    failures: tuple[Text, ...] = ()
    """Why its wall does not hold, where only the records can tell."""
    holds: tuple[Text, ...] = ()
    remarks: tuple[Text, ...] = ()
    review: Text | None = None
    """What the coil needs now, if a sheet is out of date."""


@dataclass(frozen=True)
class Item:
    """One line of a requisition."""

    heater: str
    coil: str
    part: Text
    specification: str = ""
    grade: str = ""
    finish: Text | None = None
    outside_diameter: Amount | None = None
    bore: Amount | None = None
    """In place of the outside diameter, for a tube that is bought by its bore."""
    schedule: str = ""
    wall: Amount | None = None
    basis: Text | None = None
    tolerance: Text | None = None
    length: Amount | None = None
    radius: Amount | None = None
    number: int | None = None
    spares: int | None = None
    mass: Amount | None = None
    test_pressure: Amount | None = None
    rests_on: tuple[str, ...] = ()
    """The governing sheet first."""
    notes: tuple[Text, ...] = ()
    """What the calculation relied on."""
    holds: tuple[Text, ...] = ()
    """Why it cannot be ordered yet."""


def _once(texts: Iterable[Text]) -> tuple[Text, ...]:
    return tuple({repr(text): text for text in texts}.values())


class _Coil:
    def __init__(self, source: CoilSource) -> None:
        first = governing([sheet for _document, sheet in source.sheets]) or 0
        listed = [source.sheets[first], *source.sheets[:first], *source.sheets[first + 1 :]]
        self.source = source
        self.documents = tuple(document for document, _sheet in listed)
        self.sheets = [sheet for _document, sheet in listed]
        self.faults = _once(self._faults())

    def having(self, line_id: str) -> Sheet | None:
        return next((sheet for sheet in self.sheets if line_id in sheet.lines), None)

    def line(self, line_id: str) -> Line | None:
        """None also if the cases give different values."""
        lines = [sheet.lines[line_id] for sheet in self.sheets if line_id in sheet.lines]
        same = (math.isclose(number_of(lines[0]), number_of(other), rel_tol=_SAME_SIZE) for other in lines)
        return lines[0] if lines and (lines[0].amount is None or all(same)) else None

    def amount(self, line_id: str) -> Amount | None:
        line = self.line(line_id)
        return replace(line.amount, rounding="nearest") if line and line.amount else None

    def count(self, name: str) -> int | None:
        amount = self.amount(f"coil.{name}")
        return None if amount is None else round(amount.value)

    def _faults(self) -> Iterator[Text]:
        """What leaves the wall in doubt, so that none is printed."""
        yield from self.source.failures
        for sheet in self.sheets:
            for error in [finding for finding in sheet.findings if finding.severity == "error"][:1]:
                yield _("The case {case} has an error: {problem}", case=sheet.case.name, problem=error.message)
        facts = list(map(coil_cases.facts_of, self.sheets))
        labels = [label for one in facts for other in facts for label in coil_cases.tube_differences(one, other)]
        if len({sheet.basis.specification for sheet in self.sheets} - {""}) > 1:
            labels.append(_("ASTM Spec."))
        if len({_tolerances(sheet) for sheet in self.sheets} - {None}) > 1:
            labels.append(_("Wall tolerance"))
        yield from (_("{what}: the cases of the coil differ.", what=label) for label in labels)

    def holds(self) -> Iterator[Text]:
        yield from (*self.faults, *self.source.holds, *filter(None, [self.source.review]))
        for sheet in self.sheets:
            for key in sheet.case.holds:
                yield _("{what} is on hold in the case {case}.", what=sheet.label(key), case=sheet.case.name)
            if sheet.verdict == "deviation" and sheet.blockers():
                yield _("The case {case} has a deviation that is not justified.", case=sheet.case.name)

    def missing(self, *keys: str) -> Iterator[Text]:
        for key in keys:
            label = self.sheets[0].case.schema.inputs[key].label
            if self.line(key) is None:
                differ = _("{what}: the cases of the coil differ.", what=label)
                yield differ if self.having(key) else _("{what} is not given.", what=label)

    def notes(self, sound_id: str) -> Iterator[Text]:
        lines = self.sheets[0].lines
        if "unsound_inside" not in lines:
            yield _("The calculation holds for seamless products only.")
        elif (sound := self.line(sound_id)) and sound.amount and not self.faults:
            yield _(
                "Cast. The sound wall must be at least {sound}. The unsound layers may be at most {inside} inside and"
                " {outside} outside.",
                sound=Amount(sound.amount.value, "length", "up"),
                inside=Amount(number_of(lines["unsound_inside"]), "length"),
                outside=Amount(number_of(lines.get("unsound_outside")), "length"),
            )
        for finding in (finding for sheet in self.sheets for finding in sheet.findings):
            if finding.code in _NOTES or finding.code in _REPEATED:
                yield _NOTES.get(finding.code, finding.message)
        for sheet in self.sheets:
            if "hydrotest.yield_strength" in sheet.case.entered() and "hydrotest.yield_strength" in sheet.lines:
                strength = Amount(sheet.number("hydrotest.yield_strength"), "stress", "up")
                yield _("The cold yield strength must be at least {strength}.", strength=strength)
        yield from self.source.remarks

    def common(self, part: Text) -> Item:
        first = self.sheets[0]
        by_bore = not any(map(first.case.gives, ("outside_diameter", "nps")))
        tests = [sheet.number("hydrotest.pressure") for sheet in self.sheets if "hydrotest.pressure" in sheet.lines]
        return Item(
            self.source.heater,
            self.source.name,
            part,
            grade=first.basis.material,
            outside_diameter=None if by_bore else self.amount("outside_diameter"),
            bore=self.amount("bore") if by_bore else None,
            test_pressure=Amount(max(tests), "pressure") if tests else None,
            rests_on=self.documents,
        )


def _tolerances(sheet: Sheet) -> tuple[float, float] | None:
    """Plus and minus, as shares."""
    if line := sheet.lines.get("tolerance"):
        return TOLERANCES[str(line.value)]
    makers = sheet.number("tolerance.plus"), sheet.number("tolerance.minus")
    return makers if known(*makers) and sheet.case.gives("tolerance") else None


def _tolerance(sheet: Sheet, part: str) -> Text | None:
    """On the wall as it is ordered. A minimum wall has no minus tolerance, and 4.7 gives pipe no plus tolerance."""
    shares = _tolerances(sheet)
    if shares is None:
        return None
    thickest, thinnest = 1 + shares[0], 1 - shares[1]
    ordered = (thickest + thinnest) / 2 if sheet.case.values.get(f"{part}.basis", "average") == "average" else thinnest
    plus, minus = (Amount(round(share, 9), "share") for share in (thickest / ordered - 1, 1 - thinnest / ordered))
    if sheet.case.values.get("tolerance") == "pipe":
        return Text("−{text}", {"text": minus})
    return Text("+{first} −{second}", {"first": plus, "second": minus})


def _finish(sheet: Sheet) -> Text:
    cast = "unsound_inside" in sheet.lines
    return _("Cast") if cast else _FINISHES.get(sheet.case.values.get("tolerance", ""), _("Seamless"))


def _tubes(coil: _Coil) -> Item:
    named = next((sheet for sheet in coil.sheets if sheet.basis.specification), coil.sheets[0])
    tubes, spares, length = coil.count("tubes"), coil.count("spare_tubes"), coil.amount("coil.tube_length")
    holds = [*coil.holds(), *coil.missing("coil.tubes", "coil.tube_length")]
    if spares is None and coil.having("coil.spare_tubes"):
        holds += coil.missing("coil.spare_tubes")
    if not named.basis.specification and not coil.having("specification"):
        holds += coil.missing("specification")
    notes = list(coil.notes("wall.sound_thickness"))
    for surface in (sheet.case.values.get("coil.extended_surface", "") for sheet in coil.sheets):
        if coil_data.is_extended(surface):
            notes.append(_("Extended surface, which the mass does not include: {text}", text=surface))
    item = replace(
        coil.common(_("Tube")),
        specification=named.basis.specification,
        grade=_grade(named),
        finish=_finish(named) if named.basis.material else None,
        length=length,
        number=tubes,
        spares=spares,
    )
    ordered = None if coil.faults else coil.having("wall.mass")
    if ordered:
        mass = (tubes or math.nan) + (spares or 0), length.value if length else math.nan, ordered.number("wall.mass")
        item = replace(
            item,
            schedule=ordered.case.values.get("wall.schedule", ""),
            wall=Amount(ordered.number("wall.thickness"), "length", "up"),
            basis=wall_basis(ordered),
            tolerance=_tolerance(ordered, "wall"),
            mass=Amount(coil_data.mass_of(*mass), "mass") if known(*mass) else None,
        )
        if item.mass and (density := ordered.lines["order.density"]).amount and density.source:
            notes.append(
                _("The mass is for a density of {density} ({source}).", density=density.amount, source=density.source)
            )
    elif not coil.faults:
        holds.append(_("No wall has been ordered."))
    return replace(item, notes=_once(notes), holds=_once(holds))


def _grade(sheet: Sheet) -> str:
    """As typed, since a grade such as TP347H says more than its alloy does."""
    typed = str(sheet.case.values.get("material", ""))
    is_id = typed.casefold() in sheet.curves.get("materials", ())
    return (sheet.basis.material if is_id else typed.removeprefix(f"{sheet.basis.specification} ")) or typed


def _bends(coil: _Coil) -> Item | None:
    if coil.count("bends") == 0 or not (coil.having("coil.bends") or coil.having("bend.centre_line_radius")):
        return None
    holds = [*coil.holds(), *coil.missing("coil.bends", "bend.centre_line_radius")]
    item = replace(coil.common(_("Bend")), radius=coil.amount("bend.centre_line_radius"), number=coil.count("bends"))
    ordered = None if coil.faults else coil.having("bend.wall.utilisation")
    if ordered:
        thickness = Amount(ordered.number("bend.wall.thickness"), "length", "up")
        basis = wall.BASES[ordered.case.values["bend.wall.basis"]]
        item = replace(item, wall=thickness, basis=basis, tolerance=_tolerance(ordered, "bend.wall"))
    elif not coil.faults:
        holds.append(_("No wall has been ordered for the bends."))
    return replace(item, notes=_once(coil.notes("bend.wall.sound_thickness")), holds=_once(holds))


def items_of(coils: Sequence[CoilSource]) -> list[Item]:
    """The tubes of each coil, and its bends if it has any."""
    items: list[Item | None] = []
    for source in coils:
        if source.sheets:
            coil = _Coil(source)
            items += [_tubes(coil), _bends(coil)]
        else:
            items.append(Item(source.heater, source.name, _("Tube"), holds=source.holds))
    return [item for item in items if item]


def total_mass(items: Sequence[Item]) -> Amount | None:
    """Of all tubes. None unless every coil has a mass."""
    masses = [item.mass for item in items if item.part == _("Tube")]
    return Amount(sum(mass.value for mass in masses if mass), "mass") if masses and all(masses) else None


def _joined(*parts: Text | Amount | str | None, by: str = ", ") -> Text | None:
    given = {
        f"text{place}": verbatim(part) if isinstance(part, str) else part for place, part in enumerate(parts) if part
    }
    return Text(by.join(f"{{{name}}}" for name in given), given) if given else None


def requisition_tables(title: Text, items: Sequence[Item]) -> list[Table]:
    """For a document: the items, and then their holds and notes, each with the items that it is for."""

    def row(number: int, item: Item) -> tuple[Text | str | float | None, ...]:
        schedule = _("schedule {name}", name=item.schedule) if item.schedule else None
        return (
            _("{number} HOLD", number=number) if item.holds else str(number),
            _joined(item.coil, item.part),
            _joined(_joined(item.specification, item.grade, by=" "), item.finish),
            _joined(_("{size} bore", size=item.bore) if item.bore else item.outside_diameter),
            _joined(_joined(item.wall, schedule), item.basis, item.tolerance, by="; "),
            _joined(_("{size} radius", size=item.radius) if item.radius else item.length),
            None if item.number is None else " + ".join(map(str, filter(None, (item.number, item.spares)))),
            item.mass.value if item.mass else None,
            item.test_pressure.value if item.test_pressure else None,
            ", ".join(item.rests_on) or None,
        )

    columns = (
        *map(Column, (_("Item"), _("Coil"), _("Material"), _("Outside diameter"), _("Wall ordered"), _("Length"))),
        Column(_("Number + spares")),
        Column(_("Mass"), "mass"),
        Column(_("Test pressure"), "pressure"),
        Column(_("Rests on")),
    )
    total = total_mass(items)
    note = _("All tubes together, with their spares, weigh {mass}.", mass=total) if total else None
    marked = tuple(place for place, item in enumerate(items) if item.holds)
    lines = Table("requisition", title, columns, tuple(row(n, item) for n, item in enumerate(items, 1)), marked, note)
    said: dict[str, tuple[Text, list[str]]] = {}
    for kind in ("holds", "notes"):
        for number, item in enumerate(items, 1):
            for text in getattr(item, kind):
                worded = _("HOLD: {problem}", problem=text) if kind == "holds" else text
                said.setdefault(repr(worded), (worded, []))[1].append(str(number))
    notes = tuple((", ".join(numbers), text) for text, numbers in said.values())
    return [lines, Table("requisition-notes", _("Notes"), (Column(_("Item")), Column(_("Note"))), notes)]
