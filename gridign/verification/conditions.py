"""The release point and the weather that every check shares."""

import xarray as xr

from gridign.clouds.interface import Cloud
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.physics.weather import Weather
from gridign.runs.single import STEPS, simulate

FROM_DEG = 240.0
"""At a slant to the grid, so that turning a cloud from the wind's frame to the plane is checked too."""

_WEATHER = Weather("D", wind_m_s=5.0, from_deg=FROM_DEG)


def run_from_origin(site: Site, cloud: Cloud, fuel: str = "propane", steps: int = STEPS) -> xr.Dataset:
    """gridign's own answer for this cloud, released at the origin in D5."""
    return simulate(site, Release("check", x=0, y=0, fuel=fuel, cloud=cloud), _WEATHER, steps=steps)
