"""How every kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from gridign.kernels.cache import load_quickly

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNEL_OPTIONS: dict[str, Any] = {
    # Serial and free of the GIL, which works under threads, forks and Dask alike.
    "nogil": True,
    # Division by zero gives inf or NaN, which spares a test before every division.
    "error_model": "numpy",
    # Fused multiply-add, and no signed zeros. Full fastmath would break isinf and isnan.
    "fastmath": {"contract", "nsz"},
    # No kernel is handed about as a C function, and the wrapper for that would be compiled and loaded with each.
    "no_cfunc_wrapper": True,
}
_HELPER_OPTIONS: dict[str, Any] = _KERNEL_OPTIONS | {
    # Python never calls a helper, and the wrapper that would let it is slow to compile.
    "no_cpython_wrapper": True,
    "forceinline": True,
}


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result wherever a cache folder can be written."""
    try:
        cached = numba.njit(cache=True, **_KERNEL_OPTIONS)(function)
    except RuntimeError:  # Numba found no folder that it can write to
        return cast(Function, numba.njit(**_KERNEL_OPTIONS)(function))
    load_quickly(cached)
    return cast(Function, cached)


def helper(function: Function) -> Function:
    """Compile a function into the kernels that call it. They must be in its file, and Python must not call it."""
    return cast(Function, numba.njit(**_HELPER_OPTIONS)(function))
