import pytest

from tests.api.support import Caller
from tests.fixtures import approved, checked, draft, no_pdfs, submitted, team  # noqa: F401


@pytest.fixture
def api(team):  # noqa: F811
    """The API, with the engineer's token."""
    return Caller(team.engineer)
