import pytest

from heaterweb.accounts import authority
from heaterweb.accounts.models import User
from tests.signing import samples


@pytest.fixture
def users(db):
    roles = ("preparer", "checker", "approver")
    return [User.objects.create_user(role, name=name) for role, name in zip(roles, samples.NAMES, strict=True)]


@pytest.fixture
def signers(users):
    return [authority.signer_for(user) for user in users]


@pytest.fixture
def sheet(signers):
    return samples.signed(signers)
