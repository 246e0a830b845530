"""Asking for a dossier, and issuing it. As with a sheet, it is rendered and signed outside the transaction."""

import hashlib
from itertools import count

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from calcs.dossiers.models import Chunk, Dossier, Entry, current_in
from calcs.models import Heater, Project, Revision, State
from calcs.models.jobs import UNFINISHED, Stage
from calcs.workflow import numbering, trail
from calcs.workflow.dossiers import compiling
from calcs.workflow.drafts import require_units
from calcs.workflow.guards import Refused, changing, require, require_text, reread_record
from heaterweb.accounts.models import User

_ATTEMPTS = 3


def request(
    user: User,
    project: Project,
    heater: Heater | None = None,
    *,
    units: str = "si",
    document_number: str = "",
    with_working: bool = False,
) -> Dossier:
    """Queue a dossier of a heater, or of the whole project. If the same one is already queued, that is returned."""
    require_units(units)
    number = document_number.strip() and require_text(document_number, _("Document number"), 100)
    with changing(project.pk):
        project, heater = reread_record(project), reread_record(heater) if heater else None
        require(user, project)
        if heater and (heater.project_id != project.pk or heater.archived):
            raise Refused(_("Choose a heater of this project that is not archived."))
        compiling.require_sheets(current_in(project, heater).exists())
        asked = {"heater": heater, "units": units, "language": project.language, "with_working": with_working}
        queued = project.dossiers.filter(state__in=UNFINISHED, **asked)
        if same := (queued.filter(document_number=number) if number else queued).first():
            return same
        if number and _taken(project, number):
            raise Refused(_("Another document in this project has the number %(number)s.") % {"number": number})
        serial = (project.dossiers.aggregate(last=Max("serial"))["last"] or 0) + 1
        numbers = (numbering.dossier_number(project, heater, each) for each in count(serial))
        number = number or next(each for each in numbers if not _taken(project, each))
        dossier = project.dossiers.create(serial=serial, document_number=number, requested_by=user, **asked)
        trail.record(user, "dossier-requested", dossier.scope, document_number=number)
    return dossier


def _taken(project: Project, number: str) -> bool:
    documents = (project.dossiers.exclude(state=Stage.FAILED), project.cases.all())
    return any(each.filter(document_number__iexact=number).exists() for each in documents)


def issue(dossier: Dossier) -> None:
    """Build a claimed dossier and store it. It is built again if a sheet was approved or voided meanwhile."""
    for attempt in range(1, _ATTEMPTS + 1):
        built = compiling.build(dossier, dossier.advance)
        with changing(dossier.project_id):
            dossier.advance()
            current = set(current_in(dossier.project, dossier.heater).values_list("pk", flat=True))
            voided = Revision.objects.filter(pk__in=built.files.keys() - current, state=State.VOID)
            # Approvals that never pause must not starve it: its pages say at what time its sheets were current.
            if current == built.files.keys() or (attempt == _ATTEMPTS and not voided.exists()):
                _store(dossier, built)
                return
    raise Refused(_("Sheets were voided while the dossier was being built. Ask for it again."))


def _store(dossier: Dossier, built: compiling.Built) -> None:
    pdf, sha256 = built.pdf, hashlib.sha256(built.pdf).hexdigest()
    for place, start in enumerate(range(0, len(pdf), Chunk.SIZE)):
        dossier.chunks.create(place=place, content=pdf[start : start + Chunk.SIZE])
    Entry.objects.bulk_create(
        Entry(dossier=dossier, place=place, revision_id=revision, file_name=name)
        for place, (revision, name) in enumerate(built.files.items(), 1)
    )
    dossier.release(Stage.ISSUED, issued_at=timezone.now(), sha256=sha256, size=len(pdf), manifest=built.manifest)
    details = {"document_number": dossier.document_number, "dossier": dossier.serial, "pdf_sha256": sha256}
    trail.record(dossier.requested_by, "dossier-issued", dossier.scope, **details)
