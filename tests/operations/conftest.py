import shutil

import pytest

from heaterweb import secret


@pytest.fixture
def installation(transactional_db, settings, tmp_path):
    """The test database, with a data folder and a secret that the test may replace."""
    secret.derive(settings.SECRET_FILE, "made on first use")
    settings.DATA_DIR = tmp_path / "data"
    settings.DATA_DIR.mkdir()
    settings.SECRET_FILE = shutil.copy(settings.SECRET_FILE, settings.DATA_DIR / "secret")
    return settings.DATA_DIR
