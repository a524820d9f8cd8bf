"""The sweeps that are chosen for a route or an area, held to the geometry alone: who is under how many of them."""

import math

import numpy as np
import pytest
import shapely
from helpers import disc, even, has_caution, leak
from pytest import approx
from scipy.integrate import quad
from strips import watched

import gridign as gi
from gridign.base.plane import Plane
from gridign.runs import budget
from gridign.runs.release_placer import ReleasePlacer
from gridign.runs.stagger import places_in, turns

HOUSE_M = 10
ROUTE = shapely.LineString([(-400, 0), (403, 0)])
PLOT = shapely.box(-330, -330, 333, 331)
"""From the middle of either, the ends are out of every cloud's reach."""
SMALL_PLOT = shapely.box(-230, -230, 233, 231)
PLUME = gi.clouds.Footprint(shapely.box(0, -5, 200, 5), 60)
ELLIPSE = gi.clouds.Ellipses([0, 60], [0, 0], [300, 300], [30, 30])
ALL_ROUND = gi.Weather("D", 5)


def placed(*releases, from_deg=None, site=None):
    weathers = [gi.Weather("D", 5, from_deg)]
    return ReleasePlacer(site or even(), Plane(), weathers, gi.Screening().winds(weathers)).place_all(releases)


def in_disc(x, y):
    return np.hypot(x, y) < 40


def in_plume(x, y):
    return (abs(x - 100) < 100) & (abs(y) < 5)


def in_ellipse(x, y):
    return np.hypot((x - 150) / 150, y / 30) < 1


def shares_covering(release, covers, houses):
    """For each house, the share of the release whose cloud is over it."""
    (sweeps,) = release.sweeps.values()
    count = len(sweeps.weights)
    starts = np.concatenate([places_in(*each, count) for each in zip(release.pieces, release.points, strict=True)])
    from_deg = sweeps.from_deg + sweeps.turn_deg * turns(np.arange(len(release.points)))[:, None]
    downwind = -1j * np.exp(-1j * np.radians(from_deg.ravel()))
    weights = np.outer(release.shares, sweeps.weights).ravel()
    steps = np.arange(89)  # a Fibonacci lattice
    in_house = HOUSE_M * ((steps + 0.5) / 89 + 1j * (steps * 55 % 89 + 0.5) / 89 - (0.5 + 0.5j))

    shares = []
    for house in houses:
        middle = (house - starts @ [1, 1j]) / downwind
        near = (abs(middle.imag) < 50) & (abs(middle.real - 130) < 180)
        seen = middle[near, None] + in_house / downwind[near, None]
        shares.append(weights[near] @ covers(seen.real, seen.imag).mean(axis=1))
    return np.array(shares)


def houses_at(y):
    return np.linspace(-20, 20, 12) + 1j * y


@pytest.mark.parametrize("from_deg", [270, None])
def test_a_disc_along_a_route(from_deg):
    (release,) = placed(leak(disc(40), route=ROUTE), from_deg=from_deg)
    chord_m = quad(lambda y: 2 * math.sqrt(40**2 - y**2), 25, 35)[0] / HOUSE_M
    assert shares_covering(release, in_disc, houses_at(30)) == approx(chord_m / ROUTE.length, rel=0.005)


@pytest.mark.parametrize(("from_deg", "y", "chord_m"), [(180, 100, 10), (270, 0, 200), (225, 60, 10 * math.sqrt(2))])
def test_a_narrow_plume_across_or_along_a_route(from_deg, y, chord_m):
    (release,) = placed(leak(PLUME, route=ROUTE), from_deg=from_deg)
    assert shares_covering(release, in_plume, houses_at(y)) == approx(chord_m / ROUTE.length, rel=0.005)


@pytest.mark.parametrize("y", [20, 60, 120])
def test_a_long_cloud_in_every_wind_along_a_route(y):
    def share_of_winds(r):
        """The ellipse's outline is r = 2 a b^2 cos t / (b^2 cos^2 t + a^2 sin^2 t), a quadratic in cos t."""
        a, b = 150, 30
        cos = (math.sqrt(a**2 * b**4 + r**2 * a**2 * (a**2 - b**2)) - a * b**2) / (r * (a**2 - b**2))
        return math.acos(min(cos, 1)) / math.pi

    def chord_m(y):
        return 2 * quad(lambda x: share_of_winds(math.hypot(x, y)), 0, math.sqrt(300**2 - y**2))[0]

    (release,) = placed(leak(ELLIPSE, route=ROUTE))
    expected = quad(chord_m, y - 5, y + 5)[0] / HOUSE_M / ROUTE.length
    assert shares_covering(release, in_ellipse, houses_at(y)) == approx(expected, rel=0.01)


@pytest.mark.parametrize(
    ("cloud", "covers", "cloud_m2", "plot", "from_deg", "error"),
    [
        (disc(40), in_disc, math.pi * 40**2, shapely.Point(0, 0).buffer(90), 270, 0.015),
        (disc(40), in_disc, math.pi * 40**2, shapely.Point(0, 0).buffer(90), None, 0.015),
        (PLUME, in_plume, 200 * 10, SMALL_PLOT, 270, 0.015),
        (ELLIPSE, in_ellipse, math.pi * 150 * 30, PLOT, None, 0.03),
    ],
    ids=["disc", "disc in every wind", "plume along the rows", "ellipse in every wind"],
)
def test_within_an_area_a_house_is_under_the_clouds_share_of_it(cloud, covers, cloud_m2, plot, from_deg, error):
    (release,) = placed(leak(cloud, area=plot), from_deg=from_deg)
    houses = np.linspace(-20 - 17j, 20 + 19j, 12)
    assert shares_covering(release, covers, houses) == approx(cloud_m2 / plot.area, rel=error)


