"""Giving a life sheet its plant history, and starting one from a design."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from calcs import sheets
from calcs.exchange.life.history.inheriting import inherited, roles_said
from calcs.exchange.life.reading import Source, columns_of, read_export
from calcs.exchange.tables import Account, Choices
from calcs.models import Revision
from calcs.sheets.kinds import DESIGN_KINDS
from calcs.sheets.life.from_design import life_case
from calcs.sheets.life.inputs import FILES
from calcs.sheets.survey.from_design import survey_case
from calcs.workflow import drafts
from calcs.workflow.guards import Refused, reread
from calcs.workflow.uploads import change_draft, store_read
from heaterweb.accounts.models import User

Entry = dict[str, Any]


def files_of(revision: Revision) -> list[Entry]:
    return list(revision.read_inputs().values.get(FILES.key, ()))


def usual_choices(revision: Revision, source: Source) -> Choices:
    """How the draft reads this file; or else, what was said of the same columns in its other files."""
    files = files_of(revision)
    if had := next((file for file in files if file.get("sha256") == source.sha256), None):
        return Choices.from_data(had)
    roles = roles_said(files)
    return inherited(roles, columns_of(source.content)) if roles else Choices()


def add_export(
    user: User,
    revision: Revision,
    name: str,
    source: Source,
    options: Mapping[str, Any],
    account: Account | None = None,
) -> Revision:
    """Append an export, or read one again that the draft has. Takes and raises what `read_export` does."""
    entry = {"name": name, **store_read(user, revision, source.content, read_export(source, options, account))}

    def changes(case: sheets.Case) -> dict[str, Any]:
        files = {file["sha256"]: file for file in case.values.get(FILES.key, ()) if "sha256" in file}
        files[entry["sha256"]] = entry
        if len(files) > FILES.most:
            raise Refused(_("A sheet can have %(limit)d files. Export a longer time in one.") % {"limit": FILES.most})
        return {FILES.key: list(files.values())}

    return change_draft(user, revision, changes)


def start_from_design(user: User, design: Revision, kind: str = "life") -> Revision:
    """A life sheet or a survey in the design's coil."""
    design = reread(design)
    if design.case.kind not in DESIGN_KINDS or not design.is_current:
        raise Refused(_("A life sheet starts from the current approved revision of a tube design."))
    reference = _("%(number)s rev. %(label)s") % {"number": design.case.document_number, "label": design.label}
    start, name = {"life": (life_case, _("Remaining life")), "survey": (survey_case, _("Tube survey"))}[kind]
    case = start(design.sheet(), name, reference)
    return drafts.create_case(user, design.case.coil, case, display_units=design.display_units)
