"""Fixtures for tests of the records. Import the ones you need into a `conftest.py`."""

import pytest

from tests import factories


@pytest.fixture
def no_pdfs():
    with factories.without_pdfs():
        yield


@pytest.fixture
def team(db):
    return factories.make_team()


@pytest.fixture
def draft(team):
    return factories.make_draft(team)


@pytest.fixture
def submitted(team, draft, no_pdfs):
    return factories.submit(team, draft)


@pytest.fixture
def checked(team, submitted):
    return factories.check(team, submitted)


@pytest.fixture
def approved(team, checked):
    return factories.approve(team, checked)
