"""The same release at another rate."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gridign.clouds import Auto
from gridign.clouds.interface import Cloud
from gridign.clouds.leaks.leak import Leak
from gridign.clouds.models.model import Model
from gridign.errors import Caution
from gridign.inputs.release import Release

_STAND_IN_S = 600.0
"""How long the steady release lasts that stands in for one with no rate."""


def own_rate_kg_s(release: Release) -> float | None:
    """The rate of its cloud, or of its leak at the start. None for a sudden release or a supplied cloud."""
    return getattr(release.cloud, "rate_kg_s", None)


def first_with_a_rate(releases: Sequence[Release]) -> str | None:
    """The name of the first release at one point that has a rate of its own, if there is one."""
    at_points = (release for release in releases if release.route is None and release.area is None)
    return next((release.name for release in at_points if own_rate_kg_s(release)), None)


def at_rate(release: Release, rate_kg_s: float) -> Release:
    """A method of immediate ignition is kept, so it follows the rate.

    A release may state a `rate_kg_s` that is not its cloud's, as when only a part stays in the air. That part is kept.
    """
    own_kg_s = own_rate_kg_s(release)
    stated: dict[str, Any] = {"rate_kg_s": rate_kg_s, "mass_kg": None}
    if own_kg_s is None:
        return replace(release, cloud=_stand_in(release.cloud, rate_kg_s), leak=None, **stated)

    factor = rate_kg_s / (release.rate_kg_s or own_kg_s)
    if release.leak is not None:
        return replace(release, leak=_scaled(release.leak, factor), **stated)
    scaled: dict[str, Any] = {"rate_kg_s": factor * own_kg_s}
    return replace(release, cloud=replace(release.cloud, **scaled), **stated)


def _stand_in(cloud: Cloud, rate_kg_s: float) -> Auto:
    """A built-in cloud hands on its gas's temperature and its height. A supplied one does not know them."""
    steady = Auto(rate_kg_s=rate_kg_s, duration_s=_STAND_IN_S)
    if not isinstance(cloud, Model):
        return steady
    return replace(steady, height_m=getattr(cloud, "height_m", 0.0), temperature_k=cloud.temperature_k)


def _scaled(leak: Leak, factor: float) -> Leak:
    """From the same store, the rate at the start is in proportion to the area of the opening."""
    if leak.rate_kg_s:
        return replace(leak, rate_kg_s=factor * leak.rate_kg_s)
    widening = math.sqrt(factor)
    if leak.hole_mm is None:
        assert leak.pipe_mm is not None
        return replace(leak, pipe_mm=widening * leak.pipe_mm)
    hole_mm = widening * leak.hole_mm
    is_full_bore = leak.hole_mm == leak.pipe_mm  # which has a discharge coefficient of its own
    return replace(leak, hole_mm=hole_mm, pipe_mm=hole_mm if is_full_bore else None)


def what_is_varied(release: Release) -> str:
    """In words, what `at_rate` changes."""
    if own_rate_kg_s(release) is None:
        return f"the rate of an auto cloud that lasts {_STAND_IN_S:g} s"
    if release.leak is None:
        return "the cloud's rate"
    if release.leak.rate_kg_s:
        return "the leak's rate"
    return "the pipeline's bore" if release.leak.hole_mm is None else "the size of the hole"


def on_stand_in(release: Release) -> list[Caution]:
    if own_rate_kg_s(release) is not None:
        return []
    text = (
        f"'{release.name}' is sudden or has a supplied cloud, so it has no rate to vary; "
        f"an auto cloud of its fuel that lasts {_STAND_IN_S:g} s was put in its place"
    )
    return [Caution("rate-stand-in", text)]
