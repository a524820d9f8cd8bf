"""The hazard of surveyed sources after first contact. Only the steps in which a source is in the gas are visited."""

import math

from gridign.base.arrays import Floats
from gridign.kernels.jit import helper, kernel
from gridign.kernels.records import Visits


@kernel
def add_while_flammable(visits: Visits, times: Floats, present: Floats, k_per_s: Floats, dH: Floats) -> None:
    """Add to dH[source, step] the rise of H over the part of each visit that lies in that step.

    Each point of the visits is a source, with its chance of being there and its k = lambda p.
    """
    for i in range(len(visits.point)):
        source = visits.point[i]
        before = _hazard(present[source], k_per_s[source], visits.tau_in_s[i])
        for step in range(visits.step_in[i], visits.step_out[i] + 1):
            tau_s = visits.tau_in_s[i] + (min(times[step], visits.end_s[i]) - visits.start_s[i])
            after = _hazard(present[source], k_per_s[source], tau_s)
            dH[source, step] += max(after - before, 0.0)
            before = after


@helper
def _hazard(present: float, k_per_s: float, tau_s: float) -> float:
    """`equations.surveyed_hazard`, with eq. 4 at a = 0: H = -ln(1 - present (1 - exp(-k tau)))."""
    if present == 1:  # the same, but it does not round a long exposure up to certainty
        return k_per_s * tau_s
    return -math.log1p(present * math.expm1(-k_per_s * tau_s))
