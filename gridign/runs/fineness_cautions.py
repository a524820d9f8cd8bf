"""The warnings for a release that is swept less finely than its clouds need."""

import math

from gridign.errors import Caution
from gridign.runs.fineness import PASSES_ROUND_A_POINT, CloudSize, ReleaseInWeather
from gridign.runs.placed_release import PlacedRelease

_FEWEST_POINTS_ACROSS = 4
"""With fewer across a cloud or a fire, the risk at a house can be out by over a quarter."""
_FEWEST_PASSES = 1.5
"""Round a point. With fewer, the clouds of neighbouring directions hardly overlap."""
_DOZEN = 12
_MOST_DIRECTIONS = 3600


def on_fineness(placed: PlacedRelease) -> list[Caution]:
    return [*_on_budget(placed), *_on_given_spacing(placed), *_on_given_directions(placed)]


def _on_budget(placed: PlacedRelease) -> list[Caution]:
    """For what gridign chose itself."""
    plan = placed.plan
    if plan.coarsening == 1:
        return []
    wanted = placed.needs.plan()
    if plan.cost >= wanted.cost:
        return []
    how = f"{placed.scenario_count:,} scenarios"
    if len(placed.points) > 1:
        how += f" at points {plan.spacing_m:.3g} m apart"
    text = (
        f"to keep the study to a workable size and within limits.max_scenarios, it has {how}, "
        f"{wanted.cost / plan.cost:.2g} times fewer than it needs, so the risk at any one place is less sure: "
        "screen less at a time, or give spacing_m and directions yourself"
    )
    return [Caution("sweeps-coarsened", text)]


def _on_given_spacing(placed: PlacedRelease) -> list[Caution]:
    needs = placed.needs
    is_spacing_fixed = placed.release.given_spacing_m or needs.follows_relief
    if not is_spacing_fixed or not (placed.release.route or placed.release.area):
        return []
    sizes_m = [
        _bridged_m(in_weather.size, in_weather.directions) for in_weather in needs.weathers.values() if in_weather.size
    ]
    if needs.fire_radius_m:
        sizes_m.append(2 * needs.fire_radius_m)
    enough_m = min(sizes_m, default=math.inf) / _FEWEST_POINTS_ACROSS
    if min(needs.spacing_m, needs.shape.length) <= enough_m:
        return []
    remedy = f"try a spacing_m under {_two_figures(enough_m):g}"
    if not needs.follows_relief:  # over relief gridign chooses none, since each point takes a solution of its own
        remedy = f"leave spacing_m out, or {remedy}"
    text = f"its points are too far apart for a cloud or fire this small: {remedy}"
    return [Caution("points-too-far-apart", text)]


def _bridged_m(size: CloudSize, directions: int) -> float:
    """The gap between points that a cloud can fill. Turned in several directions, a long one fills more."""
    width_m = 4 / math.pi * size.width_m  # at its widest, if it is an ellipse
    return max(width_m, size.length_m / 2) if directions > 1 else width_m


def _two_figures(number: float) -> float:
    return float(f"{number:.2g}")


def _on_given_directions(placed: PlacedRelease) -> list[Caution]:
    too_few = [in_weather for in_weather in placed.needs.weathers.values() if _has_gaps_between_directions(in_weather)]
    if not too_few:
        return []
    angle_deg = min(in_weather.size.angle_deg for in_weather in too_few if in_weather.size)
    needed = min(_DOZEN * math.ceil(PASSES_ROUND_A_POINT * 360 / angle_deg / _DOZEN), _MOST_DIRECTIONS)
    text = (
        "the cloud is too narrow for so few directions, so the contours have petals: "
        f"leave directions out, or try {needed}"
    )
    return [Caution("too-few-directions", text)]


def _has_gaps_between_directions(in_weather: ReleaseInWeather) -> bool:
    if in_weather.size is None or in_weather.step_deg is None or in_weather.in_sectors:
        return False
    return in_weather.size.angle_deg / in_weather.step_deg < _FEWEST_PASSES
