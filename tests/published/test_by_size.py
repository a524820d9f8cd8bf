"""The methods that go by the size of the cloud, against their authors' worked values."""

import pytest
from pytest import approx

from gridign import published


def test_lightning_gives_abdullayev_s_small_release():
    cloud = published.lightning(volume_m3=10, lfl_percent=5)
    assert cloud.radius_m == approx(2.06, rel=5e-3)
    assert cloud.p == approx(4e-4, rel=5e-3)


def test_lightning_gives_abdullayev_s_large_release():
    cloud = published.lightning(volume_m3=1000, lfl_percent=5)
    assert cloud.radius_m == approx(9.53, rel=5e-3)
    assert cloud.strikes_per_year == approx(8.56e-3, rel=5e-3)


@pytest.mark.parametrize(("shape", "strikes_per_year"), [("gost", 20.35), ("square", 1.27), ("circle", 0.9992)])
def test_lightning_gives_abdullayev_s_control_calculation(shape, strikes_per_year):
    """The radius is that of a third of a km2, which is struck once a year."""
    cloud = published.lightning(radius_m=325.6, factor=1, shape=shape)
    assert cloud.strikes_per_year == approx(strikes_per_year, rel=2e-3)
