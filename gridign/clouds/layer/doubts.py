"""The warnings of a shallow layer: where it is used beyond what it has been checked for."""

from collections.abc import Iterator

import numpy as np

from gridign.base.arrays import Bools
from gridign.clouds.interface import STILL_THERE
from gridign.clouds.layer.solution import LEAST_DEPTH_M
from gridign.clouds.layer.solver import Problem
from gridign.clouds.relief import ReliefCells
from gridign.clouds.tracks.layer import LayerTrack
from gridign.errors import Caution, rounded
from gridign.physics.fuels import AIR_G_MOL, Fuel
from gridign.physics.weather import CALM_UNDER_M_S, Weather

MOST_WIND_M_S = 3.0
"""The layer is meant for winds up to this."""
_TOUCHY_LFLS = 3.0
_FEWEST_CELLS = 25
"""Under a cloud that is resolved."""
_ANKLE_DEEP_M = 0.2
_MUCH_WIDER = 2
"""A layer is thin if it would sweep over so many times the ground, were gas that is ankle deep counted in full."""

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


def on_weather(weather: Weather, has_elevation: bool) -> Iterator[Caution]:
    if weather.is_calm and weather.wind_m_s > 0:
        yield _smaller_in_wind(f"run auto at {CALM_UNDER_M_S:g} m/s too")
    elif has_elevation and not weather.is_calm:
        yield _smaller_in_wind("run auto without the elevation too")
    if weather.wind_m_s > MOST_WIND_M_S:
        text = f"the shallow layer is meant for winds up to {MOST_WIND_M_S:g} m/s; over that, auto suits flat ground"
        yield Caution("layer-in-strong-wind", text)


def _smaller_in_wind(advice: str) -> Caution:
    text = (
        "in a wind the shallow layer may sweep a third or less of the ground that the box or the dense plume does, "
        f"even where that ground is level: {advice}"
    )
    return Caution("layer-smaller-in-wind", text)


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
    yield from _on_thinness(track, int(np.count_nonzero(is_covered)), problem)
    if track.solution.relief is not None:
        yield from _on_relief(track.solution.relief, is_covered, problem)


def _on_thinness(track: LayerTrack, covered_count: int, problem: Problem) -> Iterator[Caution]:
    low_count = np.count_nonzero(track.solution.highest_shares(_ANKLE_DEEP_M) >= problem.lfl_share)
    if low_count > _MUCH_WIDER * covered_count:
        cell_m2 = problem.ground.cell_m**2
        text = (
            f"the layer is thin, and its fuel counts as spread over {LEAST_DEPTH_M:g} m, so it sweeps "
            f"{rounded(covered_count * cell_m2)} m²; within {_ANKLE_DEEP_M:g} m of the ground it is flammable over "
            f"{rounded(low_count * cell_m2)} m², where low sources could light it: "
            "compare with the box or the dense plume"
        )
        yield Caution("layer-thin", text)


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
