"""Company data sets: drafting a version, and a project's choice among them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from calcs.datasets.definition import OMEGA, Definition, Particulars
from calcs.framework.display import Style
from calcs.framework.numbers import UnreadableError
from calcs.models import Project, Revision, Role
from calcs.models.datasets import dataset_name, usable_dataset
from calcs.models.versions import CompanyDataSet, DataSetEdit, DataSetVersion
from calcs.workflow import listing, trail
from calcs.workflow.guards import Refused, changing, require, require_manager, reread_record
from calcs.workflow.versions import define, holding, names, refusing_bad_data, require_draft
from heaterweb.accounts.models import User
from materials.datasets import BUILT_IN

Action = DataSetEdit.Action


def create(user: User, name: str, title: str, *, base: str = "") -> DataSetVersion:
    """A new data set. Returns its first draft, which starts from the built-in data set `base`, or from nothing."""
    name, title = names(name, title)
    if base not in ("", *BUILT_IN):
        raise Refused(_("Start from a built-in data set, or from nothing."))
    taken = Refused(_("Short name: another data set has this one."))
    if name in BUILT_IN:
        raise taken
    try:
        with transaction.atomic():
            draft = DataSetVersion(dataset=CompanyDataSet.objects.create(name=name, title=title), number=1)
            return define(user, draft, Definition(base), Action.OPENED, base)
    except IntegrityError as error:
        raise taken from error


def _change(
    user: User,
    version: DataSetVersion,
    change: Callable[[Definition], Definition],
    action: str,
    *parts: tuple[str, str],
    digest: str | None = None,
) -> DataSetVersion:
    """`parts` are the alloys, each with the property that changes, if only one does."""
    with holding(version) as draft:
        require_draft(draft, digest)
        definition = change(was := draft.read_definition())
        if definition.to_text() == draft.definition:
            return draft
        labels = (Style().text(was.updated(definition).label(*part)) for part in parts)
        return define(user, draft, definition, action, ", ".join(labels))


def enter(user: User, version: DataSetVersion, entered: Definition, *, digest: str | None = None) -> DataSetVersion:
    """Add curves to a draft, each in place of any that it has for that alloy and property."""
    parts = *entered.curves, *((alloy, OMEGA) for alloy in entered.omega)
    return _change(user, version, lambda was: was.updated(entered), Action.ENTERED, *parts, digest=digest)


def describe(
    user: User, version: DataSetVersion, alloy: str, said: Particulars, *, digest: str | None = None
) -> DataSetVersion:
    """Add an alloy, or replace all that is said of one besides its curves."""

    def change(was: Definition) -> Definition:
        return replace(was, alloys={**was.alloys, alloy: said})

    return _change(user, version, change, Action.DESCRIBED, (alloy, ""), digest=digest)


def remove(user: User, version: DataSetVersion, alloy: str, name: str = "") -> DataSetVersion:
    """Remove one entered curve, or all that was entered for an alloy."""
    return _change(user, version, lambda was: was.without(alloy, name), Action.REMOVED, (alloy, name))


def choose(
    user: User,
    project: Project,
    default: str | None = None,
    *,
    allow_built_in: bool | None = None,
    require_checked: bool | None = None,
) -> Project:
    """Set the data set that the project's new cases start on, and whether it allows the built-in ones.

    What is passed as None stays as it was. No case changes its data set: see `impact.open_draft`.
    """
    with changing(project.pk), refusing_bad_data():
        project = reread_record(project)
        require_manager(user, project)
        require(user, project, Role.VIEWER)
        name = usable_dataset(None, default).id if default else project.default_dataset
        allowed = project.allow_builtin_datasets if allow_built_in is None else allow_built_in
        if name in BUILT_IN and not allowed:
            raise Refused(_("A project that forbids the built-in data sets needs a company data set as its default."))
        required = project.require_checked_curves if require_checked is None else require_checked
        policy = {"allow_builtin_datasets": allowed, "require_checked_curves": required}
        if trail.apply(user, project, {"default_dataset": name, **policy}) & policy.keys():
            listing.refresh_project(project)
    return project


def approval_blocks(revision: Revision) -> Iterator[str]:
    """The data set of a submitted revision may have been withdrawn or forbidden since."""
    case = revision.read_inputs()
    try:
        if "dataset" in case.schema.inputs:
            usable_dataset(revision.case.coil.project, dataset_name(case))
    except UnreadableError as error:
        yield str(error.problem)
