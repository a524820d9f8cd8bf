"""All compiled code. In: plain arrays and numbers. Out: plain arrays, often written into ones that the caller gives.

Numba's cache does not notice a change to a callee or a constant in another file, so a kernel lives with its helpers.
"""
