"""The inputs that choose a design basis, and the minimum corrosion allowance that one may have."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from calcs.framework.case import Case
from calcs.framework.fields import length
from calcs.framework.inputs import ChoiceInput
from calcs.framework.layout import Cell, Part, row
from calcs.framework.sheet import Sheet
from calcs.framework.text import _
from calcs.framework.units import LENGTH
from calcs.framework.work import Work, known
from calcs.iso13704.floats import ROUNDOFF
from calcs.rules import ISO_13704, KEY, KEYS, BasisNames, rules_of
from calcs.rules.company import RULES
from calcs.sheets.common import curve_checks

BASIS = ChoiceInput(
    key=KEY,
    label=_("Design basis"),
    help=_("ISO 13704, unless another is chosen. In a project, its settings decide."),
    choices=BasisNames(),
)
MINIMUM = length(
    "minimum_corrosion_allowance",
    _("Minimum corrosion allowance"),
    _("From Table J.1 of HG/T 20589, which this program does not hold. In a project, its settings decide."),
    zero=True,
)
BASIS_INPUTS = (BASIS, RULES, curve_checks.INPUT)
INPUTS = (*BASIS_INPUTS, MINIMUM)
_DEFAULTS_OF_A_BASIS = frozenset({"temperature_allowance", "design_life"})
BASIS_PART = Part("standard", _("Design basis"), (row(BASIS.label, Cell(BASIS.key), printed=False),), optional=True)
"""For a kind of sheet that has no corrosion allowance."""
PART = replace(
    BASIS_PART, rows=(row(BASIS.label, Cell(BASIS.key)), row(MINIMUM.label, Cell(MINIMUM.key, "δ~CA,min~", LENGTH)))
)


def on_basis(case: Case, basis: str, minimum_allowance: str, rules: Mapping[str, Any] | None = None) -> Case:
    """The case with a project's settings in place of its own. ISO 13704 needs no key. `rules` are a company's."""
    if case.values.get(KEY, ISO_13704.id) != basis:
        case = case.without(*case.defaults & _DEFAULTS_OF_A_BASIS)
    settings = {KEY: basis != ISO_13704.id and basis, RULES.key: rules, MINIMUM.key: minimum_allowance}
    for declared in (declared for declared in INPUTS if declared.key in case.schema.inputs):
        case = case.without_problem(declared.key)
        if settings.get(declared.key) and (declared is not MINIMUM or rules_of(case).allowance_from_rate):
            case = case.with_entry(declared.key, declared.read(settings[declared.key], "."), default=False)
    return case


def take_basis(work: Work) -> None:
    """A company's basis must come with its rules, and the sheet says whose they are."""
    rules, named = rules_of(work.case), work.case.values.get(KEY, ISO_13704.id)
    if work.case.problems.keys() & set(KEYS):
        return
    if RULES.key in work.case.values and rules.id != named:
        work.refuse(KEY, _("The case carries the rules of {text}, and names another design basis.", text=rules.id))
    elif rules.id != named:
        work.refuse(
            KEY, _("Here, a company's design basis needs its rules in the case file. Download them from its page.")
        )
    elif rules.statement:
        work.find("company-basis", "note", rules.statement, KEY)


def on_sheet(sheet: Sheet) -> Sheet:
    """A calculated sheet, with the name and the clause numbers of its design basis."""
    rules = rules_of(sheet.case)
    if rules is ISO_13704:
        return sheet
    edition = (
        sheet.basis.edition.removeprefix(f"{ISO_13704.name} rules with ") if rules.statement else sheet.basis.edition
    )
    return replace(rules.cited(sheet), basis=replace(sheet.basis, standard=rules.id, edition=edition))


def hold_minimum_allowance(work: Work) -> None:
    """HG/T 20589, 2.4.3: the allowance is the rate times the life, and no less than its Table J.1."""
    work.take(BASIS.key)
    least, allowance = work.number(MINIMUM.key), work.lines.get("corrosion_allowance")
    if allowance is None:
        return
    from_rate = rules_of(work.case).allowance_from_rate
    if from_rate and allowance.formula:
        allowance = work.lines[allowance.id] = replace(allowance, clause="hgt:2.4.3")
    elif from_rate and not work.case.gives("piping"):
        message = _(
            "The corrosion allowance was entered directly. HG/T 20589, 2.4.3, takes it from the corrosion rate and the"
            " design life, and from its Table J.1 only where no rate is known."
        )
        work.find("allowance-not-from-rate", "note", message, allowance.id)
    if from_rate and not work.case.gives(MINIMUM.key):
        message = _(
            "The corrosion allowance was not checked against the minimum of HG/T 20589, Table J.1: that minimum has not"
            " been entered."
        )
        work.find("minimum-allowance-not-checked", "warning", message)
    if not known(least) or work[allowance.id] >= least - ROUNDOFF:
        return
    said = {"allowance": work.amount(allowance.id), "minimum": work.amount(MINIMUM.key)}
    if allowance.formula:
        work.put(allowance.id, least, f"max({allowance.formula}, {MINIMUM.key})", allowance.clause)
        message = _(
            "The rate and the life give an allowance of {allowance}, so the minimum of {minimum} is used.", **said
        )
        work.find("minimum-allowance-governs", "note", message)
    else:
        message = _("The corrosion allowance of {allowance} is below the minimum of {minimum}.", **said)
        work.find("below-minimum-allowance", "error", message, allowance.id)
