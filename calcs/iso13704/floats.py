"""The number type of the equations."""

from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Floats: TypeAlias = float | Array
F = TypeVar("F", float, Array)
"""For closed forms, which give a float for floats and an array for arrays."""

ZERO_CELSIUS = 273.15
HOURS_PER_YEAR = 8760.0
