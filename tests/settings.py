"""The product's settings, on a throw-away data folder and with fast password hashing."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="heaterweb-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["HEATERWEB_DATA_DIR"] = _folder

from heaterweb.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
