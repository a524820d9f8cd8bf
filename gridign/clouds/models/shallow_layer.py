"""Heavy gas in little or no wind, as a shallow layer that flows over the ground, round buildings and over walls.

Its equations are in `gridign.kernels.layer`, and written out in docs/shallow-layer.md.
"""

from dataclasses import KW_ONLY, replace
from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from gridign.base.arrays import Floats
from gridign.base.checked import checked, one_of, together
from gridign.base.plane import turned
from gridign.clouds.conditions import Conditions, DependsOn
from gridign.clouds.interface import Cloud, Track
from gridign.clouds.layer import doubts
from gridign.clouds.layer.feed import Feed
from gridign.clouds.layer.ground import Ground
from gridign.clouds.layer.sizes import default_cell_m, default_radius_m
from gridign.clouds.layer.solver import Problem, air_of, solve
from gridign.clouds.models.model import (
    BY_THE_USER,
    DEFAULT_FROM_DEG,
    Choice,
    Duration,
    Mass,
    Model,
    at_once,
    steadily,
)
from gridign.clouds.tracks.ellipse import nothing
from gridign.clouds.tracks.layer import LayerTrack
from gridign.errors import Caution, InputError, rounded
from gridign.physics.atmosphere import inverse_obukhov

LINGER_S = 600.0
"""How long a layer is followed after its release has ended, where nobody says."""
MOST_DILUTION = 1e6
Dilution = Annotated[float, Field(strict=True, ge=1, le=MOST_DILUTION)]
Mixing = Annotated[float, Field(strict=True, ge=0, le=10)]
LEAST_CELL_M = 0.1
CellSide = Annotated[float, Field(strict=True, ge=LEAST_CELL_M, le=1000)]
_COLD_K = 30.0
"""Gas that starts this much colder than the air is warmed by the ground, and so climbs walls."""


