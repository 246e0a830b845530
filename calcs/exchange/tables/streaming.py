"""A text file too long to hold as rows. Arrow parses its bulk, and the rows that give it its shape make a `Grid`.

Those are the first rows, and every row that may be a header or a title, with its neighbours. The tables are found in
that grid as in any other, and `Stream.pieces` then puts the bulk back between their rows.
"""

import csv
import io
import os
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from calcs.exchange.tables.arrow import as_numpy, buffers, from_buffers, iso_times, matches, plain_numbers, taken
from calcs.exchange.tables.delimited import HEAD, detect_delimiter, text_cell
from calcs.exchange.tables.encodings import detect_encoding
from calcs.exchange.tables.grid import Cell, Grid, Limits
from calcs.exchange.tables.headings import WIDEST, Recognise
from calcs.exchange.tables.pieces import LONGEST, Distinct, Indices, Listed, Piece, Texts
from calcs.exchange.tables.table import Table
from calcs.framework.numbers import DecimalMark, UnreadableError
from calcs.framework.text import _

PIECE = 1 << 21
"""In bytes."""
FIRST_ROWS = 100
_FOR_THE_MARK = 5
"""So many times as many are shown where the decimal mark may be a comma, since they must tell."""
_FIRST_CELLS = 20
"""So many cells of each column are in the grid, wherever they are."""
_THREADS = 4
_TRIES = 2
"""After so many stretches with words among their numbers or times, the rest have those parsed as bytes at once."""
_BEFORE, _AFTER_NEW, _AFTER = 6, 40, 4
"""How many rows are shown around one that may be a header. Fewer follow one that was seen before."""

_LONGEST_LINE, _ENDS = 100_000, 1 << 14
_DECIMAL = re.compile(r"-?[0-9]+[.,][0-9]+")
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}[ T][0-9]{2}:[0-9]{2}(:[0-9]{2})?")
_NUMBER, _TIME = pa.float64(), pa.timestamp("s")
_TYPINGS: tuple[Mapping[Any, re.Pattern[str]], ...] = ({_NUMBER: _DECIMAL, _TIME: _ISO}, {_TIME: _ISO})
"""The types to try, each for the columns whose first cell has a pattern."""
_MOMENT = r"[0-9]:[0-9]{2}|^ *[0-9]+[-/. ]\w+[-/. ][0-9]"


@dataclass(frozen=True)
class _Text:
    """A stretch of whole lines."""

    part: memoryview
    delimiter: str
    quoted: bool

    @cached_property
    def _first_row(self) -> list[str]:
        line = bytes(self.part[:_LONGEST_LINE]).lstrip(b"\r\n").partition(b"\n")[0].decode(errors="replace")
        return next(csv.reader([line], delimiter=self.delimiter)) or [""]

    @cached_property
    def mark(self) -> str:
        return "," if any("," in cell for cell in self._first_row if _DECIMAL.fullmatch(cell)) else "."

    def columns(self, types: Mapping[Any, re.Pattern[str]]) -> list[Any]:
        _check_width(len(self._first_row))
        kinds = {
            str(index): next((kind for kind, pattern in types.items() if pattern.fullmatch(cell)), pa.binary())
            for index, cell in enumerate(self._first_row)
        }
        parsed_as = {name: pa.binary() if kind == _TIME else kind for name, kind in kinds.items()}
        quote = '"' if self.quoted else False
        table = pyarrow.csv.read_csv(
            pa.py_buffer(self.part),
            pyarrow.csv.ReadOptions(use_threads=False, block_size=len(self.part) + 1, column_names=list(kinds)),
            pyarrow.csv.ParseOptions(delimiter=self.delimiter, quote_char=quote, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=parsed_as, null_values=[], decimal_point=self.mark),
        )
        columns = (one.chunk(0) if one.num_chunks == 1 else one.combine_chunks() for one in table.columns)
        return [iso_times(one) if kind == _TIME else one for one, kind in zip(columns, kinds.values(), strict=True)]

    def outer_rows(self, rows: Indices, count: int) -> list[list[bytes]] | None:
        """The cells of some rows, if they all lie near either end."""
        head, tail = bytes(self.part[:_ENDS]).splitlines()[:-1], bytes(self.part[-_ENDS:]).splitlines()[1:]
        if self.quoted or ((rows >= len(head)) & (rows < count - len(tail))).any():
            return None
        lines = (head[row] if row < len(head) else tail[row - count] for row in rows.tolist())
        return [line.split(self.delimiter.encode()) for line in lines]


