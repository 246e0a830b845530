from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from calcs.models import Token
from calcs.workflow import projects
from heaterweb.accounts import administration
from tests.api.support import Caller


def test_a_secret_is_shown_once_and_stored_nowhere(client, team):
    client.force_login(team.engineer)
    page = client.post(reverse("calcs:tokens"), {"name": "Nightly", "days": 30})
    secret = page.context["secret"]
    assert (secret in page.text, "no-store" in page["Cache-Control"]) == (True, True)
    assert secret[3:-4] not in client.get(reverse("calcs:tokens")).text + str(list(Token.objects.values()))
    owner = Caller(secret=secret)("GET", "/me").json()
    assert (owner["username"], owner["token"]) == (team.engineer.username, "Nightly")
    assert Token.objects.get().used_at is not None
    assert Caller(secret=Token.objects.get().sha256)("GET", "/me").status_code == 401


def test_it_expires(api):
    assert Token.objects.get().expires_at.date() == (timezone.now() + timedelta(days=30)).date()
    Token.objects.update(expires_at=timezone.now())
    refused = api("GET", "/me")
    assert (refused.status_code, refused["WWW-Authenticate"]) == (401, "Bearer")


def test_only_its_owner_revokes_it(client, team, api):
    for user, status in ((team.checker, 200), (team.engineer, 401)):
        client.force_login(user)
        client.post(reverse("calcs:token_revoke"), {"token": Token.objects.get().pk})
        assert api("GET", "/me").status_code == status


def test_it_dies_with_its_owners_account_for_good(team, api):
    administration.deactivate(team.engineer)
    assert api("GET", "/me").status_code == 401
    team.engineer.is_active = True
    team.engineer.save()
    assert api("GET", "/me").status_code == 401


def test_it_has_the_rights_that_its_owner_has_now(team):
    checker, path = Caller(team.checker), f"/heaters/{team.heater.pk}/coils"
    projects.set_member(team.engineer, team.project, team.checker, "viewer")
    assert checker("POST", path, {"name": "Roof"}).status_code == 403


def test_it_opens_no_page(client, api, draft):
    for route in ("submit", "revision"):
        page = client.get(reverse(f"calcs:{route}", args=[draft.pk]), headers={"Authorization": f"Bearer {api.secret}"})
        assert page.url.startswith(reverse("accounts:login"))


def test_a_reset_ends_the_tokens_that_a_stolen_password_may_have_made(team):
    secret = Token.issue(team.engineer, "Script", None)
    team.engineer.set_password("changed by its owner")
    team.engineer.save(update_fields=["password"])
    assert Token.use(secret)
    administration.withdraw_password(team.engineer)
    assert Token.use(secret) is None
