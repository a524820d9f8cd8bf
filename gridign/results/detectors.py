"""The rules for warning about gas detectors that can shut nothing down, and about releases that they stop."""

import numpy as np

from gridign.base.arrays import Bools, Floats
from gridign.errors import Caution, listed
from gridign.ignition.heights import CloudByHeight
from gridign.inputs.release import Release

_MOST_LISTED = 8


def on_unreached_detectors(positions: Floats, is_reached: Bools) -> list[Caution]:
    """`positions` are rows of x and y on the plane, and `is_reached` says which of them any cloud ever covers."""
    # Users know a detector by its place in their list, and not by where it is on the plane.
    numbers = np.flatnonzero(np.logical_not(is_reached)) + 1
    if not len(numbers):
        return []
    if len(numbers) == len(positions):
        text = "no cloud reaches any gas detector, so no source is ever shut down, nor any release: check their places"
    else:
        noun = "detector" if len(numbers) == 1 else "detectors"
        text = f"no cloud reaches gas {noun} {listed(numbers, _MOST_LISTED)} of {len(positions)}: check the coordinates"
    return [Caution("detector-out-of-reach", text)]


def on_stopping(release: Release, detector_count: int) -> list[Caution]:
    """A warning and not an error, so that a variant may take the detectors away."""
    if release.stops_after_detection_s is None or detector_count:
        return []
    text = "stops_after_detection_s does nothing, since the site has no gas detector: give it an isolation"
    return [Caution("no-detector", text)]


def on_stopped_cloud(cloud: CloudByHeight) -> list[Caution]:
    """The grid was made to hold the clouds of some trial durations, before this one was known."""
    cautions = list(cloud.ground.cautions)
    if cloud.is_cropped:
        text = "the cloud reaches past the edge of the grid, so its figures are a lower bound"
        cautions.append(Caution("stopped-cloud-off-grid", text))
    return cautions
