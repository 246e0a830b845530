"""Kinds of input. Each input is declared once, and files, forms and diffs all follow from that declaration."""

import json
import math
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from calcs.framework.notation import split_fraction, without_diameter_sign
from calcs.framework.numbers import DecimalMark, UnreadableError, split_number
from calcs.framework.text import Amount, Text, _
from calcs.framework.units import LENGTH, Quantity, Unit
from calcs.iso13704.floats import NEAR_ZERO


class Entry(NamedTuple):
    """One input's value."""

    stored: Any
    """As typed, in the one spelling that case files hold."""
    value: Any
    """In the equations' units."""


def shown(raw: object) -> str:
    """Something that a file held, short and printable enough for a message."""
    text = raw if isinstance(raw, str) else json.dumps(raw, default=str)
    return "".join(c if c.isprintable() else " " for c in text[:40])


def not_one_of(raw: object, choices: str) -> Text:
    return _("“{text}” is not one of {choices}.", text=shown(raw), choices=choices)


@dataclass(frozen=True, kw_only=True)
class Input:
    key: str
    label: Text
    help: Text | None = None
    required: bool = False
    """Whether it must be given, once anything in its group is (`run` for `run.duration`)."""
    unless: str = ""
    """A key or a group that takes its place, so that it is no longer required."""
    default: Any = None
    """Its stored form. A default that depends on other inputs is set by the calculation."""

    suggest: Callable[[Mapping[str, Any]], Iterable[tuple[str, Text]]] | None = None
    """Texts that the form offers for this field, each with its meaning, given a sheet's values by id."""

    @cached_property
    def group(self) -> str:
        return self.key.rpartition(".")[0]

    def read(self, raw: object, decimal: DecimalMark) -> Entry:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class NumberInput(Input):
    """A quantity, which is stored as text with its unit; or a ratio, which is stored as a number."""

    quantity: Quantity
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None

    def split(self, raw: object, decimal: DecimalMark = None) -> tuple[str, Unit]:
        if isinstance(raw, bool) or not isinstance(raw, str | int | float):
            raise UnreadableError(_("“{text}” is not a number.", text=shown(raw)))
        text, mark = (raw, decimal) if isinstance(raw, str) else (str(raw), ".")
        fraction = None
        if self.quantity is LENGTH and not (text.isascii() and "/" not in text):
            text = without_diameter_sign(text)
            fraction = split_fraction(text)
        number, spelling = fraction or split_number(text, mark)
        unit = self.quantity.unit(spelling)
        if fraction and unit and unit.name != "in":
            raise UnreadableError(_("“{text}” has a fraction, which is read only in inches.", text=shown(raw)))
        if unit:
            return number, unit
        known = ", ".join(unit.symbol for unit in self.quantity.units if unit.offered)
        if not known:
            raise UnreadableError(_("“{text}” is not a plain number.", text=shown(raw)))
        if not spelling:
            raise UnreadableError(_("“{text}” needs a unit: {units}.", text=shown(raw), units=known))
        if not (spelling[0].isalpha() or spelling[0] in "°%"):
            raise UnreadableError(_("“{text}” is not one number with a unit.", text=shown(raw)))
        raise UnreadableError(
            _("“{unit}” is not a unit of this value. Use {units}.", unit=shown(spelling), units=known)
        )

    def read(self, raw: object, decimal: DecimalMark) -> Entry:
        number, unit = self.split(raw, decimal)
        value = unit.to_base(float(number))
        if not math.isfinite(value) or 0 < abs(float(number)) < NEAR_ZERO:
            raise UnreadableError(_("“{text}” is out of range.", text=shown(raw)))
        if self.above is not None and value <= self.above:
            raise UnreadableError(_("It must be more than {limit}.", limit=Amount(self.above, self.quantity.id)))
        if self.at_least is not None and value < self.at_least:
            raise UnreadableError(_("It must be at least {limit}.", limit=Amount(self.at_least, self.quantity.id)))
        if self.at_most is not None and value > self.at_most:
            raise UnreadableError(_("It must be at most {limit}.", limit=Amount(self.at_most, self.quantity.id)))
        if unit.name:
            return Entry(f"{number} {unit.name}", value)
        return Entry(int(value) if value.is_integer() and abs(value) < 1e15 else value, value)


@dataclass(frozen=True, kw_only=True)
class ChoiceInput(Input):
    choices: Mapping[str, Text]

    def choice_in(self, typed: str) -> str:
        """What was typed, spelled as the choices are."""
        return "-".join(typed.lower().replace("_", " ").split())

    def read(self, raw: object, decimal: DecimalMark) -> Entry:
        choice = self.choice_in(str(raw))
        if choice not in self.choices:
            raise UnreadableError(not_one_of(raw, ", ".join(self.choices)))
        return Entry(choice, choice)


@dataclass(frozen=True, kw_only=True)
class TextInput(Input):
    longest: int = 150
    multiline: bool = False

    def read(self, raw: object, decimal: DecimalMark) -> Entry:
        if isinstance(raw, bool) or not isinstance(raw, str | int):
            raise UnreadableError(_("“{text}” is not text.", text=shown(raw)))
        lines = [" ".join(line.split()) for line in str(raw).strip().splitlines()]
        text = ("\n" if self.multiline else " ").join(lines)
        if not text.isprintable() and any(unicodedata.category(c) in {"Cc", "Cs"} for c in text.replace("\n", "")):
            raise UnreadableError(_("It holds a character that cannot be printed."))
        if len(text) > self.longest:
            raise UnreadableError(
                _("It has {count} characters, and can have {limit}.", count=len(text), limit=self.longest)
            )
        return Entry(text, text)


@dataclass(frozen=True, kw_only=True)
class FlagInput(Input):
    def read(self, raw: object, decimal: DecimalMark) -> Entry:
        flag = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}.get(
            str(raw).strip().lower()
        )
        if flag is None:
            raise UnreadableError(_("“{text}” is not true or false.", text=shown(raw)))
        return Entry(flag, flag)


@dataclass(frozen=True, kw_only=True)
class RecordInput(Input):
    """Data that the program keeps in a case, and that nobody types. A subclass reads it."""

    def change(self, old: Any, new: Any) -> Text:
        """What a list of changes says of two values that differ."""
        return _("Changed")


@dataclass(frozen=True)
class Either:
    """Keys or groups of which a case gives exactly one."""

    id: str
    label: Text
    options: Mapping[str, Text]
    shared: Mapping[str, str] = field(default_factory=dict)
    """Keys of one option that can also be given with another, each with that other option."""

    def chosen(self, keys: Collection[str]) -> list[str]:
        """The options that these keys give."""
        groups = {key.partition(".")[0] for key in keys}
        own = {key.partition(".")[0] for key in keys if self.shared.get(key) not in groups} if self.shared else groups
        return [option for option in self.options if option in own]

    def displaced(self, had: Collection[str], keys: Collection[str]) -> list[str]:
        """The options that must leave a case with the keys `had`, when it is given these keys."""
        before = self.chosen(had)
        wanted = self.chosen([key for key in keys if self.shared.get(key) not in before])
        return [option for option in self.options if option not in wanted] if wanted and wanted != before else []
