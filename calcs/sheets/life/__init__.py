"""The life sheet of Annex A: the damage so far, the life that is left, and the re-rating of a used tube."""

from calcs.sheets.life.inputs import SCHEMA
from calcs.sheets.life.layout import LAYOUT
from calcs.sheets.sheet import Sheet
from calcs.sheets.work import Work
from materials.datasets import DataSet

__all__ = ["LAYOUT", "SCHEMA", "calculate"]


def calculate(work: Work, dataset: DataSet | None) -> Sheet:
    from calcs.sheets.life.assessment import assess  # Late, so that other kinds of sheet start without it.

    return assess(work, dataset)
