"""Land-cover rasters."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import rasterio
from helpers import disc, write
from map_files import caution_codes, plane_on_earth, raster_map, run_on_earth, zipped

import gridign as gi
from gridign.io import rasters


def test_only_the_pixels_in_reach_are_read(here):
    """The whole raster has about 540 x 220 pixels, far over the limit."""
    cover = raster_map("map.tif", "EPSG:32634")
    assert run_on_earth(cover, cloud=disc(20), limits=gi.Limits(max_cells=5000)).p_delayed > 0


def test_an_ascii_grid_that_is_cut_short_is_refused(here):
    cover = raster_map("map.asc", "EPSG:32633", "AAIGrid")
    lines = Path("map.asc").read_text().splitlines()
    write("map.asc", "\n".join(lines[:-1]))
    with pytest.raises(gi.InputError, match="values, and its header says"):
        run_on_earth(cover)


def test_a_zipped_raster_is_the_same_map(here):
    cover = raster_map("map.tif", "EPSG:32634")
    in_zip = replace(cover, file=zipped("map.zip", "map.tif"))
    assert run_on_earth(in_zip).p_delayed == run_on_earth(cover).p_delayed > 0


def with_a_blank_first_band(alpha=False):
    """The plots as the second band of two; or as the first, with a second that says where they are."""
    cover = raster_map("map.tif", "EPSG:32634")
    with rasterio.open("map.tif") as file:
        codes, profile = file.read(1), file.profile
    with rasterio.open("two.tif", "w", **profile | {"count": 2, "alpha": "YES" if alpha else "UNSPECIFIED"}) as file:
        file.write(codes if alpha else 0 * codes + 255, 1)
        file.write(0 * codes + 255 if alpha else codes, 2)
        file.set_band_description(2, "2021")
    return cover


@pytest.mark.parametrize(("alpha", "expected"), [(False, ["bands-not-read"]), (True, [])])
def test_a_second_band_gets_a_warning_unless_it_is_transparency(alpha, expected, here):
    with_a_blank_first_band(alpha)
    assert caution_codes("two.tif", plane_on_earth()) == expected


@pytest.mark.parametrize("layer", ["band 2", "2", "2021"])
def test_the_layer_names_a_band(layer, here):
    cover = with_a_blank_first_band()
    second = gi.Map("two.tif", layer=layer, classes="nlcd", overrides=cover.overrides)
    assert run_on_earth(second).p_delayed == run_on_earth(cover).p_delayed


def test_a_raster_read_in_strips_is_the_same_map(here, monkeypatch):
    cover = raster_map("map.tif", "EPSG:32634")
    in_one_strip = run_on_earth(cover).p_delayed
    monkeypatch.setattr(rasters, "_PIXELS_IN_A_STRIP", 3000)
    assert run_on_earth(cover).p_delayed == in_one_strip > 0


@pytest.mark.parametrize("strip_rows", [1, 3, 10])
def test_every_change_of_code_counts_towards_the_limit_on_vertices(strip_rows, here, monkeypatch):
    """A chequerboard of 10 x 10 has 2 x 9 x 10 inner sides, each of which counts for the polygons on both sides."""
    monkeypatch.setattr(rasters, "_PIXELS_IN_A_STRIP", 10 * strip_rows)
    layout = {"width": 10, "height": 10, "count": 1, "dtype": "uint8", "transform": rasterio.Affine(1, 0, 5, 0, -1, 5)}
    with rasterio.open("board.tif", "w", driver="GTiff", **layout) as file:
        file.write(np.indices((10, 10)).sum(axis=0) % 2, 1)
    board = gi.Map("board.tif", classes={"0": "works", "1": "homes"})
    with pytest.raises(gi.InputError, match="vertices so far is 360, over the limit of 359"):
        run_on_earth(board, at={"x": 0, "y": 0}, crs="local", limits=gi.Limits(max_vertices=359))
