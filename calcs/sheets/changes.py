"""Which lines of a sheet differ from those of another."""

import math

from calcs.sheets.sheet import Line, Sheet


def same_value(line: Line, other: Line | None) -> bool:
    """A mere change of unit is no change."""
    if other is None:
        return False
    if isinstance(line.value, float) and isinstance(other.value, float):
        return math.isclose(line.value, other.value, rel_tol=1e-9, abs_tol=1e-12)
    return line.value == other.value and (line.value is not None or str(line.text) == str(other.text))


def changed_lines(sheet: Sheet, previous: Sheet | None) -> frozenset[str]:
    """The ids of the lines that are new or have another value."""
    if previous is None:
        return frozenset()
    return frozenset(name for name, line in sheet.lines.items() if not same_value(line, previous.lines.get(name)))
