"""What the pages of a coil and a heater share: operating cases, and their sheets side by side."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.utils.html import format_html, format_html_join

from calcs.documents.markup import symbol_html, text_html
from calcs.framework.display import Style
from calcs.framework.text import Text, _
from calcs.models import Coil, Project, Revision, Units
from calcs.models.judgement import Judgement
from calcs.sheets import CoilSheets, Line, Sheet
from calcs.sheets.coil.envelope import REVIEW, Bound, envelope
from calcs.sheets.coil.summary import summary_rows
from calcs.views.common import style_of


@dataclass(frozen=True)
class OperatingCase:
    """A tube case as it stands: its open revision, or else its current one."""

    revision: Revision
    sheet: Sheet
    outdated_by: list[str]


@dataclass(frozen=True)
class Operation:
    """All that one coil has to do."""

    coil: Coil
    cases: list[OperatingCase]
    calculated: CoilSheets
    """The same cases, calculated together now."""

    @property
    def governing(self) -> OperatingCase | None:
        place = self.calculated.governing
        return None if place is None else self.cases[place]

    @property
    def review(self) -> Text | None:
        """Says so if a signed sheet among the cases may print less than the coil needs."""
        if not any(case.outdated_by for case in self.cases):
            return None
        if needed := self.calculated.minimum_thickness:
            return _("A sheet is out of date. Calculated together, the cases need {wall}.", wall=needed)
        return _("A sheet is out of date, and the cases do not settle the wall.")

    @property
    def in_error(self) -> list[OperatingCase]:
        """While there are any, the governing case may be another."""
        return [self.cases[place] for place in self.calculated.unsettled]

    @property
    def failing(self) -> list[OperatingCase]:
        """The cases in which an ordered wall or bend fails."""
        places = {place for giver in range(len(self.cases)) for place in self.calculated.failing(giver)}
        return [self.cases[place] for place in sorted(places)]


def operation_of(coil: Coil) -> Operation:
    judgement = Judgement(coil)
    cases = [
        OperatingCase(
            revision,
            judgement.working.brief(place) if revision.is_draft else judgement.frozen(revision),
            judgement.outdated(revision, drafts=True),
        )
        for place, revision in enumerate(judgement.working_revisions)
    ]
    return Operation(coil, cases, judgement.working)


def style_of_first(request: HttpRequest, project: Project, revisions: Sequence[Revision]) -> Style:
    """In the units that `?units=` asks for, else in those of the first revision, with the project's plant units."""
    return style_of(request, revisions[0].display_units if revisions else "si", both=True, of=project)


def _shown(cell: Line | Text | None, style: Style) -> str:
    return style.quantity(cell) if isinstance(cell, Line) else text_html(cell, style) or "–"


def _row(row_id: str, label: Text, values: Iterable[object], cells: list[str], style: Style) -> dict[str, Any]:
    symbol = next((value.symbol for value in values if isinstance(value, Line)), "")
    return {"id": row_id, "label": text_html(label, style), "symbol": symbol_html(symbol), "cells": cells}


def side_by_side(sheets: Sequence[Sheet | None], style: Style) -> dict[str, Any]:
    """What `calcs/parts/summary_rows.html` and `calcs/parts/units.html` need, with a column for each sheet."""
    rows = [
        _row(row.id, row.label, row.cells, [_shown(cell, style) for cell in row.cells], style)
        for row in summary_rows(sheets)
    ]
    return {"rows": rows, "units": style.units, "unit_choices": Units.choices}


def envelopes(coils: Sequence[Operation], style: Style) -> dict[str, Any]:
    """The same, with a column for each coil."""

    def shown(bound: Bound) -> str:
        value = _shown(bound.value, style)
        return format_html('{} <span class="muted">({})</span>', value, bound.case) if bound.case else value

    rows, reviews = [], [coil.review for coil in coils]
    if any(reviews):
        marked = "<strong>{}</strong>"
        cells = [format_html(marked, style.text(review)) if review else "–" for review in reviews]
        rows.append(_row("review", REVIEW, (), cells, style))
    for row in envelope([[case.sheet for case in coil.cases] for coil in coils]):
        cells = [format_html_join("; ", "{}", ([shown(bound)] for bound in cell)) or "–" for cell in row.cells]
        rows.append(_row(row.id, row.label, (bound.value for cell in row.cells for bound in cell), cells, style))
    return {"rows": rows, "units": style.units, "unit_choices": Units.choices}
