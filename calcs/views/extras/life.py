"""The ways from a life sheet or a survey to its uploads, its incident and its limits."""

from calcs.framework.files import FilesInput
from calcs.framework.text import _
from calcs.sheets.kinds import KINDS
from calcs.views.extras import Link

EXTRAS: list[Link] = []
for kind in (name for name in KINDS if KINDS[name].takes_history):
    for files in KINDS[kind].schema.of_type(FilesInput):
        EXTRAS.append(
            Link(kind=kind, beside=files.key, label=_("Upload or change files…"), route="calcs:history_files")
        )
    EXTRAS.append(Link(kind=kind, beside="incident.start", label=_("Pick it on the chart…"), route="calcs:incident"))
    EXTRAS.append(Link(kind=kind, part="limits", label=_("Page for the control room…"), route="calcs:limits"))
