"""Land-cover rasters."""

from dataclasses import replace
from pathlib import Path

import pytest
import rasterio
from helpers import disc, write
from map_files import caution_codes, plane_on_earth, raster_map, run_on_earth, zipped

import gridign as gi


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
