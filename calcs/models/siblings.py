"""The other operating cases of a coil, as a draft's calculation and an issued sheet see them."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

from django.apps import apps
from django.db.models import QuerySet

from calcs import sheets
from calcs.models.cases import Case
from calcs.models.datasets import calculate_in
from calcs.models.projects import Coil
from calcs.sheets.tube import siblings

if TYPE_CHECKING:
    from calcs.models.revisions import Revision

_LIVE = ("draft", "submitted", "checked", "approved")


def _revisions() -> "QuerySet[Revision]":
    revisions: QuerySet[Revision] = apps.get_model("calcs", "Revision").objects.all()  # That module imports this one.
    return revisions


@lru_cache(maxsize=1024)
def _facts(pk: int, digest: str) -> dict[str, Any]:
    """A draft is taken as it was last saved, so that no sheet waits for another."""
    revision = _revisions().select_related("project").filter(pk=pk).first()
    if revision is None:
        return {}
    return siblings.facts_of(
        calculate_in(revision.project, revision.read_inputs()) if revision.is_draft else revision.sheet()
    )


def live_revisions(coil_id: int) -> "QuerySet[Revision]":
    """The open and current revisions of a coil's tube cases. The last of each case speaks for it."""
    live = _revisions().filter(case__coil=coil_id, case__kind="tube", case__archived=False, state__in=_LIVE)
    return live.order_by("case__serial", "number")


def siblings_of(coil_id: int, own: int | None) -> list[dict[str, Any]] | str:
    """What each other tube case of the coil says now, or `siblings.TOO_MANY`."""
    columns = ("case__serial", "case__document_number", "label", "pk", "digest")
    rows = live_revisions(coil_id).exclude(case=own).values_list(*columns)[: 2 * siblings.MOST + 1]
    latest = {row[0]: row for row in rows}
    if len(latest) > siblings.MOST:
        return siblings.TOO_MANY
    return [
        {"id": str(serial), "document": document, "revision": label, **_facts(pk, digest)}
        for serial, document, label, pk, digest in latest.values()
    ]


def with_siblings(coil: Coil | None, record: Case | None, case: sheets.Case) -> sheets.Case:
    """A tube case with what it relies on from the coil's other cases, as they stand now."""
    if coil is None or case.kind != "tube":
        return case
    return siblings.relying_on(case, siblings_of(coil.pk, record.pk if record else None))


def outdated_by(revision: "Revision", sheet: sheets.Sheet) -> list[str]:
    """The other cases that have changed since this submitted or current revision relied on them."""
    if revision.is_draft or revision.state not in _LIVE or sheet.case.kind != "tube":
        return []
    return siblings.changes_since(sheet, siblings_of(revision.case.coil_id, revision.case_id))
