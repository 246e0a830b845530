"""The one table reader: xlsx, delimited text and pasted cells, as people really save them. No Django.

    table = read_table(content, {"alloy": "alloy", "stress": "stress"}.get, words={"alloy"})
    for row in table.rows:
        alloy = table.text(row, "alloy")
        stress = table.number(row, "stress", STRESS)  # in MPa; None for an empty cell

The second argument says which key a heading stands for. It is given the heading without its unit, as `folded`
spells it: `outside diameter` for `Outside_Diameter [mm]`. Whatever cannot be read raises `UnreadableError`, whose
message names the cell. For a text file too long to hold as rows, `sniff` says how to read its body by other means.
"""

from calcs.exchange.tables.delimited import Dialect, sniff
from calcs.exchange.tables.grid import Cell, Limits
from calcs.exchange.tables.headings import Column, Recognise, folded
from calcs.exchange.tables.reading import is_workbook, load_bytes, read_table, read_tables
from calcs.exchange.tables.table import Row, Table

__all__ = [
    "Cell",
    "Column",
    "Dialect",
    "Limits",
    "Recognise",
    "Row",
    "Table",
    "folded",
    "is_workbook",
    "load_bytes",
    "read_table",
    "read_tables",
    "sniff",
]
