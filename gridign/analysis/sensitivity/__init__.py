"""How the answer moves with the sources. In: a result's hazard table. Out: curves, slopes and samples.

Hazard is linear in every density, so only a change in p, a or lambda needs another sweep.
"""

from gridign.analysis.sensitivity.density_curves import risk_curve, risk_surface
from gridign.analysis.sensitivity.parameter_curves import parameter_curve
from gridign.analysis.sensitivity.sampling import uncertainty
from gridign.analysis.sensitivity.slopes import sensitivities

__all__ = ["parameter_curve", "risk_curve", "risk_surface", "sensitivities", "uncertainty"]
