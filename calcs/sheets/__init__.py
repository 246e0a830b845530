"""Cases and sheets: what goes into a calculation and what comes out of it. No Django, and no database."""

from calcs.sheets.case import Annotation, Case
from calcs.sheets.kinds import calculate, read_case
from calcs.sheets.sheet import Finding, Line, Sheet

__all__ = ["Annotation", "Case", "Finding", "Line", "Sheet", "calculate", "read_case"]
