"""What is typed once for a coil: its tube, its wall, its bend and its data.

Every case keeps its own copy, so that its revisions stay whole and are signed one by one. These verbs change the copies
together. `drafts.save_draft` changes one case alone, and the coil then says that its cases differ.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from calcs import sheets
from calcs.framework.inputs import RecordInput
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Text
from calcs.models import Coil, Revision
from calcs.models.calculation import calculate_cases, coil_members, followers
from calcs.models.canonical import canonical, digest
from calcs.models.datasets import dataset_name, find_dataset, offered_datasets
from calcs.models.judgement import Judgement
from calcs.sheets.coil import alloy_choice, shared
from calcs.sheets.coil.ordering import wall_inputs
from calcs.sheets.kinds import DESIGN_KINDS
from calcs.workflow import drafts, revising
from calcs.workflow.guards import Conflict, Refused, changing, require, require_not_waiting, reread, reread_record
from heaterweb.accounts.models import User


class Saved(NamedTuple):
    draft: Revision
    reached: list[Revision]
    """The other cases that had the old value. The drafts among them have taken the new one."""


def standing(coil: Coil) -> list[Revision]:
    """The revision that stands for each tube case: its open one, or else its current one."""
    return Judgement(coil).working_revisions


def state_of(coil: Coil) -> str:
    """A digest that changes with any of the coil's tube cases. A page sends it back, so that nothing unseen is lost."""
    return digest(canonical([[each.pk, each.version, each.state] for each in standing(coil)]))[:32]


def free_name(coil: Coil) -> str:
    """For a tube case that has no name: Design, and then Case 2, Case 3 and so on."""
    taken = {name.casefold() for name in coil.cases.filter(kind__in=DESIGN_KINDS).values_list("name", flat=True)}
    numbered = (_("Case %(number)d") % {"number": len(taken) + step} for step in range(1, len(taken) + 2))
    return next(name for name in numbered if name.casefold() not in taken) if taken else _("Design")


def new_case(coil: Coil) -> sheets.Case:
    """What a new tube case starts from: all that belongs to the coil, and the project's data set if it has no case."""
    cases = [member.case for member in coil_members(coil).values()]
    offered = [] if cases else offered_datasets(coil.project)
    start = {"dataset": offered[0].id if offered else None}
    return sheets.read_case(start | shared.starting_inputs(cases), infer_decimal=False)


def reached_by(draft: Revision, case: sheets.Case) -> list[Revision]:
    """The other cases, signed or not, that share what these inputs change in a draft."""
    following = followers(draft.case.coil, draft.case, draft.inputs, case)
    return [other for other in standing(draft.case.coil) if other.case_id in following] if following else []


def save_shared(
    user: User,
    revision: Revision,
    case: sheets.Case,
    *,
    version: int,
    unused: Mapping[str, Any] | None = None,
    display_units: str | None = None,
) -> Saved:
    """`save_draft`, where a change to what belongs to the coil also reaches each draft that had the same value."""
    with changing(revision.project_id):
        draft = reread(revision)
        drafts.require_draft(user, draft, version)
        reached = reached_by(draft, case)
        change = drafts.Change(draft, case, version, unused, display_units)
        return Saved(drafts.save_drafts(user, [change, *drafts.following(draft, case)])[0], reached)


def _require_seen(user: User, coil: Coil, seen: str) -> None:
    require(user, reread_record(coil))
    if state_of(coil) != seen:
        raise Conflict(_("A case of this coil has changed since you opened the page. Nothing was changed."))


