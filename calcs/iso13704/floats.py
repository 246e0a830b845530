"""The number type of the equations, and the tolerances of comparisons."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Floats: TypeAlias = float | Array
F = TypeVar("F", float, Array)
"""For closed forms, which give a float for floats and an array for arrays."""

ZERO_CELSIUS = 273.15
HOURS_PER_YEAR = 8760.0

ROUNDOFF = 1e-9
"""What arithmetic may leave, as a share or in mm, MPa, °C and h. A value this near to a limit is at the limit."""
NEGLIGIBLE = 1e-6
"""The same for a value that was iterated, or written out and read again. It is far below any printed digit."""
NEAR_ZERO = 1e-12
"""A smaller value counts as zero."""


def as_floats(values: ArrayLike) -> Array:
    """One value becomes a NumPy scalar, whose arithmetic is ten times as fast as that of an array of one."""
    return np.asarray(values, dtype=float)[()]
