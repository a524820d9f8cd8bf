"""A line that says how far a long piece of work has got, in a terminal or a notebook."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Progress = Callable[[int, int], None]
"""Takes how many are done, and how many there are in all."""

_QUIET_S = 2.0
"""Work that is over sooner shows nothing."""
_REFRESH_S = 0.5


@contextmanager
def showing(progress: Progress | bool) -> Iterator[Progress]:
    """The user's own function; or for True, a line on stderr if anyone is there to see it."""
    if callable(progress):
        yield progress
    elif progress and (sys.stderr.isatty() or "ipykernel" in sys.modules):
        line = _Line()
        try:
            yield line.update
        finally:
            line.erase()
    else:
        yield lambda done, total: None


class _Line:
    def __init__(self) -> None:
        self._next_s = time.monotonic() + _QUIET_S
        self._width = 0

    def update(self, done: int, total: int) -> None:
        if time.monotonic() < self._next_s:
            return
        self._next_s = time.monotonic() + _REFRESH_S
        text = f"{done:,} of {total:,} ({done / total:.0%})"
        self._width = max(self._width, len(text))
        print(f"\r{text:{self._width}}", end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
