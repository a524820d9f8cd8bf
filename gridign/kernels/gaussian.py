"""A length of Gaussian plume that is blurred along the wind, as it passes a point.

Lengths are in units of the blur, sigma_x. With a for half the length, and d for the point's distance from its middle,
the point has this share of the steady plume's concentration:

    g(d) = (erf((a + d) / sqrt 2) + erf((a - d) / sqrt 2)) / 2
"""

import math

import numpy as np

from gridign.base.arrays import Floats
from gridign.kernels.jit import helper, kernel

_SHORT = 1e-4
"""Under this half-length the two terms of g nearly cancel, and g is taken as a puff's."""
_LAST_STEP = 1e-4
"""The error that is left after a step this small is about its square."""
_MOST_ITERATIONS = 60


@helper
def _normal(z: float) -> float:
    return math.exp(-z * z / 2) / math.sqrt(2 * math.pi)


@helper
def _share(a: float, d: float) -> float:
    """g(d) for d >= 0, by erfc so that it keeps its digits far from the middle."""
    if a < _SHORT:
        return 2 * a * _normal(d)
    return (math.erfc((d - a) / math.sqrt(2)) - math.erfc((d + a) / math.sqrt(2))) / 2


@helper
def _slope(a: float, d: float) -> float:
    """dg/dd."""
    if a < _SHORT:
        return -2 * a * d * _normal(d)
    return _normal(d + a) - _normal(d - a)


@kernel
def passing_share(half_length: Floats, distance: Floats) -> Floats:
    """g at each point."""
    share = np.empty(len(distance))
    for i in range(len(distance)):
        share[i] = _share(half_length[i], abs(distance[i]))
    return share


@kernel
def distance_to_share(half_length: Floats, share: Floats) -> Floats:
    """The d at which g falls to a positive share; 0 where g is never over it.

    ln g is concave, so Newton's method on it closes in from any start that is too far out, and never overshoots.
    """
    distance = np.zeros(len(share))
    for i in range(len(share)):
        a = half_length[i]
        greatest = _share(a, 0.0)
        if share[i] >= greatest:
            continue
        d = a + math.sqrt(2 * math.log(greatest / share[i]))  # as g(a + z) <= g(0) exp(-z^2 / 2)
        for _ in range(_MOST_ITERATIONS):
            g = _share(a, d)
            step = math.log(g / share[i]) * g / _slope(a, d)
            if step > 0:  # rounding can spoil it where g is all but flat
                d -= step
            if not step > _LAST_STEP:
                break
        distance[i] = d
    return distance
