"""The drill's checks do notice a loss."""

from django.db import connection

from calcs import triggers
from calcs.models import Revision
from calcs.workflow import dossiers
from drill import checks
from drill.users import Act
from tests import factories


def test_each_kind_of_loss_is_reported(db):
    team = factories.make_team()
    draft = factories.edit(factories.make_draft(team), team.engineer, elastic_pressure="5.4321 MPa")
    with factories.without_pdfs():
        pk = factories.submit(team, draft).pk
    done = [Act("create", "engineer", pk), Act("edit", "engineer", pk, "5.4321 MPa"), Act("submit", "engineer", pk)]
    assert list(checks.lost(done)) == []
    never = [Act("create", "engineer", pk + 1), Act("edit", "engineer", pk, "5.9 MPa"), Act("check", "checker", pk)]
    never += [Act("submit", "checker", pk), Act("dossier", "approver", 1)]
    assert len(list(checks.lost(never))) == len(never)
    assert list(checks.signed_otherwise([never[1], *done])) == []
    assert "without its last edit" in "".join(checks.signed_otherwise([*done, never[1]]))

    assert "does not verify" in "".join(checks.half_signed())
    with factories.without_pdfs():
        factories.approve(team, factories.check(team, draft))
    dossiers.request(team.engineer, team.project)
    assert "is waiting" in "".join(checks.unfinished_jobs())
    connection.check_constraints()
    with triggers.lifted():
        Revision.objects.update(state="checked")
    assert "do not agree" in "".join(checks.half_signed())
