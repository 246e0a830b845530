"""Giving a tube sheet its heating curve."""

from typing import Any

from calcs import sheets
from calcs.exchange.heating_curves.reading import new_account, read_curve
from calcs.exchange.tables import Choices
from calcs.models import Revision
from calcs.sheets.tube.heating_curve import CURVE_FILE
from calcs.sheets.tube.skin_form import GIVEN_BY_A_CURVE
from calcs.workflow.uploads import change_draft, store_read
from heaterweb.accounts.models import User


def file_of(revision: Revision) -> dict[str, Any] | None:
    """The curve's entry in the revision's inputs."""
    return next(iter(revision.read_inputs().values.get(CURVE_FILE.key, ())), None)


def replaced_by_a_curve(case: sheets.Case) -> list[str]:
    """The keys of the typed values that leave a case when it gets a curve."""
    return [key for key in case.entered() if any(f"{key}.".startswith(f"{name}.") for name in GIVEN_BY_A_CURVE)]


def set_curve(user: User, revision: Revision, name: str, content: bytes, choices: Choices | None = None) -> Revision:
    """It replaces any earlier curve, and the typed fluid. Raises what `read_curve` raises."""
    entry = {"name": name, **store_read(user, revision, content, read_curve(content, new_account(choices)))}
    return change_draft(
        user, revision, lambda case: dict.fromkeys(replaced_by_a_curve(case)) | {CURVE_FILE.key: [entry]}
    )
