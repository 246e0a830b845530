"""The designs of single cases, kept so that a change to one case of a coil does not calculate the others again."""

from dataclasses import dataclass, field
from functools import lru_cache

from calcs.framework.case import Case
from calcs.framework.files import DIGESTS, named_files
from calcs.framework.sheet import Sheet
from calcs.framework.work import Work
from calcs.sheets.kinds import calculate_with
from calcs.sheets.tube import coil_cases
from calcs.sheets.tube.stages import Design, design_case
from materials.datasets import DataSet


@dataclass(frozen=True)
class Designed:
    """A case at one elastic design temperature."""

    passes: tuple[Design, ...]
    """The first has every entered value in force. A second follows if some of them have gone stale."""

    @property
    def design(self) -> Design:
        return self.passes[-1]

    def sheet(self, case: Case, *, brief: bool = False) -> Sheet:
        """What `calculate` gives for the case, which may differ from the one designed only in its coil's records."""
        passes = iter(self.passes)
        return calculate_with(case, lambda work: next(passes).sheet(work.case, brief=brief))


@dataclass(frozen=True)
class _Asked:
    key: object
    """All of the case and the data set that a design depends on."""
    case: Case = field(compare=False)
    dataset: DataSet | None = field(compare=False)


@lru_cache(maxsize=256)
def _design(asked: _Asked) -> Designed:
    passes: list[Design] = []

    def calculation(work: Work) -> Sheet:
        done = design_case(work, asked.dataset)
        passes.append(done)
        return done.outline()

    calculate_with(asked.case, calculation)
    return Designed(tuple(passes))


def designed(case: Case, dataset: DataSet | None, hottest: coil_cases.Row | None = None) -> Designed:
    """`case` is `alone`, and `hottest` is the hottest of the other cases."""
    beside = coil_cases.among(case, [hottest] if hottest else [])
    key = (
        repr((sorted(case.stored.items()), sorted(case.defaults), case.annotations, case.problems)),
        frozenset(case.values),
        tuple(file.get(name, "") in case.files for file in named_files(case) for name in DIGESTS),
        coil_cases.hotter_default(beside),
        dataset and dataset.digest,
    )
    return _design(_Asked(key, beside, dataset))


forget = _design.cache_clear
"""Drop what is kept, so that the next calculation starts from nothing."""
