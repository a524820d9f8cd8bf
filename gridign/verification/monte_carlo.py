"""The physical story, told many times. It uses NumPy and none of the engine: no grid, no hazard, no eq. 4.

Sources are scattered at random. Each is on or off when the gas first reaches it, and then comes on at random
moments. Each time that it is on in flammable gas, it may light the cloud. The first to do so ends the trial.

All the trials are drawn together, so each source carries the number of its trial. Places are in the wind's frame:
x downwind of the release, and y to the left. The order of the draws fixes the answer for a seed.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from gridign.base.arrays import Bools, Bounds, Floats, Ints
from gridign.verification.shapes import Shape

_M2_PER_HA = 1e4

_EDGE_FRACTION = 0.2
"""The default depth of a cloud's edge, as a share of its smaller half-axis."""

_POINTS_ON_THE_OUTLINE = 720
_BISECTIONS = 16
"""They find first contact to within 2^-16 of the time between two frames."""

_TIE_BREAK_S = 1e-9


class Behaviour(NamedTuple):
    """A source is on for a share a of the time, comes on lambda times a minute, and then lights gas with chance p."""

    p: float
    a: float
    lambda_per_min: float


class SourceType(NamedTuple):
    """Like sources, scattered over "works" or over "country"."""

    land_use: str
    mu_per_ha: float
    behaviour: Behaviour


class Lorry(NamedTuple):
    """The one surveyed source: its place on the plane in metres, and the chance that it is there."""

    x: float
    y: float
    present: float
    behaviour: Behaviour


class Story(NamedTuple):
    """A cloud, the wind that carries it, and the sources that it may meet."""

    shape: Shape
    from_deg: float
    works: Bounds
    """On the plane. The rest is country."""
    types: list[SourceType]
    country_rate_per_ha_per_min: float
    """Of brief sparks, each at a new place, and each sure to light flammable gas."""
    lorry: Lorry


class Trials(NamedTuple):
    """How each trial ended. Where nothing lit, the time is infinite, the land use is "" and the area is 0."""

    time_s: Floats
    at_edge: Bools
    land_use: NDArray[np.object_]
    area_m2: Floats


class _Sources(NamedTuple):
    trial: Ints
    x: Floats
    y: Floats

    @property
    def size(self) -> int:
        return len(self.trial)

    def pick(self, which: Bools | Ints) -> "_Sources":
        return _Sources(self.trial[which], self.x[which], self.y[which])


class _Ignitions(NamedTuple):
    """Sources, each with a moment at which it would light the cloud if nothing had done so before."""

    sources: _Sources
    time_s: Floats


def tell(story: Story, trials: int, seed: int) -> Trials:
    """Find the first ignition of each trial."""
    time_s = np.full(trials, np.inf)
    x, y = np.zeros(trials), np.zeros(trials)
    land_use = np.full(trials, "", object)
    for name, ignitions in _possible_ignitions(story, trials, np.random.default_rng(seed)):
        np.minimum.at(time_s, ignitions.sources.trial, ignitions.time_s)
        first_so_far = ignitions.sources.pick(ignitions.time_s == time_s[ignitions.sources.trial])
        x[first_so_far.trial] = first_so_far.x
        y[first_so_far.trial] = first_so_far.y
        land_use[first_so_far.trial] = name

    lit = np.isfinite(time_s)
    cloud = story.shape.at(np.where(lit, time_s, 0))
    return Trials(
        time_s=time_s,
        at_edge=lit & _at_edge(cloud, x, y),
        land_use=land_use,
        area_m2=np.where(lit, math.pi * cloud.half_length * cloud.half_width, 0.0),
    )


def _possible_ignitions(story: Story, trials: int, random: Generator) -> Iterator[tuple[str, _Ignitions]]:
    """Every moment at which a source would light the cloud, a batch at a time, each with its land use."""
    lorries = _park_lorry(story, trials, random)
    scattered = [_scatter(story, each.land_use, each.mu_per_ha, trials, random) for each in story.types]

    for source_type, sources in zip(story.types, scattered, strict=True):
        for ignitions in _switch_on(story.shape, sources, source_type.behaviour, random):
            yield source_type.land_use, ignitions
    for ignitions in _switch_on(story.shape, lorries, story.lorry.behaviour, random):
        yield "surveyed", ignitions

    sparks_per_ha = story.country_rate_per_ha_per_min * _life_min(story.shape)
    sparks = _scatter(story, "country", sparks_per_ha, trials, random)
    yield "country", _at_random_moments(story.shape, sparks, random)


def _park_lorry(story: Story, trials: int, random: Generator) -> _Sources:
    """The lorry, in the trials in which it is there."""
    lorry = story.lorry
    trial = np.flatnonzero(random.random(trials) < lorry.present)
    x, y = in_wind_frame(np.full(len(trial), lorry.x), np.full(len(trial), lorry.y), story.from_deg)
    return _Sources(trial, x, y)


