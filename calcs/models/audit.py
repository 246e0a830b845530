"""The audit trail: for each project, a chain of events in which each holds the hash of the one before."""

import hashlib
import json
from datetime import UTC
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from calcs.models.canonical import canonical
from calcs.models.cases import Case
from calcs.models.projects import Project
from calcs.models.revisions import Revision


class Action(models.TextChoices):
    CREATED = "created", _("Created")
    CHANGED = "changed", _("Changed")
    DELETED = "deleted", _("Deleted")
    ARCHIVED = "archived", _("Archived")
    UNARCHIVED = "unarchived", _("Taken out of the archive")
    MEMBER_SET = "member-set", _("Member's role set")
    MEMBER_REMOVED = "member-removed", _("Member removed")
    COPIED = "copied", _("Created as a copy")
    REVISED = "revised", _("Draft opened")
    UNDONE = "undone", _("Earlier inputs restored")
    DISCARDED = "discarded", _("Draft discarded")
    SUBMITTED = "submitted", _("Submitted")
    CHECKED = "checked", _("Checked")
    APPROVED = "approved", _("Approved")
    RETURNED = "returned", _("Returned")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    SUPERSEDED = "superseded", _("Superseded")
    VOIDED = "voided", _("Voided")
    COMMENTED = "commented", _("Commented")
    REPLIED = "replied", _("Replied to a comment")
    COMMENT_CLOSED = "comment-closed", _("Comment closed")
    COMMENT_REOPENED = "comment-reopened", _("Comment reopened")
    DOSSIER_REQUESTED = "dossier-requested", _("Dossier requested")
    DOSSIER_ISSUED = "dossier-issued", _("Dossier issued")


class AuditEvent(models.Model):
    project = models.ForeignKey(Project, models.PROTECT, related_name="events", db_index=False)
    sequence = models.PositiveIntegerField()
    # A discarded draft goes, and its events stay.
    case = models.ForeignKey(Case, models.DO_NOTHING, db_constraint=False, null=True, related_name="events")
    revision = models.ForeignKey(Revision, models.DO_NOTHING, db_constraint=False, null=True, related_name="events")
    at = models.DateTimeField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    user_name = models.CharField(max_length=150)
    action = models.CharField(max_length=40)  # An `Action`; new ones need no migration.
    subject = models.TextField()
    details = models.TextField()  # Canonical JSON.
    previous_hash = models.CharField(max_length=64, blank=True)
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "sequence"], name="event_sequence_once")]

    def __str__(self) -> str:
        return f"{self.sequence} {self.action} {self.subject}"

    @property
    def action_label(self) -> str:
        return str(Action(self.action).label) if self.action in Action.values else self.action

    def read_details(self) -> dict[str, Any]:
        return dict(json.loads(self.details))

    def content(self) -> dict[str, Any]:
        """Everything that the hash covers."""
        return {
            "project": self.project_id,
            "sequence": self.sequence,
            "case": self.case_id,
            "revision": self.revision_id,
            "at": self.at.astimezone(UTC).isoformat(timespec="microseconds"),
            "user": self.user_id,
            "user_name": self.user_name,
            "action": self.action,
            "subject": self.subject,
            "details": self.details,
            "previous_hash": self.previous_hash,
        }

    def expected_hash(self) -> str:
        return hashlib.sha256(canonical(self.content()).encode()).hexdigest()

    def as_json_line(self) -> str:
        return canonical({**self.content(), "hash": self.hash}) + "\n"


class AuditHead(models.Model):
    """The end of a project's chain, without which the loss of its last events would go unseen."""

    project = models.OneToOneField(Project, models.PROTECT, primary_key=True, related_name="+")
    sequence = models.PositiveIntegerField(default=0)
    hash = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return self.hash
