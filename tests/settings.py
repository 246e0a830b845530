"""The product's settings, on a throw-away data folder and with fast password hashing."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="heaterweb-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("HEATERWEB_") and name != "HEATERWEB_CHROMIUM"]:
    del os.environ[_name]  # A real installation's secret and mail server stay out of the tests.
os.environ["HEATERWEB_DATA_DIR"] = _folder

from heaterweb.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

_database = DATABASES["default"]  # noqa: F405
_database["CONN_MAX_AGE"] = 0  # The threads of a live server must let go of the test database.
if _database["ENGINE"].endswith("sqlite3"):
    # A file, because threads cannot wait for each other's locks on a database in memory.
    _database["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    _database["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
