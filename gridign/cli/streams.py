"""Standard output and error that cannot bring a command down."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

_READER_HAS_GONE = (errno.EPIPE, errno.EINVAL)  # the second is how Windows says it


class _Forgiving:
    """A stream whose reader may go away, as `head` does. What is written after that is dropped."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        # A terminal that cannot show m² or a user's name gets a question mark, and not a traceback.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")

    def write(self, text: str) -> int:
        with self._silenced_on_failure():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._silenced_on_failure():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _silenced_on_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # Or Python would fail again, when it flushes the stream at exit.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if error.errno not in _READER_HAS_GONE:
                raise


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """Carry on to the end, whether or not anyone reads what is printed."""
    with ExitStack() as stack:
        for stream, redirect in ((sys.stdout, redirect_stdout), (sys.stderr, redirect_stderr)):
            # Python gives None for a stream that was closed before it started.
            usable = stream or stack.enter_context(open(os.devnull, "w"))
            stack.enter_context(redirect(_Forgiving(usable)))
        yield
