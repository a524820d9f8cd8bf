"""The physical story, told many times. It uses NumPy and nothing else of this package: no grid, no hazard, no eq. 4.

Sources are scattered at random. Each is on or off when the gas first reaches it, and then comes on at random
moments. Each time that it is on in flammable gas, it may light the cloud. The first to do so ends the trial.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from gridign.verification.shapes import Shape


class Kind(NamedTuple):
    land_use: str
    mu_per_ha: float
    """For the one surveyed source, the chance that it is there."""
    p: float
    a: float
    lambda_per_min: float


class Story(NamedTuple):
    shape: Shape
    from_deg: float
    works: tuple[float, float, float, float]
    """A rectangle on the map. The rest is country."""
    kinds: list[Kind]
    country_rate_per_ha_per_min: float
    surveyed_at: tuple[float, float]
    surveyed: Kind


class Told(NamedTuple):
    """For each trial. The time is infinite where nothing lit."""

    time: Any
    at_edge: Any
    land_use: Any
    area: Any


def tell(story: Story, trials: int, seed: int) -> Told:
    time, x, y, land_use = np.full(trials, np.inf), np.zeros(trials), np.zeros(trials), np.full(trials, "", object)
    for use, trial, t, at_x, at_y in _ignitions(story, trials, np.random.default_rng(seed)):
        np.minimum.at(time, trial, t)
        wins = t == time[trial]
        x[trial[wins]], y[trial[wins]], land_use[trial[wins]] = at_x[wins], at_y[wins], use
    lit = np.isfinite(time)
    _, centre, a, b, _ = _then(story.shape, np.where(lit, time, 0))
    gap = np.full(trials, np.inf)
    for angle in np.linspace(0, 2 * math.pi, 720):
        gap = np.minimum(gap, np.hypot(centre + a * math.cos(angle) - x, b * math.sin(angle) - y))
    return Told(time, lit & (gap <= 0.2 * np.minimum(a, b)), land_use, lit * math.pi * a * b)


def _ignitions(story: Story, trials: int, random: np.random.Generator) -> Iterator[tuple[str, Any, Any, Any, Any]]:
    """Every moment at which a source would light the cloud: its land use, trial, time and place."""
    shape, minutes = story.shape, story.shape.t[-1] / 60
    west, east, half = (
        (shape.centre - shape.half_length).min(),
        (shape.centre + shape.half_length).max(),
        shape.half_width.max(),
    )
    to_east, to_north = -math.sin(math.radians(story.from_deg)), -math.cos(math.radians(story.from_deg))

    def scattered(use: str, per_ha: float) -> tuple[Any, Any, Any]:
        trial = np.repeat(np.arange(trials), random.poisson(per_ha * (east - west) * 2 * half / 1e4, trials))
        x, y = random.uniform(west, east, len(trial)), random.uniform(-half, half, len(trial))
        map_x, map_y, (x0, y0, x1, y1) = x * to_east - y * to_north, x * to_north + y * to_east, story.works
        keep = ((x0 < map_x) & (map_x < x1) & (y0 < map_y) & (map_y < y1)) == (use == "works")
        return trial[keep], x[keep], y[keep]

    def sparks(use: str, trial: Any, x: Any, y: Any) -> tuple[str, Any, Any, Any, Any]:
        t = random.uniform(0, shape.t[-1], len(trial))
        now = _then(shape, t)
        lights = _covers(now, x, y) & (np.hypot(x - now.centre, y) >= now.rich_radius)
        return use, trial[lights], t[lights], x[lights], y[lights]

    there, (map_x, map_y) = np.flatnonzero(random.random(trials) < story.surveyed.mu_per_ha), story.surveyed_at
    lorry = (
        there,
        np.full(len(there), map_x * to_east + map_y * to_north),
        np.full(len(there), map_y * to_east - map_x * to_north),
    )
    for kind, (trial, x, y) in [
        *((kind, scattered(kind.land_use, kind.mu_per_ha)) for kind in story.kinds),
        (story.surveyed, lorry),
    ]:
        always = math.isinf(kind.lambda_per_min)
        at_once = always | ((random.random(len(trial)) < kind.a) & (random.random(len(trial)) < kind.p))
        yield kind.land_use, *_at_first_contact(shape, trial[at_once], x[at_once], y[at_once], random)
        if not always:
            source = np.repeat(np.arange(len(trial)), random.poisson(kind.lambda_per_min * minutes, len(trial)))
            source = source[random.random(len(source)) < kind.p]
            yield sparks(kind.land_use, trial[source], x[source], y[source])
    yield sparks("country", *scattered("country", story.country_rate_per_ha_per_min * minutes))


def _then(shape: Shape, t: Any) -> Shape:
    return Shape(t, *(np.interp(t, shape.t, column) for column in shape[1:]))


def _covers(now: Shape, x: Any, y: Any) -> Any:
    return ((x - now.centre) * now.half_width) ** 2 + (y * now.half_length) ** 2 < (
        now.half_length * now.half_width
    ) ** 2


def _at_first_contact(
    shape: Shape, trial: Any, x: Any, y: Any, random: np.random.Generator
) -> tuple[Any, Any, Any, Any]:
    frame = np.full(len(x), -1)
    for n in reversed(range(len(shape.t))):
        frame[_covers(Shape(*(column[n] for column in shape)), x, y)] = n
    trial, x, y, frame = (column[frame >= 0] for column in (trial, x, y, frame))
    early, late = shape.t[np.maximum(frame - 1, 0)], shape.t[frame]
    for _ in range(16):
        middle = (early + late) / 2
        inside = _covers(_then(shape, middle), x, y)
        early, late = np.where(inside, early, middle), np.where(inside, middle, late)
    return trial, late + 1e-9 * random.random(len(late)), x, y  # ties fall at random
