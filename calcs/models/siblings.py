"""The other operating cases of a coil, as a draft's calculation sees them."""

from calcs import sheets
from calcs.models.cases import Case
from calcs.models.projects import Coil


def with_siblings(coil: Coil | None, record: Case | None, case: sheets.Case) -> sheets.Case:
    """The case with what it relies on from the coil's other cases. No kind of sheet relies on any yet."""
    return case