def change_cases(
    user: User, coil: Coil, change: Callable[[Revision, sheets.Case], sheets.Case], *, seen: str
) -> list[Revision]:
    """Change every tube case of a coil, or none. An approved one gets its next revision. Returns the changed drafts.

    `seen` is the coil's `state_of` as the user saw it.
    """
    with changing(coil.heater.project_id):
        coil = reread_record(coil)
        _require_seen(user, coil, seen)
        changes = []
        for revision in standing(coil):
            before = shared.own(revision.inputs_to_change())
            after = change(revision, before)
            if after.same_inputs(before.changed({})):
                continue
            require_not_waiting(revision)
            draft = revision if revision.is_draft else revising.next_draft(user, revision)
            changes.append(drafts.Change(draft, after, draft.version))
        return drafts.save_drafts(user, changes) if changes else []


def change_coil(user: User, coil: Coil, changes: Mapping[str, Any], *, seen: str) -> list[Revision]:
    """Set inputs of the coil on all its cases, as `change_cases` does. A key replaces the others of its group."""
    if strangers := sorted(changes.keys() - shared.KEYS):
        raise ValueError(f"These do not belong to a coil: {', '.join(strangers)}")
    return change_cases(user, coil, lambda _revision, case: shared.with_inputs(case, changes), seen=seen)


def share_from(user: User, revision: Revision, *, seen: str) -> list[Revision]:
    """Give every case of a coil the tube, the wall, the bend and the data that one of them has."""
    coil = revision.case.coil
    with changing(revision.project_id):
        _require_seen(user, coil, seen)
        if revision not in standing(coil):
            raise Refused(_("This revision is no longer the one in use for its case."))
        given = shared.own(reread(revision).read_inputs())
        groups = [*shared.TUBE, *(group for group in (*shared.ORDERED, *shared.DATA) if shared.given(given, group))]
        return change_cases(user, coil, lambda _revision, case: shared.copied(case, given, groups), seen=seen)


def order_lightest(user: User, coil: Coil, *, as_pipe: bool, seen: str) -> list[Revision]:
    """Order the lightest schedule, or else the lightest minimum wall, that passes every check of every case."""
    with changing(coil.heater.project_id):
        _require_seen(user, coil, seen)
        wall = wall_inputs(calculate_cases(coil)[0], as_pipe=as_pipe)
        if wall is None:
            raise Refused(_("No such wall passes every check of every case."))
        return change_coil(user, coil, wall, seen=seen)


def adopt_alloy(user: User, coil: Coil, alloy_id: str, *, seen: str) -> tuple[list[Revision], list[Text]]:
    """Put every case in another alloy of its data set. Returns the changed drafts, and the labels of what was cleared.

    A coil that had a wall gets the lightest that serves in the new alloy, as a schedule if it had one.
    """
    with changing(coil.heater.project_id):
        _require_seen(user, coil, seen)
        before, places = calculate_cases(coil)
        try:
            datasets = [find_dataset(dataset_name(case))[0] for case in before.cases]
        except UnreadableError as error:
            raise Refused(str(error.problem)) from error
        if not datasets or any(alloy_id not in dataset.materials for dataset in datasets):
            raise Refused(_("The coil's data set has no such alloy."))
        alloy = datasets[0].materials[alloy_id].alloy
        if all(alloy_choice.alloy_of(sheet) == alloy_id for sheet in before.briefs()):
            return [], []
        cases = {pk: alloy_choice.in_alloy(before.brief(place), alloy) for pk, place in places.items()}
        if any(case.gives("wall") for case in before.cases):
            after, as_pipe = calculate_cases(coil, cases)[0], any(case.gives("wall.schedule") for case in before.cases)
            wall = (as_pipe and wall_inputs(after, as_pipe=True)) or wall_inputs(after, as_pipe=False) or {}
            cases = {pk: shared.with_inputs(case, wall) for pk, case in cases.items()}
        cleared = {
            key: declared.label
            for pk, place in places.items()
            for key, declared in cases[pk].schema.inputs.items()
            if key in before.cases[place].entered() and key not in cases[pk].stored
            if not isinstance(declared, RecordInput) and not (key.startswith("wall.") and cases[pk].gives("wall"))
        }
        return change_cases(user, coil, lambda revision, _case: cases[revision.case_id], seen=seen), [*cleared.values()]
