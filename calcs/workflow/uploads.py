"""Keeping an uploaded file, and changing the draft that is to use it."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from django.utils.translation import gettext as _

from calcs import sheets
from calcs.framework.files import Parsed
from calcs.models import Revision
from calcs.models.calculation import calculate_draft
from calcs.models.files import Shelf, keep, packed_file
from calcs.sheets.kinds import KINDS
from calcs.workflow import drafts
from calcs.workflow.guards import Refused, changing, reread
from heaterweb.accounts.models import User


def require_draft(user: User, revision: Revision, *keys: str) -> None:
    """`keys` are inputs that its kind of sheet must have."""
    drafts.require_draft(user, revision)
    if any(key not in KINDS[revision.case.kind].schema.inputs for key in keys):
        raise Refused(_("This kind of sheet takes no such file."))


def store_file(user: User, revision: Revision, content: bytes, *, parsed: bool = False) -> str:
    """Gives its digest."""
    file = packed_file(revision.project_id, content, parsed=parsed)
    with changing(revision.project_id):
        require_draft(user, reread(revision))
        keep(file)
    return file.sha256


def store_read(user: User, revision: Revision, content: bytes, found: Parsed) -> dict[str, Any]:
    """Keep a file and what was read from it. Gives their entry for a case, without its name."""
    if found.source not in Shelf(revision.project_id):
        store_file(user, revision, content)
    parsed = store_file(user, revision, found.to_bytes(), parsed=True)
    return {"sha256": found.source, "parsed": parsed, **found.options}


def _chosen(case: sheets.Case, changes: Mapping[str, Any]) -> tuple[dict[str, None], dict[str, str]]:
    """A file may be one of several options. The others leave the case, and the editor keeps what was typed for them."""
    gone: dict[str, None] = {}
    kept: dict[str, str] = {}
    for either in case.schema.eithers:
        given = [key for key, value in changes.items() if value]
        gone |= dict.fromkeys(either.displaced(case.stored, given))
        kept |= {f"either:{either.id}": chosen for chosen in either.chosen(given)}
    for key, typed in case.entered().items():
        if key.partition(".")[0] in gone:
            rows = (
                [{name: str(cell) for name, cell in row.items()} for row in typed] if isinstance(typed, list) else None
            )
            kept[key] = str(typed) if rows is None else json.dumps(rows, sort_keys=True)
    return gone, kept


def change_draft(user: User, revision: Revision, changes: Callable[[sheets.Case], Mapping[str, Any]]) -> Revision:
    """Change the draft as it is now: an upload takes time, and must not undo what was saved meanwhile."""

    def changed(draft: Revision) -> tuple[sheets.Case, dict[str, str]]:
        case = draft.read_inputs()
        gone, kept = _chosen(case, wanted := changes(case))
        require_draft(user, draft, *filter(wanted.get, wanted))
        return case.changed({**gone, **wanted}, "."), kept

    before = reread(revision)
    calculate_draft(before.case.coil, before.case, changed(before)[0])  # The slow part, outside the lock.
    with changing(revision.project_id):
        draft = reread(revision)
        case, kept = changed(draft)
        return drafts.save_draft(user, draft, case, version=draft.version, unused={**draft.unused, **kept})


def remove_file(user: User, revision: Revision, key: str, **said: str) -> Revision:
    """Take the file with this `name` or `sha256` out of an input. Earlier revisions and the edit history keep it."""

    def changes(case: sheets.Case) -> dict[str, Any]:
        kept = [file for file in case.values.get(key, ()) if any(file.get(part, "") != said[part] for part in said)]
        return {key: kept or None}

    return change_draft(user, revision, changes)
