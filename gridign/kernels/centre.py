"""The moments of the ground that is in the cloud: its centre is (sum of A x, sum of A y) over the sum of A."""

import numpy as np

from gridign.base.arrays import Floats
from gridign.kernels.jit import kernel
from gridign.kernels.records import Visits


@kernel
def add_moment_changes(visits: Visits, area_m2: Floats, x: Floats, y: Floats, change: Floats) -> None:
    """How A, A x and A y change in each step as points come into the cloud and leave it, as [step, moment]."""
    for i in range(len(visits.point)):
        point = np.uint64(visits.point[i])
        step_in = visits.step_in[i]
        step_out = visits.step_out[i]
        for moment, amount in enumerate((area_m2[point], area_m2[point] * x[point], area_m2[point] * y[point])):
            change[step_in, moment] += amount
            change[step_out, moment] -= amount
