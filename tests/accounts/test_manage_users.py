from datetime import datetime, timedelta
from unittest import mock

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.test import Client

from heaterweb.accounts import administration, authority, links
from heaterweb.accounts.models import User
from tests.accounts.support import NEW_PASSWORD, at_once, choose_password, sign_in, signed_in, url


def link_after(client, address, form=None):
    return client.post(address, form, follow=True).context["link"]


def test_a_new_user_sets_their_own_password_once(as_administrator, client):
    link = link_after(as_administrator, url("user_add"), {"name": "<b>Checker</b>", "username": "checker"})
    checker = User.objects.get(username="checker")
    assert not checker.has_usable_password()
    assert not checker.is_superuser
    assert as_administrator.get(url("user", checker.pk)).context["link"] == ""
    assert "<b>Checker" not in as_administrator.get(url("users")).text
    assert choose_password(client, link, "short").status_code == 200
    assert choose_password(client, link).url == "/"
    assert signed_in(client)
    assert choose_password(Client(), link, "another one 1234").status_code == 404


def test_a_link_uses_the_public_address(as_administrator, engineer, settings):
    settings.PUBLIC_URL = "https://heaterweb.example"
    assert link_after(as_administrator, url("user_reset_password", engineer.pk)).startswith(settings.PUBLIC_URL + "/")


def test_a_link_expires(client, engineer):
    link = links.password_path(engineer)
    with mock.patch.object(default_token_generator, "_now", return_value=datetime.now() + timedelta(days=8)):
        assert choose_password(client, link).status_code == 404


@pytest.mark.parametrize(
    ("field", "value"),
    [("username", "ENGINEER"), ("username", "a b"), ("name", " "), ("name", "a\u202eb"), ("email", "nowhere")],
)
def test_a_bad_value_is_refused_beside_its_field(as_administrator, engineer, field, value):
    response = as_administrator.post(url("user_add"), {"name": "Checker", "username": "checker"} | {field: value})
    assert list(response.context["form"].errors) == [field]


def test_editing_a_user(as_administrator, engineer):
    form = {"name": "Lead  engineer", "username": "lead", "email": "lead@example.com", "is_superuser": "on"}
    as_administrator.post(url("user", engineer.pk), form)
    engineer.refresh_from_db()
    assert (engineer.name, engineer.username, engineer.is_superuser) == ("Lead engineer", "lead", True)


def test_a_reset_ends_the_password_the_sessions_earlier_links_and_a_lock_out(as_administrator, as_engineer, engineer):
    for _ in range(5):
        sign_in(Client(), "engineer", "wrong")
    first, second = (link_after(as_administrator, url("user_reset_password", engineer.pk)) for _ in range(2))
    assert not signed_in(as_engineer)
    assert sign_in(Client(), "engineer").status_code == 200
    assert choose_password(Client(), first).status_code == 404
    assert choose_password(Client(), second).status_code == 302
    assert sign_in(Client(), "engineer", NEW_PASSWORD).status_code == 302


def test_a_leaver_loses_access_and_certificate_and_can_come_back(as_administrator, as_engineer, engineer):
    before = authority.signer_for(engineer).signing_cert.dump()
    as_administrator.post(url("user_deactivate", engineer.pk))
    assert not signed_in(as_engineer)
    assert sign_in(Client(), "engineer").status_code == 200
    assert choose_password(Client(), links.password_path(User.objects.get(pk=engineer.pk))).status_code == 404
    assert authority.trust().signers[before] is not None
    assert not engineer.certificates.get().encrypted_key
    with pytest.raises(authority.AuthorityError, match="deactivated"):
        authority.signer_for(engineer)

    link = link_after(as_administrator, url("user_reactivate", engineer.pk))
    assert choose_password(Client(), link).status_code == 302
    after = authority.signer_for(engineer).signing_cert.dump()
    assert authority.trust().signers[after] is None
    assert authority.trust().signers[before] is not None


def test_a_link_in_use_does_not_undo_a_deactivation(client, engineer):
    link = links.password_path(engineer)
    with mock.patch("django.contrib.auth.password_validation.validate_password") as validating:
        validating.side_effect = lambda *_: administration.deactivate(engineer)
        assert choose_password(client, link).status_code == 404
    engineer.refresh_from_db()
    assert (engineer.is_active, engineer.has_usable_password()) == (False, False)


def test_an_administrator_cannot_shut_themselves_out(as_administrator, administrator):
    as_administrator.post(url("user", administrator.pk), {"name": "Administrator", "username": "administrator"})
    as_administrator.post(url("user_deactivate", administrator.pk))
    as_administrator.post(url("user_reset_password", administrator.pk))
    assert as_administrator.get(url("users")).status_code == 200


def test_two_administrators_cannot_remove_each_other(transactional_db, as_administrator, administrator, client):
    second = User.objects.create_superuser("second")
    client.force_login(second)
    at_once(
        lambda: as_administrator.post(url("user_deactivate", second.pk)),
        lambda: client.post(url("user_deactivate", administrator.pk)),
    )
    assert User.objects.filter(is_active=True).count() == 1
