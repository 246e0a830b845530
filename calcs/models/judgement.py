"""Whether the signed sheets of a coil still hold, now that its other cases have moved on.

The coil is calculated again from the inputs of its revisions, and each frozen sheet is compared with that.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TypeAlias

from django.db.models import QuerySet

from calcs.framework.text import Text
from calcs.models.calculation import COUNTING, LIVE, draft_inputs, member_of, stored_inputs
from calcs.models.projects import Coil
from calcs.models.revisions import ONCE_APPROVED, Revision
from calcs.sheets import CoilSheets, Member, Sheet, calculate_coil
from calcs.sheets.coil import changes
from calcs.sheets.kinds import DESIGN_KINDS
from calcs.sheets.tube.coil_cases import Row, rows_in

Standing: TypeAlias = Mapping[int, Revision]
"""The revision that stands for each case, by the case's serial number."""


def _standing(revisions: Iterable[Revision]) -> dict[int, Revision]:
    ordered = sorted(revisions, key=lambda revision: (revision.case.serial, revision.number))
    return {revision.case.serial: revision for revision in ordered}


def _counting(coil: Coil) -> QuerySet[Revision]:
    return Revision.objects.filter(COUNTING, case__coil=coil)


def working_in(coil: Coil) -> list[Revision]:
    """`Judgement.working_revisions`, each with its case and without a copy of the coil, the heater and the project."""
    return list(_standing(_counting(coil).select_related("case")).values())


class Judgement:
    """One coil, as its records stand now. `signing` are drafts that count as signed, being signed together."""

    def __init__(self, coil: Coil, signing: Iterable[Revision] = ()) -> None:
        self.coil = coil
        self._live = list(_counting(coil).select_related("case__coil__heater__project"))
        together = {revision.pk for revision in signing}
        self._working = _standing(self._live)
        self._signed = _standing(each for each in self._live if not each.is_draft or each.pk in together)
        self._approved = _standing(each for each in self._live if each.is_current)
        self._members: dict[int, Member] = {}
        self._frozen: dict[int, Sheet] = {}
        self._coils: dict[object, CoilSheets] = {}

    def _member(self, revision: Revision) -> Member:
        if revision.pk not in self._members:
            named = str(revision.case.serial), revision.case.document_number, revision.label
            text = revision.inputs
            case = draft_inputs(self.coil.project, text) if revision.is_draft else stored_inputs(text)
            self._members[revision.pk] = member_of(self.coil.project, case, *named, signed=not revision.is_draft)
        return self._members[revision.pk]

    def _calculated(self, standing: Standing, absent: Iterable[Row] = ()) -> CoilSheets:
        rows = list(absent)
        key = tuple(revision.pk for revision in standing.values()), repr(rows)
        if key not in self._coils:
            self._coils[key] = calculate_coil(map(self._member, standing.values()), absent=rows)
        return self._coils[key]

    @cached_property
    def _ended(self) -> set[str]:
        """The cases that were once approved. Where one of them no longer stands, it was voided."""
        once = Revision.objects.filter(case__coil=self.coil, state__in=ONCE_APPROVED)
        return set(map(str, once.values_list("case__serial", flat=True)))

    def frozen(self, revision: Revision) -> Sheet:
        """The sheet as it was signed."""
        if revision.pk not in self._frozen:
            self._frozen[revision.pk] = revision.sheet()
        return self._frozen[revision.pk]

    def _beside(self, revision: Revision, standing: Standing) -> tuple[CoilSheets, int]:
        """The coil with this revision for its case, and its place there.

        A sheet may have relied on a case that nobody has signed since. What it recorded of that case was signed with
        it, and stands in. So no change to a draft changes the judgement by signed revisions.
        """
        serial = revision.case.serial
        together = dict(sorted({**standing, serial: revision}.items()))
        absent: list[Row] = []
        if standing is not self._working and not revision.is_draft:
            recorded = rows_in(self.frozen(revision).case)
            absent = [row for row in recorded if row.facts["id"] not in map(str, together)]
            absent = [row for row in absent if row.facts["id"] not in self._ended]
        return self._calculated(together, absent), list(together).index(serial)

    def _is_judged(self, revision: Revision) -> bool:
        return revision.state in LIVE and revision.case.kind in DESIGN_KINDS

    def _views(self, revision: Revision) -> list[Standing]:
        return [self._signed, self._approved] if revision.is_current else [self._signed]

    def outdated(self, revision: Revision, *, drafts: bool = False) -> list[str]:
        """The cases that have put a signed sheet out of date, by name. Drafts count only if that is asked for.

        An approved sheet must agree with the other approved ones, and with those that wait for approval.
        """
        if revision.is_draft or not self._is_judged(revision):
            return []
        views = [self._working, *self._views(revision)] if drafts else self._views(revision)
        frozen = self.frozen(revision)
        found = (changes.changed_cases(frozen, *self._beside(revision, view)) for view in views)
        return next(filter(None, found), [])

    def failures(self, revision: Revision) -> list[Text]:
        """Why a sheet no longer holds beside the signed revisions of the other cases. Empty if it does.

        An approved sheet must also hold beside the approved ones, whatever waits to replace them.
        """
        if not self._is_judged(revision):
            return []
        found = (self._failures(revision, view) for view in self._views(revision))
        return next(filter(None, found), [])

    def _failures(self, revision: Revision, standing: Standing) -> list[Text]:
        coil, place = self._beside(revision, standing)
        errors = [finding.message for finding in changes.errors(coil, place)]
        too_low = None if revision.is_draft else changes.too_low(self.frozen(revision), coil, place)
        return errors or ([too_low] if too_low else [])

    def failures_in_drafts(self, revision: Revision) -> list[Text]:
        """The checks that the wall which a signed sheet orders fails once the drafts count too."""
        if revision.is_draft or not self._is_judged(revision) or not self.frozen(revision).case.gives("wall"):
            return []
        return [finding.message for finding in changes.wall_failures(*self._beside(revision, self._working))]

    @cached_property
    def drafts(self) -> list[Revision]:
        """The drafts that would change the answer which the signed revisions give."""
        if not self._signed:
            return []
        before = changes.answer(self._calculated(self._signed))
        unsigned = (each for serial, each in self._working.items() if each is not self._signed.get(serial))
        return [
            draft for draft in unsigned if changes.answer(self._beside(draft, self._signed)[0]).differs_from(before)
        ]

    @property
    def approved(self) -> CoilSheets:
        """The approved revisions, calculated together."""
        return self._calculated(self._approved)

    @property
    def working_revisions(self) -> list[Revision]:
        """Each case's open revision, or else its current one."""
        return list(self._working.values())

    @property
    def working(self) -> CoilSheets:
        """The `working_revisions`, calculated together."""
        return self._calculated(self._working)


def outdated_by(revision: Revision) -> list[str]:
    """For the pages that people work on: the cases, drafts included, that have put a signed sheet out of date."""
    if revision.is_draft or revision.case.kind not in DESIGN_KINDS:
        return []
    return Judgement(revision.case.coil).outdated(revision, drafts=True)
