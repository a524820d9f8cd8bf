"""How the answer moves with the sources. Hazard is linear in every density, so most of this needs no second sweep."""

from gridign.analysis.sensitivity.curves import parameter_curve, risk_curve, risk_surface
from gridign.analysis.sensitivity.sampling import uncertainty
from gridign.analysis.sensitivity.slopes import sensitivities

__all__ = ["parameter_curve", "risk_curve", "risk_surface", "sensitivities", "uncertainty"]
