"""What each leak became, as a run or a screening records it."""

import json
from collections.abc import Iterable

import numpy as np
import xarray as xr

from gridign.clouds.conditions import Conditions
from gridign.clouds.leaks.cloud import LeakCloud
from gridign.clouds.relief import Relief
from gridign.errors import located
from gridign.inputs.release import Release
from gridign.physics.weather import Weather
from gridign.results.records import Record


def leak_conditions(release: Release, weather: Weather, relief: Relief | None = None) -> Conditions:
    """A leak's figures are the same wherever the leak is. A site's relief can only change the model that it takes."""
    nowhere = Conditions(weather)
    return release.conditions(weather, np.array(nowhere.at), nowhere.plane, nowhere.limits, relief)


def leak_records(releases: Iterable[Release], weather: Weather, relief: Relief | None = None) -> dict[str, Record]:
    """The figures of each release that has a leak, by its name."""
    found = {}
    for release in releases:
        if isinstance(release.cloud, LeakCloud):
            with located(f"release '{release.name}'"), located(f"weather '{weather.label}'"):
                found[release.name] = release.cloud.figures(leak_conditions(release, weather, relief))._asdict()
    return found


def leak_attributes(releases: Iterable[Release], weather: Weather, relief: Relief | None = None) -> dict[str, str]:
    """The attribute `leaks`, as JSON; or nothing, if no release has a leak."""
    found = leak_records(releases, weather, relief)
    if not found:
        return {}
    known = {
        name: {key: None if isinstance(value, float) and np.isnan(value) else value for key, value in record.items()}
        for name, record in found.items()
    }
    return {"leaks": json.dumps({"weather": weather.label, "releases": known})}


def leaks_in(result: xr.Dataset) -> Record:
    """The `weather` and the `releases` of that attribute; or nothing."""
    return json.loads(result.attrs.get("leaks", "{}"))
