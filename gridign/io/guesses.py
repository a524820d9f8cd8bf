"""What the readers had to guess, such as an encoding, a unit or a row to pass over.

A reader calls `note_guess`, and that is all. Every result records the guesses that were made on the way to it.
"""

import functools
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple, ParamSpec, TypeVar

from gridign.io.in_memory import InMemory

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")


class Guess(NamedTuple):
    """One thing that a reader decided, where neither the file nor the study said."""

    file: str
    """The file's name, without its folder."""
    text: str


_subject: ContextVar[str] = ContextVar("subject", default="")
_collected: ContextVar[list[Guess] | None] = ContextVar("collected", default=None)


def note_guess(text: str, file: Path | InMemory | str | None = None) -> None:
    """Note what was decided, and if possible the key that overrules it: "sheet 'A' was read; name another with sheet".

    `file` is needed only outside `guesses_about`. To note a guess twice does no harm.
    """
    name = _subject.get() if file is None else _name_of(file)
    note_again([Guess(name, " ".join(text.split()))])


def _name_of(file: Path | InMemory | str) -> str:
    return file.name if isinstance(file, InMemory) else os.path.basename(file)


def note_again(guesses: Iterable[Guess]) -> None:
    """Note guesses that were made earlier, in a reading that is now used again."""
    collected = _collected.get()
    if collected is not None:
        collected.extend(guess for guess in guesses if guess not in collected)


@contextmanager
def guesses_about(file: Path | InMemory | str) -> Iterator[None]:
    """Guesses that are noted inside are about this file. A map's reader is always inside such a block."""
    token = _subject.set(_name_of(file))
    try:
        yield
    finally:
        _subject.reset(token)


@contextmanager
def collecting_guesses() -> Iterator[list[Guess]]:
    """A list that gets each guess noted inside, in order. Any block around this one gets them too."""
    collected: list[Guess] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)
    note_again(collected)


def guesses_made() -> tuple[Guess, ...]:
    """So far, in the innermost `collecting_guesses`."""
    return tuple(_collected.get() or ())


def cached_with_guesses(maxsize: int) -> Callable[[Callable[Parameters, Returned]], Callable[Parameters, Returned]]:
    """`functools.lru_cache` for a function that reads a file. Each use of the cache notes its guesses again."""

    def decorate(read: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
        def read_with_guesses(*args: Parameters.args, **kwargs: Parameters.kwargs) -> tuple[Returned, list[Guess]]:
            with collecting_guesses() as guesses:
                return read(*args, **kwargs), guesses

        remembered: Callable[..., tuple[Returned, list[Guess]]] = functools.lru_cache(maxsize)(read_with_guesses)

        @functools.wraps(read)
        def read_once(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Returned:
            found, guesses = remembered(*args, **kwargs)
            note_again(guesses)
            return found

        return read_once

    return decorate
