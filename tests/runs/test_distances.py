"""The hazard distances that a check and a screening record."""

import numpy as np
import pytest
import shapely
from helpers import WEST, disc, drifting, field, geojson, leak

import gridign as gi

SITE = gi.Site(background="urban", cell_m=10, crs="local")
FIGURES = ("reach_m", "upwind_m", "width_m")


def distances(cloud):
    (record,) = gi.summary(gi.Study(SITE, [leak(cloud)], [WEST]).check())["hazard_distances"]
    return [record[name] for name in FIGURES]


def test_a_disc_that_drifts():
    assert distances(drifting(radius=50, travel=500)) == pytest.approx([550, 50, 100], rel=0.01)


def test_outlines():
    outlines = gi.clouds.Outlines({0: shapely.Point(0, 0).buffer(20), 60: shapely.Point(30, 0).buffer(40)})
    assert distances(outlines) == pytest.approx([70, 20, 80], rel=0.02)


def test_a_field_is_measured_to_its_lfl_and_not_to_its_cells():
    """A cone that falls to propane's LFL at 65 m from a point 30 m downwind."""
    axis = np.arange(-200, 201, 10.0)
    cone = field(lambda t, x, y: np.maximum(0.042 - 0.021 * np.hypot(x - 30, y) / 65, 0) + 0 * t, [0, 60], axis, axis)
    assert distances(gi.clouds.Field(cone)) == pytest.approx([95, 35, 130], abs=1.5)


def test_a_cloud_that_is_fixed_to_the_map_has_only_a_reach(here):
    geojson("cloud.geojson", (shapely.box(-30, 0, 30, 40), {}))
    to_the_north = gi.clouds.File("cloud.geojson", duration_s=60, speed_m_s=5, frame="map")
    assert distances(to_the_north) == [pytest.approx(50), None, None]


def test_a_screening_has_a_row_for_each_weather_that_a_release_can_meet():
    releases = [leak(disc(), name="always"), leak(disc(), name="by day", period="day")]
    screening = gi.screen(SITE, releases, [WEST, gi.Weather("F", 2, 0, period="night")], workers=1)
    rows = [(row["release"], row["weather"]) for row in gi.summary(screening)["hazard_distances"]]
    assert rows == [("always", "D5"), ("always", "F2"), ("by day", "D5")]