def _scatter(story: Story, land_use: str, per_ha: float, trials: int, random: Generator) -> _Sources:
    """Scatter a Poisson number of points over all that the cloud could reach, and keep those on this land use."""
    shape = story.shape
    back_m = (shape.centre - shape.half_length).min()
    front_m = (shape.centre + shape.half_length).max()
    half_width_m = shape.half_width.max()
    expected = per_ha * (front_m - back_m) * 2 * half_width_m / _M2_PER_HA

    trial = np.repeat(np.arange(trials), random.poisson(expected, trials))
    x = random.uniform(back_m, front_m, len(trial))
    y = random.uniform(-half_width_m, half_width_m, len(trial))
    in_works = _in_works(story, x, y)
    return _Sources(trial, x, y).pick(in_works if land_use == "works" else ~in_works)


def _in_works(story: Story, x: Floats, y: Floats) -> Bools:
    to_east, to_north = _downwind(story.from_deg)
    easting = x * to_east - y * to_north
    northing = x * to_north + y * to_east
    west, south, east, north = story.works
    return (west < easting) & (easting < east) & (south < northing) & (northing < north)


def _switch_on(shape: Shape, sources: _Sources, behaviour: Behaviour, random: Generator) -> Iterator[_Ignitions]:
    """The ignitions by sources that are on when the gas arrives, and then by those that come on later."""
    already_on = random.random(sources.size) < behaviour.a
    strong_enough = random.random(sources.size) < behaviour.p
    if math.isinf(behaviour.lambda_per_min):
        # A continuous source has endless tries in the first instant.
        yield _at_first_contact(shape, sources, random)
        return
    yield _at_first_contact(shape, sources.pick(already_on & strong_enough), random)

    times_on = random.poisson(behaviour.lambda_per_min * _life_min(shape), sources.size)
    activations = sources.pick(np.repeat(np.arange(sources.size), times_on))
    strong_enough = random.random(activations.size) < behaviour.p
    yield _at_random_moments(shape, activations.pick(strong_enough), random)


def _at_random_moments(shape: Shape, sparks: _Sources, random: Generator) -> _Ignitions:
    """Give each spark a moment in the cloud's life, and keep those that are then in flammable gas."""
    time_s = random.uniform(0, shape.t[-1], sparks.size)
    cloud = shape.at(time_s)
    flammable = cloud.covers(sparks.x, sparks.y) & ~cloud.is_too_rich(sparks.x, sparks.y)
    return _Ignitions(sparks.pick(flammable), time_s[flammable])


def _at_first_contact(shape: Shape, sources: _Sources, random: Generator) -> _Ignitions:
    """The sources that the cloud ever reaches, and when it first does."""
    never = -1
    first_frame = np.full(sources.size, never)
    for frame in reversed(range(len(shape.t))):
        first_frame[shape.frame(frame).covers(sources.x, sources.y)] = frame
    reached = sources.pick(first_frame != never)
    first_frame = first_frame[first_frame != never]

    outside_s = shape.t[np.maximum(first_frame - 1, 0)]
    inside_s = shape.t[first_frame]
    for _ in range(_BISECTIONS):
        middle_s = (outside_s + inside_s) / 2
        covered = shape.at(middle_s).covers(reached.x, reached.y)
        outside_s = np.where(covered, outside_s, middle_s)
        inside_s = np.where(covered, middle_s, inside_s)

    # Sources under the first frame are all reached at once, and each must have the same chance to be first.
    return _Ignitions(reached, inside_s + _TIE_BREAK_S * random.random(reached.size))


def _at_edge(cloud: Shape, x: Floats, y: Floats) -> Bools:
    """Whether each point is in the edge of its own ellipse, found by walking round the outline."""
    to_outline_m = np.full(len(x), np.inf)
    for angle in np.linspace(0, 2 * math.pi, _POINTS_ON_THE_OUTLINE):
        outline_x = cloud.centre + cloud.half_length * math.cos(angle)
        outline_y = cloud.half_width * math.sin(angle)
        to_outline_m = np.minimum(to_outline_m, np.hypot(outline_x - x, outline_y - y))
    return to_outline_m <= _EDGE_FRACTION * np.minimum(cloud.half_length, cloud.half_width)


def in_wind_frame(easting: Floats, northing: Floats, from_deg: float) -> tuple[Floats, Floats]:
    """How far downwind of the release each point of the plane is, and how far to the left."""
    to_east, to_north = _downwind(from_deg)
    return easting * to_east + northing * to_north, northing * to_east - easting * to_north


def _downwind(from_deg: float) -> tuple[float, float]:
    """The unit vector along which the wind blows, to the east and to the north."""
    bearing = math.radians(from_deg)
    return -math.sin(bearing), -math.cos(bearing)


def _life_min(shape: Shape) -> float:
    return shape.t[-1] / 60
