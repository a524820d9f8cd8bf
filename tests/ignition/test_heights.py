"""A source above the ground counts only where the cloud is at its height."""

import pytest
from helpers import ALWAYS, disc, run, surveyed, warned

import gridign as gi

FLARE_AT_40_M = surveyed(gi.Surveyed("stack", x=9, y=0, type="flare", height_m=40))


def lights(cloud, x, height_m, **keys):
    """Whether a flame at this distance downwind and this height lights the cloud."""
    flame = gi.Surveyed("flame", x=x, y=0, height_m=height_m, **ALWAYS)
    return bool(run(surveyed(flame), cloud, **keys).p_delayed)


def test_a_high_source_is_left_out_of_a_cloud_of_unknown_depth_with_a_warning():
    result = run(FLARE_AT_40_M, disc())
    assert result.p_delayed == 0
    assert warned(result, "with them, p_delayed is 1 and not 0")


def test_a_low_source_is_in_a_cloud_of_unknown_depth():
    flame = gi.Surveyed("low", x=9, y=0, height_m=3, **ALWAYS)
    assert run(surveyed(flame), disc()).p_delayed == 1


@pytest.mark.parametrize(("depth_m", "p_delayed"), [(39, 0), (41, 1)])
def test_a_cloud_of_known_depth_meets_the_sources_within_it(depth_m, p_delayed):
    assert run(FLARE_AT_40_M, disc(depth_m=depth_m)).p_delayed == p_delayed


def test_a_flare_needs_its_height():
    with pytest.raises(gi.InputError, match="stack.*height_m"):
        run(surveyed(gi.Surveyed("stack", x=9, y=0, type="flare")), disc())


def test_the_box_passes_under_a_high_source():
    box = gi.clouds.Box(2e5)
    assert lights(box, x=400, height_m=2)
    assert not lights(box, x=400, height_m=40)


def test_the_dense_plume_passes_under_a_high_source():
    plume = gi.clouds.DensePlume(40, 600)
    assert lights(plume, x=100, height_m=0.5)
    assert not lights(plume, x=100, height_m=40)


def test_the_dense_plume_has_a_depth_close_to_the_release():
    assert lights(gi.clouds.DensePlume(40, 600), x=5, height_m=2)


@pytest.mark.parametrize(("height_m", "expected"), [(0, False), (40, True), (60, False)])
def test_a_raised_plume_meets_only_the_sources_near_its_own_height(height_m, expected):
    plume = gi.clouds.GaussianPlume(20, 600, height_m=40)
    assert lights(plume, x=30, height_m=height_m, fuel="ethylene") == expected


def test_a_raised_source_that_the_cloud_on_the_ground_never_nears_is_mapped_where_it_is():
    flame = gi.Surveyed("flame", x=62, y=1, height_m=40, **ALWAYS)
    where = run(surveyed(flame), gi.clouds.GaussianPlume(40, 600, height_m=40), fuel="ethylene").ignition_map
    assert where.sel(x=62.5, y=2.5) == 1
