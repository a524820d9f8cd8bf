"""Somewhere to write a file until it is whole, and what to say if it cannot be."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gridign.io.locks import locked

_PREFIX = ".gridign-partial-"
_LOCK_SUFFIX = ".lock"
_RANDOM_BYTES = 6


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """A scratch folder. Within `folder`, it is on the same disk, where a move is atomic."""
    _clear_abandoned(folder)
    scratch = folder / f"{_PREFIX}{secrets.token_hex(_RANDOM_BYTES)}"
    with locked(_lock_of(scratch), wait=True):
        scratch.mkdir()
        try:
            yield scratch
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


def _clear_abandoned(folder: Path) -> None:
    """Remove what killed processes left. A scratch folder that is in use has its lock held."""
    for name in {path.name.removesuffix(_LOCK_SUFFIX) for path in folder.glob(f"{_PREFIX}*")}:
        with suppress(OSError), locked(_lock_of(folder / name), wait=False):
            shutil.rmtree(folder / name, ignore_errors=True)


def _lock_of(scratch: Path) -> Path:
    return scratch.with_name(scratch.name + _LOCK_SUFFIX)


def flush_to_disk(file: Path) -> None:
    """A network disk may not say that it is full until it is asked to do this."""
    with file.open("rb+") as opened:
        os.fsync(opened.fileno())


@contextmanager
def failures_named(path: Path) -> Iterator[None]:
    """Put a failure to write in one line, which names `path` and not a scratch file."""
    try:
        yield
    except OSError as error:
        first = error
        while isinstance(first.__cause__, OSError):
            first = first.__cause__
        advice = "; close it if another program has it open" if isinstance(first, PermissionError) else ""
        message = f"{path}: cannot be written ({first.strerror or first}), so nothing was replaced{advice}"
        same_class = type(OSError(first.errno, ""))  # Python picks the subclass from the number
        failure = same_class(message)
        failure.errno = first.errno
        raise failure from first


@contextmanager
def netcdf_failures() -> Iterator[None]:
    """The NetCDF library gives a RuntimeError where a write fails, and does not say why."""
    try:
        yield
    except RuntimeError as error:
        if not str(error).startswith("NetCDF"):
            raise
        raise OSError(f"{error}; the disk may be full") from None
