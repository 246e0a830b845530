import pytest
from django.test import Client

from heaterweb.accounts.models import User
from tests.accounts.support import PASSWORD


@pytest.fixture
def administrator(db):
    return User.objects.create_superuser("administrator", password=PASSWORD, name="Administrator")


@pytest.fixture
def engineer(db):
    return User.objects.create_user("engineer", password=PASSWORD, name="Engineer")


@pytest.fixture
def as_administrator(administrator):
    client = Client()
    client.force_login(administrator)
    return client


@pytest.fixture
def as_engineer(engineer):
    client = Client()
    client.force_login(engineer)
    return client
