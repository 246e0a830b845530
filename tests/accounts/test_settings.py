import os
import runpy
from unittest import mock

from heaterweb import settings


def load(**variables):
    with mock.patch.dict(os.environ, variables, clear=True):
        return runpy.run_path(settings.__file__)


def test_the_defaults_are_local_and_write_nothing(tmp_path):
    loaded = load(HEATERWEB_DATA_DIR=str(tmp_path / "data"))
    assert not loaded["EMAIL_ENABLED"]
    assert not loaded["DEBUG"]
    assert loaded["ALLOWED_HOSTS"] == ["localhost", "127.0.0.1", "[::1]"]
    assert loaded["DATABASES"]["default"]["OPTIONS"]["transaction_mode"] == "IMMEDIATE"
    assert list(tmp_path.iterdir()) == []


def test_a_company_server():
    loaded = load(
        HEATERWEB_URL="https://Heaters.example:8443/",
        HEATERWEB_ALLOWED_HOSTS="heaters, second.example",
        HEATERWEB_SMTP_HOST="mail.example",
        HEATERWEB_TIME_ZONE="Asia/Shanghai",
        DATABASE_URL="postgresql://app:p%40ss@database.example/heaters?sslmode=require",
    )
    assert loaded["BASE_URL"] == "https://heaters.example:8443"
    assert loaded["CSRF_TRUSTED_ORIGINS"] == ["https://heaters.example:8443"]
    assert loaded["ALLOWED_HOSTS"][3:] == ["heaters", "second.example", "heaters.example"]
    assert loaded["SESSION_COOKIE_SECURE"]
    assert [loaded[f"EMAIL_{name}"] for name in ("ENABLED", "USE_TLS", "PORT")] == [True, True, 587]
    assert loaded["DEFAULT_FROM_EMAIL"] == "heaterweb@heaters.example"
    assert loaded["TIME_ZONE"] == "Asia/Shanghai"
    database = loaded["DATABASES"]["default"]
    assert (database["PASSWORD"], database["OPTIONS"]["sslmode"]) == ("p@ss", "require")
