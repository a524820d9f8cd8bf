"""How far each release's flammable cloud goes in each weather, as a screening or a check records it."""

import json
from collections.abc import Iterable
from typing import NamedTuple

import xarray as xr

from gridign.results.records import Record


class HazardDistance(NamedTuple):
    """Of all the ground that the cloud sweeps if nothing lights it or stops it."""

    release: str
    weather: str
    reach_m: float
    """Downwind; or in any direction, for a cloud that is fixed to the map."""
    upwind_m: float | None
    width_m: float | None
    """These two are None for a cloud that is fixed to the map."""


def distance_attributes(distances: Iterable[HazardDistance]) -> dict[str, str]:
    return {"hazard_distances": json.dumps([distance._asdict() for distance in distances])}


def hazard_distances_in(result: xr.Dataset) -> list[Record]:
    """A diff has its base case's. A result of release 0.1 has none."""
    return json.loads(result.attrs.get("hazard_distances", "[]"))
