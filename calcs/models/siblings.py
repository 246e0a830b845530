"""The other operating cases of a coil, as a draft's calculation and an issued sheet see them."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any

from django.apps import apps

from calcs import sheets
from calcs.models.cases import Case
from calcs.models.datasets import calculate_in
from calcs.models.projects import Coil
from calcs.sheets.tube import siblings

if TYPE_CHECKING:
    from calcs.models.revisions import Revision

LIVE = ("draft", "submitted", "checked", "approved")
"""The states in which a revision speaks for its case. Of two, the open one does."""


def _revisions() -> Any:
    return apps.get_model("calcs", "Revision").objects  # That module imports this one.


@lru_cache(maxsize=1024)
def _facts(pk: int, digest: str) -> dict[str, Any]:
    """A draft is taken as it was last saved, so that no sheet waits for another."""
    revision = _revisions().select_related("project").filter(pk=pk).first()
    if revision is None:
        return {}
    return siblings.facts_of(
        calculate_in(revision.project, revision.read_inputs()) if revision.is_draft else revision.sheet()
    )


def siblings_of(coil_id: int, own: int | None) -> list[dict[str, Any]] | str:
    """What each other tube case of the coil says now, or `siblings.TOO_MANY`."""
    live = _revisions().filter(case__coil=coil_id, case__kind="tube", case__archived=False, state__in=LIVE)
    columns = ("case__serial", "case__document_number", "label", "pk", "digest")
    rows = live.exclude(case=own).order_by("case__serial", "number").values_list(*columns)[: 2 * siblings.MOST + 1]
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
    if revision.is_draft or revision.state not in LIVE or sheet.case.kind != "tube":
        return []
    return siblings.changes_since(sheet, siblings_of(revision.case.coil_id, revision.case_id))
