"""Sampling a raster of nodes against SciPy, and distances against shapely."""

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.interpolate import RegularGridInterpolator

from gridign.kernels import surface

XS = np.array([0.0, 1, 2, 30, 31])
YS = np.array([-5.0, 0, 9])
PAST_THE_CORNER = np.array([31.0 + 3]), np.array([9.0 + 4])


@pytest.fixture
def random():
    return np.random.default_rng(7)


@pytest.fixture
def values(random):
    return random.random((len(YS), len(XS)))


def test_an_uneven_raster_is_interpolated_as_scipy_does_it(random, values):
    x, y = random.uniform(0, 31, 50), random.uniform(-5, 9, 50)
    expected = RegularGridInterpolator((YS, XS), values)((y, x))
    assert surface.bilinear(values, XS, YS, x, y, falls_away=False) == approx(expected)


def test_past_the_axes_there_is_nothing(values):
    assert surface.bilinear(values, XS, YS, *PAST_THE_CORNER, falls_away=False) == approx([0])


def test_past_the_axes_a_depth_falls_away_with_distance(values):
    expected = values[-1, -1] - np.hypot(3, 4)
    assert surface.bilinear(values, XS, YS, *PAST_THE_CORNER, falls_away=True) == approx([expected])


def test_each_node_gets_its_exact_distance_to_a_concave_ring():
    ring = np.array([(3.2, 4.1), (25.5, 2.7), (14.0, 12.3), (27.1, 20.4), (5.5, 17.9), (3.2, 4.1)])
    nx, ny = 30, 24
    nodes = shapely.points(*np.meshgrid(np.arange(nx), np.arange(ny)))
    exact = shapely.distance(nodes, shapely.LineString(ring))
    segments = np.hstack([ring[:-1], ring[1:]])
    assert surface.distance_to(segments, nx, ny) == approx(exact, abs=1e-9)
