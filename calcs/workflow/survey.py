"""Changes to a survey that are made away from its sheet."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext as _

from calcs import sheets
from calcs.models import Revision
from calcs.sheets.survey.inputs import SET_ASIDE, THERMOCOUPLES
from calcs.workflow.guards import Refused
from calcs.workflow.uploads import change_draft
from heaterweb.accounts.models import User


def _rows(case: sheets.Case, key: str) -> list[dict[str, Any]]:
    rows = case.stored.get(key)
    return rows if isinstance(rows, list) else []


def set_aside(user: User, revision: Revision, reading: Mapping[str, str], reason: str) -> Revision:
    """reading: the cells of a row of `set_aside`, without the reason. Doing it twice changes only the reason."""
    reading = {key: said for key, said in reading.items() if said}

    def changes(case: sheets.Case) -> dict[str, Any]:
        others = [row for row in _rows(case, SET_ASIDE.key) if any(row.get(key) != reading[key] for key in reading)]
        if len(others) >= SET_ASIDE.most:
            raise Refused(_("A survey can set aside %(limit)d readings.") % {"limit": SET_ASIDE.most})
        return {SET_ASIDE.key: [*others, {**reading, "reason": reason}]}

    return change_draft(user, revision, changes)


def count_again(user: User, revision: Revision, row_id: str) -> Revision:
    """Remove a row of `set_aside`."""

    def changes(case: sheets.Case) -> dict[str, Any]:
        return {SET_ASIDE.key: [row for row in _rows(case, SET_ASIDE.key) if row["id"] != row_id] or None}

    return change_draft(user, revision, changes)


def assign_thermocouples(user: User, revision: Revision, pairs: Iterable[tuple[str, str]]) -> Revision:
    """pairs: each thermocouple with a pass that it watches"""
    rows = [{"column": column, "pass": pass_} for column, pass_ in pairs]
    return change_draft(user, revision, lambda _case: {THERMOCOUPLES.key: rows or None})
