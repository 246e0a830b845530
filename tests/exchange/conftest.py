import pytest

from tests.fixtures import approved, checked, draft, no_pdfs, submitted, team  # noqa: F401


@pytest.fixture
def engineer(client, team):  # noqa: F811
    """A browser in which the team's engineer is signed in."""
    client.force_login(team.engineer)
    return client
