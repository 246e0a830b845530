"""Files that a case refers to by digest."""

from calcs import sheets
from calcs.models.projects import Project


def with_files(project: Project | None, case: sheets.Case) -> sheets.Case:
    """The case with the content of its files at hand. No kind of sheet has a file yet."""
    return case
