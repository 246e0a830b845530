"""A kind of sheet: its inputs, its layout, its calculation, and what the rest of the program may do with it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from calcs.framework.case import Schema
from calcs.framework.layout import Layout
from calcs.framework.sheet import Sheet
from calcs.framework.text import Text
from calcs.framework.work import Work

Data = TypeVar("Data")


@dataclass(frozen=True)
class Kind(Generic[Data]):
    schema: Schema
    layout: Layout
    calculate: Callable[[Work, Data | None], Sheet]
    """It is given the data that replaces what the case names, if there is any."""
    title: Text
    designs_coil: bool = False
    """Whether its cases are the operating cases of a coil's one tube: calculated together, and summed up together."""
    takes_history: bool = False
    """Whether it assesses tubes in service, and so takes plant histories and thickness tables."""
    lists_tubes: bool = False
    """Whether it assesses many tubes, in a table `tubes`, each of which has a page."""

    @property
    def id(self) -> str:
        return self.schema.kind
