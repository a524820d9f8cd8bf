"""The warnings of a shallow layer: where it is used beyond what it has been checked for."""

from collections.abc import Iterator

import numpy as np

from gridign.base.arrays import Bools
from gridign.clouds.interface import STILL_THERE
from gridign.clouds.layer.solver import Problem
from gridign.clouds.relief import ReliefCells
from gridign.clouds.tracks.layer import LayerTrack
from gridign.errors import Caution, rounded
from gridign.physics.fuels import AIR_G_MOL, Fuel
from gridign.physics.weather import Weather

MOST_WIND_M_S = 3.0
"""The layer is meant for winds up to this."""
_TOUCHY_LFLS = 3.0
_FEWEST_CELLS = 25
"""Under a cloud that is resolved."""

_UNCHECKED = Caution(
    "terrain-unchecked",
    "the shallow layer is a screening model, and on slopes and in streets it has no check against measurements",
)
_WALLS_IGNORED = Caution(
    "walls-ignored",
    "the gas is cold, so walls and bunds were ignored: the model lacks the heating that lifts such gas over them",
)
_WALLS_IN_WIND = Caution(
    "walls-in-wind",
    "walls hold the gas too well in a wind, which would strip gas from behind them: run without them too",
)
SMALLER_IN_WIND = Caution(
    "layer-smaller-in-wind",
    "in a wind the shallow layer may sweep only a third of the ground that the box or the dense plume does, even "
    "where that ground is level: run auto without the elevation too",
)


def on_weather(weather: Weather) -> Iterator[Caution]:
    if weather.wind_m_s > MOST_WIND_M_S:
        text = f"the shallow layer is meant for winds up to {MOST_WIND_M_S:g} m/s; over that, auto suits flat ground"
        yield Caution("layer-in-strong-wind", text)


def on_fuel(fuel: Fuel) -> Iterator[Caution]:
    if fuel.need("molar_mass_g_mol") < AIR_G_MOL:
        text = (
            f"{fuel.name} is heavy only while it is cold, and the shallow layer never warms it from the ground: "
            "in trials with LNG it overstates the reach"
        )
        yield Caution("layer-of-cold-gas", text)


def on_source(fraction: float, lfl: float) -> Iterator[Caution]:
    """`fraction` is the fuel's, by volume, in the gas that leaves the source."""
    if lfl < fraction < _TOUCHY_LFLS * lfl:
        text = (
            f"the gas starts at only {fraction / lfl:.2g} times the LFL, so the cloud's area can change severalfold "
            "with mixing, roughness_m and cell_m: vary them"
        )
        yield Caution("source-near-lfl", text)


def on_solution(track: LayerTrack, problem: Problem) -> Iterator[Caution]:
    """For the track at the ground."""
    is_covered = track.highest.values >= track.lfl
    for caution in track.frames.cautions():
        if caution == STILL_THERE:
            text = f"the cloud is still there when it is ended at {rounded(problem.end_s)} s, so P is a lower bound"
            yield caution._replace(text=text)
        elif caution.code == "cloud-in-pieces":  # the solver has seen to its border and its frames
            yield caution
    if np.count_nonzero(is_covered) < _FEWEST_CELLS:
        text = (
            f"the shallow layer is flammable in only {np.count_nonzero(is_covered)} of its "
            f"{problem.ground.cell_m:g} m cells, so its size is rough: give it a smaller cell_m"
        )
        yield Caution("layer-coarse", text)
    if track.solution.relief is not None:
        yield from _on_relief(track.solution.relief, is_covered, problem)


def _on_relief(relief: ReliefCells, is_covered: Bools, problem: Problem) -> Iterator[Caution]:
    yield _UNCHECKED
    yield from relief.cautions_under(is_covered)
    is_by_wall = (relief.wall_x_m[:, :-1] + relief.wall_x_m[:, 1:] + relief.wall_y_m[:-1] + relief.wall_y_m[1:]) > 0
    if not (is_by_wall & is_covered).any():
        return
    if not problem.ground.walls_hold:
        yield _WALLS_IGNORED
    elif problem.air.friction_m_s > 0:
        yield _WALLS_IN_WIND
