import gzip
import os
from unittest import mock

import pytest

from heaterweb.backup import BackupError, contents, file

ITEMS = [{"name": "炉管\n"}, [os.urandom(600).hex()], [1.1, None]]


@pytest.fixture(autouse=True)
def small_and_fast():
    real = file.Scrypt
    with mock.patch.multiple(file, _PIECE=128, Scrypt=lambda salt, **cost: real(salt, **cost | {"n": 2})):
        yield


def read(path, passphrase="pass phrase"):
    return list(file.read(path, lambda: passphrase))


@pytest.mark.parametrize("passphrase", ["", "pass phrase"])
def test_a_file_reads_back_and_no_cut_or_changed_one_does(tmp_path, passphrase):
    path = tmp_path / "backup"
    file.write(path, ITEMS, passphrase)
    assert read(path) == ITEMS
    assert path.stat().st_mode & 0o077 == 0
    whole = path.read_bytes()
    changed = [whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(20, len(whole), 37)]
    for damaged in [*(whole[:end] for end in range(1, len(whole))), *changed, whole + b"x"]:
        path.write_bytes(damaged)
        with pytest.raises(BackupError):
            read(path)


def test_a_wrong_passphrase_is_named(tmp_path):
    file.write(tmp_path / "backup", ITEMS, "pass phrase")
    with pytest.raises(BackupError, match="passphrase is wrong"):
        read(tmp_path / "backup", "another")


def test_a_failed_backup_leaves_nothing_and_overwrites_nothing(tmp_path):
    def failing():
        yield ITEMS[0]
        raise OSError("No space left on device")

    with pytest.raises(OSError, match="space"):
        file.write(tmp_path / "backup", failing())
    assert list(tmp_path.iterdir()) == []
    (tmp_path / "backup").write_text("earlier")
    with pytest.raises(FileExistsError):
        file.write(tmp_path / "backup", ITEMS)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a Heaterweb backup"),
        (b"[1]\n", "not a Heaterweb backup"),
        (b'{"heaterweb_backup": 1}\n', "not a Heaterweb backup"),
        (b'{"heaterweb_backup": 2, "version": "9.0"}\n', "newer Heaterweb, 9.0"),
        (b'{"heaterweb_backup": 1, "version": "9.0", "migrations": [["calcs", "9999"]]}\n', "newer Heaterweb"),
    ],
)
def test_other_files_are_refused(tmp_path, content, message):
    (tmp_path / "backup").write_bytes(gzip.compress(content))
    with pytest.raises(BackupError, match=message):
        contents.manifest(file.read(tmp_path / "backup", str))
