"""Degrees do not pass as metres, and a real small site does."""

import pytest
import shapely
from helpers import ALWAYS, WEST, disc, has_caution, run, surveyed

import gridign as gi

LON, LAT = 26.941, 60.524
PLOT = shapely.box(26.940, 60.523, 26.943, 60.525)
FIELD = shapely.box(-200, -200, 200, 200)


def looks_like_degrees():
    return pytest.raises(gi.InputError, match="look like degrees")


@pytest.mark.parametrize("crs", [None, "local", "EPSG:3067"])
@pytest.mark.parametrize(
    "keys",
    [
        {"features": [(PLOT, "urban")]},
        {"features": [(PLOT.exterior, "power-line")]},
        {"boundary": PLOT},
        {"populated_areas": {"town": PLOT}},
        {"sources": [gi.Surveyed("flame", x=LON + 1e-3, y=LAT, **ALWAYS)]},
        {"isolation": gi.Isolation([gi.Place(x=LON + 1e-3, y=LAT)], 0.1)},
    ],
    ids=["area", "line", "boundary", "populated area", "source", "detector"],
)
def test_a_site_in_degrees_is_refused(keys, crs):
    with looks_like_degrees():
        run(gi.Site(background="rural", crs=crs, **keys), disc(), x=LON, y=LAT)


@pytest.mark.parametrize("where", [{"area": PLOT}, {"route": PLOT.exterior}], ids=["area", "route"])
def test_a_release_spread_over_a_shape_in_degrees_is_refused(where):
    release = gi.Release("leak", cloud=disc(), frequency_per_year=1, **where)
    with looks_like_degrees():
        gi.screen(gi.Site(background="rural"), [release], [WEST])


def test_releases_in_degrees_are_refused_with_nothing_else_to_go_by():
    releases = [gi.Release(f"leak {step}", cloud=disc(), x=LON + step, y=LAT) for step in (0, 0.01)]
    with looks_like_degrees():
        gi.screen(gi.Site(background="rural"), releases, [WEST])


def test_a_route_that_may_be_in_degrees_gets_a_warning():
    release = gi.Release("leak", cloud=disc(), frequency_per_year=1, route=shapely.LineString([(26, 60), (27, 61)]))
    assert has_caution(gi.screen(gi.Site(background="rural"), [release], [WEST]), "may-be-degrees")


def test_degrees_are_right_for_a_site_in_lon_and_lat():
    site = gi.Site([(PLOT, "urban")], background="none", boundary=PLOT, crs="EPSG:4326")
    assert run(site, disc(), x=LON, y=LAT).p_delayed > 0


def test_sources_in_degrees_are_refused_beside_a_release_in_metres():
    flames = [gi.Surveyed(f"flame {n}", x=LON + n * 1e-3, y=LAT, **ALWAYS) for n in range(2)]
    with looks_like_degrees():
        run(surveyed(*flames), disc())


@pytest.mark.parametrize(
    "cloud",
    [gi.clouds.Footprint(PLOT, 60), gi.clouds.Outlines({0: shapely.Point(LON, LAT), 60: PLOT})],
    ids=["footprint", "outlines"],
)
def test_a_cloud_in_degrees_is_refused(cloud):
    with looks_like_degrees():
        run(gi.Site(background="rural"), cloud)


@pytest.mark.parametrize(
    "shapes", [[shapely.box(26.8, 60.4, 27.1, 60.6)], [PLOT, FIELD]], ids=["a whole district", "one shape of two"]
)
def test_what_may_be_in_degrees_gets_a_warning(shapes):
    site = gi.Site([(shape, "urban") for shape in shapes], background="rural")
    assert has_caution(run(site, disc()), "may-be-degrees")


@pytest.mark.parametrize(
    "shape", [shapely.box(0, 0, 0.01, 0.01), shapely.box(26, 60, 27, 61)], ids=["at the origin", "a square metre"]
)
def test_a_real_small_site_passes_without_a_word(shape):
    result = run(gi.Site([(shape, "urban")], background="none"), disc())
    assert result.p_delayed > 0
    assert not has_caution(result, "may-be-degrees")


def test_a_source_at_the_release_itself_is_not_in_degrees():
    site = surveyed(gi.Surveyed("flame", x=LON + 1e-12, y=LAT, **ALWAYS))
    assert run(site, disc(), x=LON, y=LAT).p_delayed == 1
