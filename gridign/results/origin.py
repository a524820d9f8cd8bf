"""The study file that some inputs were read from."""

import copy
from pathlib import Path
from typing import NamedTuple

from gridign.errors import Caution
from gridign.inputs.release import Release
from gridign.inputs.site import Site
from gridign.physics.weather import Weather


class Origin(NamedTuple):
    file: Path
    text: str
    other_files: tuple[Path, ...]
    """Libraries and tables that were read with it. Maps and clouds are named by the inputs themselves."""
    cautions: tuple[Caution, ...]
    checksums: dict[str, str]
    """Of the file and the other files, as they were when the study was loaded."""


class _Selection(NamedTuple):
    origin: Origin
    release: Release
    weather: Weather


def selected_site(site: Site, release: Release, weather: Weather, origin: Origin) -> Site:
    """An equal site, which remembers the study that it was picked from with this release and weather.

    `compare(*study.select())` can then record the study. The memory is no field, so `replace` forgets it.
    """
    selected = copy.copy(site)
    object.__setattr__(selected, "_selection", _Selection(origin, release, weather))
    return selected


def origin_of(site: Site, release: Release, weather: Weather) -> Origin | None:
    """The study that all three were picked from together, if there is one: it would not describe any others."""
    selection: _Selection | None = getattr(site, "_selection", None)
    if selection is not None and selection.release is release and selection.weather is weather:
        return selection.origin
    return None
