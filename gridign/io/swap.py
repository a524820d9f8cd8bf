"""Changing several files of a folder together: all of them, or none, even if the process is killed."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from gridign.io.locks import remove_if_empty, to_ourselves
from gridign.io.scratch import failures_named, flush_to_disk

_PREFIX = ".gridign-swap-"
_RANDOM_BYTES = 6

_Mark = list[int] | None
"""A file's size and time, by which it is known again after a move. None stands for no file."""


class Swap:
    """New files wait in `new` until `commit`. Names are relative to the folder, with forward slashes."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self._folder = folder
        self._scratch = scratch
        self.new = scratch / "new"
        self._old = scratch / "old"
        self._plan = scratch / "plan.json"
        """What each name is to become. The file is there only while the folder may be part old and part new."""

    def new_names(self) -> list[str]:
        """Of the files that are waiting."""
        return sorted(file.relative_to(self.new).as_posix() for file in self.new.rglob("*") if file.is_file())

    def commit(self, added: Sequence[str], removed: Sequence[str] = ()) -> None:
        """Move these new files in, in this order, and then remove some others."""
        for name in (*added, *removed):
            if os.path.lexists(self._folder / name):
                with failures_named(self._folder / name):
                    duplicate(self._folder / name, self._old / name)
        with failures_named(self._folder):
            self._plan.write_text(json.dumps({name: _mark(self.new / name) for name in (*added, *removed)}))
            flush_to_disk(self._plan)
        for name in added:
            with failures_named(self._folder / name):
                (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
                (self.new / name).replace(self._folder / name)
        for name in removed:
            with failures_named(self._folder / name):
                (self._folder / name).unlink()
        self._plan.unlink()
        self._remove_emptied_folders(removed)

    def close(self) -> None:
        """Undo a commit that did not finish, and clear up. If it cannot be undone now, the next command tries again."""
        plan: dict[str, _Mark] = {}
        with suppress(FileNotFoundError, ValueError):  # nothing is moved until the plan is whole
            plan = json.loads(self._plan.read_text())
        try:
            self._undo(plan)
        except OSError as error:
            raise OSError(
                f"{self._folder}: its earlier files cannot all be put back ({error.strerror}); they are in {self._old},"
                " and the next command will try again"
            ) from error
        self._plan.unlink(missing_ok=True)
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _undo(self, plan: dict[str, _Mark]) -> None:
        for name, mark in reversed(plan.items()):
            file = self._folder / name
            is_as_it_was = os.path.lexists(self.new / name) or (mark is None and os.path.lexists(file))
            if is_as_it_was:
                continue
            if _mark(file) != mark:
                return  # the user has been at work since a crash, and to go on could lose something
            if os.path.lexists(self._old / name):
                (self._old / name).replace(file)
            else:
                file.unlink(missing_ok=True)
            if mark is not None:
                (self.new / name).touch()  # so that a second undoing passes over it
        self._remove_emptied_folders(list(plan))

    def _remove_emptied_folders(self, names: Sequence[str]) -> None:
        for name in names:
            *subfolders, _ = Path(name).parents
            remove_if_empty(*(self._folder / subfolder for subfolder in subfolders))


@contextmanager
def swapping(folder: Path) -> Iterator[Swap]:
    """Have a folder to ourselves, put right whatever a killed command left in it, and begin a swap."""
    with to_ourselves(folder):
        for abandoned in folder.glob(f"{_PREFIX}*"):
            Swap(folder, abandoned).close()
        # Not by mkdtemp: on Windows, files made in its folder keep their owner-only rights when they are moved out.
        swap = Swap(folder, folder / f"{_PREFIX}{secrets.token_hex(_RANDOM_BYTES)}")
        try:
            with failures_named(folder):
                swap.new.mkdir(parents=True)
            yield swap
        finally:
            swap.close()


def duplicate(file: Path, copy: Path) -> None:
    """A second name for a file, which takes no room; or a copy, on a disk that has no hard links."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(file, copy, follow_symlinks=False)
    except (OSError, NotImplementedError):
        shutil.copy2(file, copy, follow_symlinks=False)


def _mark(file: Path) -> _Mark:
    if not os.path.lexists(file):
        return None
    status = file.lstat()
    return [status.st_size, status.st_mtime_ns]
