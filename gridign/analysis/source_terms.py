"""What each leak became, with no site under it."""

from collections.abc import Sequence

import xarray as xr

from gridign.base.arguments import checks_arguments
from gridign.base.checked import unique
from gridign.clouds.leaks.cloud import LeakFigures
from gridign.errors import Caution, InputError, listed, located
from gridign.inputs.release import Release
from gridign.physics.weather import Weather
from gridign.results import kinds
from gridign.results.datasets import dataset
from gridign.results.finish import Draft, finish
from gridign.results.leak_records import leak_conditions, leak_records
from gridign.results.origin import Origin
from gridign.results.provenance import library_entries, record

_MOST_NAMES = 4


@checks_arguments
def leaks(releases: Sequence[Release], weather: Weather) -> xr.Dataset:
    """What each leak becomes: its rate, how much stays in the air, how long it lasts, and its cloud.

    Parameters
    ----------
    releases
        Those with no `leak` are passed over.
    weather
        It decides how fast a pool evaporates, and so which cloud is chosen; and how long a jet is.

    Returns
    -------
    xarray.Dataset
        Over `release`: `rate_kg_s`, `flash_fraction`, `airborne_share`, `duration_s`, the `model`, `jet_length_m` and
        more. A figure that does not apply is NaN.
    """
    unique([release.name for release in releases], "releases")
    return finish(draft_of_leaks(releases, weather))


def draft_of_leaks(
    releases: Sequence[Release], weather: Weather, title: str = "", origin: Origin | None = None
) -> Draft:
    figures = leak_records(releases, weather)
    if not figures:
        raise InputError("no release has a leak, such as leak = { hole_mm = 25 } in place of its cloud")
    leaking = [release for release in releases if release.name in figures]

    descriptions = []
    names_by_caution: dict[Caution, list[str]] = {}
    for release in leaking:
        conditions = leak_conditions(release, weather)
        with located(f"release '{release.name}'"), located(f"weather '{weather.label}'"):
            tracks = [each.cloud.track(conditions) for each in release.cloud.alternatives(conditions)]
            of_the_whole = tracks[0] if len(tracks) == 1 else release.cloud.track(conditions)
        descriptions.append(of_the_whole.description)
        for caution in dict.fromkeys(caution for track in tracks for caution in track.cautions):
            names_by_caution.setdefault(caution, []).append(release.name)

    entries = {
        "release": ("release", list(figures)),
        **{key: ("release", [each[key] for each in figures.values()]) for key in LeakFigures._fields},
        "cloud": ("release", descriptions),
    }
    inputs = {"releases": leaking, "weather": weather}
    return Draft(
        kind=kinds.LEAKS,
        data=dataset(entries),
        provenance=record(title or "Leaks", inputs, library_entries([], [], leaking), origin, weather=weather.label),
        cautions=[caution.about(listed(names, _MOST_NAMES)) for caution, names in names_by_caution.items()],
    )
