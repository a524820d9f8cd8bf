"""Whether the cloud lights at its edge or in its core. By default the edge is a fifth of the smaller half-axis deep."""

import pytest
import shapely
from helpers import ALWAYS, PUMP, disc, drifting, even, growing, q, run, surveyed, use
from pytest import approx

import gridign as gi

PUMPS = even(gi.Scattered("pumps", mu_per_ha=0.5, **PUMP))

BUSY = {"p": 1, "a": 0.1, "lambda_per_min": 6}

P_CENTRAL_OF_BUSY = q(2, **BUSY) - q(18, **BUSY)
"""The front of `drifting()` reaches x = 200 at 30 s. The core is there from 32 to 48 s: 2 to 18 s on the clock."""


def edge_share(result):
    return float(result.p_edge / result.p_delayed)


@pytest.mark.parametrize(
    ("edge", "core_radius_m"),
    [
        pytest.param({}, 80, id="by default"),
        pytest.param({"edge_fraction": 0.5}, 50, id="by fraction"),
        pytest.param({"edge_width_m": 10}, 90, id="by width"),
    ],
)
def test_a_still_disc_lights_at_its_edge_in_proportion_to_area(edge, core_radius_m):
    result = run(PUMPS, disc(radius=100), **edge)
    assert edge_share(result) == approx(1 - (core_radius_m / 100) ** 2, abs=2e-3)


def test_the_edge_of_a_long_ellipse_is_equally_deep_all_round():
    cloud = gi.clouds.Ellipses(time_s=[0, 300], back_m=[-200, -200], front_m=[200, 200], half_width_m=[30, 30])
    outline = shapely.affinity.scale(shapely.Point(0, 0).buffer(1, 256), 200, 30)
    core = outline.buffer(-30 / 5)
    assert edge_share(run(PUMPS, cloud)) == approx(1 - core.area / outline.area, abs=2e-3)


def test_a_growing_cloud_meets_every_flame_at_its_edge():
    result = run(even(gi.Scattered("flames", mu_per_ha=0.3, **ALWAYS)), growing())
    assert edge_share(result) == approx(1)


def test_a_cloud_narrower_than_its_edge_has_no_core():
    narrow = gi.clouds.Ellipses(time_s=[0, 60], back_m=[0, 0], front_m=[0, 200], half_width_m=[0, 15])
    result = run(even(gi.Scattered("pumps", mu_per_ha=5, **PUMP)), narrow, edge_width_m=20)
    assert result.p_edge > 0
    assert result.p_central == 0


def test_the_clock_of_a_surveyed_source_carries_over_into_the_core():
    result = run(surveyed(gi.Surveyed("source", x=200, y=0, **BUSY)), drifting())
    assert result.p_central == approx(P_CENTRAL_OF_BUSY, rel=2e-3)


def test_the_clock_of_a_cell_carries_over_into_the_core():
    patch = shapely.box(199, -1, 201, 1)
    site = gi.Site([(patch, use(mu=1e-3, behaviour=BUSY))], background="none", cell_m=1)
    expected_sources = 1e-3 * patch.area / 1e4  # so few that this is the chance of there being one
    assert run(site, drifting()).p_central == approx(expected_sources * P_CENTRAL_OF_BUSY, rel=2e-3)
