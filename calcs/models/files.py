"""Files that a case refers to by digest. They belong to one project, and are never changed or removed."""

import logging
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress

from django.db import models

from calcs import sheets
from calcs.framework.files import DIGESTS, named_files, sha256
from calcs.models.projects import Project

_log = logging.getLogger(__name__)


class StoredFile(models.Model):
    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False)
    sha256 = models.CharField(max_length=64)
    parsed = models.BooleanField()  # What a reader made of an upload. Only such a file is calculated on.
    packed = models.BinaryField()  # zlib

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "sha256"], name="stored_file_once")]

    def __str__(self) -> str:
        return self.sha256


class Shelf(Mapping[str, bytes]):
    """A project's uploads, or else its parsed files, by SHA-256. Asking whether one is there does not load it."""

    def __init__(self, project: int, *, parsed: bool = False) -> None:
        self._files = StoredFile.objects.filter(project_id=project, parsed=parsed)

    def __contains__(self, digest: object) -> bool:
        return self._files.filter(sha256=str(digest)).exists()

    def __getitem__(self, digest: str) -> bytes:
        """A file that no longer has its digest counts as missing."""
        for packed in self._files.filter(sha256=digest).values_list("packed", flat=True):
            with suppress(zlib.error):
                if sha256(content := zlib.decompress(packed)) == digest:
                    return content
            _log.error("The stored file %s is damaged.", digest)
        raise KeyError(digest)

    def __iter__(self) -> Iterator[str]:
        return iter(self._files.values_list("sha256", flat=True))

    def __len__(self) -> int:
        return self._files.count()


def packed_file(project: int, content: bytes, *, parsed: bool = False) -> StoredFile:
    """Ready for `keep`. Packing is slow, and needs no lock."""
    return StoredFile(project_id=project, sha256=sha256(content), parsed=parsed, packed=zlib.compress(content, 1))


def keep(file: StoredFile) -> None:
    """For verbs that hold the project's lock."""
    if not StoredFile.objects.filter(project_id=file.project_id, sha256=file.sha256).exists():
        file.save(force_insert=True)


def carry_files(case: sheets.Case, source: int, target: int) -> None:
    """Give the project `target` the files that a case of the project `source` names. It needs the target's lock."""
    if source != target:
        digests = [file.get(key) for file in named_files(case) for key in DIGESTS]
        for file in StoredFile.objects.filter(project_id=source, sha256__in=digests).iterator(chunk_size=1):
            keep(StoredFile(project_id=target, sha256=file.sha256, parsed=file.parsed, packed=file.packed))


def uploads_of(project: int, case: sheets.Case) -> Iterator[tuple[str, str, bytes]]:
    """The digest, the name and the content of each file that a case names, as it was uploaded."""
    for file in named_files(case):
        if (content := Shelf(project).get(file.get("sha256", ""))) is not None:
            yield file["sha256"], file["name"], content


def with_files(project: Project | None, case: sheets.Case) -> sheets.Case:
    """The case with the content of its files at hand, as far as this project has them."""
    return case.with_files(Shelf(project.pk, parsed=True)) if project and any(named_files(case)) else case
