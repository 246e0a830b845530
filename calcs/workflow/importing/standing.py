"""A heater's coils and cases as an import finds them, and whether they have changed since."""

from collections import defaultdict
from collections.abc import Iterable

from calcs.models import Heater, Import, Revision
from calcs.models.canonical import canonical, digest
from calcs.version import VERSION


def name_key(name: str) -> str:
    """Names match whatever their letter case and spacing."""
    return " ".join(name.casefold().split())


def standing(heater: Heater) -> dict[str, str]:
    """For each coil by `name_key`, a digest of all in it that a row's outcome or result depends on."""
    found: dict[str, list[object]] = defaultdict(list)
    for pk, name, archived in heater.coils.order_by("pk").values_list("pk", "name", "archived"):
        found[name_key(name)].append([pk, archived])
    revisions = Revision.objects.filter(case__coil__heater=heater, case__kind="tube").order_by("pk")
    for name, *facts in revisions.values_list("case__coil__name", "case__archived", "pk", "version", "state"):
        found[name_key(name)].append(facts)
    return {key: digest(VERSION, canonical(facts))[:32] for key, facts in found.items()}


def standing_of(known: dict[str, str], coils: Iterable[str]) -> dict[str, str]:
    """By the coils' own names. One that does not exist yet has an empty digest."""
    return {name: known.get(name_key(name), "") for name in coils}


def changed_coils(batch: Import) -> str:
    """The first few coils in which anything has changed since the preview, as a list for a sentence."""
    now = standing_of(standing(batch.heater), batch.standing)
    changed = [coil for coil, then in batch.standing.items() if now[coil] != then]
    return ", ".join(changed[:5]) + "…" * (len(changed) > 5)
