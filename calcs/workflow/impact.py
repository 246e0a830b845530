"""Calculating a project's sheets again, to see what other data or a new program would do to them."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from django.utils.translation import gettext as _

from calcs import sheets
from calcs.datasets.impact import Effect
from calcs.framework import text
from calcs.models import Project, Revision, State
from calcs.models.calculation import member_of
from calcs.models.curve_checks import approved_checks, with_checks
from calcs.models.datasets import dataset_name, on_dataset, usable_dataset, withdrawn_data
from calcs.models.files import with_files
from calcs.models.jobs import Progress, counted, unwatched
from calcs.models.revisions import OPEN
from calcs.models.versions import DataSetVersion
from calcs.sheets.kinds import DESIGN_KINDS
from calcs.sheets.tube import coil_cases
from calcs.version import VERSION
from calcs.workflow import drafts, revising
from calcs.workflow.guards import Refused, changing, require, reread
from calcs.workflow.versions import refusing_bad_data
from heaterweb.accounts.models import User
from materials.datasets import DEFAULT, DataSet


@dataclass(frozen=True)
class Affected:
    revision: Revision
    effect: Effect


@dataclass(frozen=True)
class Impact:
    examined: int
    """How many approved revisions."""
    examined_open: int
    affected: list[Affected]
    """Worst first."""


def usage(project: Project) -> dict[str, Counter[str]]:
    """For each data set, how many revisions on it are `approved`, and how many `open`."""
    counts: dict[str, Counter[str]] = {}
    for state, inputs in project.revisions.filter(state__in=[*OPEN, State.APPROVED]).values_list("state", "inputs"):
        name = str(json.loads(inputs).get("dataset", DEFAULT)).lower()
        counts.setdefault(name, Counter())["open" if state in OPEN else "approved"] += 1
    return counts


def _before(revision: Revision) -> sheets.Sheet:
    """A draft is calculated now. It loses the objection to its data set, so that this shows as an effect."""
    sheet = revision.sheet()
    return replace(sheet, findings=tuple(each for each in sheet.findings if each.code != "dataset-not-allowed"))


def _is_on(sheet: sheets.Sheet, source: str) -> bool:
    name = dataset_name(sheet.case)
    return source in ("", name, name.partition("@")[0])


def _withdrawals(sheet: sheets.Sheet) -> Iterator[sheets.Finding]:
    """Of its design basis and of the checks that it cites. That of its data set is an objection already."""
    for gone in (gone for gone in withdrawn_data(sheet) if not isinstance(gone, DataSetVersion)):
        yield sheets.Finding("data-withdrawn", "error", text._("{text} has been withdrawn.", text=str(gone)))


def _slim(sheet: sheets.Sheet) -> sheets.Sheet:
    """Without what a list does not show, which is most of its memory."""
    return replace(sheet, curves={}, sections=tuple(replace(part, tables=(), figures=()) for part in sheet.sections))


class _Coil:
    """The open and current revisions of one coil, calculated again from the inputs that each sheet holds."""

    def __init__(self, revisions: Iterable[Revision], target: DataSet | None, source: str) -> None:
        self.before = {revision: _before(revision) for revision in revisions}
        self.chosen = [revision for revision, sheet in self.before.items() if _is_on(sheet, source)]
        self._target, self._checks = target, approved_checks()
        self._calculated: dict[tuple[Revision, ...], sheets.CoilSheets] = {}

    def _member(self, revision: Revision) -> sheets.Member:
        case = revision.with_history(self.before[revision].case)
        case = with_checks(revision.case.coil.project if revision.is_draft else None, case, self._checks)
        case, dataset, objections = on_dataset(None, with_files(revision.case.coil.project, case))
        if self._target and revision in self.chosen:
            dataset, objections = self._target, ()
        record = revision.case
        return sheets.Member(
            case, dataset, str(record.serial), record.document_number, revision.label, True, objections
        )

    def _companies(self, revision: Revision) -> list[tuple[Revision, ...]]:
        """The revisions to calculate it with. A draft goes with the latest of each case.

        A signed one goes with those that it relied on, even if they are drafts, and with the other signed ones. An
        approved one must also hold beside the approved ones.
        """
        case = self.before[revision].case
        relied = {row.facts["id"]: row.facts.get("revision") for row in coil_cases.rows_in(case)}
        too_many = coil_cases.KEY in case.stored and not relied  # Release 0.1.0 recorded none of a large coil.
        others = [
            other
            for other in self.before
            if other.case.kind in DESIGN_KINDS
            and other.case_id != revision.case_id
            and (other.is_current or not other.case.archived)
        ]

        def company(candidates: Iterable[Revision]) -> tuple[Revision, ...]:
            last = {each.case.serial: each for each in (*candidates, revision)}
            return tuple(last[serial] for serial in sorted(last))

        if revision.is_draft:
            return [company(others)]
        known = [other for other in others if not other.is_draft or too_many or str(other.case.serial) in relied]
        approved = sorted(known, key=lambda other: other.is_current)
        as_relied = [other for other in known if relied.get(str(other.case.serial)) == other.label]
        views = [approved, approved + as_relied] if revision.is_current else [known + as_relied]
        return list(dict.fromkeys(map(company, views)))

    def _after(self, revision: Revision) -> Iterator[sheets.Sheet]:
        if revision.case.kind not in DESIGN_KINDS:
            member = self._member(revision)
            sheet = sheets.calculate(member.case, member.dataset)
            yield replace(sheet, findings=(*member.objections, *sheet.findings))
            return
        for company in self._companies(revision):
            if company not in self._calculated:
                self._calculated[company] = sheets.calculate_coil(map(self._member, company))
            yield self._calculated[company][company.index(revision)]

    def effect(self, revision: Revision) -> Effect:
        before, gone = _slim(self.before[revision]), tuple(_withdrawals(self.before[revision]))
        afters = (replace(after, findings=(*gone, *after.findings)) for after in self._after(revision))
        effects = (Effect(before, _slim(after)) for after in afters)
        return max(effects, key=lambda effect: (effect.matters, effect.gravity))


def assess(
    project: Project, target: DataSet | None = None, *, source: str = "", progress: Progress = unwatched
) -> Impact:
    """The revisions whose results would move on `target`; or, without one, on their own data set as it is now.

    With `source`, only those on that data set are examined: `foundry` stands for all its versions. Nothing is changed.
    """
    examined, affected = Counter[bool](), []
    revisions = project.revisions.filter(state__in=[*OPEN, State.APPROVED])
    found = revisions.select_related("case__coil__heater__project", "submission")
    ordered = found.order_by("case__coil_id", "case__serial", "number").iterator(chunk_size=50)
    for _coil, of_coil in groupby(
        counted(ordered, progress, revisions.count()), lambda revision: revision.case.coil_id
    ):
        coil = _Coil(of_coil, target, source)
        examined.update(revision.is_current for revision in coil.chosen)
        affected += [
            Affected(revision, effect) for revision in coil.chosen if (effect := coil.effect(revision)).matters
        ]
    return Impact(examined[True], examined[False], sorted(affected, key=lambda one: one.effect.gravity, reverse=True))


def approval_blocks(revision: Revision) -> Iterator[str]:
    """A sheet that another version of the program calculated must be one that this version would let be submitted."""
    if revision.submission.program_version == VERSION:
        return
    member = member_of(revision.case.coil.project, revision.with_history(revision.read_inputs()), "", signed=True)
    for blocker in sheets.calculate(member.case, member.dataset).blockers()[:1]:
        yield _(
            "Heaterweb has been upgraded since this sheet was submitted, and now finds: %(reason)s Return or withdraw"
            " the sheet."
        ) % {"reason": blocker}


def open_draft(user: User, revision: Revision, dataset: str = "") -> Revision:
    """The next revision of an approved case, as a draft on `dataset` or else on its own. An open one is left alone."""
    with changing(revision.project_id), refusing_bad_data():
        revision = reread(revision)
        require(user, revision.case)
        if not revision.is_current or revision.case.revisions.filter(state__in=OPEN).exists():
            raise Refused(
                _("%(revision)s already has a later revision, which is left as it is.") % {"revision": revision}
            )
        name = usable_dataset(revision.case.coil.project, dataset).id if dataset else ""
        draft = revising.next_draft(user, revision)
        case = draft.read_inputs()
        if name in ("", dataset_name(case)):
            return draft
        return drafts.save_draft(user, draft, case.changed({"dataset": name}), version=draft.version)
