"""A cloud given as frames of concentration, linear in time and bilinear in space."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gridign.base.arrays import Bounds, Floats
from gridign.clouds.interface import Exposure, hull_of
from gridign.clouds.intervals import History
from gridign.clouds.surfaces import Surface, corners_of
from gridign.clouds.tracks.field_frames import FieldFrames
from gridign.clouds.tracks.surface import SurfaceTrack
from gridign.clouds.tracks.timing import gap_at, phase_breaks, subdivided

_FEWEST_MOMENTS = 150
JUST_UNDER = 1 - 1e-12
"""Of the LFL, so that gas exactly at the LFL is within the outline."""


@dataclass(frozen=True, eq=False)
class FieldTrack(SurfaceTrack):
    """Its `lfl` must be the one for which the frames were scanned."""

    frames: FieldFrames
    mass_kg: Callable[[Floats], Floats] | None = None
    """Gives the flammable mass at some times, for a field whose depth is known."""

    @cached_property
    def breaks(self) -> Floats:
        frames = self.frames
        with_cloud = np.flatnonzero([block is not None for block in frames.blocks])
        if not len(with_cloud):
            return frames.times_s[[0, -1]]
        # The cloud grows from the frame before its first, and fades until the frame after its last.
        life = slice(max(with_cloud[0] - 1, 0), with_cloud[-1] + 2)
        return phase_breaks(frames.times_s[life], frames.areas_m2[life])

    @cached_property
    def hull(self) -> Floats:
        bounds = [self.frames.bounds_of(block) for block in self.frames.blocks if block]
        return hull_of(corners_of(np.array(bounds)))

    @property
    def inradius(self) -> float:
        return self.frames.inradius_m

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        history = ((time_s, self._fraction_in(index, x, y)) for index, time_s in enumerate(self.frames.times_s))
        return self.exposure_from(history)

    def flammable_mass_kg(self, times_s: Floats) -> Floats:
        if self.mass_kg is None:
            return super().flammable_mass_kg(times_s)
        return self.mass_kg(times_s)

    def history(self, x: Floats, y: Floats) -> History:
        """From whole frames, since a room fills from gas under the LFL too."""
        for time_s, frame in zip(self.frames.times_s, self.frames.read_whole(), strict=True):
            yield time_s, frame.at(x, y, falls_away=False)

    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        """At one time for all the points: `history` has no need of more."""
        before, share = gap_at(self.frames.times_s, float(time_s))
        return (1 - share) * self._fraction_in(before, x, y) + share * self._fraction_in(before + 1, x, y)

    def _fraction_in(self, index: int, x: Floats, y: Floats) -> Floats:
        frame = self._cropped_frame(index)
        if frame is None:
            return np.zeros(len(x))
        return frame.at(x, y, falls_away=False)

    @cached_property
    def _recent_frames(self) -> dict[int, Surface | None]:
        """Of the frames that were not kept: the last one read, and its neighbours."""
        return {}

    def _cropped_frame(self, index: int) -> Surface | None:
        if index in self.frames.kept:
            return self.frames.kept[index]
        recent = self._recent_frames.copy()  # threads may share this track
        if index in recent:
            return recent[index]
        for other in recent:
            if abs(other - index) > 1:
                self._recent_frames.pop(other, None)
        frame = self.frames.read_cropped(index)
        self._recent_frames[index] = frame
        return frame

    def _excess(self, time_s: float, x: Floats, y: Floats) -> Floats:
        return self.concentration(x, y, time_s) - self.lfl * JUST_UNDER

    def _bounds_at(self, time_s: float) -> Bounds | None:
        before, _ = gap_at(self.frames.times_s, time_s)
        block = self.frames.block_round(before, before + 2)
        return self.frames.bounds_of(block) if block else None

    def _moments(self) -> Floats:
        times_s = self.frames.times_s
        times_s = times_s[(times_s >= self.breaks[0]) & (times_s <= self.breaks[-1])]
        return subdivided(times_s, math.ceil(_FEWEST_MOMENTS / len(times_s)))
