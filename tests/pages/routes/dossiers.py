from django.utils import timezone

from calcs.dossiers.models import Dossier
from calcs.workflow import dossiers
from tests.pages.routes import ANYONE, ENGINEERS, MEMBERS, Route


def with_a_sheet(world):
    return [world.approved.project_id]


def issued(world):
    dossier = dossiers.request(world.team.engineer, world.approved.project)
    Dossier.objects.update(state="issued", issued_at=timezone.now(), manifest='{"sheets": []}')
    return [dossier.pk]


ROUTES = [
    Route("project_dossiers", with_a_sheet, MEMBERS, ENGINEERS, lambda world: {"units": "si"}),
    Route("dossier", issued, MEMBERS),
    Route("dossier_pdf", issued, MEMBERS),
    Route("dossier_zip", issued, MEMBERS),
    Route("compare", "approved", MEMBERS),
    Route("verify", "", ANYONE, ANYONE),
]
