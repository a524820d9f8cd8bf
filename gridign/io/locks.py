"""Keeping other processes out. The system frees a lock when its process ends, however it ends."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import takewhile
from pathlib import Path

from gridign.errors import InputError

_FOLDER_LOCK = ".gridign.lock"


@contextmanager
def locked(file: Path, *, wait: bool) -> Iterator[None]:
    """Hold a lock, whose file is gone afterwards. Without `wait`, one that another holds is a TimeoutError."""
    import filelock

    with filelock.FileLock(file, blocking=wait):
        try:
            yield
        finally:
            # Safe while it is held: whoever then gets the lock on the removed file is made to try again. Windows
            # refuses, and there the library removes it.
            with suppress(OSError):
                file.unlink()


@contextmanager
def to_ourselves(folder: Path) -> Iterator[None]:
    """A folder that no other gridign may write to meanwhile. One that is made for this and left empty is removed."""
    with ExitStack() as stack:
        try:
            missing = list(takewhile(lambda path: not path.exists(), (folder, *folder.parents)))
            stack.callback(remove_if_empty, *missing)
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(folder / _FOLDER_LOCK, wait=False))
        except TimeoutError:
            raise InputError(f"{folder}: another gridign is using it; wait for it, or give another folder") from None
        except OSError as error:
            raise InputError(f"{folder}: cannot write results there: {error.strerror}") from None
        yield


def remove_if_empty(*folders: Path) -> None:
    """Each in turn, so the innermost should come first."""
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()
