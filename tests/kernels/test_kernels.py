"""Each kernel against brute force, on inputs small enough to run uncompiled too."""

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.interpolate import RegularGridInterpolator

from gridign.clouds.intervals import Intervals, above
from gridign.clouds.tracks.ellipse import EllipseTrack, Frames
from gridign.kernels import ellipse, hazard, lattice, outcome, surface

POINTS, CHANNELS = 300, 3


def intervals(random, points=POINTS, most=3):
    counts = random.integers(0, most + 1, points)
    edges = np.concatenate([np.sort(random.uniform(0, 100, 2 * count)) for count in counts])
    return Intervals(np.repeat(np.arange(points), counts).astype(np.int32), edges[::2].copy(), edges[1::2].copy())


def holds(found, times, points=POINTS):
    table = np.zeros((points, len(times)), bool)
    for point, start, end in zip(*found, strict=True):
        table[point] |= (times >= start) & (times <= end)
    return table


@pytest.fixture
def random():
    return np.random.default_rng(7)


@pytest.fixture
def ground(random):
    """Five runs over three channels, as the kernels take them and as [point, channel]."""
    amounts = np.array([(1, 0, 0), (0, 1, 0), (0.3, 0.7, 0), (0.5, 0, 2.5), (0, 0, 0)])
    run = random.integers(0, 5, POINTS).astype(np.int32)
    starts = np.append(0, np.cumsum((amounts > 0).sum(axis=1))).astype(np.int32)
    return (run, starts, np.nonzero(amounts)[1].astype(np.int32), amounts[amounts > 0]), amounts[run]


@pytest.fixture
def times(random):
    return np.unique([-1e-7, *np.linspace(0, 100, 41), *random.uniform(50, 50.2, 12)])


