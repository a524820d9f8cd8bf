"""Loading a compiled kernel from disk, without first making Numba ready to compile.

Before it looks in its cache, Numba imports and registers everything that it could compile, which takes in
`scipy.linalg`. That is longer than a whole small run, and a compiled kernel needs none of it but Numba's allocator.
Where a kernel does have to be compiled, the compiler makes itself ready.

This is the one place that relies on Numba's inner workings. `tests/kernels/test_cache.py` holds them.
"""

from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


class _KernelCache(FunctionCache):
    """Numba's own files and checks, with a shorter way to them."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """The kernel for one set of argument types, or None if it has yet to be compiled."""
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def load_quickly(dispatcher: Any) -> None:
    """Give a cached kernel the shorter way. Under a Numba that is built otherwise, it keeps the usual one."""
    usual = getattr(dispatcher, "_cache", None)
    has_known_parts = hasattr(usual, "_load_overload") and hasattr(usual, "_guard_against_spurious_io_errors")
    if type(usual) is FunctionCache and has_known_parts:
        usual.__class__ = _KernelCache
