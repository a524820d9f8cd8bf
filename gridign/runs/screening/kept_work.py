"""Finished tasks kept in a folder, so that a screening that was stopped goes on from where it was."""

import hashlib
import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_type_hints

import numpy as np

from gridign.io.locks import to_ourselves
from gridign.io.scratch import failures_named, scratch_in
from gridign.runs.screening.work import TaskSum

_ANY_FINGERPRINT = "[0-9a-f]" * 64
_SEAL_BYTES = hashlib.sha256().digest_size


class KeptWork:
    """One file for each task, named by its fingerprint.

    A file is a NumPy archive and then a seal. One whose seal does not fit, whatever befell it, counts as missing.
    """

    def __init__(self, folder: Path, scratch: Path, fingerprints: list[str]) -> None:
        self._folder = folder
        self._scratch = scratch
        self._files = [folder / f"{fingerprint}.npz" for fingerprint in fingerprints]

    def has(self, task_number: int) -> bool:
        return self._archive(task_number) is not None

    def save(self, task_number: int, total: TaskSum) -> None:
        file = self._files[task_number]
        buffer = io.BytesIO()
        np.savez(buffer, **_flattened(total))
        archive = buffer.getvalue()
        with failures_named(self._folder):
            partial = self._scratch / file.name
            partial.write_bytes(archive + _seal(file, archive))
            partial.replace(file)

    def load(self, task_number: int) -> TaskSum | None:
        archive = self._archive(task_number)
        if archive is None:
            return None
        with np.load(io.BytesIO(archive)) as saved:
            arrays = {name: saved[name][()] for name in saved.files}  # [()] turns a 0-d array back into a number
        total: TaskSum = _rebuilt(TaskSum, arrays)
        return total

    def drop_stale(self) -> None:
        """Remove the work that was done for earlier inputs."""
        for file in set(self._folder.glob(f"{_ANY_FINGERPRINT}.npz")) - set(self._files):
            with suppress(OSError):  # it does no harm by staying
                file.unlink()

    def _archive(self, task_number: int) -> bytes | None:
        file = self._files[task_number]
        try:
            content = file.read_bytes()
        except OSError:
            return None
        archive = content[:-_SEAL_BYTES]
        return archive if content[-_SEAL_BYTES:] == _seal(file, archive) else None


@contextmanager
def keeping_work(folder: Path, fingerprints: list[str]) -> Iterator[KeptWork]:
    """The work in a folder, which no other screening may use meanwhile: each would remove the other's as stale."""
    with to_ourselves(folder), ExitStack() as stack:
        with failures_named(folder):
            scratch = stack.enter_context(scratch_in(folder))
        yield KeptWork(folder, scratch, fingerprints)


def _seal(file: Path, archive: bytes) -> bytes:
    """It covers the name, so that one task's file cannot pass for another's, and the layout of a TaskSum."""
    return hashlib.sha256(f"{file.name} {_LAYOUT}".encode() + archive).digest()


# A TaskSum is a tree of records whose leaves are arrays and numbers. Each leaf is saved under its path, as `harm.fn`.


def _fields_of(record_class: type) -> dict[str, type | None]:
    """For each field, the class of record that it holds; None for a leaf."""
    found: dict[str, type | None] = {}
    for name, annotation in get_type_hints(record_class).items():
        choices = get_args(annotation) if isinstance(annotation, UnionType) else (annotation,)
        found[name] = next((each for each in choices if is_dataclass(each) or hasattr(each, "_fields")), None)
    return found


def _layout(record_class: type) -> dict[str, Any]:
    return {name: inner and _layout(inner) for name, inner in _fields_of(record_class).items()}


def _flattened(record: object, prefix: str = "") -> dict[str, Any]:
    arrays: dict[str, Any] = {}
    for name, inner in _fields_of(type(record)).items():
        value = getattr(record, name)
        if value is not None:
            arrays |= _flattened(value, f"{prefix}{name}.") if inner else {prefix + name: value}
    return arrays


def _rebuilt(record_class: type, arrays: dict[str, Any], prefix: str = "") -> Any:
    if not any(key.startswith(prefix) for key in arrays):
        return None
    values = {}
    for name, inner in _fields_of(record_class).items():
        values[name] = _rebuilt(inner, arrays, f"{prefix}{name}.") if inner else arrays.get(prefix + name)
    return record_class(**values)


_LAYOUT = _layout(TaskSum)
