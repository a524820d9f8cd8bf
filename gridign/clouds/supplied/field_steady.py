"""A field with no times. Like a footprint, it is filled by a front from the release, and then stays for a while."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from gridign.clouds.interface import Track
from gridign.clouds.surfaces import Surface
from gridign.clouds.tracks.field import JUST_UNDER
from gridign.clouds.tracks.passing import PassingTrack, Region


@dataclass(frozen=True, kw_only=True)
class SteadyGas:
    """How a steady field comes and goes, and the volume fractions between which it burns."""

    speed_m_s: float
    duration_s: float
    lfl: float
    ufl: float

    def track_of(self, fractions: Surface) -> Callable[..., Track]:
        """A track's constructor, for one level of the field."""
        return partial(
            PassingTrack,
            _over(fractions, JUST_UNDER * self.lfl),
            speed_m_s=self.speed_m_s,
            duration_s=self.duration_s,
            fraction=partial(fractions.at, falls_away=False),
            over_rich=_over(fractions, self.ufl) if fractions.values.max() > self.ufl else None,
            lfl=self.lfl,
            ufl=self.ufl,
        )


def _over(fractions: Surface, level: float) -> Region:
    return Region(fractions._replace(values=fractions.values - level).outline())
