import time
from unittest import mock

import pytest
from django.test import Client

from heaterweb.accounts import links
from heaterweb.accounts.models import User
from tests.accounts.support import PASSWORD, at_once, signed_in, url

pytestmark = pytest.mark.django_db

FORM = {"name": "Administrator", "username": "admin", "password1": PASSWORD, "password2": PASSWORD}


def test_a_new_installation_has_no_account_and_says_what_to_do(client):
    assert not User.objects.exists()
    assert "one-time link" in client.get(url("login")).text


def test_the_link_creates_the_administrator_once(client):
    link = links.setup_path()
    assert client.post(link, FORM).url == "/"
    assert signed_in(client)
    assert Client().post(link, FORM | {"username": "second"}).status_code == 404
    assert list(User.objects.values_list("username", "is_superuser")) == [("admin", True)]


def test_an_altered_or_old_link_fails(client):
    link = links.setup_path()
    assert client.post(link[:-3] + "/", FORM).status_code == 404
    with mock.patch("time.time", return_value=time.time() + 25 * 3600):
        assert client.post(link, FORM).status_code == 404
    assert not User.objects.exists()


@pytest.mark.parametrize("weak", ["short", "password123", "83749201736", "administrator"])
def test_a_weak_password_is_refused(client, weak):
    response = client.post(links.setup_path(), FORM | {"password1": weak, "password2": weak})
    assert list(response.context["form"].errors) == ["password2"]


def test_two_uses_at_once_make_one_administrator(transactional_db):
    link = links.setup_path()
    tasks = [lambda name=name: Client().post(link, FORM | {"username": name}).status_code for name in "ab"]
    assert sorted(at_once(*tasks)) == [302, 404]
    assert User.objects.count() == 1
