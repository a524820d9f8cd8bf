"""A release's cloud, with no site under it."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from gridign.base.arguments import checks_arguments
from gridign.base.arrays import Floats
from gridign.clouds import export
from gridign.clouds.interface import Track
from gridign.errors import Caution, InputError, located
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.io.readings import notes_readings
from gridign.physics.weather import Weather
from gridign.results import kinds
from gridign.results.cautions import NO_CLOUD
from gridign.results.datasets import dataset
from gridign.results.finish import Draft, finish
from gridign.results.origin import origin_of
from gridign.results.provenance import library_entries, record
from gridign.runs.chosen_times import checked_times
from gridign.runs.site_relief import relief_for


@checks_arguments
@notes_readings
def cloud(
    release: Release, weather: Weather, *, times: ArrayLike | None = None, site: Site | None = None
) -> xr.Dataset:
    """A release's cloud alone, in the wind's frame: what the command `gridign cloud` prints and writes.

    Parameters
    ----------
    release
        With a cloud or a leak. A cloud that is fixed to the map has no wind's frame, and is refused.
    weather
        Its direction does not matter.
    times
        The times of the frames, in seconds since the release. By default they are close enough for the field to be
        supplied again as a cloud: up to about 1,000 of them, at 0.25 MB each.
    site
        Needed only for its CRS, if the cloud is read from a georeferenced file, or for its `limits`. With a
        study's own site, the result records that study.

    Returns
    -------
    xarray.Dataset
        `concentration` over `time_s`, `y` and `x`, as a volume fraction; `cloud_area_m2` over `time_s`; and
        `swept_area_m2`, `max_area_m2`, `reach_m` and `lasts_s`. Gas under the LFL is left out, but for a short ramp
        that passes the LFL at the outline.
    """
    times_s = checked_times(times)
    site = site or Site(background="none")
    with located(f"release '{release.name}'"):
        plane = site.plane(release)
        at = release.positions(plane, site.limits).points[0]
        conditions = release.conditions(weather, at, plane, site.limits, relief_for(site, plane, release))
        if release.cloud.follows_relief(conditions):
            raise InputError(
                "its cloud follows the site's relief, and has no wind's frame to be given in: "
                "run it to see it on the map, or leave out the site for flat, open ground"
            )
        track = release.cloud.track(conditions)
        if track.anchor is not None:
            raise InputError("its cloud is fixed to the map, and has no wind's frame to be given in")
    if times_s is not None:
        site.limits.check("max_frames", len(times_s), "the number of times", "ask for fewer")

    provenance = record(
        release.name,
        {"release": release, "weather": weather},
        library_entries([], [], [release]),
        origin=origin_of(site, release, weather),
        release=release.name,
        weather=weather.label,
        cloud=track.description,
    )
    cautions = list(track.cautions)
    if not len(track.hull):
        cautions.append(Caution("no-cloud", NO_CLOUD))
    return finish(Draft(kind=kinds.CLOUD, data=_as_dataset(track, times_s), provenance=provenance, cautions=cautions))


def _as_dataset(track: Track, times_s: Floats | None) -> xr.Dataset:
    field = export.SampledField(track)
    if times_s is None:
        times_s = field.times_s()
    fractions = np.empty((len(times_s), len(field.y), len(field.x)), np.float32)
    areas_m2 = np.empty(len(times_s))
    for index, time_s in enumerate(times_s):
        outline = field.outline(time_s)
        fractions[index] = field.frame(time_s, outline)
        areas_m2[index] = outline.area
    data = dataset(
        {
            "time_s": ("time_s", times_s),
            "y": ("y", field.y),
            "x": ("x", field.x),
            "concentration": (("time_s", "y", "x"), fractions),
            "cloud_area_m2": ("time_s", areas_m2),
            **export.sizes(track),
        }
    )
    for name, attributes in field.attributes().items():
        data.variables[name].attrs = attributes
    return data
