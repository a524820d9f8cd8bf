"""Which files were read, with the checksums of the bytes as they were read.

Every reader notes its file here. A result takes its checksums from these notes, and never from the disk.
"""

import functools
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple, ParamSpec, TypeVar

from gridign.errors import InputError
from gridign.io.checksums import checksum
from gridign.io.guesses import collecting_guesses
from gridign.io.sidecars import with_sidecars

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")

Version = tuple[tuple[str, str], ...]
"""The name and checksum of a file, and of each of its sidecars."""


class _Reading(NamedTuple):
    path: Path
    version: Version
    passed_over: Collection[str]
    """The names of the sidecars that the reader had no use for."""


class _Notes(NamedTuple):
    by_file: dict[Path, _Reading]
    """By absolute path."""
    are_of_one_result: bool
    """If not, they are the latest reading of each file."""


_notes: ContextVar[_Notes] = ContextVar("notes")


@contextmanager
def noting_readings() -> Iterator[None]:
    """All that is read inside goes into one result, so a file that is read twice must be the same both times."""
    token = _notes.set(_Notes({}, are_of_one_result=True))
    try:
        with collecting_guesses():
            yield
    finally:
        _notes.reset(token)


def notes_readings(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
    """The same, for a function that makes a result. With contextlib's decorator, warnings would point at contextlib."""

    @functools.wraps(function)
    def noted_call(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Returned:
        with noting_readings():
            return function(*args, **kwargs)

    return noted_call


def note(path: Path, version: Version, passed_over: Collection[str] = ()) -> None:
    """Note that this version of a file was read."""
    notes = _current_notes()
    earlier = notes.by_file.get(path.absolute())
    if notes.are_of_one_result and earlier and earlier.version != version:
        raise changed(earlier.path)
    notes.by_file[path.absolute()] = _Reading(path, version, passed_over)


def version_of(path: Path) -> Version:
    """As it is now."""
    try:
        return tuple((file.relative_to(path.parent).as_posix(), checksum(file)) for file in with_sidecars(path))
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


@contextmanager
def held_still(path: Path) -> Iterator[Version]:
    """For a file that a library reads by itself: its version, which must be the same at the end of the block."""
    version = version_of(path)
    modified_ns = path.stat().st_mtime_ns
    yield version
    # The time gives away a file that was changed and then changed back.
    if version_of(path) != version or path.stat().st_mtime_ns != modified_ns:
        raise changed(path)


def changed(path: Path) -> InputError:
    """The error for a file that is no longer what its checksum says."""
    return InputError(f"{path}: it changed while it was being read; run again once it is saved")


def checksums_as_read(path: Path) -> dict[str, str]:
    """Of a file and the sidecars that were read with it, by path as `path` spells it. Empty if it was not read."""
    reading = _current_notes().by_file.get(path.absolute())
    if reading is None:
        return {}
    return {str(path.parent / name): sha256 for name, sha256 in reading.version if name not in reading.passed_over}


def files_read() -> list[Path]:
    """Every file that has been read within `noting_readings`."""
    notes = _current_notes()
    return [reading.path for reading in notes.by_file.values()] if notes.are_of_one_result else []


def _current_notes() -> _Notes:
    if _notes.get(None) is None:  # each thread starts with none
        _notes.set(_Notes({}, are_of_one_result=False))
    return _notes.get()
