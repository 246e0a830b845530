"""Comments belong to the case, so an open one follows it from revision to revision."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from calcs.models.cases import Case
from calcs.models.revisions import Revision


class Comment(models.Model):
    case = models.ForeignKey(Case, models.PROTECT, related_name="comments")
    number = models.PositiveIntegerField()
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="comments")  # Where it was made.
    line = models.CharField(max_length=200, blank=True)  # A line's id; empty for the whole sheet.
    line_label = models.TextField(blank=True)  # As the commenter saw it: a later revision may lack the line.
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    text = models.TextField()
    closed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    closed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["case", "number"], name="comment_number_once")]

    def __str__(self) -> str:
        return self.text

    @property
    def is_open(self) -> bool:
        return self.closed_at is None


class Reply(models.Model):
    comment = models.ForeignKey(Comment, models.PROTECT, related_name="replies")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    text = models.TextField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text
