"""What the database refuses when the workflow is not asked."""

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from calcs import triggers
from calcs.models import Revision
from calcs.workflow import comments, revising


def refused(statement):
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
    except IntegrityError:
        return True
    return False


def test_sql_cannot_alter_an_issued_revision_or_an_audit_event(team, approved):
    comments.reply(team.engineer, comments.add(team.checker, approved, "Why?"), "Because.")
    statements = [
        "UPDATE calcs_revision SET inputs = '{}'",
        "UPDATE calcs_revision SET label = 'Z'",
        "UPDATE calcs_revision SET headline = '1 mm'",
        """UPDATE calcs_revision SET holds = '["material"]'""",
        "UPDATE calcs_revision SET reason = 'None'",
        "UPDATE calcs_revision SET state = 'draft'",
        "UPDATE calcs_revision SET state = 'superseded'",
        "UPDATE calcs_revision SET state = 'void'",
        "UPDATE calcs_revision SET state = 'void', reason = 'Wrong', digest = ''",
        "UPDATE calcs_submission SET sheet = '{}'",
        "UPDATE calcs_signature SET name = 'Nobody'",
        "UPDATE calcs_auditevent SET action = 'checked'",
        "UPDATE calcs_edit SET inputs = '{}'",
        "UPDATE calcs_comment SET text = 'Fine.'",
        *(
            f"DELETE FROM calcs_{table}"
            for table in [
                "revision",
                "submission",
                "signature",
                "auditevent",
                "revision_editors",
                "edit",
                "case",
                "comment",
                "reply",
            ]
        ),
    ]
    for table in ("revision", "submission", "signature", "auditevent"):
        if connection.vendor == "sqlite":
            statements.append(f"INSERT OR REPLACE INTO calcs_{table} SELECT * FROM calcs_{table}")
        else:
            connection.check_constraints()
            statements.append(f"TRUNCATE calcs_{table} CASCADE")
    assert [statement for statement in statements if not refused(statement)] == []


def test_no_step_is_taken_without_its_signature(submitted):
    assert refused("UPDATE calcs_revision SET state = 'checked'")
    assert refused("UPDATE calcs_revision SET state = 'approved'")


def test_a_script_cannot_sign_as_checker_for_the_preparer(team, submitted):
    with pytest.raises(IntegrityError, match="own work"), transaction.atomic():
        submitted.signatures.create(capacity="Checker", user=team.engineer, at=timezone.now(), appended=b"")


@pytest.mark.parametrize("state", ["draft", "approved"])
def test_a_case_has_one_open_and_one_current_revision(team, approved, state):
    revising.revise(team.engineer, approved)
    with triggers.lifted(), pytest.raises(IntegrityError), transaction.atomic():
        Revision.objects.create(case=approved.case, project=team.project, number=3, label="C", state=state)


def test_lifted_rules_come_back_even_after_a_failure(approved):
    with pytest.raises(ZeroDivisionError), triggers.lifted():  # noqa: PT012
        assert not refused("UPDATE calcs_revision SET label = 'Z'")
        raise ZeroDivisionError
    assert triggers.missing() == []
    assert refused("UPDATE calcs_revision SET label = 'Z'")


def test_migrating_restores_the_rules_and_no_migration_is_missing(db):
    triggers.lift()
    assert triggers.missing()
    call_command("migrate", verbosity=0)
    assert triggers.missing() == []
    call_command("makemigrations", "calcs", check=True, dry_run=True, verbosity=0)
