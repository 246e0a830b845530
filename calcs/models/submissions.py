"""What submission freezes, and the signatures put to it. Neither ever changes."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from calcs.models.revisions import Revision


class Submission(models.Model):
    """Canonical text, in a table of its own so that lists of revisions never read it."""

    revision = models.OneToOneField(Revision, models.PROTECT, primary_key=True, related_name="submission")
    program_version = models.CharField(max_length=40)
    title_block = models.TextField()
    signature_fields = models.TextField()  # Where the PDF's three signatures go.
    sheet = models.TextField()  # `Sheet.to_text()`: the inputs, lines, findings and curves.

    def __str__(self) -> str:
        return str(self.revision)


class Capacity(models.TextChoices):
    """The values are the names of the PDF's signature fields."""

    PREPARER = "Preparer", _("Prepared")
    CHECKER = "Checker", _("Checked")
    APPROVER = "Approver", _("Approved")


class SignatureManager(models.Manager["Signature"]):
    def get_queryset(self) -> models.QuerySet["Signature"]:
        return super().get_queryset().defer("appended")


class Signature(models.Model):
    """Signing only ever appends to a PDF, so each signature keeps the bytes that it added: see `Revision.pdf`."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="signatures", db_index=False)
    capacity = models.CharField(max_length=10, choices=Capacity)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150)
    at = models.DateTimeField()
    sha256 = models.CharField(max_length=64, db_index=True)  # Of the whole file, once this signature was added.
    appended = models.BinaryField()

    objects = SignatureManager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["revision", "capacity"], name="one_signature_per_capacity"),
            models.CheckConstraint(condition=models.Q(capacity__in=Capacity.values), name="known_capacity"),
        ]

    def __str__(self) -> str:
        return f"{self.get_capacity_display()}: {self.name}"
