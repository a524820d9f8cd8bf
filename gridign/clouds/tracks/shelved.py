"""A track that is put away until it is swept, since a screening over relief has more of them than memory would hold."""

import io
import pickle
import zlib
from dataclasses import dataclass
from functools import cached_property

from shapely.geometry.base import BaseGeometry

from gridign.base.arrays import Floats
from gridign.clouds.conditions import Conditions
from gridign.clouds.interface import Cloud, Edge, Exposure, Track
from gridign.clouds.intervals import Intervals

_FASTEST = 1
"""Of zlib's levels."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ShelvedTrack(Track):
    """It knows the size and the cautions of a track that follows the relief, and how to get the whole of it again.

    Such a track lies on the ground, so its hull holds it at every height.
    """

    cloud: Cloud
    conditions: Conditions
    packed: bytes | None
    """The whole track. Without it, the cloud is solved again."""
    known_breaks: Floats
    known_hull: Floats
    known_inradius_m: float
    known_reach_m: float | None

    @classmethod
    def of(cls, track: Track, cloud: Cloud, conditions: Conditions, *, is_packed: bool) -> "ShelvedTrack":
        """`track` is that of the cloud in these conditions."""
        return cls(
            cloud=cloud,
            conditions=conditions,
            packed=_packed(track, conditions) if is_packed else None,
            known_breaks=track.breaks,
            known_hull=track.hull,
            known_inradius_m=track.inradius,
            known_reach_m=track.reach(),
            lfl=track.lfl,
            ufl=track.ufl,
            anchor=track.anchor,
            description=track.description,
            cautions=track.cautions,
            indoor_caution=track.indoor_caution,
        )

    def whole(self) -> Track:
        """Afresh at each call, so that it goes away once it has been swept."""
        if self.packed is None:
            return self.cloud.track(self.conditions)
        return _unpacked(self.packed, self.conditions)

    def __copy__(self) -> Track:
        """A track is swept as a copy, which takes its working tables away with it. This one's copy is the whole."""
        return self.whole()

    @cached_property
    def _whole(self) -> Track:
        return self.whole()

    @property
    def follows_relief(self) -> bool:
        return True

    @property
    def breaks(self) -> Floats:
        return self.known_breaks

    @property
    def hull(self) -> Floats:
        return self.known_hull

    @property
    def inradius(self) -> float:
        return self.known_inradius_m

    def reach(self) -> float | None:
        return self.known_reach_m

    def exposure(self, x: Floats, y: Floats) -> Exposure:
        return self._whole.exposure(x, y)

    def core(self, x: Floats, y: Floats, edge: Edge) -> Intervals:
        return self._whole.core(x, y, edge)

    def concentration(self, x: Floats, y: Floats, time_s: Floats | float) -> Floats:
        return self._whole.concentration(x, y, time_s)

    def outline(self, time_s: float) -> BaseGeometry:
        return self._whole.outline(time_s)


def _packed(track: Track, conditions: Conditions) -> bytes:
    """Without its conditions, which hold every building of the site."""
    import cloudpickle

    class Packer(cloudpickle.Pickler):
        def persistent_id(self, part: object) -> str | None:
            return "conditions" if part is conditions else None

    pickled = io.BytesIO()
    Packer(pickled).dump(track)
    return zlib.compress(pickled.getvalue(), _FASTEST)


def _unpacked(packed: bytes, conditions: Conditions) -> Track:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, name: str) -> Conditions:
            return conditions

    track: Track = Unpacker(io.BytesIO(zlib.decompress(packed))).load()
    return track
