"""Putting numbers and messages into a unit system and a language."""

import gettext
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from calcs.resources import LOCALE
from calcs.sheets.sheet import Line
from calcs.sheets.text import Amount, Parameter, Rounding, Text, _
from calcs.sheets.units import QUANTITIES, Unit

NBSP = "\N{NO-BREAK SPACE}"
SUBSCRIPT = re.compile(r"~([^~\s]+)~")
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ROUND: dict[Rounding, Callable[[float], int]] = {"nearest": round, "up": math.ceil, "down": math.floor}
_CLAUSES = {
    "eq": _("Eq. ({number})"),
    "table": _("Table {number}"),
    "figure": _("Figure {number}"),
    "annex": _("Annex {number}"),
}


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    return gettext.translation("django", LOCALE, [language.replace("-", "_")], fallback=True)


def _grouped(digits: str) -> str:
    """`100000.5` as `100 000.5`, with a true minus sign."""
    whole, point, fraction = digits.partition(".")
    if len(whole.lstrip("-")) > 4 and "e" not in digits:
        whole = re.sub(r"(?<=\d)(?=(\d{3})+$)", NBSP, whole)
    return (whole + point + fraction).replace("-", "−")


def rounded(number: float, decimals: int, digits: int, rounding: Rounding = "nearest") -> str:
    """With at least so many decimals and significant digits, rounded to the safe side if there is one."""
    power = math.floor(math.log10(abs(number))) if abs(number) > 1e-12 else 0
    if not -4 <= power < 6:
        mantissa = rounded(number / 10.0**power, 0, max(digits, 3), rounding)
        return f"{mantissa}{NBSP}×{NBSP}10{str(power).translate(_SUPERSCRIPT)}"
    decimals = max(decimals, digits - 1 - power)
    steps = _ROUND[rounding](round(number * 10**decimals, 7))
    return _grouped(f"{steps / 10**decimals:.{decimals}f}")


def plain_symbols(text: str) -> str:
    return SUBSCRIPT.sub(r"_\1", text)


@dataclass(frozen=True)
class Style:
    units: str = "si"
    """`si`, `usc` or `both`."""
    language: str = "en"

    @property
    def systems(self) -> tuple[str, ...]:
        return ("si", "usc") if self.units == "both" else (self.units,)

    def unit(self, quantity: str, system: str = "") -> Unit:
        return QUANTITIES[quantity].shown_in(system or self.systems[0])

    def figure(self, amount: Amount, system: str = "") -> str:
        """An amount's number, without its unit."""
        unit = self.unit(amount.quantity, system)
        return rounded(unit.from_base(amount.value), unit.decimals, QUANTITIES[amount.quantity].digits, amount.rounding)

    def number(self, line: Line, system: str = "") -> str:
        """A line's number, without its unit. What was typed in this unit is printed as typed."""
        if line.amount is None:
            return ""
        if line.typed and not self.typed_otherwise(line, system):
            return _grouped(line.typed.partition(" ")[0])
        return self.figure(line.amount, system)

    def typed_otherwise(self, line: Line, system: str = "") -> str:
        """What was typed, if that was in another unit than the one shown."""
        number, _space, spelling = line.typed.partition(" ")
        typed, shown = QUANTITIES[line.quantity].unit(spelling), self.unit(line.quantity, system)
        if not line.typed or typed is None or (typed.factor, typed.offset) == (shown.factor, shown.offset):
            return ""
        return f"{_grouped(number)}{NBSP}{typed.symbol}".strip()

    def _with_units(self, quantity: str, number: Callable[[str], str]) -> str:
        first, *others = (
            f"{number(system)}{NBSP}{self.unit(quantity, system).symbol}".strip() for system in self.systems
        )
        return "".join([first, *(f" ({other})" for other in others if other != first)])

    def amount(self, amount: Amount) -> str:
        """An amount inside a sentence, where a round number needs no trailing zeros."""
        return self._with_units(amount.quantity, lambda system: re.sub(r"\.0+$", "", self.figure(amount, system)))

    def quantity(self, line: Line) -> str:
        """A line's value with its unit."""
        if line.text:
            return self.text(line.text)
        return self._with_units(line.quantity, lambda system: self.number(line, system))

    def text(self, text: Text, markup: Callable[[str], str] = plain_symbols, escape: Callable[[str], str] = str) -> str:
        """A message. `markup` treats our own words, and `escape` whatever is put into them."""

        def parameter(given: Parameter) -> str:
            if isinstance(given, Text):
                return self.text(given, markup, escape)
            return escape(self.amount(given) if isinstance(given, Amount) else str(given))

        pattern = markup(_catalogue(self.language).gettext(text.key))
        return pattern.format_map({name: parameter(given) for name, given in text.parameters.items()})

    def clause(self, ids: str) -> str:
        """`4.3 eq:2` as `4.3, Eq. (2)`."""
        parts = (clause.rpartition(":") for clause in ids.split())
        return ", ".join(
            self.text(Text(_CLAUSES[kind].key, {"number": number})) if kind else number
            for kind, _colon, number in parts
        )
