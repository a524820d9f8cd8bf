"""A screening in tiles gives what it gives as one map."""

import numpy as np
import pytest
import rasterio
import shapely

import gridign as gi
from gridign.report.figures import of_screening
from gridign.report.screening_files import write_screening_files
from gridign.results.contours import risk_contours
from gridign.results.criteria import _individual
from gridign.results.risk_tiles import close_up, is_tiled, risk_maps
from gridign.runs import prepare

FLAMES = gi.Scattered("flames", mu_per_ha=0.5, p=1, a=1, lambda_per_min=np.inf)
LAND = gi.LandUse("land", [FLAMES], people_per_ha=1)
TOWN = gi.LandUse("town", [FLAMES], people_per_ha=50)
CLOUD = gi.clouds.Ellipses([0, 60], [-20, -20], [20, 150], [20, 60])


def screened(ends, spacing_m, features=()):
    route = shapely.LineString(ends)
    pipe = gi.Release("pipe", cloud=CLOUD, route=route, spacing_m=spacing_m, frequency_per_km_year=1e-4)
    site = gi.Site(list(features), background=LAND)
    return gi.screen(site, [pipe], [gi.Weather("D", 5)], gi.Screening(directions=4), workers=1)


@pytest.fixture(scope="module")
def whole_and_tiled():
    ends = [(-3000, 4000), (3000, -4000)]
    whole = screened(ends, 250)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(prepare, "_MOST_CELLS_IN_ONE_MAP", 0)
        tiled = screened(ends, 250)
    assert is_tiled(tiled)
    assert not is_tiled(whole)
    return whole, tiled


def test_tiles_hold_every_cell(whole_and_tiled):
    whole, tiled = whole_and_tiled
    for tile in risk_maps(tiled):
        assert np.allclose(tile.per_year, whole.individual_risk.reindex(x=tile.x, y=tile.y, fill_value=0), atol=0)
    assert float(tiled.tile_individual_risk.sum()) == pytest.approx(float(whole.individual_risk.sum()))
    assert float(tiled.individual_risk.max()) == pytest.approx(float(whole.individual_risk.max()))
    assert np.allclose(tiled.fn_per_year, whole.fn_per_year, atol=0)


def test_criteria_and_contours_are_at_the_size_of_the_cells(whole_and_tiled):
    whole, tiled = whole_and_tiled
    criterion = gi.Criterion("low", individual_risk=1e-7)
    assert _individual(tiled, criterion).area_above_m2 == _individual(whole, criterion).area_above_m2 > 0
    for one, other in zip(risk_contours(whole), risk_contours(tiled), strict=True):
        assert one.area.symmetric_difference(other.area).area < 1e-4 * one.area.area


def test_the_files_keep_every_cell(whole_and_tiled, tmp_path):
    whole, tiled = whole_and_tiled
    gi.save_result(tiled, tmp_path / "result.nc")
    write_screening_files(gi.load_result(tmp_path / "result.nc"), tmp_path)
    rows, columns = (each[::97] for each in np.nonzero(whole.individual_risk.values))
    with rasterio.open(tmp_path / "individual_risk.tif") as raster:
        read = np.ravel(list(raster.sample(zip(whole.x.values[columns], whole.y.values[rows], strict=True))))
    assert np.allclose(read, whole.individual_risk.values[rows, columns], atol=1e-20)
    with pytest.raises(gi.InputError, match="in tiles"):
        gi.save_result(tiled, tmp_path / "result.tif")


def test_the_close_up_has_every_cell_round_the_greatest_risk(whole_and_tiled):
    whole, tiled = whole_and_tiled
    near = close_up(tiled).individual_risk
    assert np.allclose(near, whole.individual_risk.reindex(x=near.x, y=near.y, fill_value=0), atol=0)
    assert float(near.max()) == pytest.approx(float(whole.individual_risk.max()))


def test_the_figures_of_a_tiled_screening_have_a_close_up(whole_and_tiled):
    _, tiled = whole_and_tiled
    assert list(of_screening(tiled))[:2] == ["individual_risk", "risk_close_up"]


def test_a_town_is_found_among_billions_of_cells():
    town = shapely.box(260_000, 350_000, 280_000, 370_000)
    result = screened([(0, 0), (300_000, 400_000)], 100_000, [(town, TOWN)])
    deaths = result.spot_fatalities.values
    assert deaths / deaths[0] == pytest.approx([1, 1, 1, 1, 50], rel=0.01)


def long_study(**site_keys):
    route = shapely.LineString([(0, 0), (30_000, 40_000)])
    pipe = gi.Release("pipe", cloud=CLOUD, route=route, spacing_m=10_000, frequency_per_km_year=1e-4)
    site = gi.Site([(shapely.box(14_000, 19_000, 16_000, 21_000), TOWN)], background=LAND, **site_keys)
    return gi.Study(site=site, releases=[pipe], weathers=[gi.Weather("D", 5, 270)])


def test_the_check_of_a_long_study_has_an_overview():
    study = long_study()
    checked = study.check()
    assert max(checked.land_use_map.shape) <= 1001
    in_town = checked.land_use_map.sel(x=15_000, y=20_000, method="nearest")
    assert checked.land_use[in_town] == "town"
    assert gi.summary(checked)["grid"]["cell_m"] == study.site.cell_m
    with pytest.raises(gi.InputError, match="only an overview"):
        gi.rasterise(study.site, checked)


def test_a_source_map_that_would_fill_the_whole_box_is_refused():
    everywhere = gi.SourceMap("homes", mu_per_ha=lambda x, y: 0 * x + 1, p=1, a=1, lambda_per_min=np.inf)
    study = long_study(source_maps=[everywhere], limits=gi.Limits(max_cells=1_000_000))
    with pytest.raises(gi.InputError, match=r"source map 'homes'.*max_cells"):
        study.screen(workers=1)
