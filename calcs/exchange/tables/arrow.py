"""Arrow's columns of bytes, as NumPy arrays."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from calcs.exchange.tables.pieces import Indices

_PLAIN = r"^-?[0-9]+(\.[0-9]+)?$"
_LONGEST_NUMBER = 40
_ISO_WIDTHS = np.isin(np.arange(21), (10, 16, 19))
"""Arrow would also take a time that is cut off after its hour, which is no time in a short file."""


def buffers(cells: Any) -> tuple[NDArray[np.int32], NDArray[np.uint8]]:
    """Where each cell of an Arrow array starts and the last one ends, and the bytes of all."""
    _valid, offsets, data = cells.buffers()
    starts = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    return starts - starts[0], np.frombuffer(data or b"", np.uint8)[starts[0] : starts[-1]]


def from_buffers(starts: NDArray[np.int32], data: NDArray[np.uint8]) -> Any:
    return pa.Array.from_buffers(pa.binary(), len(starts) - 1, [None, pa.py_buffer(starts), pa.py_buffer(data)])


def as_numpy(array: Any, kind: type) -> NDArray[Any]:
    """Arrow's own conversions import pandas, where that is installed."""
    return np.frombuffer(array.buffers()[1], kind, len(array) + array.offset)[array.offset :]


def taken(cells: Any, rows: Indices) -> Any:
    return cells.take(pa.Array.from_buffers(pa.int64(), len(rows), [None, pa.py_buffer(rows.astype(np.int64))]))


def matches(cells: Any, pattern: str) -> NDArray[np.bool_]:
    return as_numpy(pc.match_substring_regex(cells, pattern).cast(pa.uint8()), np.bool_)


def iso_times(cells: Any) -> Any:
    """Raises `ArrowInvalid` unless each cell is a day, a minute or a second in ISO 8601, with no zone."""
    if not _ISO_WIDTHS.take(np.diff(buffers(cells)[0]), mode="clip").all():
        raise pa.ArrowInvalid
    return cells.view(pa.string()).cast(pa.timestamp("s"))


def _cast(cells: Any, plain: NDArray[np.bool_]) -> NDArray[np.float64]:
    valid = pa.py_buffer(np.packbits(plain, bitorder="little"))
    chosen = pa.Array.from_buffers(pa.binary(), len(cells), [valid, *cells.buffers()[1:]])
    chosen[:8].cast(pa.float64())  # Arrow is slow to fail on a whole column of dates.
    numbers = as_numpy(chosen.cast(pa.float64()), np.float64)
    return numbers if plain.all() else np.where(plain, numbers, np.nan)


def plain_numbers(cells: Any, mark: str) -> NDArray[np.float64]:
    """The cells that hold only digits, a minus sign and this decimal mark. Any other is NaN."""
    starts, data = buffers(cells)
    if (data == ord(" ")).any():
        starts, data = buffers(pc.ascii_trim(cells.view(pa.string()), " "))
    if mark == ",":
        data = data + np.uint8(2) * (data == ord(",")) + np.uint8(ord("?") - ord(".")) * (data == ord("."))
    cells, foreign = from_buffers(starts, data), data - np.uint8(ord("-")) > ord("9") - ord("-")
    plain = np.diff(starts).view(np.uint32) - np.uint32(1) < _LONGEST_NUMBER  # An empty cell wraps round.
    if foreign.any():
        plain[np.searchsorted(starts, np.flatnonzero(foreign).astype(np.int32), "right") - 1] = False
    try:
        return _cast(cells, plain)
    except pa.ArrowInvalid:
        return _cast(cells, plain & matches(cells, _PLAIN))
