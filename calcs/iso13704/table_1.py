"""Table 1, the minimum allowable thickness of new tubes (4.6), with the three rows that HG/T 20589 adds."""

from typing import NamedTuple

SAME_ROW = 0.1
"""A diameter within this many mm of a row is that row."""


class TableRow(NamedTuple):
    diameter: float
    ferritic_mm: float
    ferritic_in: float
    austenitic_mm: float
    austenitic_in: float
    only_in_hg_t: bool = False

    def thickness(self, ferritic: bool, units: str) -> float:
        """In mm, from the table's SI or USC column."""
        if units == "si":
            return self.ferritic_mm if ferritic else self.austenitic_mm
        return 25.4 * (self.ferritic_in if ferritic else self.austenitic_in)

    def is_for(self, outside_diameter: float) -> bool:
        return round(abs(outside_diameter - self.diameter), 9) <= SAME_ROW


ROWS = (
    TableRow(60.3, 3.4, 0.135, 2.4, 0.095),
    TableRow(73.0, 4.5, 0.178, 2.7, 0.105),
    TableRow(76.0, 4.5, 0.178, 2.7, 0.105, only_in_hg_t=True),
    TableRow(88.9, 4.8, 0.189, 2.7, 0.105),
    TableRow(101.6, 5.0, 0.198, 2.7, 0.105),
    TableRow(114.3, 5.3, 0.207, 2.7, 0.105),
    TableRow(127.0, 5.7, 0.226, 3.0, 0.117, only_in_hg_t=True),
    TableRow(141.3, 5.7, 0.226, 3.0, 0.117),
    TableRow(152.0, 6.2, 0.245, 3.0, 0.117, only_in_hg_t=True),
    TableRow(168.3, 6.2, 0.245, 3.0, 0.117),
    TableRow(219.1, 7.2, 0.282, 3.3, 0.130),
    TableRow(273.1, 8.1, 0.319, 3.7, 0.144),
)


def row_for(outside_diameter: float) -> TableRow | None:
    """The diameter's own row, else the next larger one. There is none above the table.

    >>> row_for(168.275).diameter, row_for(159).diameter, row_for(323.9)
    (168.3, 168.3, None)
    """
    return next((row for row in ROWS if row.is_for(outside_diameter) or row.diameter > outside_diameter), None)
