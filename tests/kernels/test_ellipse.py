"""The moving ellipse against brute force, on inputs small enough to run uncompiled too."""

import numpy as np
import pytest
from pytest import approx
from random_intervals import holds

from gridign.clouds.intervals import Intervals
from gridign.clouds.tracks.ellipse import EllipseTrack
from gridign.clouds.tracks.moving_ellipse import Frames, MovingEllipse
from gridign.kernels import ellipse

POINTS = 300


@pytest.fixture
def random():
    return np.random.default_rng(7)


def cover_on_axis(x, legs, room):
    """The number of intervals, and the starts and ends of as many as there is room for, with one tile for all."""
    legs = np.array(legs, float)
    tiles = (-1000.0, 2000.0, 1000.0, 1, 1)
    first = np.empty(2, np.int32)
    listed = np.empty((len(legs), 2), np.int32)
    ellipse.index_legs(legs, *tiles, first, listed)
    point = np.empty(room, np.int32)
    start, end = np.empty(room), np.empty(room)
    passes = np.full((1, 4), ellipse.NO_PASS, np.int32)
    count = ellipse.cover(np.array(x, float), np.zeros(len(x)), legs, tiles, first, listed, passes, point, start, end)
    return count, start[:count], end[:count]


def disc_leg(t0, t1, c0, c1, radius_m=10):
    return t0, t1, c0, c1, radius_m, radius_m, 1, 1, radius_m, radius_m


def test_a_passing_disc_covers_a_point_for_its_diameter_over_its_speed():
    _, start, end = cover_on_axis([50], [disc_leg(0, 50, 0, 100)], room=4)
    assert start == approx([(50 - 10) / 2])
    assert end == approx([(50 + 10) / 2])


def test_one_visit_over_two_legs_is_one_interval():
    count, _, _ = cover_on_axis([50], [disc_leg(0, 25, 0, 50), disc_leg(25, 50, 50, 100)], room=4)
    assert count == 1


def test_intervals_for_which_there_is_no_room_are_still_counted():
    count, _, end = cover_on_axis([30, 50, 70], [disc_leg(0, 50, 0, 100)], room=1)
    assert count == 3
    assert end == approx([(30 + 10) / 2])


TIME_S = np.linspace(0, 100, 40)
MOTIONS = {
    "spreads and drifts": Frames.of_discs(TIME_S, 2 * TIME_S, 5 + 9 * np.sqrt(TIME_S)),
    "grows and fades": Frames.of_discs(TIME_S, 3 * TIME_S, 50 * np.sin(np.pi * TIME_S / 100).clip(0)),
    "comes back": Frames.of_discs(TIME_S, 120 * np.sin(np.pi * TIME_S / 100), np.full(40, 45.0)),
    "changes its shape": Frames(TIME_S, TIME_S, 20 + TIME_S, 60 - TIME_S / 3),
}


@pytest.mark.parametrize("motion", MOTIONS)
def test_the_short_cut_for_a_single_pass_gives_the_visits_that_every_leg_gives(random, motion):
    moving = MovingEllipse(MOTIONS[motion])
    x, y = random.uniform(-60, 320, 20_000), random.uniform(-100, 100, 20_000)
    by_short_cut = moving.cover(x, y)
    assert (moving._passes[:, ellipse.COMES] != ellipse.NO_PASS).sum() > 100

    moving._passes[:] = ellipse.NO_PASS
    by_every_leg = moving.cover(x, y)
    assert by_short_cut.point.tolist() == by_every_leg.point.tolist()
    assert abs(by_short_cut.start - by_every_leg.start).max() < 1e-9
    assert abs(by_short_cut.end - by_every_leg.end).max() < 1e-9


def test_an_ellipse_that_changes_its_shape_covers_the_points_within_its_rim(random):
    time_s = np.array([0.0, 20, 45, 46, 70, 100])
    centre_m = np.array([0.0, 10, 15, 90, 85, 20])
    half_length_m = np.array([0.0, 60, 6, 30, 70, 20])
    half_width_m = np.array([0.0, 8, 50, 30, 70, 0])
    x, y = random.uniform(-60, 160, POINTS), random.uniform(-75, 75, POINTS)
    probes_s = np.linspace(0.05, 99.95, 700)
    track = EllipseTrack(Frames(time_s, centre_m, half_length_m, half_width_m), np.ones(len(time_s)))
    inside = holds(track.exposure(x, y).inside, probes_s)

    c, a, b = (np.interp(probes_s, time_s, column) for column in (centre_m, half_length_m, half_width_m))
    radius = np.hypot((x[:, None] - c) / a, y[:, None] / b)  # 1 on the rim
    clear_of_the_rim = abs(radius - 1) > 2e-3
    assert inside.sum() > 1e4
    assert (inside == (radius < 1))[clear_of_the_rim].all()


def test_the_depth_is_the_distance_to_the_nearest_point_of_the_rim(random):
    a, b = random.uniform(5, 100, (2, 60))
    angle = random.uniform(0, 7, 60)
    angle[:10] = 0  # on an axis, where the nearest point need not be
    share = random.random(60)
    x, y = a * share * np.cos(angle), b * share * np.sin(angle)
    rim = np.linspace(0, 2 * np.pi, 40_000)[:, None]
    nearest_m = np.hypot(a * np.cos(rim) - x, b * np.sin(rim) - y).min(axis=0)
    assert list(map(ellipse.depth_within, x, y, a, b)) == approx(nearest_m, abs=2e-3)


def test_a_flat_ellipse_has_no_depth():
    assert ellipse.depth_within(1.0, 0.0, 5.0, 0.0) == 0


@pytest.mark.parametrize("room", [0, 2])
def test_a_point_on_the_axis_is_past_the_edge_between_the_two_ends(room):
    """An ellipse of 100 x 80 m half-axes goes out and back at 1 m/s. Its ends are blunter than its 10 m edge."""
    frames = np.array([[0, 0, 100, 80, 10], [400, 400, 100, 80, 10], [800, 0, 100, 80, 10]], float)
    covered = Intervals(np.zeros(2, np.int32), np.array([100.0, 500.0]), np.array([300.0, 700.0]))
    found = Intervals.blank(room)
    count = ellipse.past_edge(np.full(1, 200.0), np.zeros(1), covered, np.linspace(0, 1, 33), frames, found)
    assert count == 2
    assert found.start == approx([200 - 90, 600 - 90][:room])
    assert found.end == approx([200 + 90, 600 + 90][:room])
