from datetime import timedelta

from axes.models import AccessAttempt
from django.db.models import F

from heaterweb.accounts import passwords
from tests.accounts.support import NEW_PASSWORD, PASSWORD, sign_in, signed_in, url


def test_signing_in_and_out(client, engineer):
    assert sign_in(client, "Engineer", next=url("trust")).url == url("trust")
    assert signed_in(client)
    client.post(url("logout"))
    assert not signed_in(client)


def test_signing_in_never_leads_to_another_site(client, engineer):
    assert sign_in(client, "engineer", next="//elsewhere.invalid/").url == "/"


def test_five_wrong_passwords_lock_the_account_for_a_while(client, engineer, administrator):
    spellings = ["engineer", "ENGINEER", " Engineer", "engineer", "engineeR"]
    assert [sign_in(client, name, "wrong").status_code for name in spellings] == [200, 200, 200, 200, 429]
    assert "Account locked" in sign_in(client, "engineer").text
    assert not signed_in(client)
    assert sign_in(client, "administrator").status_code == 302
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert sign_in(client, "engineer").status_code == 302


def test_an_odd_user_name_is_just_wrong(client, db):
    assert [sign_in(client, name).status_code for name in ("", "a\0b", "x" * 5000, "<b>")] == [200] * 4


def test_confirming_the_password_counts_towards_lock_out(rf, client, engineer):
    def confirm(password):
        request = rf.post("/", {"password": password})
        request.user = engineer
        return passwords.confirm(request, password)

    assert [confirm(each) for each in ["wrong"] * 4 + [PASSWORD]] == [False] * 4 + [True]
    assert [confirm(each) for each in ["", "wrong", "wrong", "wrong", PASSWORD]] == [False] * 4 + [True]
    assert not any(confirm(each) for each in ["mistyped"] * 5 + [PASSWORD])
    assert sign_in(client, "engineer").status_code == 429
    assert "mistyped" not in str(list(AccessAttempt.objects.values()))


def test_changing_the_password_ends_the_other_sessions(client, as_engineer):
    sign_in(client, "engineer")
    form = {"old_password": "mistyped", "new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}
    assert list(as_engineer.post(url("password"), form).context["form"].errors) == ["old_password"]
    [recorded] = AccessAttempt.objects.values_list("post_data", flat=True)
    assert "mistyped" not in recorded
    assert NEW_PASSWORD not in recorded
    assert as_engineer.post(url("password"), form | {"old_password": PASSWORD}).status_code == 302
    assert signed_in(as_engineer)
    assert not signed_in(client)
    assert sign_in(client, "engineer", NEW_PASSWORD).status_code == 302
