"""From the tables of a file to the points of one heating curve."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from calcs.exchange.heating_curves import headings
from calcs.exchange.heating_curves.headings import FRACTION, MASS_FRACTION, MOLAR_FRACTION, PHASES, ROLES
from calcs.exchange.tables import Account, Choices, Column, Limits, Row, Table, folded, read_blocks
from calcs.exchange.tables.grid import is_number
from calcs.framework.files import choices_said, sha256
from calcs.framework.inputs import shown
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Text, _
from calcs.framework.units import PRESSURE, SHARE, TEMPERATURE
from calcs.iso13704.floats import ZERO_CELSIUS
from calcs.sheets.tube.heating_curve import FRACTION_BASIS, HeatingCurve, Phase, Point

LIMITS = Limits(size=5_000_000)
MOST_POINTS = 500
_ABSENT = re.compile(r"<empty>|[-–—]*|n/?a|nan|none|null|-32767(\.0*)?", re.IGNORECASE)
"""What simulators write where a phase is absent."""
_BASES = {MASS_FRACTION: "mass", MOLAR_FRACTION: "molar"}


def new_account(choices: Choices | None = None) -> Account:
    return Account(ROLES, choices, (FRACTION_BASIS,))


def _is_absent(table: Table, row: Row, role: str) -> bool:
    return bool(_ABSENT.fullmatch(table.text(row, role).strip()))


def _as_fraction(column: Column) -> Column:
    """`wt%` and `mol/mol`, in the heading or below it, give both the basis and the unit."""
    if column.key not in {FRACTION, *_BASES}:
        return column
    said = {"mass", "molar"} & headings.terms_in(folded(column.unit))
    said = {"kg kg": {"mass"}, "lb lb": {"mass"}}.get(folded(column.unit), said)
    key = next(role for role, basis in _BASES.items() if basis in said) if len(said) == 1 else column.key
    if column.key not in {FRACTION, key} and not column.role_chosen:
        key = FRACTION  # The heading and the unit disagree.
    elif column.key != FRACTION:
        key = column.key
    words = column.unit if column.unit_chosen else f"{column.heading} {column.unit}"
    plain = "" if said or folded(column.unit) in {"frac", "fraction"} else column.unit
    return replace(column, key=key, unit="%" if re.search(r"%|percent|pct", words, re.IGNORECASE) else plain)


@dataclass(frozen=True)
class _Points:
    """Reads the rows of one table."""

    table: Table
    fraction: str
    """The role of the column that gives the vapour fraction. Empty for a curve of one phase."""
    molar: bool

    def _needed(self, row: Row, role: str) -> None:
        if not self.table.column(role):
            problem = _("Row {row} needs a column for: {what}.", row=self.table.where(row), what=ROLES[role].label)
            raise UnreadableError(problem)
        if _is_absent(self.table, row, role):
            problem = _("{key}: {problem}", key=ROLES[role].label, problem=_("A value is required."))
            raise self.table.refusal(row, role, problem)

    def _out_of_range(self, row: Row, role: str) -> UnreadableError:
        return self.table.refusal(row, role, _("“{text}” is out of range.", text=shown(self.table.text(row, role))))

    def _property(self, row: Row, role: str) -> float:
        self._needed(row, role)
        declared = headings.PROPERTIES[role]
        text = self.table.settled(row, role, declared.quantity)
        try:
            return float(declared.read(text, ".").value)
        except UnreadableError as error:
            raise self.table.refusal(row, role, error.problem) from None

    def _molar_mass(self, row: Row, role: str) -> float:
        if not self.table.column(role):
            problem = _(
                "The vapour fraction is molar, and the calculation needs it by mass. Add the mass fraction, or the"
                " molar mass of each phase."
            )
            raise UnreadableError(problem)
        self._needed(row, role)
        try:
            mass = float(self.table.split(self.table.cell(row, role))[0])
        except UnreadableError as error:
            raise self.table.refusal(row, role, error.problem) from None
        if not 1 <= mass <= 1e4:
            raise self._out_of_range(row, role)
        return mass

    def _vapour_fraction(self, row: Row) -> float:
        if not self.fraction:
            return float(_has_phase(self.table, "vapour"))
        self._needed(row, self.fraction)
        fraction = self.table.number(row, self.fraction, SHARE) or 0.0
        if not 0 <= fraction <= 1:
            problem = _("A vapour fraction lies between 0 and 1. If the column is in per cent, give it the unit %.")
            raise self.table.refusal(row, self.fraction, problem)
        if not self.molar or fraction in {0, 1}:
            return fraction
        liquid, vapour = (self._molar_mass(row, f"{phase}.molar_mass") for phase in PHASES)
        return fraction * vapour / (fraction * vapour + (1 - fraction) * liquid)

    def point(self, row: Row) -> Point:
        self._needed(row, "temperature")
        temperature = self.table.number(row, "temperature", TEMPERATURE) or 0.0
        if not -ZERO_CELSIUS < temperature <= 2000:
            raise self._out_of_range(row, "temperature")
        pressure = None if _is_absent(self.table, row, "pressure") else self.table.number(row, "pressure", PRESSURE)
        fraction = self._vapour_fraction(row)
        liquid, vapour = (
            Phase(*(self._property(row, f"{phase}.{name}") for name in Phase._fields)) if share else None
            for phase, share in zip(PHASES, (1 - fraction, fraction), strict=True)
        )
        return Point(temperature, pressure, fraction, liquid, vapour, self.table.where(row))


def _has_phase(table: Table, phase: str) -> bool:
    roles = [f"{phase}.{name}" for name in Phase._fields]
    return any(is_number(cell) for column in table.columns if column.key in roles for cell in table.cells(column))


def _is_molar(table: Table, fraction: str, account: Account) -> bool:
    if fraction != FRACTION:
        return fraction == MOLAR_FRACTION
    column, said = table.column(FRACTION), account.choices.options.get(FRACTION_BASIS.key)
    if column and not said:
        question = _(
            "Is the vapour fraction in {cell} by mass, or molar? Many simulators give the molar one.",
            cell=table.heading_cell(column),
        )
        account.ask(question, option=FRACTION_BASIS.key)
    return said == "molar"


def _entered(table: Table, account: Account) -> _Points:
    """Account for the columns and rows of a table that holds a curve."""
    table = replace(table, columns=tuple(map(_as_fraction, table.columns)))
    fraction = next((role for role in (MASS_FRACTION, MOLAR_FRACTION, FRACTION) if table.column(role)), "")
    molar = _is_molar(table, fraction, account)
    for column in table.columns:
        other_fraction = column.key in {FRACTION, *_BASES} - {fraction}
        is_molar_mass = str(column.key).endswith(".molar_mass")
        if column.key == headings.NOT_NEEDED or other_fraction or (is_molar_mass and not molar):
            account.leave(table, column, _("The skin temperature does not need it."))
        elif column.key in ROLES:
            account.use(table, column)
            quantity = ROLES[column.key].quantity
            if quantity and quantity is not SHARE and not column.unit and _has_bare_numbers(table, column):
                question = _("In which unit is the column {cell}?", cell=table.heading_cell(column))
                account.ask(question, table=table, column=column)
    used = [column for column in table.columns if column.key in ROLES]
    rows = [row for row in table.rows if row.problem or any(_starts_as_number(table, row, one) for one in used)]
    account.leave_rows(
        table, {row.place for row in table.rows} - {row.place for row in rows}, _("It holds no numbers.")
    )
    return _Points(replace(table, rows=tuple(rows)), fraction, molar)


def _starts_as_number(table: Table, row: Row, column: Column) -> bool:
    return is_number(table.cell(row, column)) or bool(re.match(r"\W{0,3}\d", table.text(row, column)))


def _has_bare_numbers(table: Table, column: Column) -> bool:
    cells = table.cells(column)
    return any(isinstance(cell, int | float) or re.fullmatch(r"[\d\s.,+-]*\d", str(cell)) for cell in cells)


def _problem_of(reader: _Points) -> Text | None:
    if not reader.fraction and all(_has_phase(reader.table, phase) for phase in PHASES):
        return _("The curve has liquid and vapour, and no column for the vapour fraction.")
    if len(reader.table.rows) > MOST_POINTS:
        return _("A heating curve can have {limit} points.", limit=MOST_POINTS)
    return None


def _pieces(readers: Sequence[_Points]) -> Iterator[tuple[Table, list[Point]]]:
    """The points of each table, from its cooler end."""
    for reader in readers:
        if problem := _problem_of(reader):
            raise UnreadableError(problem)
        if points := list(map(reader.point, reader.table.rows)):
            yield reader.table, points if points[0].temperature <= points[-1].temperature else points[::-1]


def _joined(readers: Sequence[_Points], account: Account) -> list[Point]:
    """Tables that continue each other are one curve. Those that overlap are different cases."""
    pieces = sorted(_pieces(readers), key=lambda piece: piece[1][0].temperature)
    for (one, earlier), (other, later) in pairwise(pieces):
        if later[0].temperature < max(point.temperature for point in earlier):
            question = _(
                "The tables at {one} and {other} are two curves, and a case takes one. Leave the other out.",
                one=one.name,
                other=other.name,
            )
            account.ask(question, table=other)
    account.settle()
    return [point for _table, points in pieces for point in points]


def read_curve(content: bytes, account: Account) -> HeatingCurve:
    """Fills in the account. Raises `UnreadableError`, which is a `QuestionError` where the user must answer."""
    tables = read_blocks(content, headings.recognise, account, either_way=True, limits=LIMITS)
    curves = [table for table in tables if table.column("temperature") and len(table.columns) > 1]
    readers = [_entered(table, account) for table in curves]
    account.settle()
    if not readers:
        raise UnreadableError(_("The table has no column for: {keys}.", keys=ROLES["temperature"].label))
    points = _joined(readers, account)
    if not 2 <= len(points) <= MOST_POINTS:
        raise UnreadableError(_("A heating curve needs from 2 to {limit} points.", limit=MOST_POINTS))
    options = account.choices.to_data()
    notes = [*account.notes, *choices_said(options, {key: role.label for key, role in ROLES.items()})]
    if FRACTION_BASIS.key in options and any(reader.fraction == FRACTION for reader in readers):
        basis = FRACTION_BASIS.choices[options[FRACTION_BASIS.key]]
        notes.append(_("{key}: {problem}", key=FRACTION_BASIS.label, problem=basis))
    if 0 < len(blank := [point.row for point in points if point.pressure is None]) < len(points):
        notes.append(_("Rows with no pressure to compare with the design pressure: {rows}.", rows=", ".join(blank)))
    if any(reader.molar for reader in readers):
        notes.append(_("The molar vapour fraction is converted to mass with the molar mass of each phase."))
    return HeatingCurve(tuple(points), tuple(notes), source=sha256(content), options=options)
