"""Each kind of result, described once."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Kind:
    name: str
    """The result's `content` attribute."""


RUN = Kind("run")
SCREENING = Kind("screening")
DIFFERENCE = Kind("difference")
CURVE = Kind("curve")
SURFACE = Kind("surface")
SENSITIVITIES = Kind("sensitivities")
UNCERTAINTY = Kind("uncertainty")
COMPARISON = Kind("comparison")
CONVERGENCE = Kind("convergence")
CHECK = Kind("check")
