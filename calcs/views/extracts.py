"""What the pages about one part of a sheet share, such as its operating limits or an incident."""

from calcs.documents.extracts import NOT_CHECKED, Extract
from calcs.framework.display import Style
from calcs.framework.text import Text, _
from calcs.models import Revision, State
from calcs.models.datasets import check_against, withdrawn_version
from calcs.sheets import Sheet
from calcs.workflow import printing


def is_in_force(revision: Revision, sheet: Sheet) -> bool:
    standing = revision.state == State.APPROVED and not revision.case.read_only
    return standing and not withdrawn_version(sheet) and not check_against(sheet)


def extract_of(
    revision: Revision, sheet: Sheet, title: Text, template: str, style: Style, *, tried: bool = False
) -> Extract:
    """`tried` says that the sheet has other inputs than the revision."""
    block, approved = printing.title_block(revision), not tried and is_in_force(revision, sheet)
    said = {"number": block.document_number, "revision": block.revision}
    if approved:
        standing = _("From the approved sheet {number} rev. {revision}. The signed sheet is the record.", **said)
    elif tried or revision.is_draft:
        standing = NOT_CHECKED
    else:
        standing = _("Not for use: {number} rev. {revision} is not an approved sheet in force.", **said)
    return Extract(title, template, sheet, block, style, standing, approved)
