"""A backup file: lines of JSON in gzip, perhaps encrypted. It is streamed, so its size is not limited by memory.

An encrypted file is `_MAGIC`, a salt of 16 bytes, and pieces of `_PIECE` bytes under AES-256-GCM, the last one shorter.
The key comes from scrypt. A piece's nonce is its number, so that pieces cannot be reordered or dropped.
"""

import gzip
import io
import json
import os
import tempfile
import zlib
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.kdf.scrypt import Scrypt

from heaterweb.backup import BackupError

_MAGIC = b"heaterweb encrypted backup 1\n"
_PIECE, _TAG, _SALT = 2**20, 16, 16
_GZIP_HEADER = 16 + zlib.MAX_WBITS


def _cipher(passphrase: str, salt: bytes) -> AESGCM:
    return AESGCM(Scrypt(salt, length=32, n=2**17, r=8, p=1).derive(passphrase.encode()))


def _compressed(items: Iterable[object]) -> Iterator[bytes]:
    compressor = zlib.compressobj(1, wbits=_GZIP_HEADER)
    for item in items:
        yield compressor.compress(json.dumps(item, separators=(",", ":")).encode() + b"\n")
    yield compressor.flush()


def _encrypted(parts: Iterable[bytes], passphrase: str) -> Iterator[bytes]:
    salt = os.urandom(_SALT)
    cipher, numbers, waiting = _cipher(passphrase, salt), count(), bytearray()
    yield _MAGIC + salt
    for part in parts:
        waiting += part
        while len(waiting) >= _PIECE:
            yield cipher.encrypt(next(numbers).to_bytes(12), bytes(waiting[:_PIECE]), None)
            del waiting[:_PIECE]
    yield cipher.encrypt(next(numbers).to_bytes(12), bytes(waiting), None)


class _Decrypted(io.RawIOBase):
    def __init__(self, stream: BinaryIO, passphrase: str) -> None:
        self.stream, self.cipher = stream, _cipher(passphrase, stream.read(_SALT))
        self.number, self.piece, self.ended = 0, io.BytesIO(), False

    def readinto(self, buffer: Any) -> int:
        while not (size := self.piece.readinto(buffer)) and not self.ended:
            sealed = self.stream.read(_PIECE + _TAG)
            self.piece = io.BytesIO(self.cipher.decrypt(self.number.to_bytes(12), sealed, None))
            self.number, self.ended = self.number + 1, len(sealed) < _PIECE + _TAG
        return size


def write_private(path: Path, parts: Iterable[bytes], *, replace: bool = False) -> None:
    """The file appears whole or not at all, and only its owner can read it."""
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name[:100]}-", suffix=".partial")
    try:
        with os.fdopen(handle, "wb") as stream:
            stream.writelines(parts)
            stream.flush()
            os.fsync(handle)
        if not replace:
            path.touch(mode=0o600, exist_ok=False)
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def write(path: Path, items: Iterable[object], passphrase: str = "", *, replace: bool = False) -> None:
    parts = _compressed(items)
    write_private(path, _encrypted(parts, passphrase) if passphrase else parts, replace=replace)


def read(path: Path, passphrase: Callable[[], str]) -> Generator[Any]:
    """The items of a file. `passphrase` is called only if the file is encrypted."""
    with path.open("rb") as stream:
        source: Any = stream
        if stream.read(len(_MAGIC)) == _MAGIC:
            source = _Decrypted(stream, passphrase())
        else:
            stream.seek(0)
        try:
            yield from map(json.loads, gzip.GzipFile(fileobj=source, mode="rb"))
        except InvalidTag:
            cause = "is damaged or incomplete" if source.number else "is damaged, or the passphrase is wrong"
            raise BackupError(f"{path} {cause}.") from None
        except (gzip.BadGzipFile, EOFError, zlib.error, ValueError, RecursionError):
            raise BackupError(f"{path} is damaged or incomplete, or is not a Heaterweb backup.") from None
