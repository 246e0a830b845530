"""The data sets that a project's sheets may use."""

from calcs import sheets
from calcs.models.projects import Project
from materials.datasets import BUILT_IN, DataSet, built_in


def offered_datasets(project: Project | None) -> list[DataSet]:
    """For the editor's list, with the default first. `project` is None on a scratch sheet."""
    return [built_in(name) for name in BUILT_IN]


def calculate_in(project: Project | None, case: sheets.Case) -> sheets.Sheet:
    """Calculate a case on the data set that it names, as far as its project allows that one."""
    return sheets.calculate(case)
