"""The data sets that a project's sheets may use. `project` is None on a scratch sheet."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import replace

from calcs import sheets
from calcs.framework.inputs import shown
from calcs.framework.numbers import UnreadableError
from calcs.framework.text import Text, _
from calcs.models.bases import BasisVersion
from calcs.models.curve_checks import CurveCheck, cited_checks, too_high, withdrawn_checks
from calcs.models.projects import Project
from calcs.models.versioning import Version
from calcs.models.versions import DataSetVersion
from calcs.sheets.common.curve_checks import origins
from materials.datasets import BUILT_IN, DEFAULT, DataSet, built_in

_log = logging.getLogger(__name__)


def dataset_name(case: sheets.Case) -> str:
    return str(case.values.get("dataset", DEFAULT)).lower()


def find_dataset(name: str) -> tuple[DataSet, DataSetVersion | None]:
    """A built-in data set, or a company's version in any state. Raises `UnreadableError`."""
    if name.lower() in BUILT_IN:
        return built_in(name.lower()), None
    if version := DataSetVersion.objects.named(name):
        return version.read_curves(), version
    problem = _(
        "There is no data set “{text}”. Give {choices}, or a company data set with its version, as name@1.",
        text=shown(name),
        choices=", ".join(BUILT_IN),
    )
    raise UnreadableError(problem)


def _readable(versions: Iterable[DataSetVersion]) -> Iterator[DataSet]:
    for version in versions:
        try:
            yield version.read_curves()
        except UnreadableError as error:
            _log.error("The data set %s is left out: %s", version.name, error)


def withdrawn_data(sheet: sheets.Sheet) -> list[Version | CurveCheck]:
    """What has been withdrawn of all that a sheet relies on: its data set, its design basis, and checks of curves."""
    used = DataSetVersion.objects.named(sheet.basis.dataset), BasisVersion.objects.named(sheet.basis.standard)
    versions = (version for version in used if version and version.state == Version.State.WITHDRAWN)
    return [*versions, *withdrawn_checks(sheet.case)]


def withdrawn_version(sheet: sheets.Sheet) -> Version | CurveCheck | None:
    return next(iter(withdrawn_data(sheet)), None)


def on_curves_too_high(check: CurveCheck) -> set[tuple[str, str]]:
    """Each data set and alloy, as a sheet's basis names them, with a curve that this check found too high.

    A company's data set keeps the built-in curves that it does not replace.
    """
    if not (curves := too_high(check.differences)) or check.outdated:
        return set()
    issued = DataSetVersion.objects.listed().exclude(state=Version.State.DRAFT)
    return {
        (dataset.id, material.alloy.title)
        for dataset in (*map(built_in, BUILT_IN), *_readable(issued))
        if (material := dataset.materials.get(check.alloy))
        and check.dataset in map(origins(dataset, material).get, curves)
    }


def check_against(sheet: sheets.Sheet) -> CurveCheck | None:
    """An approved check that found a curve of this sheet too high, and of which the sheet says nothing."""
    unknown = CurveCheck.objects.filter(state=Version.State.APPROVED).exclude(pk__in=cited_checks(sheet.case))
    used = sheet.basis.dataset, sheet.basis.material
    return next((check for check in unknown if used in on_curves_too_high(check)), None)


def found_too_high(check: CurveCheck) -> Text:
    return _("A later check against {text} found a built-in curve too high.", text=check.document)


def objection(project: Project | None, dataset: DataSet, version: DataSetVersion | None) -> Text | None:
    """Why no sheet of this project may be issued on a data set that `find_dataset` gave."""
    if version is None:
        if project is None or project.allow_builtin_datasets:
            return None
        return _(
            "This project forbids the built-in data sets, of which {dataset} is one. Its own is {default}.",
            dataset=dataset.id,
            default=project.default_dataset,
        )
    if version.is_draft:
        return _("The data set {dataset} is a draft, and has not been approved.", dataset=dataset.id)
    if version.is_approved:
        return None
    return _("The data set {dataset} has been withdrawn: {reason}", dataset=dataset.id, reason=version.reason)


def usable_dataset(project: Project | None, name: str) -> DataSet:
    """The data set of this name, if the project may use it. Raises `UnreadableError`."""
    dataset, version = find_dataset(name)
    if problem := objection(project, dataset, version):
        raise UnreadableError(problem)
    return dataset


def offered_datasets(project: Project | None) -> list[DataSet]:
    """For the editor's list, with the default first. A withdrawn default stays there, so that its sheets say why."""
    default = project.default_dataset if project else DEFAULT
    offered = [built_in(name) for name in BUILT_IN if project is None or project.allow_builtin_datasets]
    offered += _readable(one for one in DataSetVersion.objects.listed() if one.is_approved or one.name == default)
    return sorted(offered, key=lambda dataset: dataset.id != default)


def with_default_dataset(project: Project, case: sheets.Case) -> sheets.Case:
    """For a case that arrives from outside: one that names no data set takes the project's."""
    if "dataset" in case.stored or "dataset" not in case.schema.inputs or project.default_dataset == DEFAULT:
        return case
    return case.with_entry("dataset", case.schema.inputs["dataset"].read(project.default_dataset, "."), default=False)


def on_dataset(
    project: Project | None, case: sheets.Case
) -> tuple[sheets.Case, DataSet | None, tuple[sheets.Finding, ...]]:
    """The case, the company data set that it names, and an error if the project may not use its data set."""
    if "dataset" in case.problems or "dataset" not in case.schema.inputs:
        return case, None, ()
    try:
        dataset, version = find_dataset(dataset_name(case))
    except UnreadableError as error:
        return replace(case, problems={**case.problems, "dataset": error.problem}), None, ()
    problem = objection(project, dataset, version)
    errors = (sheets.Finding("dataset-not-allowed", "error", problem, "dataset"),) if problem else ()
    return case, dataset if version else None, errors


def calculate_in(project: Project | None, case: sheets.Case) -> sheets.Sheet:
    """Calculate a case on the data set that it names. One that the project may not use is an error."""
    case, dataset, errors = on_dataset(project, case)
    sheet = sheets.calculate(case, dataset)
    return replace(sheet, findings=(*errors, *sheet.findings)) if errors else sheet
