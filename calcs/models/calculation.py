"""The one place where records meet the calculation."""

from calcs import sheets
from calcs.models.cases import Case
from calcs.models.projects import Coil


def calculate_draft(coil: Coil | None, record: Case | None, case: sheets.Case) -> sheets.Sheet:
    """The sheet of inputs that are not frozen. `record` is None until they are saved, `coil` on a scratch sheet."""
    return sheets.calculate(case)