@checked
class ShallowLayer(Model):
    """Heavy gas in a wind of 0 to about 3 m/s, which runs downhill, round buildings and over walls.

    It is a screening model: on flat ground it is good to about a factor of two, and no measurement checks it on slopes
    or in streets. Give `mass_kg`, or `rate_kg_s` and `duration_s`. A cloud in a calm never ends, so under 0.5 m/s it
    needs `end_s` or `linger_s` too.

    Parameters
    ----------
    mass_kg
        The mass of a sudden release, in kg.
    rate_kg_s
        The rate of a steady release, in kg/s.
    duration_s
        How long a steady release lasts, in seconds.
    end_s
        When the cloud is taken to end, in seconds from the start of the release.
    linger_s
        In place of `end_s`: how long after the release has ended, or has been stopped. In a wind, by default 600.
    dilution
        Volumes of cloud for each volume of fuel, at the source; by default 1, the pure gas.
    radius_m
        The radius of the source, in metres. By default a sudden cloud starts as tall as its radius, and a steady
        source is about a cell in radius.
    mixing
        A factor on the turbulence that the layer's own motion makes, by default 1. It is the main unknown, and 0.5 is
        a cautious case.
    cell_m
        The side of the cells on which it is solved, in metres. By default 5; or up to four times less for a small
        cloud, and more for a very large one.
    temperature_k
        Of the gas at the source, in kelvin; by default the release's, if that is colder than the air.
    rich
        Whether gas over the UFL is "inert" or "flammable"; by default flammable.
    model
        Always "shallow-layer": its name in a study file.
    """

    _: KW_ONLY
    mass_kg: Mass | None = None
    rate_kg_s: Mass | None = None
    duration_s: Duration | None = None
    end_s: Duration | None = None
    linger_s: Duration | None = None
    dilution: Dilution = 1.0
    radius_m: Annotated[float, Field(strict=True, ge=1e-2, le=1e4)] | None = None
    mixing: Mixing = 1.0
    cell_m: CellSide | None = None
    model: Literal["shallow-layer"] = "shallow-layer"

    def __post_init__(self) -> None:
        one_of(self, "mass_kg", "rate_kg_s")
        together(self, "rate_kg_s", "duration_s")
        if self.end_s and self.linger_s:
            raise InputError("give only one of end_s and linger_s")

    def depends_on(self, conditions: Conditions) -> DependsOn:
        on_open_ground = DependsOn.GAS | DependsOn.AIR | DependsOn.RELEASE_TEMPERATURE | DependsOn.RELIEF
        if conditions.relief is None:
            return on_open_ground
        if conditions.weather.wind_m_s == 0:
            return on_open_ground | DependsOn.PLACE
        return on_open_ground | DependsOn.PLACE | DependsOn.WIND_DIRECTION

    def stopped_at(self, time_s: float) -> Cloud | None:
        if self.duration_s and self.end_s and time_s >= self.end_s:
            return self
        return super().stopped_at(time_s)

    def reach_m(self, conditions: Conditions) -> float:
        """The distance to the LFL: downwind, or in any direction in a calm or over relief."""
        return self.track(conditions).reach() or 0.0

    def swept_area_m2(self, conditions: Conditions) -> float:
        """The ground that it covers at some time."""
        track = self.track(conditions)
        return track.swept.area if isinstance(track, LayerTrack) else 0.0

    def track(self, conditions: Conditions, choice: Choice = BY_THE_USER) -> Track:
        cautions = [*self.heavy_gas_cautions(conditions), *self._on_range(conditions), *choice.cautions]
        problem = self.problem(conditions)
        description = choice.explain(self._description(conditions, problem))
        if max(feed.reduced_gravity for feed in problem.feeds) <= problem.lfl_share * problem.pure_g:
            return nothing(description=description, cautions=tuple(cautions), flammable_mass=np.zeros_like)

        solution = solve(problem)
        mass_kg = self.density(conditions) * solution.fuel_m3(problem.lfl_share)
        track = LayerTrack.of(
            solution,
            partial(self.warmed, conditions),
            lfl=conditions.lfl,
            ufl=conditions.ufl(self.rich or "flammable"),
            anchor=None if conditions.relief is None else np.column_stack([np.eye(2), conditions.at]),
            is_calm=conditions.weather.is_calm,
            description=description,
            flammable_mass=partial(_between_frames, solution.times_s, mass_kg),
        )
        cautions += doubts.on_solution(track, problem)
        return replace(track, aloft=track.at_height, cautions=tuple(cautions))

    def problem(self, conditions: Conditions) -> Problem:
        """What the solver is given in these conditions."""
        weather = conditions.weather
        # A calm has no Obukhov length: all its turbulence is the layer's own.
        air = air_of(weather.wind_m_s, weather.roughness_m, 0.0 if weather.is_calm else inverse_obukhov(weather))
        end_s = self._end_s(conditions)
        lfl_share = self.warmed(conditions, conditions.lfl, inverse=True)
        pure_g = self.reduced_gravity(conditions)
        feeds = self.feeds(conditions)
        cell_m = self.cell_m or default_cell_m(feeds, lfl_share * pure_g, air.friction_m_s, end_s)
        feeds = [feed._replace(radius_m=feed.radius_m or default_radius_m(feed, cell_m)) for feed in feeds]
        is_cold = self._source_k(conditions) < weather.air_k - _COLD_K
        return Problem(
            sudden=next((feed for feed in feeds if not feed.duration_s), None),
            steady=next((feed for feed in feeds if feed.duration_s), None),
            pure_g=pure_g,
            lfl_share=lfl_share,
            ground=Ground(cell_m=cell_m, relief=conditions.relief, at=conditions.at, walls_hold=not is_cold),
            air=air,
            downwind=_downwind(conditions),
            mixing=self.mixing,
            end_s=end_s,
            limits=conditions.limits,
        )

    def feeds(self, conditions: Conditions) -> list[Feed]:
        """At most one sudden and one steady. A radius of 0 is left to `problem`."""
        mass_kg = self.mass_kg or (self.rate_kg_s or 0) * (self.duration_s or 0)
        feed = Feed(
            volume_m3=self.dilution * mass_kg / self.density(conditions),
            duration_s=float(self.duration_s or 0),
            reduced_gravity=self.reduced_gravity(conditions) / self.dilution,
            radius_m=self.radius_m or 0.0,
        )
        return [feed]

    def _end_s(self, conditions: Conditions) -> float:
        if self.end_s:
            return float(self.end_s)
        if self.linger_s is None and conditions.weather.is_calm:
            raise InputError("end_s: is required in a calm, or linger_s in its place, since gas at rest never thins")
        return (self.duration_s or 0) + (self.linger_s or LINGER_S)

    def _amount(self) -> str:
        if self.rate_kg_s and self.duration_s:
            return steadily(self.rate_kg_s, self.duration_s)
        return at_once(self.mass_kg or 0)

    def _description(self, conditions: Conditions, problem: Problem) -> str:
        parts = [f"shallow-layer: {self._amount()}"]
        if self.dilution > 1:
            parts.append(f"diluted {self.dilution:.3g} times")
        parts.append(f"at {self.source_temperature(conditions)}")
        if self.mixing != 1:
            parts.append(f"with mixing {self.mixing:g}")
        ground = "flat, open ground" if conditions.relief is None else "the site's relief"
        parts.append(f"over {ground} on {problem.ground.cell_m:g} m cells")
        parts.append(f"followed to {rounded(problem.end_s)} s")
        if not self.end_s:
            parts.append(f"which is {rounded(self.linger_s or LINGER_S)} s after the release ends")
        return ", ".join(parts)

    def _on_range(self, conditions: Conditions) -> list[Caution]:
        return [
            *doubts.on_weather(conditions.weather, conditions.has_elevation),
            *doubts.on_fuel(conditions.fuel),
            *doubts.on_source(self.warmed(conditions, 1 / self.dilution), conditions.lfl),
        ]


def _downwind(conditions: Conditions) -> tuple[float, float]:
    """On flat, open ground the layer is solved along the wind, so that one solution serves every direction."""
    if conditions.relief is None:
        return 1.0, 0.0
    at = np.array(conditions.at)
    from_deg = conditions.weather.from_deg
    on_plane_deg = (DEFAULT_FROM_DEG if from_deg is None else from_deg) + conditions.plane.north_deg_at(at)
    east, north = turned(at, on_plane_deg)[:, 0].tolist()
    return east, north


def _between_frames(frame_times_s: Floats, values: Floats, times_s: Floats) -> Floats:
    return np.interp(times_s, frame_times_s, values, left=0.0, right=0.0)
