"""Document numbers and revision labels."""

import re
from collections.abc import Container, Sequence

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from calcs.models import Case, Heater, Project, Purpose
from calcs.models.revisions import ONCE_APPROVED
from calcs.workflow.guards import Refused

_PART = re.compile(r"\{(job|heater|coil|n{1,6})\}")
_INDEXED_BYTES = 2600  # PostgreSQL indexes no longer row.
_NUMBERED = (Purpose.PURCHASE, Purpose.CONSTRUCTION, Purpose.AS_BUILT)


def check_pattern(pattern: str) -> None:
    if re.search(r"[{}]", _PART.sub("", pattern)):
        raise Refused(_("Between braces, use only {job}, {heater}, {coil} and a serial number such as {nnn}."))
    if not any(part.startswith("n") for part in _PART.findall(pattern)):
        raise Refused(_("Include a serial number, such as {nnn}, so that no two documents share a number."))


def _filled(pattern: str, project: Project, heater: Heater | None, coil: str, serial: int) -> str:
    words = {"job": project.job_number, "heater": heater.tag or heater.name if heater else "", "coil": coil}

    def fill(match: re.Match[str]) -> str:
        part = match[1]
        return "-".join(words[part].split())[:40] if part in words else str(serial).zfill(len(part))

    number = re.sub(r"([-_./])\1+", r"\1", _PART.sub(fill, pattern))
    return number.strip("-_./ ")[:190]


def _from_pattern(case: Case) -> str:
    heater = case.coil.heater
    return _filled(heater.project.number_pattern, heater.project, heater, case.coil.name, case.serial)


def dossier_number(project: Project, heater: Heater | None, serial: int) -> str:
    return _filled("{job}-{heater}-DOS-{nnn}", project, heater, "", serial)


def identify(case: Case, taken: Container[str] | None = None) -> None:
    """Set the case's document number, unless it is fixed, and the text by which a search finds it.

    `taken` are the numbers of the project's other cases, from a caller who numbers many at once.
    """
    if not case.number_fixed:
        wanted = number = _from_pattern(case)
        others, copy = Case.objects.filter(project_id=case.project_id).exclude(serial=case.serial), 1
        while others.filter(document_number=number).exists() if taken is None else number in taken:
            copy += 1
            number = f"{wanted}-{copy}"
        case.document_number = number
    heater = case.coil.heater
    names = "\n".join([heater.tag, heater.name, case.coil.name, case.name, case.document_number]).casefold()
    case.search_text = names.encode()[:_INDEXED_BYTES].decode(errors="ignore")


def identify_again(cases: QuerySet[Case]) -> None:
    """After a change to the names or the pattern that these cases' numbers are made from."""
    for case in cases.select_related("coil__heater__project").order_by("serial"):
        before = case.document_number, case.search_text
        identify(case)
        if (case.document_number, case.search_text) != before:
            case.save(update_fields=["document_number", "search_text"])


def label_after(issued: Sequence[str], purpose: str, scheme: str) -> str:
    """The label that follows those already issued: A … Z, AA, AB …, or 0, 1, 2 …"""
    numbers = sum(label.isdigit() for label in issued)
    if numbers or scheme == Project.Labels.NUMBERS or (scheme == Project.Labels.MIXED and purpose in _NUMBERED):
        return str(numbers)
    label, rest = "", len(issued) + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        label = chr(ord("A") + letter) + label
    return label


def issued_labels(case: Case) -> list[str]:
    """Only approval uses up a label."""
    return list(case.revisions.filter(state__in=ONCE_APPROVED).values_list("label", flat=True))


def next_label(case: Case, purpose: str) -> str:
    return label_after(issued_labels(case), purpose, case.coil.project.labels)