def test_sweeps_start_within_an_area_of_any_shape():
    ring = shapely.Point(0, 0).buffer(60) - shapely.Point(3, 0).buffer(55)
    (release,) = placed(leak(disc(40), area=ring))
    starts = np.concatenate([places_in(*each, 36) for each in zip(release.pieces, release.points, strict=True)])
    assert shapely.dwithin(ring, shapely.points(starts), 1e-9).all()


def test_a_large_cloud_costs_no_more_than_points_50_m_apart():
    (release,) = placed(leak(disc(300), route=shapely.LineString([(0, 0), (1000, 0)])))
    assert release.scenario_count == 20 * 36


def test_a_release_is_swept_alike_whatever_else_the_study_has():
    pipe = leak(disc(40), route=ROUTE)
    (alone,) = placed(pipe)
    among_others, _ = placed(pipe, leak(PLUME, "other", route=ROUTE))
    assert among_others.plan == alone.plan


# The budget


def limited(max_scenarios):
    return gi.Site(background="none", limits=gi.Limits(max_scenarios=max_scenarios))


@pytest.mark.parametrize(
    "where", [{"route": ROUTE}, {"area": SMALL_PLOT}, {"x": 0, "y": 0}], ids=["route", "area", "point"]
)
@pytest.mark.parametrize("max_scenarios", [72, 400])
def test_too_many_scenarios_are_coarsened_with_a_warning(where, max_scenarios):
    releases = [leak(PLUME, name, **where) for name in ("one", "other")]
    checked = gi.Study(limited(max_scenarios), releases, [ALL_ROUND]).check()
    assert gi.summary(checked)["scenarios"] <= max_scenarios
    assert has_caution(checked, "sweeps-coarsened")


def test_the_limit_counts_both_branches_of_a_release_that_detection_stops():
    release = leak(gi.clouds.DensePlume(5, 600), stops_after_detection_s=10)

    def checked(max_scenarios):
        site = watched(limited(max_scenarios), (10, 0))
        return gi.summary(gi.Study(site, [release], [ALL_ROUND], screening=gi.Screening(directions=12)).check())

    assert (checked(24)["scenarios"], checked(24)["branches"]) == (12, 24)
    with pytest.raises(gi.InputError, match="with each branch counted"):
        checked(23)


def test_the_limit_counts_each_jet_of_a_fan():
    jet = gi.clouds.Jet(1, 60, 300, direction="any")
    with pytest.raises(gi.InputError, match="with each branch counted"):
        placed(leak(jet), from_deg=270, site=limited(100))


def test_a_given_spacing_is_never_coarsened():
    with pytest.raises(gi.InputError, match="the number of scenarios"):
        placed(leak(PLUME, route=ROUTE, spacing_m=50), site=limited(100))


def test_a_chosen_spacing_makes_room_for_a_given_one():
    chosen, given = placed(leak(PLUME, route=ROUTE), leak(PLUME, "b", route=ROUTE, spacing_m=50), site=limited(700))
    assert len(given.points) == math.ceil(ROUTE.length / 50)
    assert chosen.scenario_count + given.scenario_count <= 700


def test_a_tiny_cloud_on_a_long_route_stays_within_the_budget_of_a_release():
    (release,) = placed(leak(disc(0.5), route=shapely.LineString([(0, 0), (10_000, 0)])))
    assert release.scenario_count <= 200 * 36 + budget.MOST_ADDED_TO_A_RELEASE


def test_many_releases_stay_within_the_budget_of_a_study(monkeypatch):
    monkeypatch.setattr(budget, "MOST_ADDED_TO_A_STUDY", 3000)
    releases = placed(*(leak(PLUME, str(number)) for number in range(10)))
    assert 36 * 10 < sum(release.scenario_count for release in releases) <= 36 * 10 + 3000


@pytest.mark.parametrize(("angle_deg", "error"), [(3.6, 0.1), (31, 0.1), (49, 0.1), (51, 0.2), (101, 0.1)])
def test_the_passes_round_a_circle_are_as_even_as_the_manual_says(angle_deg, error):
    half_width_m = 100 * math.tan(math.radians(angle_deg / 2))
    wedge = shapely.Polygon([(0, 0), (100, -half_width_m), (100, half_width_m)])
    fan = wedge.intersection(shapely.Point(0, 0).buffer(100))
    (release,) = placed(leak(gi.clouds.Footprint(fan, 60)))
    (sweeps,) = release.sweeps.values()
    off_axis_deg = (np.arange(0.013, 10, 0.1)[:, None] - sweeps.from_deg + 180) % 360 - 180
    assert (abs(off_axis_deg) < angle_deg / 2) @ sweeps.weights == approx(angle_deg / 360, rel=error)
