"""Clouds that the user supplies from Python: ellipses, outlines, a footprint, or a concentration field."""

from collections.abc import Hashable
from dataclasses import KW_ONLY
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import BeforeValidator

from gridign.base.checked import Many, NonNegative, Number, Positive, checked
from gridign.base.geometry import Geometry, made_valid, parts
from gridign.clouds.interface import STILL_THERE, Cloud, Conditions, Track
from gridign.clouds.tracks.ellipse import EllipseTrack, Frames, nothing
from gridign.clouds.tracks.outline import OutlineTrack
from gridign.clouds.tracks.passing import PassingTrack, Region
from gridign.errors import InputError
from gridign.physics.fuels import Limit

_listed = BeforeValidator(lambda given: given.tolist() if hasattr(given, "tolist") else given)


@checked
class Supplied(Cloud):
    """The keys that every supplied cloud has."""

    _: KW_ONLY
    concentration: Limit | None = None
    """Within an outline, for indoor sources; by default twice the LFL."""
    depth_m: Positive | None = None
    """Sources higher than this are clear of the cloud."""

    def depends_on_place(self, conditions: Conditions) -> bool:
        return False

    def depends_on_direction(self, conditions: Conditions) -> bool:
        return False

    def key(self, conditions: Conditions) -> Hashable:
        return id(self), conditions.given_fuel, conditions.lfl_fraction, conditions.weather.wind_m_s, conditions.at

    def _even(self, conditions: Conditions) -> tuple[float, dict[str, Any]]:
        """The concentration within an outline, and the keys of its track."""
        notes = ["lfl_fraction does not move a cloud that is given by its outline"] * (conditions.lfl_fraction != 1)
        known = conditions.given_fuel and conditions.given_fuel.lfl
        if self.concentration is None:
            if self.rich == "inert":
                raise InputError('rich = "inert" needs the concentration within the outline')
            lfl = conditions.lfl if known else 0.01
            note = "the cloud has no concentration, so indoor sources were given twice the LFL outdoors"
            return min(2 * (known or lfl), 1), {"lfl": lfl, "notes": notes, "indoor_note": note}
        if self.concentration < conditions.lfl:
            raise InputError(f"concentration ({self.concentration:g}) is under the LFL; both are volume fractions")
        return self.concentration, {
            "lfl": conditions.lfl,
            "ufl": conditions.ufl(self.rich or "flammable"),
            "notes": notes,
        }

    def _finished(self, track: Track, description: str) -> Track:
        track.description, depth = description, self.depth_m
        if depth is not None:
            track.aloft = lambda z: track if z <= depth else nothing()
        return track


def check_frames(count: int, conditions: Conditions) -> None:
    if count < 2:
        raise InputError("a cloud needs two frames or more: it exists from the first to the last")
    conditions.limits.check("max_frames", count, "the number of frames", "export fewer")


def _areas(geometry: Any) -> Any:
    if geometry.geom_type == "Point" and geometry:  # where a cloud starts or ends
        return geometry.buffer(0.01)
    return shapely.union_all(parts(made_valid(np.array([geometry])), 2)[0]) or shapely.Polygon()


@checked
class Ellipses(Supplied):
    """One ellipse for each time, by the x of its two ends and its half-width, in the wind's frame."""

    time_s: Annotated[Many[NonNegative], _listed]
    back_m: Annotated[Many[Number], _listed]
    front_m: Annotated[Many[Number], _listed]
    half_width_m: Annotated[Many[NonNegative], _listed]

    def __post_init__(self) -> None:
        if not len(self.time_s) == len(self.back_m) == len(self.front_m) == len(self.half_width_m):
            raise InputError("time_s, back_m, front_m and half_width_m should be of one length")
        seen = set()
        for time, back, front in zip(self.time_s, self.back_m, self.front_m, strict=True):
            if time in seen:
                raise InputError(f"two rows have time_s = {time:g}")
            if back > front:
                raise InputError(f"at {time:g} s, back_m ({back:g}) is past front_m ({front:g}); upwind is negative")
            seen.add(time)

    def track(self, conditions: Conditions) -> Track:
        check_frames(len(self.time_s), conditions)
        columns = np.array([self.time_s, self.back_m, self.front_m, self.half_width_m])
        t, back, front, width = columns[:, np.argsort(self.time_s)]
        fraction, keys = self._even(conditions)
        track = EllipseTrack(
            Frames(t, (back + front) / 2, (front - back) / 2, width), np.full(len(t), fraction), **keys
        )
        if (front[-1] - back[-1]) * width[-1] > 0:
            track.notes.append(STILL_THERE)
        return self._finished(track, f"{len(t)} ellipses from {t[0]:g} to {t[-1]:g} s")


@checked
class Outlines(Supplied):
    """Polygons by time in seconds, in the wind's frame. They morph from one to the next."""

    outlines: dict[NonNegative, Geometry]

    def track(self, conditions: Conditions) -> Track:
        check_frames(len(self.outlines), conditions)
        times, (fraction, keys) = sorted(self.outlines), self._even(conditions)
        track = OutlineTrack(np.array(times), [_areas(self.outlines[t]) for t in times], fraction, **keys)
        return self._finished(track, f"{len(times)} outlines from {times[0]:g} to {times[-1]:g} s")


@checked
class Footprint(Supplied):
    """One LFL contour, in the wind's frame. A front spreads from the release, and each point stays covered a while."""

    outline: Geometry
    duration_s: Positive | None = None
    speed_m_s: Positive | None = None
    """By default half the wind."""

    def __post_init__(self) -> None:
        if self.duration_s is None and self.speed_m_s is None:
            raise InputError("a footprint with no times needs duration_s, or the speed_m_s at which it grows")

    def track(self, conditions: Conditions) -> Track:
        speed, (fraction, keys) = self.speed_m_s or conditions.weather.wind_m_s / 2, self._even(conditions)
        if speed < 1e-3:
            raise InputError("with no wind, a footprint needs the speed_m_s at which it grows")
        region = Region(_areas(self.outline))
        rich = region if fraction > keys.get("ufl", np.inf) else None
        duration = self.duration_s or np.inf
        track = PassingTrack(region, speed, duration, lambda x, _: fraction + 0 * x, over_rich=rich, **keys)
        if self.duration_s is None:
            track.notes.append("the footprint has no duration_s and ends once grown, so the answer is a lower bound")
        return self._finished(track, f"a footprint of {region.polygon.area:,.0f} m2 that grows at {speed:g} m/s")
