"""One case over arrays of inputs."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calcs import sheets
from calcs.framework.conditions import with_conditions
from calcs.framework.inputs import NumberInput
from calcs.framework.units import Unit
from calcs.iso13704.floats import NEAR_ZERO, Array
from calcs.sheets.kinds import KINDS
from calcs.sheets.tube.sweep import GOVERNING, Mask, Sweeper
from heaterweb.library.cases import CaseLike, DataSetFile, InputError, as_case, dataset_in
from heaterweb.library.results import Result, unit_of, unknown
from materials.datasets import DataSet

_BLOCK = 20_000
"""Points designed at once, so that their arrays stay in the processor's cache."""


def _within(declared: NumberInput, numbers: Array, values: Array) -> Mask:
    """Where `declared.read` would take the value."""
    good: Mask = np.isfinite(values) & ((numbers == 0) | (np.abs(numbers) >= NEAR_ZERO))
    for bound, holds in (
        (declared.above, np.greater),
        (declared.at_least, np.greater_equal),
        (declared.at_most, np.less_equal),
    ):
        if bound is not None:
            good &= holds(values, bound)
    return good


class Sweep:
    """The results of a case over arrays. Each is an array of `shape`, with NaN where the sheet has no such result.

    A number can stand beside an error, as on a sheet, so read `verdict` or `ok` with it.
    """

    def __init__(self, case: sheets.Case, varied: Mapping[str, tuple[Array, Unit]], dataset: DataSet | None) -> None:
        self._base, self._varied, self._dataset = case, varied, dataset
        self.shape: tuple[int, ...] = np.broadcast_shapes(*(numbers.shape for numbers, _unit in varied.values()))
        self._size = math.prod(self.shape)
        self._values: dict[str, NDArray[Any]] = {}
        self._flags: dict[str, dict[str, Mask]] = {"error": {}, "deviation": {}}
        self._coded = {"governing"} if KINDS[case.kind].designs_coil else set()  # Held as places in `GOVERNING`.
        self._pending = np.ones(self._size, bool)  # The points whose sheets have not been calculated.
        self._whole: frozenset[str] = frozenset()  # The results that are known without those sheets.
        with np.errstate(all="ignore"):
            self._calculate_sheets(self._design_arrays())

    def _design_arrays(self) -> Mask:
        """Design what can be designed as arrays, and give the points that are left."""
        arrays, left, sample = {}, np.zeros(self._size, bool), {}
        for key, (numbers, unit) in self._varied.items():
            declared, values = self._base.schema.inputs[key], numbers * unit.factor + unit.offset
            assert isinstance(declared, NumberInput)
            good = _within(declared, numbers, values)
            if not good.any():
                raise InputError(f"{key}: none of its values is possible.")
            sample[key] = f"{float(numbers.flat[good.argmax()])!r} {unit.name}"
            arrays[key] = values.reshape(1) if values.size == 1 else np.broadcast_to(values, self.shape).ravel()
            left |= ~np.broadcast_to(good, self.shape).ravel()
        case = self._base.changed(sample)
        sweeper = Sweeper.of(case, frozenset(arrays), self._dataset)
        if sweeper is None:
            trial = Result(sheets.calculate(case, self._dataset))
            fixed = {*case.problems, "material", "specification", "dataset"}
            if refusals := [f.message for f in trial.findings if f.code == "invalid-input" and f.key in fixed]:
                raise InputError(" ".join(refusals))
            return self._pending.copy()
        for start in range(0, self._size, _BLOCK):
            block = slice(start, start + _BLOCK)
            swept = sweeper.design({key: array if array.size == 1 else array[block] for key, array in arrays.items()})
            left[block] |= swept.unusual
            for name, values in swept.values.items():
                self._values.setdefault(name, np.empty(self._size))[block] = values
            for severity, masks in (("error", swept.errors), ("deviation", swept.deviations)):
                for code, mask in masks.items():
                    self._flags[severity].setdefault(code, np.empty(self._size, bool))[block] = mask
        self._whole = frozenset(self._values)
        return left

    def _sheet(self, point: int) -> sheets.Sheet:
        index = np.unravel_index(point, self.shape)
        changes = {
            key: f"{float(np.broadcast_to(numbers, self.shape)[index])!r} {unit.name}"
            for key, (numbers, unit) in self._varied.items()
        }
        return sheets.calculate(self._base.changed(changes), self._dataset)

    def _calculate_sheets(self, points: Mask) -> None:
        wanted = np.flatnonzero(points & self._pending)
        for values in self._values.values():
            values[wanted] = "" if values.dtype == object else np.nan
        for mask in (mask for masks in self._flags.values() for mask in masks.values()):
            mask[wanted] = False
        for point in wanted:
            sheet = self._sheet(int(point))
            for name, line in sheet.lines.items():
                value = float(GOVERNING.index(str(line.value))) if name in self._coded else line.value
                if value is not None and name not in self._values:
                    self._values[name] = (
                        np.full(self._size, "", object) if isinstance(value, str) else np.full(self._size, np.nan)
                    )
                if value is not None:
                    self._values[name][point] = value
            for finding in sheet.findings:
                if finding.severity in self._flags:
                    self._flags[finding.severity].setdefault(finding.code, np.zeros(self._size, bool))[point] = True
            self._pending[point] = False

    def _raw(self, name: str) -> NDArray[Any]:
        cells = KINDS[self._base.kind].layout.cells
        if name not in cells:
            raise KeyError(unknown(name, cells))
        if name not in self._whole:
            self._calculate_sheets(self._pending)
        return self._values.get(name, np.full(self._size, np.nan)).reshape(self.shape)

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A result in the SI units of `Result.to_dict`. A word, such as that of `governing`, is empty where absent."""
        values = self._raw(name)
        if name in self._coded:
            return np.asarray(np.array([*GOVERNING, ""])[np.nan_to_num(values, nan=len(GOVERNING)).astype(int)])
        if values.dtype == object:
            return values.astype(str)
        quantity = KINDS[self._base.kind].layout.cells[name].quantity
        return self.value(name, "" if quantity.id == "share" else quantity.si)

    def value(self, name: str, unit: str = "") -> NDArray[np.float64]:
        """A result in a unit of your choice. A ratio takes none."""
        values = self._raw(name)
        if name in self._coded or values.dtype == object:
            raise ValueError(f"{name} is not a number.")
        wanted = unit_of(name, KINDS[self._base.kind].layout.cells[name].quantity, unit)
        return np.asarray((values - wanted.offset) / wanted.factor)

    def _raised(self, severity: str) -> dict[str, Mask]:
        return {code: mask.reshape(self.shape).copy() for code, mask in self._flags[severity].items() if mask.any()}

    @cached_property
    def errors(self) -> dict[str, NDArray[np.bool_]]:
        """For each code that is an error somewhere, the points where it is."""
        return self._raised("error")

    @cached_property
    def deviations(self) -> dict[str, NDArray[np.bool_]]:
        """For each code that is a deviation somewhere, the points where it is. Warnings and notes are in `at`."""
        return self._raised("deviation")

    @cached_property
    def verdict(self) -> NDArray[np.str_]:
        """`ok`, `deviation` or `error` at each point."""
        rank = np.zeros(self.shape, int)
        for level, masks in enumerate((self.deviations, self.errors), 1):
            for mask in masks.values():
                rank[mask] = level
        return np.asarray(np.array(["ok", "deviation", "error"])[rank])

    @property
    def ok(self) -> NDArray[np.bool_]:
        return np.asarray(self.verdict == "ok")

    def at(self, *index: int) -> Result:
        """The whole sheet of one point."""
        if len(index) != len(self.shape):
            raise IndexError(f"A sweep of shape {self.shape} takes {len(self.shape)} indices.")
        return Result(self._sheet(int(np.arange(self._size).reshape(self.shape)[index])))

    def __repr__(self) -> str:
        counts = ", ".join(
            f"{count} {verdict}" for verdict, count in zip(*np.unique(self.verdict, return_counts=True), strict=True)
        )
        return f"<Sweep {self.shape}: {counts}>"


def sweep(
    case: CaseLike, /, *, dataset_file: DataSetFile | None = None, **varied: tuple[ArrayLike, str] | ArrayLike
) -> Sweep:
    """Calculate a case with arrays in place of some inputs, each given as `(numbers, unit)`. A ratio has no unit.

    The arrays broadcast, so `a[:, None]` and `b` make a grid. Raises `InputError` for a fault common to all points.
    """
    base = as_case(case, {})
    if not varied or base.problems.keys() & {"format", "kind"}:
        raise InputError(" ".join(map(str, base.problems.values())) if varied else "Give an input to vary.")
    arrays = {}
    for key, given in varied.items():
        declared = base.schema.inputs.get(key)
        if not isinstance(declared, NumberInput):
            raise InputError(f"{key} is not a number." if declared else unknown(key, base.schema.inputs))
        pair: Any = given if isinstance(given, tuple) and len(given) == 2 and isinstance(given[1], str) else (given, "")
        try:
            arrays[key] = np.array(pair[0], dtype=float), unit_of(key, declared.quantity, pair[1])
        except (ValueError, TypeError) as error:
            raise InputError(f"Give {key} as (numbers, unit). {error}") from None
    dataset = dataset_in(dataset_file)
    return Sweep(with_conditions(base, lambda one: sheets.calculate(one, dataset), besides=arrays), arrays, dataset)
