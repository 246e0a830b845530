"""Speed, measured as ratios side by side in one run: `python -m benchmarks [NAME…]`.

Each module of this package is one benchmark. Its `run()` yields a `Ratio` for each thing that it compares.
"""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Ratio:
    """One figure over another, and the bound that it should keep."""

    what: str
    numerator: float
    denominator: float
    unit: str = "s"
    at_most: float = float("inf")
    at_least: float = 0.0

    @property
    def value(self) -> float:
        return self.numerator / self.denominator

    @property
    def holds(self) -> bool:
        return self.at_least <= self.value <= self.at_most


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest of several runs, which is the one least disturbed by other work."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def megabytes(work: Callable[[], object]) -> float:
    """The most memory that Python and NumPy hold at once for this work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
