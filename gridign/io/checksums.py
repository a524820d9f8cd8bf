"""The SHA-256 of a file as it is now. A large one is not gone through again until it changes."""

import hashlib
import time
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

_COARSEST_CLOCK_NS = 2_000_000_000
"""That of a FAT disk. A file that is written twice within one tick has the same times after both."""


class _State(NamedTuple):
    path: Path
    inode: int
    modified_ns: int
    changed_ns: int
    size_bytes: int


def checksum(path: Path) -> str:
    """A file's SHA-256."""
    status = path.stat()
    age_ns = time.time_ns() - max(status.st_mtime_ns, status.st_ctime_ns)
    if abs(age_ns) < _COARSEST_CLOCK_NS:
        return _afresh(path)
    state = _State(
        path=path.absolute(),
        inode=status.st_ino,
        modified_ns=status.st_mtime_ns,
        changed_ns=status.st_ctime_ns,
        size_bytes=status.st_size,
    )
    return _remembered(state)


def checksum_of_bytes(data: bytes) -> str:
    """The same, of a file's content."""
    return hashlib.sha256(data).hexdigest()


@lru_cache(maxsize=4096)
def _remembered(state: _State) -> str:
    return _afresh(state.path)


def _afresh(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
