"""Seeded sites with all that is hard to sample: plots, thin strips, roads, huts, obstruction and dense sources.

Each is drawn to the size of its cloud, in the wind's frame, and then turned to the wind. So the cloud meets much of it.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely
from helpers import ALWAYS, PASSING, PUMP, drifting, leak
from shapely import affinity
from shapely.geometry.base import BaseGeometry

import gridign as gi

CELL_M = 5.0
HEADLINES = ("p_delayed", "p_explosion", "risk_m2", "risk_offsite_m2", "fatalities")
M2_PER_HA = 1e4
SWITCH = {"p": 0.6, "a": 0.3, "lambda_per_min": 20}


class SizedCloud(NamedTuple):
    """A cloud, and about how far it reaches downwind and to each side."""

    cloud: gi.clouds.Ellipses
    reach_m: float
    half_width_m: float


CLOUDS = {
    "large": SizedCloud(PASSING, reach_m=450, half_width_m=100),
    "jet": SizedCloud(
        gi.clouds.Ellipses(time_s=[0, 2, 60], back_m=[0, 0, 0], front_m=[0, 30, 30], half_width_m=[0, 2.5, 2.5]),
        reach_m=30,
        half_width_m=2.5,
    ),
    "small and fast": SizedCloud(drifting(radius=3, travel=400, seconds=40), reach_m=400, half_width_m=3),
}


@dataclass(frozen=True, kw_only=True)
class Case:
    features: list[tuple[BaseGeometry, gi.LandUse]]
    background: gi.LandUse
    boundary: BaseGeometry
    cloud: gi.clouds.Ellipses
    from_deg: float
    release_at: shapely.Point

    def site(self):
        return gi.Site(self.features, background=self.background, boundary=self.boundary, cell_m=CELL_M)

    def release(self):
        return leak(self.cloud, x=self.release_at.x, y=self.release_at.y, frequency_per_year=1)

    def weather(self):
        return gi.Weather("D", 5, from_deg=self.from_deg)

    def headlines(self, **options):
        result = gi.simulate(self.site(), self.release(), self.weather(), **options)
        return {name: float(result[name]) for name in HEADLINES}

    def mirrored(self):
        """East for west, the wind too."""
        mirrored = self._moved(lambda shape: affinity.scale(shape, xfact=-1, origin=(0, 0)))
        return replace(mirrored, from_deg=-self.from_deg % 360)

    def shifted(self, east_m, north_m):
        return self._moved(lambda shape: affinity.translate(shape, east_m, north_m))

    def turned(self, clockwise_deg):
        turned = self._moved(lambda shape: affinity.rotate(shape, -clockwise_deg, origin=(0, 0)))
        return replace(turned, from_deg=(self.from_deg + clockwise_deg) % 360)

    def _moved(self, move):
        features = [(move(shape), land_use) for shape, land_use in self.features]
        return replace(self, features=features, boundary=move(self.boundary), release_at=move(self.release_at))


def random_case(cloud_name, seed):
    """In one case of three the wind is along the grid, where a whole row of points may be gained or lost at once."""
    random = np.random.default_rng(seed)
    sized = CLOUDS[cloud_name]
    draw = _Draw(random, sized)
    fence_m = random.uniform(0.1, 0.4) * sized.reach_m
    in_a_west_wind = Case(
        features=[draw.plot("works"), draw.plot("houses"), draw.strip(), draw.road(), draw.dense_yard(), *draw.huts()],
        background=gi.LandUse("fields", [draw.sources("walkers", 2 * sized.reach_m * sized.half_width_m)]),
        boundary=shapely.Point(0, 0).buffer(fence_m, quad_segs=2),
        cloud=sized.cloud,
        from_deg=270,
        release_at=shapely.Point(0, 0),
    )
    return in_a_west_wind.turned(random.uniform(0, 360) if seed % 3 else 0)


class _Draw:
    """Features near a cloud's path. Most hold about one source, so that each has some part in the answer."""

    def __init__(self, random, sized):
        self.random = random
        self.sized = sized

    def sources(self, name, area_m2):
        behaviour = [ALWAYS, PUMP, SWITCH][self.random.integers(3)]
        return gi.Scattered(name, mu_per_m2=self.random.uniform(0.1, 1) / area_m2, **behaviour)

    def plot(self, name):
        length_m = self.random.uniform(0.1, 0.4) * self.sized.reach_m
        shape = self._rectangle(length_m, self.random.uniform(0.5, 2) * self.sized.half_width_m, most_turn_deg=10)
        land_use = gi.LandUse(
            name,
            [self.sources(f"in the {name}", shape.area)],
            people_per_ha=self.random.uniform(0, 50),
            obstruction=["low", "medium", "strong"][self.random.integers(3)],
        )
        return shape, land_use

    def strip(self):
        """Far thinner than a cell."""
        shape = self._rectangle(0.5 * self.sized.reach_m, self.random.uniform(0.2, 1.5))
        return shape, gi.LandUse("pipe rack", [self.sources("flanges", shape.area)], obstruction="strong")

    def road(self):
        half_length_m = self.sized.reach_m / 2
        shape = self._placed(shapely.LineString([(-half_length_m, 0), (half_length_m, 0)]), most_turn_deg=90)
        mu_per_km = 1000 * self.random.uniform(0.05, 0.3) / self.sized.half_width_m
        return shape, gi.LandUse("road", [gi.Scattered("cars", mu_per_km=mu_per_km, **SWITCH)])

    def dense_yard(self):
        """Far downwind, since little of the cloud's chance gets past it."""
        side_m = self.random.uniform(0.3, 1) * self.sized.half_width_m
        shape = self._rectangle(side_m, side_m, nearest=0.6)
        flames = gi.Scattered("flames", mu_per_ha=self.random.uniform(300, 3000), **ALWAYS)
        return shape, gi.LandUse("furnaces", [flames], people_per_ha=20)

    def huts(self):
        """One has a stove, so that its people and its source come under the cloud together."""
        for name in ("cabin", "canteen"):
            shape = self._rectangle(*self.random.uniform(2, 6, 2))
            stoves = [self.sources("stove", shape.area)] if name == "canteen" else []
            people = self.random.uniform(2, 12)
            yield shape, gi.LandUse(name, stoves, people_per_ha=people * M2_PER_HA / shape.area)

    def _rectangle(self, length_m, width_m, most_turn_deg=90, nearest=0.1):
        centred = shapely.box(-length_m / 2, -width_m / 2, length_m / 2, width_m / 2)
        return self._placed(centred, most_turn_deg, nearest)

    def _placed(self, centred, most_turn_deg, nearest=0.1):
        """Half are square to the wind. `nearest` is a share of the cloud's reach."""
        turn_deg = self.random.uniform(-most_turn_deg, most_turn_deg) if self.random.random() < 0.5 else 0
        downwind_m = self.random.uniform(nearest, 0.9) * self.sized.reach_m
        aside_m = self.random.uniform(-1, 1) * self.sized.half_width_m
        return affinity.translate(affinity.rotate(centred, turn_deg, origin=(0, 0)), downwind_m, aside_m)