@pytest.mark.parametrize("rates", [(0, 0.001, 0.03), (0.02, 0.9, 400)])
@pytest.mark.parametrize("visits", [1, 3])
def test_decay_and_its_map(random, ground, times, rates, visits):
    found, (packed, amounts), index = intervals(random, most=visits), ground, hazard.index_steps(times)
    channel, k, tau = np.array([0, 0, 0, 2, 2, 2]), np.array(rates * 2, float), found.clock(POINTS, times)
    psi = np.array([-np.expm1(-rate * tau) / rate if rate else tau for rate in k])
    each = np.diff(psi, prepend=0) * amounts[:, channel].T[:, :, None]
    given = found, np.empty(0), packed, times, index, np.array([0, 3, 3, 6]), k
    integral = hazard.decay(*given, np.empty((0, 0)), np.arange(POINTS), np.empty(0))
    assert integral == approx(each.sum(axis=1), rel=1e-9, abs=1e-10)
    worth, out = random.random(integral.shape), np.zeros(POINTS)
    hazard.decay(*given, worth, np.arange(POINTS), out)
    assert out == approx(np.einsum("rpt,rt->p", each, worth), rel=1e-9, abs=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_no_hazard_is_left_once_the_cloud_has_gone(ground, seed):
    found, times = intervals(np.random.default_rng(seed)), np.linspace(-1, 200, 60)
    rows = np.array([0, 2, 4, 6]), np.array([0, 1e-3] * 3), np.empty((0, 0)), np.arange(POINTS), np.empty(0)
    integral = hazard.decay(found, np.empty(0), ground[0], times, hazard.index_steps(times), *rows)
    assert integral[:, times < 100].any() and not integral[:, times > 105].any()


def test_tallies(random, ground, times):
    found, (packed, amounts), index = intervals(random), ground, hazard.index_steps(times)
    found.start[::7], found.end[::7] = np.floor(found.start[::7] / 2.5) * 2.5, found.end[::7]
    found = found.take(found.is_first() | (found.start > np.roll(found.end, 1)))
    found.end[-1] = 100.0
    first = np.full(POINTS, np.inf)
    np.minimum.at(first, found.point, found.start)
    arrives, inside = np.diff(1.0 * (times >= first[:, None]), prepend=0), holds(found, times)
    touched, earliest, mapped, fire = (
        np.zeros((CHANNELS, len(times))),
        np.full(CHANNELS, np.inf),
        np.zeros(POINTS),
        np.zeros(POINTS),
    )
    worth = random.random(touched.shape)
    hazard.touch(found, packed, times, index, touched)
    hazard.first_touch(found, packed, earliest)
    hazard.map_touch(found, packed, times, index, worth, np.arange(POINTS), mapped)
    hazard.map_fire(found, times, index, worth[0], np.arange(POINTS), fire)
    assert touched == approx(amounts.T @ arrives)
    assert earliest == approx([first[column > 0].min() for column in amounts.T])
    assert mapped == approx(((amounts @ worth) * arrives).sum(axis=1))
    assert fire == approx(inside @ worth[0])
    cover = hazard.cover(found, packed, times, index, CHANNELS)
    assert cover == approx(amounts.T @ inside) and ((cover == 0) == (amounts.T @ inside == 0)).all()


def test_cutting_intervals(random):
    a, b, probes = intervals(random), intervals(random), random.uniform(0, 100, 200)
    assert (holds(a.within(b), probes) == holds(a, probes) & holds(b, probes)).all()
    assert (holds(a.without(b), probes) == holds(a, probes) & ~holds(b, probes)).all()
    parts, before = a.cut(b, True)
    assert before == approx(a.clock(POINTS, parts.start)[parts.point, np.arange(parts.size)])


def test_ellipses_that_change_their_shape(random):
    frames = Frames(
        *np.array(
            [(0, 0, 0, 0), (20, 10, 60, 8), (45, 15, 6, 50), (46, 90, 30, 30), (70, 85, 70, 70), (100, 20, 20, 0)],
            float,
        ).T
    )
    x, y, probes = random.uniform(-60, 160, POINTS), random.uniform(-75, 75, POINTS), np.linspace(0.05, 99.95, 700)
    _, c, a, b = frames.at(probes)
    radius = np.hypot((x[:, None] - c) / a, y[:, None] / b)
    found = holds(EllipseTrack(frames, np.ones(6)).exposure(x, y).inside, probes)
    assert found.sum() > 1e4 and (found == (radius < 1))[abs(radius - 1) > 2e-3].all()


def test_depth_within_an_ellipse(random):
    a, b = random.uniform(5, 100, (2, 60))
    angle, out = random.uniform(0, 7, 60), random.random(60)
    angle[:10] = 0
    x, y = a * out * np.cos(angle), b * out * np.sin(angle)
    rim = np.linspace(0, 2 * np.pi, 40_000)[:, None]
    assert ellipse.depth_within(x, y, a, b) == approx(
        np.hypot(a * np.cos(rim) - x, b * np.sin(rim) - y).min(axis=0), abs=2e-3
    )


@pytest.mark.parametrize("rate", [None, 0.05])
def test_crossings_outdoors_and_in_a_room(random, rate):
    knots, values, probes = (
        np.array([0.0, 30, 100, 110, 200]),
        random.random((5, 40)) ** 2,
        np.linspace(0.01, 199.9, 900),
    )

    def outside(t):
        return np.array([np.interp(t, knots, column) for column in values.T])

    exact = outside(probes)
    if rate:
        exact = solve_ivp(
            lambda t, c: rate * (outside(t) - c), (0, 200), np.zeros(40), t_eval=probes, rtol=1e-8, atol=1e-9
        ).y
    (found,) = above(zip(knots, values, strict=True), [0.35], rate)
    assert (holds(found, probes, 40) == (exact >= 0.35))[abs(exact - 0.35) > 1e-5].all()


def test_a_room_that_is_flammable_only_within_one_step():
    (found,) = above([(0.0, np.ones(1)), (100.0, np.zeros(1))], [0.5], 0.05)
    ends = np.concatenate([found.start, found.end])
    assert len(ends) == 2 and 1.2 - ends / 100 - 1.2 * np.exp(-0.05 * ends) == approx([0.5, 0.5])


def test_sampling_an_uneven_raster(random):
    xs, ys = np.array([0.0, 1, 2, 30, 31]), np.array([-5.0, 0, 9])
    x, y = np.append(random.uniform(0, 31, 50), 34), np.append(random.uniform(-5, 9, 50), 13)
    values = random.random((3, 5))
    expected = RegularGridInterpolator((ys, xs), values, bounds_error=False, fill_value=0)((y, x))
    assert surface.bilinear(values, xs, ys, x, y, False) == approx(expected)
    assert surface.bilinear(values, xs, ys, x, y, True)[-1] == approx(values[-1, -1] - 5)


def test_distance_to_segments():
    ring = np.array([(3.2, 4.1), (25.5, 2.7), (14.0, 12.3), (27.1, 20.4), (5.5, 17.9), (3.2, 4.1)])
    exact = shapely.distance(shapely.points(*np.meshgrid(np.arange(30.0), np.arange(24.0))), shapely.LineString(ring))
    assert surface.distance_to(np.hstack([ring[:-1], ring[1:]]), 30, 24) == approx(exact, abs=1e-9)


def test_spans_hold_every_square_that_a_hull_touches():
    hull = shapely.Polygon([(-3.3, 2.2), (8.6, -4.4), (14.1, 3.9), (2.5, 9.7)])
    x, y = np.meshgrid(np.arange(-6, 17), np.arange(-5, 10))
    touched = shapely.intersects(shapely.box(x, y, x + 1, y + 1), hull)
    assert lattice.spans(shapely.get_coordinates(hull), -5, 15).tolist() == [
        [row[t].min(), row[t].max() + 1] for row, t in zip(x, touched, strict=True)
    ]


@pytest.mark.parametrize("size", [1e-5, 0.05, 4.0])
def test_expected_values_and_their_slopes(random, size):
    rise, values = np.append(0, size * random.random(6)), random.random((7, 2))
    sudden, first = np.array([1, 0, 0, 1, 0, 0, 0], bool), np.array([0, 7])

    def by_quadrature(rise):
        s = (np.arange(4000) + 0.5) / 4000
        density = np.exp(-(np.cumsum(rise) - rise)[1:, None] - rise[1:, None] * s) * rise[1:, None] / 4000
        share = np.where(sudden[1:, None], 1, s)
        return (density * (1 - share)).sum(axis=1) @ values[:-1] + (density * share).sum(axis=1) @ values[1:]

    out = np.zeros((1, 2))
    outcome.expect(rise[None], sudden, values, first, out)
    assert out[0] == approx(by_quadrature(rise), rel=1e-6)
    lit, weight = outcome.ignite(rise, sudden)
    assert weight @ values == approx(out[0], rel=1e-12) and np.cumsum(lit) == approx(
        -np.expm1(-np.cumsum(rise)), rel=1e-12
    )
    nudges = 1e-6 * np.eye(7)[1:]
    differences = [(by_quadrature(rise + nudge) - by_quadrature(rise - nudge)) / 2e-6 for nudge in nudges]
    assert outcome.slopes(rise, sudden, values, first)[1:] == approx(np.array(differences), abs=1e-6)
