"""The chance that a drifting flammable cloud ignites, and when, where and from what."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gridign.version import __version__

if TYPE_CHECKING:
    from gridign import clouds, plot, published
    from gridign.analysis.comparison import compare
    from gridign.analysis.convergence import converge
    from gridign.analysis.sensitivity import parameter_curve, risk_curve, risk_surface, sensitivities, uncertainty
    from gridign.base.limits import Limits
    from gridign.base.plane import Place
    from gridign.errors import InputError, ModelWarning, ScenarioError
    from gridign.inputs.land_use import LandUse
    from gridign.inputs.maps import Map
    from gridign.inputs.population import Population
    from gridign.inputs.release import Release
    from gridign.inputs.site import Isolation, Site
    from gridign.inputs.sources import Scattered, Steady, Surveyed, Zone
    from gridign.inputs.uncertain import Lognormal, Range
    from gridign.inputs.winds import Observations, Screening, WindRose
    from gridign.physics.fuels import Fuel
    from gridign.physics.weather import Weather
    from gridign.report import write_report
    from gridign.results.store import load_result, save_result, summary
    from gridign.runs.screening.api import screen
    from gridign.runs.single import simulate
    from gridign.study.file import load_study
    from gridign.study.study import Study

# Each name is imported when first used, so that `gridign --help` loads neither Numba nor matplotlib.
_HOMES = {
    "analysis.comparison": "compare",
    "analysis.convergence": "converge",
    "errors": "InputError ModelWarning ScenarioError",
    "physics.fuels": "Fuel",
    "inputs.land_use": "LandUse",
    "base.limits": "Limits",
    "inputs.maps": "Map",
    "inputs.population": "Population",
    "base.plane": "Place",
    "inputs.release": "Release",
    "report": "write_report",
    "results.store": "load_result save_result summary",
    "runs.screening.api": "screen",
    "inputs.winds": "Observations Screening WindRose",
    "analysis.sensitivity": "parameter_curve risk_curve risk_surface sensitivities uncertainty",
    "runs.single": "simulate",
    "inputs.site": "Isolation Site",
    "inputs.sources": "Scattered Steady Surveyed Zone",
    "inputs.uncertain": "Lognormal Range",
    "study.study": "Study",
    "study.file": "load_study",
    "physics.weather": "Weather",
}

__all__ = [
    "Fuel",
    "InputError",
    "Isolation",
    "LandUse",
    "Limits",
    "Lognormal",
    "Map",
    "ModelWarning",
    "Observations",
    "Place",
    "Population",
    "Range",
    "Release",
    "Scattered",
    "ScenarioError",
    "Screening",
    "Site",
    "Steady",
    "Study",
    "Surveyed",
    "Weather",
    "WindRose",
    "Zone",
    "__version__",
    "clouds",
    "compare",
    "converge",
    "load_result",
    "load_study",
    "parameter_curve",
    "plot",
    "published",
    "risk_curve",
    "risk_surface",
    "save_result",
    "screen",
    "sensitivities",
    "simulate",
    "summary",
    "uncertainty",
    "write_report",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'gridign' has no attribute '{name}'")
    home = next((module for module, names in _HOMES.items() if name in names.split()), None)
    return getattr(import_module(f".{home}", __name__), name) if home else import_module(f".{name}", __name__)


def __dir__() -> list[str]:
    return __all__