@dataclass
class _Parsed:
    """The rows of one stretch of the file, as columns of bytes. One of only numbers or times may hold those."""

    columns: list[Any]
    ragged: tuple[int, ...] = ()
    """The first row of each length, where rows differ in length."""
    lengths: list[int] | None = None
    text: _Text | None = None
    """What it was parsed from, where some columns hold numbers or times."""
    first: int = 0
    """The place of its first row in the file."""
    _surveyed: tuple[NDArray[np.bool_], Indices] | None = None
    _numbers: dict[tuple[int, str], NDArray[np.float64]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.columns[0])

    def is_typed(self, index: int) -> bool:
        return bool(self.columns[index].type != pa.binary())

    def cells(self, index: int) -> Any:
        """A column as it is written."""
        if self.text and self.is_typed(index):
            self.columns, self.text = self.text.columns({}), None
        return self.columns[index]

    def numbers(self, index: int, mark: str) -> NDArray[np.float64]:
        if (index, mark) not in self._numbers:
            typed = self.text and self.columns[index].type == _NUMBER and mark == self.text.mark
            self._numbers[index, mark] = (
                as_numpy(self.columns[index], np.float64) if typed else plain_numbers(self.cells(index), mark)
            )
        return self._numbers[index, mark]

    def rows(self, rows: Indices) -> Iterator[tuple[int, list[Cell]]]:
        if not len(rows):
            return
        found = self.text and self.text.outer_rows(rows, len(self))
        columns = () if found else (taken(self.cells(index), rows).to_pylist() for index in range(len(self.columns)))
        for row, texts in zip(rows.tolist(), found or zip(*columns, strict=True), strict=True):
            cells = [text_cell(text.decode(errors="replace")) for text in texts]
            yield self.first + row, cells[: self.lengths[row]] if self.lengths else cells

    def _marks(self) -> Iterator[tuple[int, str]]:
        """The columns of bytes that hold numbers, as a few cells show, each with its decimal mark."""
        for index, column in enumerate(self.columns):
            if self.is_typed(index):
                continue
            cells = [column[row].as_py().strip() for row in range(0, len(self), len(self) // 8 + 1)]
            if any(cell.removeprefix(b"-").replace(b",", b".").replace(b".", b"", 1).isdigit() for cell in cells):
                yield index, "," if any(b"," in cell for cell in cells) else "."

    def survey(self) -> tuple[NDArray[np.bool_], Indices]:
        self._surveyed = self._surveyed or self._survey()
        return self._surveyed

    def _survey(self) -> tuple[NDArray[np.bool_], Indices]:
        """Which rows are empty, and those that may be headers: with neither a number nor a time, or led by a word."""
        unread = np.full(len(self), not self.text)
        for index, mark in self._marks():
            unread &= np.isnan(self.numbers(index, mark))
        rows = np.flatnonzero(unread)
        empty, filled = np.zeros(len(self), bool), np.zeros(len(self), bool)
        empty[rows] = True
        for column in self.columns:
            if not len(rows):
                break
            cells = taken(column, rows)
            filled[rows[np.diff(buffers(cells)[0]) > 0]] = True
            rows = rows[~matches(cells, _MOMENT)]
        empty &= ~filled
        if not self.text and len((first := buffers(self.columns[0]))[1]):
            starts, data = first
            words = (data.take(starts[:-1], mode="clip") > ord("9")) & (starts[1:] > starts[:-1])
            if 0 < np.count_nonzero(words) < len(self) / 10:
                rows = np.union1d(rows, np.flatnonzero(words))
        return empty, rows[~empty[rows]]


@dataclass(frozen=True)
class _Bulk:
    """A `Piece` of parsed rows."""

    parsed: _Parsed
    rows: slice | Indices

    @cached_property
    def places(self) -> NDArray[np.int64]:
        return self.parsed.first + np.arange(len(self.parsed))[self.rows]

    @property
    def first_place(self) -> int:
        return self.parsed.first + int(self.rows.start if isinstance(self.rows, slice) else self.rows[0])

    def __len__(self) -> int:
        return len(range(len(self.parsed))[self.rows] if isinstance(self.rows, slice) else self.rows)

    def _cells(self, index: int) -> Any:
        if index >= len(self.parsed.columns):
            return from_buffers(np.zeros(len(self) + 1, np.int32), np.zeros(0, np.uint8))
        column = self.parsed.cells(index)
        return column[self.rows] if isinstance(self.rows, slice) else taken(column, self.rows)

    def texts(self, index: int) -> Texts:
        starts, data = buffers(self._cells(index))
        lengths = np.diff(starts)
        width = int(np.clip(lengths.max(), 1, LONGEST))
        if lengths.min() == lengths.max() == width:
            return data.view(f"S{width}")
        padded = np.concatenate([data, np.zeros(width, np.uint8)])
        codes = np.lib.stride_tricks.sliding_window_view(padded, width)[starts[:-1]]
        codes *= np.arange(width, dtype=np.uint8) < np.minimum(lengths, width).astype(np.uint8)[:, None]
        return codes.view(f"S{width}").ravel()

    def numbers(self, index: int, mark: DecimalMark) -> NDArray[np.float64]:
        if mark is None or index >= len(self.parsed.columns):
            return np.full(len(self), np.nan)
        return self.parsed.numbers(index, mark)[self.rows]

    def moments(self, index: int) -> NDArray[np.int64] | None:
        columns = self.parsed.columns
        typed = index < len(columns) and columns[index].type == _TIME
        return as_numpy(columns[index], np.int64)[self.rows] if typed else None

    def distinct(self, index: int, rows: Indices | None = None) -> Distinct:
        coded = (self._cells(index) if rows is None else taken(self._cells(index), rows)).dictionary_encode()
        cells = [text_cell(text.decode(errors="replace")) for text in coded.dictionary.to_pylist()]
        return Distinct(cells, as_numpy(coded.indices, np.int32))


def _as_utf8(content: bytes) -> bytes:
    encoding, mark = detect_encoding(content)
    text = (
        content[mark:] if encoding == "utf-8" else content[mark:].decode(encoding, "replace").encode(errors="replace")
    )
    return text if b"\n" in text[:HEAD] else text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _cut(text: bytes, quoted: bool) -> Iterator[tuple[int, int]]:
    """Stretches of whole lines, which do not end inside quotes if a few lines more will close them.

    The first is short, since titles make its rows differ in length.
    """
    start = 0
    while start < len(text):
        end = text.find(b"\n", start + (PIECE if start else min(PIECE, 1 << 13))) + 1 or len(text)
        quotes = text.count(b'"', start, end) if quoted else 0
        for _line in range(100):
            if quotes % 2 == 0:
                break
            end, before = text.find(b"\n", end) + 1 or len(text), end
            quotes += text.count(b'"', before, end)
        yield start, end
        start = end


def _check_width(count: int) -> None:
    if count > WIDEST:
        raise UnreadableError(_("The table has more than {limit} columns.", limit=WIDEST))


def _by_arrow(text: _Text, types: Mapping[Any, re.Pattern[str]]) -> _Parsed | None:
    """None unless all rows have one length, any quotes are used in the usual way, and typed columns are whole."""
    if text.quoted:
        part = bytes(text.part)
        if part.count(b'"') % 2 or b'="' in part or f'{text.delimiter} "'.encode() in part:
            return None
    try:
        columns = text.columns(types)
    except (pa.ArrowInvalid, csv.Error):
        return None
    numbers = [as_numpy(column, np.float64) for column in columns if column.type == _NUMBER]
    if not all(np.isfinite(values).all() for values in numbers):
        return None
    return _Parsed(columns, text=text if any(column.type != pa.binary() for column in columns) else None)


def _by_row(part: memoryview, delimiter: str, first: int, limits: Limits) -> _Parsed:
    text = str(part, "utf-8", "replace")
    rows: list[list[str]] = []
    try:
        lines = io.StringIO(text.removesuffix("\n") + "\nend", newline="")
        rows.extend(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        rows.append([])
    if rows.pop() != ["end"]:
        raise UnreadableError(_("Row {row} opens a quotation mark that is never closed.", row=first + len(rows) + 1))
    lengths, columns = list(map(len, rows)), []
    _check_width(max(lengths))
    limits.check_extent(0, len(rows) * max(lengths))
    for cells in list(zip_longest(*rows, fillvalue="")) or [("",) * len(rows)]:
        texts = [str(text_cell(cell) or "").encode() for cell in cells] if '="' in text else [c.encode() for c in cells]
        starts = np.cumsum([0, *map(len, texts)], dtype=np.int32)
        columns.append(from_buffers(starts, np.frombuffer(b"".join(texts), np.uint8)))
    return _Parsed(columns, tuple(np.unique(lengths, return_index=True)[1].tolist()), lengths)


def _parse(text: bytes, delimiter: str, limits: Limits) -> Iterator[_Parsed]:
    """In order. Arrow and NumPy work outside Python's lock, so a few stretches are parsed side by side."""
    quoted, first, failures = b'"' in text, 0, [0] * len(_TYPINGS)
    parts = [memoryview(text)[start:end] for start, end in _cut(text, quoted)]

    def surveyed(part: memoryview) -> _Parsed | None:
        stretch, parsed = _Text(part, delimiter, quoted), None
        for place, types in enumerate(() if quoted or part is parts[0] else _TYPINGS):
            if parsed is None and failures[place] < _TRIES:
                parsed = _by_arrow(stretch, types)
                failures[place] += parsed is None
        if parsed := parsed or _by_arrow(stretch, {}):
            parsed.survey()
        return parsed

    with ThreadPoolExecutor(min(os.cpu_count() or 1, _THREADS)) as pool:
        for part, parsed in zip(parts, pool.map(surveyed, parts), strict=True):
            parsed = parsed or _by_row(part, delimiter, first, limits)
            parsed.first, first = first, first + len(parsed)
            yield parsed


class Stream:
    """`grid` also has the rows at `places`, such as those that the user has named."""

    def __init__(self, content: bytes, recognise: Recognise, limits: Limits, places: Collection[int] = ()) -> None:
        text = _as_utf8(content)
        delimiter = detect_delimiter(text[:HEAD].decode(errors="ignore"), recognise)
        self._bulk: list[_Bulk] = []
        self._seen: set[tuple[Cell, ...]] = set()
        self._filled: Counter[int] = Counter()
        self._shown_until = FIRST_ROWS * (1 if delimiter == "," and b'"' not in text[:HEAD] else _FOR_THE_MARK)
        rows: dict[int, list[Cell]] = {}
        count = cells = shown_cells = 0
        for parsed in _parse(text, delimiter, limits):
            empty, odd = parsed.survey()
            shown = self._shown(parsed, odd, places) & ~empty
            count, cells = count + len(parsed), cells + len(parsed) * len(parsed.columns)
            shown_cells += int(np.count_nonzero(shown)) * len(parsed.columns)
            limits.check_extent(count, max(cells // 2, 10 * shown_cells))
            rows |= {place: row for place, row in parsed.rows(np.flatnonzero(shown)) if any(row)}
            self._keep(parsed, shown, empty)
        if str(next(iter(rows.get(0, ())), "")).lower().startswith("sep="):
            del rows[0]
        self.grid = Grid(rows, delimiter=delimiter, is_partial=True)
        self._anchors = [bulk.first_place for bulk in self._bulk]
        self._places = list(rows)

    def _shown(self, parsed: _Parsed, odd: Indices, places: Collection[int]) -> NDArray[np.bool_]:
        shown = np.zeros(len(parsed), bool)
        shown[: max(self._shown_until - parsed.first, _AFTER)] = shown[-_BEFORE:] = True
        spans = [(row, _AFTER) for row in (*parsed.ragged, *(place - parsed.first for place in places))]
        for index in range(len(parsed.columns)):  # A column may start late.
            if (wanted := _FIRST_CELLS - self._filled[index]) > 0:
                lengths = np.ones(1) if parsed.is_typed(index) else np.diff(buffers(parsed.columns[index])[0])
                rows = np.flatnonzero(lengths)[:wanted].tolist()
                self._filled[index] += len(rows)
                spans += [(row, _AFTER) for row in rows]
        for place, cells in parsed.rows(odd):
            spans.append((place - parsed.first, _AFTER if tuple(cells) in self._seen else _AFTER_NEW))
            self._seen.add(tuple(cells))
        for row, after in spans:
            if 0 <= row < len(parsed):
                shown[max(row - _BEFORE, 0) : row + after + 1] = True
                self._shown_until = max(self._shown_until, parsed.first + row + after + 1)
        return shown

    def _keep(self, parsed: _Parsed, shown: NDArray[np.bool_], empty: NDArray[np.bool_]) -> None:
        edges = np.flatnonzero(np.diff(~shown, prepend=False, append=False))
        for start, end in zip(edges[0::2].tolist(), edges[1::2].tolist(), strict=True):
            if not empty[start:end].any():
                self._bulk.append(_Bulk(parsed, slice(start, end)))
            elif len(rows := start + np.flatnonzero(~empty[start:end])):
                self._bulk.append(_Bulk(parsed, rows))

    def pieces(self, table: Table) -> Iterator[Piece]:
        """All rows of a table that was found in the grid, in order."""
        if not table.rows:
            return
        places, done = [row.place for row in table.rows], 0
        after = bisect_right(self._places, places[-1])
        end = self._places[after] if after < len(self._places) else np.inf
        for bulk in self._bulk[bisect_left(self._anchors, places[0]) : bisect_left(self._anchors, end)]:
            if (before := bisect_left(places, bulk.first_place)) > done:
                yield Listed(table.rows[done:before])
            done = before
            yield bulk
        if done < len(places):
            yield Listed(table.rows[done:])
