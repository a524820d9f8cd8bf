"""What every supplied cloud shares: its keys, the gas within a bare outline, and how its track is put together."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import NamedTuple

import numpy as np

from gridign.base.arrays import Floats
from gridign.base.checked import Positive, checked
from gridign.clouds.conditions import Conditions
from gridign.clouds.interface import AtOwnHeights, Cloud, GasAtPoints, Points, Track
from gridign.clouds.tracks.ellipse import nothing
from gridign.clouds.tracks.own_heights import as_on_the_ground, only_at
from gridign.errors import Caution, InputError
from gridign.physics.fuels import Limit

FAR_FROM_RELEASE_M = 20_000
"""A cloud that comes no nearer than this to its release is in the wrong frame or CRS."""
_NOMINAL_LFL = 0.01
"""For an outline with no fuel. Any value would do, since the gas within is then a multiple of it."""


class Levels(NamedTuple):
    """What a field with several levels knows of the gas above the ground."""

    at_height: Callable[[float], Track]
    at_own_heights: AtOwnHeights
    top_m: float


@dataclass(frozen=True, eq=False)
class Reading:
    """What was learnt in reading a file or a field. It is handed down, to be built into the track."""

    file_name: str | None = None
    cautions: tuple[Caution, ...] = ()
    anchor: Floats | None = None
    """As in `Track`."""
    is_mask: bool = False
    level_m: float | None = None
    """The height of the level that was picked, of several, to stand for the ground."""
    levels: Levels | None = None

    def with_cautions(self, cautions: Sequence[Caution]) -> "Reading":
        return replace(self, cautions=(*self.cautions, *cautions))

    def describe(self, description: str) -> str:
        """A cloud's own description, with where it came from."""
        if self.is_mask:
            description = f"a 0/1 mask, as {description}"
        if self.level_m is not None:
            description = f"{description} at {self.level_m:g} m up"
        if self.file_name is not None:
            description = f"{self.file_name}: {description}"
        return description

    def named_cautions(self) -> tuple[Caution, ...]:
        """The cautions, each with the file that it concerns."""
        if self.file_name is None:
            return self.cautions
        return tuple(caution.about(self.file_name) for caution in self.cautions)


FROM_PYTHON = Reading()


class EvenGas(NamedTuple):
    """The gas within an outline that has no concentrations of its own, as volume fractions."""

    fraction: float
    lfl: float
    ufl: float
    cautions: list[Caution]
    indoor_caution: Caution | None


@checked
class Supplied(Cloud):
    """The keys that every supplied cloud has."""

    _: KW_ONLY
    concentration: Limit | None = None
    """Within an outline, for indoor sources; by default twice the LFL."""
    depth_m: Positive | None = None
    """Sources higher than this are clear of the cloud."""

    def _even_gas(self, conditions: Conditions) -> EvenGas:
        cautions = []
        if conditions.lfl_fraction != 1:
            text = "lfl_fraction does not move a cloud that is given by its outline"
            cautions.append(Caution("lfl-fraction-ignored", text))
        if self.concentration is None:
            return self._assumed_gas(conditions, cautions)
        if self.concentration < conditions.lfl:
            raise InputError(f"concentration ({self.concentration:g}) is under the LFL; both are volume fractions")
        return EvenGas(
            fraction=self.concentration,
            lfl=conditions.lfl,
            ufl=conditions.ufl(self.rich or "flammable"),
            cautions=cautions,
            indoor_caution=None,
        )

    def _assumed_gas(self, conditions: Conditions, cautions: list[Caution]) -> EvenGas:
        """Twice the fuel's own LFL, whatever the `lfl_fraction`."""
        if self.rich == "inert":
            raise InputError('rich = "inert" needs the concentration within the outline')
        fuel = conditions.given_fuel
        if fuel is not None and fuel.lfl is not None:
            fuel_lfl = fuel.lfl
            outline_lfl = conditions.lfl
        else:
            fuel_lfl = outline_lfl = _NOMINAL_LFL
        text = "the cloud has no concentration, so indoor sources were given twice the LFL outdoors"
        return EvenGas(
            fraction=min(2 * fuel_lfl, 1),
            lfl=outline_lfl,
            ufl=np.inf,
            cautions=cautions,
            indoor_caution=Caution("indoor-concentration-assumed", text),
        )

    def _build(
        self, make_track: Callable[..., Track], reading: Reading, description: str, cautions: Sequence[Caution]
    ) -> Track:
        """Call a track's constructor, already given its shape and its gas, with all the rest.

        There is no gas above `depth_m`. Below it a field's own levels hold, and the highest goes on up to it.
        """
        depth_m = self.depth_m
        levels = reading.levels

        def aloft(height_m: float) -> Track:
            if depth_m is not None and height_m > depth_m:
                return nothing()
            return levels.at_height(height_m) if levels else track

        def at_own_heights(ground: Track, points: Points) -> GasAtPoints:
            gas = levels.at_own_heights(ground, points) if levels else as_on_the_ground(ground, points)
            return gas if depth_m is None else only_at(points.z <= depth_m, gas)

        track = make_track(
            description=reading.describe(description),
            cautions=reading.with_cautions(cautions).named_cautions(),
            anchor=reading.anchor,
            aloft=aloft if levels or depth_m else None,
            at_own_heights=at_own_heights if levels or depth_m else None,
            known_to_m=levels.top_m if levels and depth_m is None else np.inf,
        )
        return track


def check_frames(count: int, conditions: Conditions) -> None:
    """Refuse too few frames, or too many."""
    if count < 2:
        raise InputError("a cloud needs two frames or more: it exists from the first to the last")
    conditions.limits.check("max_frames", count, "the number of frames", "export fewer")
